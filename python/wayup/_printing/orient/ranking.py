"""From a shortlist to ranked poses, with few exact measurements. Every objective comes this way."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base import progress
from ..._base.lazy import Lazy
from ..._base.types import Bools, Floats
from ..supports import Supports
from .constraints import Constraints
from .score import Score
from .shortlist import DISTINCT, Shortlist

#: An estimate is trusted not to exceed the true cost by more than this factor.
_ESTIMATE_ERROR = 1.2
#: This many alternatives are listed whatever they cost, to show what the other ways are like.
_ALWAYS_LISTED = 2
#: The best is chosen among at most this many ways to lie that cost the same.
_MOST_TIES = 6
#: Figures are compared to this many digits, so that noise does not choose between equal sides.
_DIGITS = 5


class Measured(NamedTuple):
    """A pose that meets the constraints, with its exact figures."""

    up: Floats
    transform: Floats
    supports: Supports
    cost: float


def measure(score: Score, constraints: Constraints, up: Floats, estimate: float) -> Measured | None:
    """None if the pose breaks a constraint."""
    transform = constraints.place(up)
    if transform is None:
        return None
    cost, found = score.measure(up, estimate)
    return Measured(up.copy(), transform, found, cost) if constraints.spares(found) else None


class Ranked(NamedTuple):
    best: Measured
    others: Lazy[list[Measured]]  #: Different ways to lie, the cheapest first.

    @classmethod
    def of(cls, poses: list[Measured]) -> Ranked:
        return cls(poses[0], Lazy(lambda: poses[1:]))


def rank(
    shortlist: Shortlist, wanted: int, given: Floats, required: Floats | None = None
) -> Ranked | None:
    """Up to `wanted` different ways to lie; None if no candidate will do.

    The `given` pose, which is usually the loaded one, is the best if it is within the score's
    leeway of the cheapest. Otherwise the best is as good as all that are `required`.
    """
    # Where an estimate is the cost, no alternative can turn out best, so they wait to be read.
    others_wait = shortlist.score.is_estimate_final
    ranking = _Ranking(shortlist, max(wanted, _MOST_TIES) if others_wait else wanted)

    # 1. Measure in the order of the estimates.
    ranking.fill(only_ties=others_wait)

    # 2. Measure those that it must be as good as.
    for up in () if required is None else required:
        i = shortlist.find(up)
        if i is not None and shortlist.floor_of(i) <= ranking.to_beat:
            ranking.measure(i)

    # 3. Choose, and give the given pose its due.
    if (i := shortlist.find(given)) is not None:
        ranking.measure(i)
    if not ranking.listed:
        return None
    best = ranking.choose(i, wanted)

    def others() -> list[Measured]:
        if others_wait:
            ranking.fill(only_ties=False)
        return ranking.others()

    return Ranked(best, Lazy(others))


class _Ranking:
    """The poses that have been measured and those that are listed, by their shortlist numbers."""

    def __init__(self, shortlist: Shortlist, wanted: int) -> None:
        self._shortlist, self._score, self._wanted = shortlist, shortlist.score, wanted
        self.measured: dict[int, Measured] = {}
        self.listed: list[int] = []
        self._is_untried = np.ones(len(shortlist.ups), dtype=bool)
        self._sure: list[int] = []  # Those that have their place, whatever else is measured.

    @property
    def least(self) -> float:
        return min((pose.cost for pose in self.measured.values()), default=math.inf)

    @property
    def to_beat(self) -> float:
        return self.least + self._score.tie

    def fill(self, *, only_ties: bool) -> None:
        """Measure the cheapest estimates, passing over those that are unlikely to matter."""
        shortlist, spare = self._shortlist, self._score.spare_measurements

        def near_ties() -> Bools:
            return (shortlist.costs <= _ESTIMATE_ERROR * self.to_beat) & (spare > 0)

        def worth_listing() -> Bools:
            return self._would_be_listed(self.to_beat if only_ties else math.inf)

        while (
            i := shortlist.cheapest(self._is_untried & (worth_listing() | near_ties()))
        ) is not None:
            # Completing its estimate may have ruled it out.
            if worth_listing()[i]:
                self.measure(i)
            elif near_ties()[i]:
                spare -= 1
                self.measure(i)

    def _would_be_listed(self, most: float) -> Bools:
        """The candidates up to that cost that would add to the list, as far as estimates tell."""
        if len(self.listed) > _ALWAYS_LISTED:
            most = min(most, self.least + self._score.worth_listing)
        is_wanted = (self._shortlist.costs <= most) & (len(self.listed) < self._wanted)
        for i in self.listed:
            is_wanted &= ~self._shortlist.like(i, self.listed[0])
        return is_wanted

    def measure(self, i: int) -> None:
        if not self._is_untried[i]:
            return
        progress.report("Measuring poses", len(self.listed), self._wanted)
        shortlist = self._shortlist
        pose = measure(self._score, shortlist.constraints, shortlist.ups[i], shortlist.cost_of(i))
        if pose:
            self.measured[i] = pose
            self.listed = self._best_distinct([*self._sure])
        self._is_untried[i] = False

    def choose(self, given: int | None, wanted: int) -> Measured:
        """The one rule for keeping a pose. One that is not kept may still be sure of a place."""
        best = self.listed[0]
        self._sure, self._wanted = [best], wanted
        if given is not None and given in self.measured:
            if self.measured[given].cost <= self.least + self._score.leeway(self.least):
                self._sure = [given]
            elif self._score.lists_given() and not self._shortlist.near(best, DISTINCT)[given]:
                self._sure = [best, given][:wanted]
        self.listed = self._best_distinct([*self._sure])
        return self.measured[self._sure[0]]

    def others(self) -> list[Measured]:
        poses = [self.measured[i] for i in self.listed[1:]]
        return sorted(poses, key=lambda pose: pose.cost) if len(self._sure) > 1 else poses

    def _best_distinct(self, listed: list[int]) -> list[int]:
        """`listed`, and after it the cheapest poses that are like none before them."""
        while len(listed) < self._wanted:
            likes = [self._shortlist.like(i, listed[0]) for i in listed]
            left = {i: x.cost for i, x in self.measured.items() if not any(y[i] for y in likes)}
            if not left:
                break
            limit = min(left.values()) + self._score.tie
            equals = [i for i in left if left[i] <= limit]
            listed.append(equals[0] if len(equals) == 1 else min(equals, key=self._preference))
        return listed

    def _preference(self, i: int) -> tuple[float, ...]:
        """Ties go to less support, then to a larger bed area and a lower height."""
        up, _, found, _ = self.measured[i]
        support_tie = replace(self._score.goal, name="support").tie
        figures = round(found.volume / support_tie), -found.bed_area, found.height
        return *(float(f"{x:.{_DIGITS}g}") for x in figures), *-up[::-1].round(_DIGITS)
