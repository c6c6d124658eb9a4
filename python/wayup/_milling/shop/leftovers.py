"""Why a plan leaves what it does, and the tools that would reach it."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence

import numpy as np

from ... import _core
from ..._base.types import Floats, Ints
from ..tools.tool import CAUSES, Outcome, Shares

#: Points that are tried for each cause, and the share of them that a remedy must reach.
_TRIED, _REACHED = 120, 0.9
#: Remedies are given in steps of a tenth of a mm. The search for a radius may fall this far short.
_STEPS_PER_MM, _SHORTFALL = 10, 0.025


def with_true_causes(
    work: _core.Workpiece, left: Shares, others: Floats, first_number: int, tool: _core.Tool
) -> Shares:
    """What no stop sees is no undercut, if only the tool keeps another direction from it."""
    outcomes, approaches = left.outcomes.copy(), left.approaches.copy()
    for number, direction in enumerate(others, first_number):
        unseen = np.flatnonzero(outcomes == Outcome.UNDERCUT)
        found = work.outcomes(left.facets[unseen], left.points[unseen], direction, tool)
        is_told = (found != Outcome.CUT) & (found < Outcome.UNDERCUT)
        outcomes[unseen[is_told]], approaches[unseen[is_told]] = found[is_told], number
    return left._replace(outcomes=outcomes, approaches=approaches)


def with_grip_blamed(
    work: _core.Workpiece, left: Shares, directions: Floats, tool: _core.Tool
) -> Shares:
    """Nor is it an undercut if a stop would cut it, but for the grip."""
    outcomes = left.outcomes.copy()
    for direction in directions:
        unseen = np.flatnonzero(outcomes == Outcome.UNDERCUT)
        found = work.outcomes(left.facets[unseen], left.points[unseen], direction, tool)
        outcomes[unseen[found == Outcome.CUT]] = Outcome.HELD
    return left._replace(outcomes=outcomes)


def remedies(
    work: _core.Workpiece,
    left: Shares,
    hole_of: Ints,
    directions: Floats,
    grips: Sequence[_core.Grip | None],
    tool: _core.Tool,
) -> dict[str, float]:
    """For corners and narrows, a cutter's diameter; for depths, a tool's length."""

    def measure(kernel: Callable[..., Floats], shares: Ints) -> Floats:
        """Less those that no tool reaches, which are in deep corners."""
        sizes = [np.empty(0)]
        for stop in np.unique(left.approaches[shares]):
            own = shares[left.approaches[shares] == stop]
            sizes.append(
                kernel(left.facets[own], left.points[own], directions[stop], grips[stop], tool)
            )
        return np.concatenate([some[np.isfinite(some)] for some in sizes])

    found = {}
    for cause in (Outcome.CORNER, Outcome.NARROW, Outcome.DEEP):
        shares = np.flatnonzero(left.outcomes == cause)
        if not len(shares):
            continue
        ends = np.cumsum(left.areas[shares])
        tried = shares[np.searchsorted(ends, (np.arange(_TRIED) + 0.5) / _TRIED * ends[-1])]
        if cause != Outcome.DEEP:
            radius = np.quantile(measure(work.greatest_radii, tried), 1 - _REACHED, method="lower")
            found[CAUSES[cause]] = (
                math.floor((2 * radius + _SHORTFALL) * _STEPS_PER_MM) / _STEPS_PER_MM
            )
        elif len(lengths := measure(work.least_lengths, tried)):
            # A hole is of no use unless it is finished.
            in_holes = shares[hole_of[left.facets[shares]] >= 0]
            depths = np.einsum(
                "ij,ij->i", left.points[in_holes], directions[left.approaches[in_holes]]
            )
            order = in_holes[np.argsort(depths)]
            bottoms = order[np.unique(hole_of[left.facets[order]], return_index=True)[1]]
            needed = measure(work.least_lengths, bottoms).max(
                initial=np.quantile(lengths, _REACHED)
            )
            found[CAUSES[cause]] = float(math.ceil(needed - _SHORTFALL))
    return {cause: size for cause, size in found.items() if size > 0}
