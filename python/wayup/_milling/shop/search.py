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
from .candidates import Candidates, Offered
from .penalties import SETUP_FRACTION, Penalties
from .sequence import choose_sequence
from .workholding import Workholding

#: A setup or a position costs 1. Then come a held side with no flat, one with a small flat, and a
#: later place in the list.
_ON_AN_EDGE, _NOT_FLAT, _LATER = 0.03, 1e-3, 1e-7
#: On a CAD part, a direction that is not a feature direction costs this much, so it must cut more.
_FOREIGN = 10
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


class ToolSearch:
    def __init__(self, candidates: Candidates) -> None:
        self._candidates, self._penalties = candidates, Penalties(candidates)
        self._costs = np.ones(len(candidates.directions))
        self._costs[candidates.feature_count :] = (
            _FOREIGN if candidates.job.is_drawn else 1 + _NOT_FLAT
        )

    def choose(self) -> Choice:
        candidates, chosen = self._candidates, self._choose_workholdings()
        positions = self._choose_positions(chosen)
        served, clean, cut = np.hsplit(candidates.sets(positions), 3)
        return Choice(
            directions=candidates.directions[[position.direction for position in positions]],
            workholdings=[candidates.workholdings[position.workholding] for position in positions],
            turns=np.array(
                [chosen.index(position.workholding) for position in positions], dtype=np.int64
            ),
            served=served,
            clean=clean,
            cut=cut,
            blocked=candidates.directions[self._blocked(positions)],
        )

    def _reach_of(self, workholding: int) -> Bools:
        """Return the points that a workholding's positions serve, but for positions never worth
        their cost.
        """
        sets = self._candidates.sets(self._candidates.positions_of(workholding))
        costs = self._costs[self._candidates.workholdings[workholding].directions]
        reach = sets[costs < _FOREIGN].any(axis=0)
        is_worthwhile = (sets & ~reach) @ self._penalties.for_positions > costs
        return np.asarray(reach | sets[is_worthwhile].any(axis=0))

    def _choose_workholdings(self) -> list[int]:
        progress.report("Choosing setups")
        workholdings = self._candidates.workholdings
        sets = np.array([self._reach_of(i) for i in range(len(workholdings))])
        flats = np.array([x.grip.flat_area if x.grip else 0 for x in workholdings])
        costs = np.array([self._costs[x.directions].min(initial=_FOREIGN) for x in workholdings])
        costs += _NOT_FLAT * (1 - np.sqrt(flats / (flats.max() or 1)))
        costs += _LATER * np.arange(len(workholdings))
        if self._candidates.machine.stock:
            return choose_sequence(self._candidates, self._penalties, sets, costs, flats)
        penalties = self._penalties.for_setups(self._penalties.worths(SETUP_FRACTION))
        chosen = cheapest_cover(sets, costs + _ON_AN_EDGE * (flats == 0), penalties)
        return [int(i) for i in chosen[np.argsort(-(sets[chosen] @ penalties), kind="stable")]]

    def _choose_positions(self, chosen: list[int]) -> list[Offered]:
        """Here a clean cut is worth a position."""
        candidates = self._candidates
        positions = [
            position for workholding in chosen for position in candidates.positions_of(workholding)
        ]
        if (
            candidates.machine.stock and not candidates.machine.leans
        ):  # Each is a setup that must be run.
            return positions
        numbers = np.array([position.direction for position in positions], dtype=np.int64)
        costs = self._costs[numbers] + _LATER * np.arange(len(positions))
        sets = candidates.sets(positions)
        if candidates.machine.stock:
            sets = _first_come(
                sets, [position.workholding for position in positions], costs < _FOREIGN
            )
        return [
            positions[i]
            for i in np.sort(cheapest_cover(sets, costs, self._penalties.for_positions))
        ]

    def _blocked(self, positions: list[Offered]) -> Ints:
        outcomes = self._candidates.outcomes
        at_positions = outcomes[[position.direction for position in positions]]
        unseen = outcomes[
            : self._candidates.feature_count, (at_positions >= Outcome.UNDERCUT).all(axis=0)
        ]
        fails = np.isin(unseen, [Outcome.DEEP, Outcome.NARROW])
        return greedy_cover(fails, np.ones(len(fails)))[:_MOST_BLOCKED]


def _first_come(sets: Bools, workholdings: list[int], is_own: Bools) -> Bools:
    """A position gets no credit for what a feature position of the first setup could do."""
    is_first = np.equal(workholdings, workholdings[:1])
    return np.asarray(sets & (is_first[:, None] | ~sets[is_first & is_own].any(axis=0)))
