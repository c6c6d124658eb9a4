"""This module puts the setups from stock in an order that can be run.

The first holds the carrier, and the second cuts the carrier off. The rest hold the part.
"""

from __future__ import annotations

import math

import numpy as np

from ..._base.types import Bools, Floats
from ..._geometry.partial_cover import cheapest_cover
from ..part.job import SQUARE_COSINE
from .candidates import Candidates
from .jaws import ANGLE_FIXTURE, SOFT_JAWS, STOCK, VISE
from .penalties import SETUP_FRACTION, Penalties

#: A setup costs 1. These are the extra costs of each kind of workholding, and of having the least
#: seat.
_TROUBLE = {STOCK: 0, VISE: 0, SOFT_JAWS: 0.002, ANGLE_FIXTURE: 0.2}
_SMALL_SEAT = 0.01
#: These are the costs of a first setup that cuts nothing, and of one that holds a bar across a
#: rotary axis.
_IDLE_START, _CROSSWISE = 0.2, 0.05
#: On a table, stock that stands taller than it could lie costs this, times the logarithm of that
#: ratio up to 1. So a plate is not stood on its edge to save one setup.
_ON_EDGE = 1.5
#: All else being equal, the part's +z or +x points away from the jaws.
_UPRIGHT = 1e-4 * np.array([0.5, 0.25, 1])
#: This many of the most promising first two setups are played out to a whole plan.
_OPENINGS = 10


def choose_sequence(
    candidates: Candidates, penalties: Penalties, sets: Bools, costs: Floats, seats: Floats
) -> list[int]:
    """Choose the setups in order.

    `sets`, `costs` and the areas of the `seats` have a row for each workholding.
    """
    kinds = [
        workholding.grip.kind or "" for workholding in candidates.workholdings if workholding.grip
    ]
    is_first, count = np.equal(kinds, STOCK), len(candidates.samples.face)
    later = np.flatnonzero(~is_first)
    costs = costs + [_TROUBLE[kind] for kind in kinds]
    costs[later] += _SMALL_SEAT * (1 - np.sqrt(seats[later] / (seats.max() or 1)))
    for first in np.flatnonzero(is_first).tolist():
        costs[first] += _cost_of_starting(candidates, first, sets[first, :count])

    possible = np.asarray(sets.any(axis=0))

    def total(chosen: list[int], unpaid: Floats) -> float:
        return float(costs[chosen].sum() + unpaid @ ~sets[chosen].any(axis=0))

    def played_out(opening: list[int]) -> tuple[float, list[int]]:
        done = np.asarray(sets[opening].any(axis=0))
        unpaid = penalties.after(done, possible)
        rest = later[cheapest_cover(sets[later][:, ~done], costs[later], unpaid[~done])]
        gains = (sets[rest] & ~done)[:, :count] @ candidates.samples.areas
        rest = rest[np.argsort(-gains, kind="stable")]
        chosen = [*opening, *rest.tolist()]
        return total(chosen, unpaid), chosen

    openings = [
        x
        for i in np.flatnonzero(is_first).tolist()
        for x in _openings(candidates, i, later.tolist())
    ]
    plain = penalties.for_setups(penalties.worths(SETUP_FRACTION))
    openings.sort(key=lambda opening: total(opening, plain))
    return min(map(played_out, openings[:_OPENINGS]))[1]


def _cost_of_starting(candidates: Candidates, first: int, served: Bools) -> float:
    """Stock lies flat on a table, and lengthwise on a rotary axis."""
    machine, held, areas = (
        candidates.machine,
        candidates.workholdings[first].held,
        candidates.samples.areas,
    )
    assert machine.stock
    sides = np.ptp(candidates.job.shape.hull_points @ machine.stock.frame.T, axis=0)
    height = float(sides @ np.abs(machine.stock.frame @ held))
    if machine.leans and machine.tilt is None:
        ungainly = _CROSSWISE * (1 - height / sides.max())
    else:
        ungainly = _ON_EDGE * min(1, math.log((1 + height) / (1 + sides.min())))
    idle = 1 - float(areas @ served / areas.sum())
    return float(ungainly + _IDLE_START * idle + _UPRIGHT @ held)


def _openings(candidates: Candidates, first: int, later: list[int]) -> list[list[int]]:
    """Pair the first setup with each that could cut its carrier off.

    On 3 axes that is the flip alone: the carrier is wider than the part, and would foul other jaws.
    """
    machine, held = candidates.machine, candidates.workholdings[first].held
    assert machine.stock
    if machine.stock.carrier(held) <= candidates.job.shape.solid.rounding:
        return [[first]]

    def can_follow(second: int) -> bool:
        workholding = candidates.workholdings[second]
        if workholding.held @ held < -SQUARE_COSINE:
            return True
        faces_it = candidates.directions[workholding.directions] @ held > SQUARE_COSINE
        return machine.leans and bool(faces_it.any())

    return [[first, second] for second in later if can_follow(second)] or [[first]]
