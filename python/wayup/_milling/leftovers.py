"""The tools that would reach what a plan leaves."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._base.types import Floats
from .tool import CAUSES, Outcome, Shares

#: Points that are tried for each cause, and the share of them that a remedy must reach.
_TRIED, _REACHED = 120, 0.9
#: Remedies are given in steps of a tenth of a mm. The search for a radius may fall this far short.
_STEPS_PER_MM, _SHORTFALL = 10, 0.025


def remedies(
    work: _core.Workpiece,
    left: Shares,
    directions: Floats,
    grips: Sequence[_core.Grip | None],
    tool: _core.Tool,
) -> dict[str, float]:
    """For corners and narrows, a cutter's diameter; for depths, a tool's length."""
    found = {}
    for cause in (Outcome.CORNER, Outcome.NARROW, Outcome.DEEP):
        shares = np.flatnonzero(left.outcomes == cause)
        if not len(shares):
            continue
        ends = np.cumsum(left.areas[shares])
        tried = shares[np.searchsorted(ends, (np.arange(_TRIED) + 0.5) / _TRIED * ends[-1])]
        measure = work.least_lengths if cause == Outcome.DEEP else work.greatest_radii
        sizes = np.sort(
            np.concatenate(
                [
                    measure(left.facets[own], left.points[own], directions[stop], grips[stop], tool)
                    for stop in np.unique(left.approaches[tried])
                    for own in [tried[left.approaches[tried] == stop]]
                ]
            )
        )
        if cause != Outcome.DEEP:
            diameter = 2 * sizes[round((1 - _REACHED) * _TRIED)] + _SHORTFALL
            found[CAUSES[cause]] = math.floor(diameter * _STEPS_PER_MM) / _STEPS_PER_MM
        elif np.isfinite(sizes).any():  # The rest are in deep corners.
            found[CAUSES[cause]] = float(
                math.ceil(np.quantile(sizes[np.isfinite(sizes)], _REACHED))
            )
    return {cause: size for cause, size in found.items() if size > 0}
