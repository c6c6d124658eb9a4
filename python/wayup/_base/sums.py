"""This module has sums by label."""

from __future__ import annotations

import numpy as np

from .types import Floats, Ints


def sums(labels: Ints, values: Floats, count: int = 0) -> Floats:
    """Return the sum for each label, with at least `count` labels.

    `np.bincount` would give integers for empty input.
    """
    return np.asarray(np.bincount(labels, values, count), dtype=np.float64)
