"""This module measures what the chosen positions cut, and with which tools."""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.types import Bools, Floats, Ints
from ..part.job import Job
from ..schedule import Cut
from ..tools.kit import Kit
from ..tools.workpiece import Coverage, Fragments, Outcome
from .samples import Samples
from .search import Choice

#: Lengths are rounded up to a tenth of a mm, after this much noise is taken off.
_STEPS_PER_MM, _LENGTH_NOISE = 10, 1e-3
#: A tool touches points this many mm beyond its reach.
_TOUCH = 0.015


def measure(
    job: Job,
    work: _core.Workpiece,
    kit: Kit,
    choice: Choice,
    orders: Ints,
    tools: Ints,
    allowed: Bools,
) -> Coverage:
    """Each wanted facet has its `orders` and its first tool. `allowed` has each position's."""
    progress.report("Measuring the cuts")
    found = work.coverage(
        choice.directions, choice.grips, kit.kernels, job.wanted, tools, orders, allowed
    )
    return Coverage.of(found, len(kit.kernels))


def cut_at(number: int, direction: Floats, fragments: Fragments) -> Cut | None:
    """Return what one of the positions cuts, as yet with no tools, or None if that is nothing."""
    own = (fragments.outcomes == Outcome.CUT) & (fragments.approaches == number)
    facets, area = np.unique(fragments.facets[own]), float(fragments.areas[own].sum())
    return Cut(direction, facets, area) if own.any() else None


def depth_of(job: Job, direction: Floats, level: float) -> float:
    """Return how far a level along the tool's direction is below the part's top."""
    top = float((job.shape.hull_points @ direction).max())
    return rounded_up(max(top - level - _TOUCH, 0))


def poor_area(samples: Samples, choice: Choice) -> float:
    is_poor = samples.is_wide & choice.served.any(axis=0) & ~choice.clean.any(axis=0)
    return float(samples.areas @ is_poor)


def rounded_up(length: float) -> float:
    return math.ceil((length - _LENGTH_NOISE) * _STEPS_PER_MM) / _STEPS_PER_MM + 0.0
