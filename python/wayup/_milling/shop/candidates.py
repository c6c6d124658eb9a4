"""This module lists the candidate positions, and what each would do for the sample points."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ..._base import progress
from ..._base.types import Bools, Floats, Ints
from ..part.job import Job
from ..tools.workpiece import Outcome
from .samples import WHOLE, Samples
from .workholding import Offer

#: On a CAD part, a direction that is not a feature direction costs this much, so it must cut more.
#: On any other it costs a little more than the 1 of a feature direction.
FOREIGN, _LESS_PLAIN = 10, 1.001


class Offered(NamedTuple):
    """This names an indexed position by its places in the lists of candidates."""

    workholding: int
    direction: int


class Candidates:
    """Each array has a row for each direction and a column for each sample, the grip aside.

    Attributes:
        feature_count: How many of the first directions are the part's own.
        served: Cut, or left in a corner.
        costs: That of an indexed position in each direction.
    """

    def __init__(self, job: Job, samples: Samples, offer: Offer) -> None:
        self.job, self.samples = job, samples
        self.directions, self.feature_count, self.workholdings = offer
        self.costs = np.ones(len(self.directions))
        self.costs[self.feature_count :] = FOREIGN if job.is_drawn else _LESS_PLAIN
        self.outcomes = self._try_directions()
        self.served, self.cut = self._judge(), self.outcomes == Outcome.CUT
        self._clean = np.array([samples.is_clean(d) for d in self.directions])
        self._served_at: dict[tuple[int, int], Bools] = {}

    def positions_of(self, workholding: int) -> list[Offered]:
        return [Offered(workholding, int(i)) for i in self.workholdings[workholding].directions]

    def sets(self, positions: list[Offered]) -> Bools:
        """Return, for each position, the points that it serves, those that it cuts cleanly, and
        those that it cuts right into the corner.
        """
        served = np.array([self._serves(position) for position in positions], dtype=bool)
        served = served.reshape(len(positions), len(self.samples.face))
        numbers = [position.direction for position in positions]
        return np.hstack([served, served & self._clean[numbers], served & self.cut[numbers]])

    def reach_of(self, workholding: int, prices: Floats) -> Bools:
        """Return what a workholding's positions do, but for those that are never worth their cost.

        `prices` has the worth of each column of `sets`.
        """
        sets = self.sets(self.positions_of(workholding))
        costs = self.costs[self.workholdings[workholding].directions]
        reach = sets[costs < FOREIGN].any(axis=0)
        is_worthwhile = (sets & ~reach) @ prices > costs
        return np.asarray(reach | sets[is_worthwhile].any(axis=0))

    def _try_directions(self) -> Ints:
        outcomes = []
        for number, direction in enumerate(self.directions):
            progress.report("Trying the tool", number, len(self.directions))
            outcomes.append(self.samples.outcomes(direction))
        return np.array(outcomes)

    def _judge(self) -> Bools:
        """Return the points that each direction cuts or leaves in a corner, the grip aside."""
        samples, outcomes = self.samples, self.outcomes

        # At a slant, much that is out of reach would pass for a corner.
        may_leave_corner = samples.is_square(self.directions)
        may_leave_corner[self.feature_count :] = False
        served = outcomes <= np.where(may_leave_corner, Outcome.CORNER, Outcome.CUT)

        # A slanting tool may take a whole flat, but may not nibble at what a clean cut leaves.
        is_whole = (samples.fractions(served) >= WHOLE)[:, samples.face]
        is_oblique = samples.is_oblique(self.directions)
        is_seen_cleanly = ((outcomes < Outcome.UNDERCUT) & ~is_oblique).any(axis=0)
        is_grouped = self.job.is_grouped[samples.facets]
        served &= is_whole | ~(is_grouped | (is_oblique & is_seen_cleanly))
        return np.asarray(served)

    def _serves(self, position: Offered) -> Bools:
        grip = self.workholdings[position.workholding].grip
        if grip is None:
            return np.asarray(self.served[position.direction])
        if (key := (id(grip), position.direction)) not in self._served_at:
            self._served_at[key] = self.samples.clear_of(
                grip, self.directions[position.direction], self.served[position.direction]
            )
        return self._served_at[key]
