"""This module chooses setups and positions for a real tool, a grip or 3+2 axes, on samples."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.types import Bools, Floats, Ints
from ..._geometry.partial_cover import cheapest_cover
from ..._geometry.set_cover import greedy_cover
from ..tools.workpiece import Outcome
from .candidates import FOREIGN, Candidates, Offered
from .penalties import SETUP_FRACTION, Penalties
from .workholding import Workholding

#: A setup or a position costs 1. Then come a held side with no flat, one with a small flat, and a
#: later place in the list.
_ON_AN_EDGE, _NOT_FLAT, _LATER = 0.03, 1e-3, 1e-7
#: This many directions besides the chosen positions are asked why something is left.
_MOST_BLOCKED = 8


class Choice(NamedTuple):
    """This holds the chosen positions, setup by setup.

    Each array has a row for each, and the Boolean ones a column for each sample.
    """

    directions: Floats
    workholdings: list[Workholding]
    turns: Ints  #: This has the place of each position's setup in the order of setups.
    served: Bools  #: These points are cut, or are left in a corner.
    clean: Bools  #: These are the served points of wide flats that are not cut poorly.
    cut: Bools
    #: These other directions see what no position does, but the tool fails from them.
    blocked: Floats

    @property
    def grips(self) -> list[_core.Grip | None]:
        return [
            workholding.grip.kernel if workholding.grip else None
            for workholding in self.workholdings
        ]


def choose(candidates: Candidates) -> Choice:
    """Choose the fewest setups that hold a finished part, and then their positions."""
    progress.report("Choosing setups")
    penalties = Penalties(candidates)
    chosen = _choose_workholdings(candidates, penalties)

    # Here a clean cut is worth a position.
    positions = [position for number in chosen for position in candidates.positions_of(number)]
    costs = candidates.costs[[position.direction for position in positions]]
    costs += _LATER * np.arange(len(positions))
    kept = cheapest_cover(candidates.sets(positions), costs, penalties.for_positions)
    return choice_of(candidates, chosen, [positions[i] for i in np.sort(kept)])


def choice_of(candidates: Candidates, chosen: list[int], positions: list[Offered]) -> Choice:
    """`chosen` has the workholdings, in order."""
    served, clean, cut = np.hsplit(candidates.sets(positions), 3)
    return Choice(
        directions=candidates.directions[[position.direction for position in positions]],
        workholdings=[candidates.workholdings[position.workholding] for position in positions],
        turns=np.array([chosen.index(x.workholding) for x in positions], dtype=np.int64),
        served=served,
        clean=clean,
        cut=cut,
        blocked=candidates.directions[_blocked(candidates, positions)],
    )


def _choose_workholdings(candidates: Candidates, penalties: Penalties) -> list[int]:
    workholdings = candidates.workholdings
    numbers = range(len(workholdings))
    sets = np.array([candidates.reach_of(i, penalties.for_positions) for i in numbers])
    flats = np.array([x.grip.flat_area if x.grip else 0 for x in workholdings])
    costs = np.array([candidates.costs[x.directions].min(initial=FOREIGN) for x in workholdings])
    costs += _NOT_FLAT * (1 - np.sqrt(flats / (flats.max() or 1)))
    costs += _LATER * np.arange(len(workholdings))
    prices = penalties.for_setups(penalties.worths(SETUP_FRACTION))
    chosen = cheapest_cover(sets, costs + _ON_AN_EDGE * (flats == 0), prices)
    return [int(i) for i in chosen[np.argsort(-(sets[chosen] @ prices), kind="stable")]]


def _blocked(candidates: Candidates, positions: list[Offered]) -> Ints:
    outcomes = candidates.outcomes
    at_positions = outcomes[[position.direction for position in positions]]
    unseen = outcomes[: candidates.feature_count, (at_positions >= Outcome.UNDERCUT).all(axis=0)]
    fails = np.isin(unseen, [Outcome.DEEP, Outcome.NARROW])
    return greedy_cover(fails, np.ones(len(fails)))[:_MOST_BLOCKED]
