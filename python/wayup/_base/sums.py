"""Sums by label."""

from __future__ import annotations

import numpy as np

from .types import Floats, Ints


def sums(labels: Ints, values: Floats, count: int = 0) -> Floats:
    """For each label, and at least `count` of them. `np.bincount` gives integers if it is empty."""
    return np.asarray(np.bincount(labels, values, count), dtype=np.float64)
