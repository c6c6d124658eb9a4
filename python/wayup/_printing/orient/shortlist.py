"""The shortlist holds candidate directions, and works out their costs only where they matter."""

from __future__ import annotations

import math

import numpy as np

from ..._base.errors import NoPoseError
from ..._base.types import Bools, Floats, Ints
from ..._geometry.directions import SAME_COSINE
from .constraints import Constraints
from .score import Measured, Score

#: Poses closer than this many degrees are the same choice.
DISTINCT = 15
#: So are poses whose height, bed area and overhang differ by no more than these fractions, and by
#: this fraction of the surface.
_SAME_TRAITS, _SAME_AREA = np.array([0.01, 0.05, 0.05]), 0.002
#: A part rolls if under this fraction of its surface is on the bed, and lies on a main face with
#: over this fraction.
_ROLLING, _MAIN_FACE = 0.01, 0.05
#: This many estimates are completed together, in parallel.
_BATCH = 4
#: Directions are compared to this many decimals, so that noise does not choose between equal sides.
_DIGITS = 3


def measure(score: Score, constraints: Constraints, up: Floats, estimate: float) -> Measured | None:
    """Place and measure a pose. Return None if it breaks a constraint."""
    transform = constraints.place(up)
    if transform is None:
        return None
    cost, found = score.measure(up, estimate)
    return Measured(up.copy(), transform, found, cost) if constraints.spares(found) else None


class Shortlist:
    """Candidates go by their numbers here. Each is estimated and measured at most once.

    Attributes:
        costs: Each one's estimate, which only rises as it is completed.
        measured: Those that have been measured, and meet the constraints.
        is_untried: Whether each is yet to be measured.
    """

    def __init__(self, score: Score, constraints: Constraints) -> None:
        self.score, self.constraints = score, constraints
        self.ups, self.costs = np.empty((0, 3)), np.empty(0)
        self.measured: dict[int, Measured] = {}
        self.is_untried, self._is_complete = np.empty(0, dtype=bool), np.empty(0, dtype=bool)
        self._offered = np.empty((0, 3))
        self._traits = np.empty((0, 3))  # These are the height, the bed area and the overhang.
        self._likes: dict[tuple[int, int], Bools] = {}

    def add(self, ups: Floats, *, must_fit: bool = False) -> Bools:
        """Add those that may meet the constraints, and return which of all the candidates are new.

        Whether a pose fits the printer is tested now if it `must_fit`, and otherwise on measuring.
        """
        self._offered = np.vstack([self._offered, ups])
        ups, known = ups[self.constraints.screen(ups)], len(self.ups)
        if must_fit:
            ups = self.constraints.fitting(ups)
        costs, found = self.score.estimate(ups)
        traits = np.column_stack([found.height, found.bed_area, found.overhang_area])
        self.ups, self.costs = np.vstack([self.ups, ups]), np.append(self.costs, costs)
        self._traits = np.vstack([self._traits, traits])
        self.is_untried = np.append(self.is_untried, np.ones(len(ups), dtype=bool))
        self._is_complete = np.append(self._is_complete, np.zeros(len(ups), dtype=bool))
        self._likes.clear()
        return np.arange(len(self.ups)) >= known

    def measure(self, i: int) -> None:
        if self.is_untried[i]:
            if pose := measure(self.score, self.constraints, self.ups[i], self.cost_of(i)):
                self.measured[i] = pose
            self.is_untried[i] = False

    @property
    def least(self) -> float:
        """This is the least cost that has been measured."""
        return min((pose.cost for pose in self.measured.values()), default=math.inf)

    def failure(self) -> NoPoseError:
        return self.constraints.failure(self._offered)

    def find(self, up: Floats) -> int | None:
        """Return the first candidate with just this direction, or else with nearly it."""
        is_same = (self.ups == up).all(axis=1)
        if not is_same.any():
            is_same = self.ups @ up > SAME_COSINE
        return int(np.argmax(is_same)) if is_same.any() else None

    def cost_of(self, i: int) -> float:
        self._complete(np.array([i]))
        return float(self.costs[i])

    def floor_of(self, i: int) -> float:
        height, _, overhang = self._traits[i]
        return self.score.floor(float(height), float(overhang))

    def cheapest(self, among: Bools | None = None) -> int | None:
        """Return the cheapest. Ties go to the most bed area, and then to +z, +y and +x up."""
        chosen = np.arange(len(self.ups)) if among is None else np.flatnonzero(among)
        sides = -self.ups[chosen].round(_DIGITS).T
        beds = -(self._traits[chosen, 1] / self.score.shape.solid.area).round(_DIGITS)
        while len(chosen):
            costs = np.rint(self.costs[chosen] / (self.score.tie or 1))
            order = chosen[np.lexsort((*sides, beds, costs))]
            if self._is_complete[order[0]]:
                return int(order[0])
            # Only those that come before the best complete one may beat it.
            self._complete(order[np.logical_and.accumulate(~self._is_complete[order])][:_BATCH])
        return None

    def _complete(self, chosen: Ints) -> None:
        if len(chosen := chosen[~self._is_complete[chosen]]):
            self.costs[chosen] += self.score.complete(self.ups[chosen])
            self._is_complete[chosen] = True

    def near(self, i: int, degrees: float) -> Bools:
        return np.asarray(self.ups @ self.ups[i] >= math.cos(math.radians(degrees)))

    def like(self, i: int, best: int) -> Bools:
        """Say which candidates are the same way to lie as `i`: near it, or only spins of it."""
        if (i, best) not in self._likes:
            self._likes[i, best] = self._find_like(i, best)
        return self._likes[i, best]

    def _find_like(self, i: int, best: int) -> Bools:
        area, bed_areas = self.score.shape.solid.area, self._traits[:, 1]
        allowed = _SAME_TRAITS * self._traits[i] + _SAME_AREA * area * np.array([0, 1, 1])
        is_spin = (np.abs(self._traits - self._traits[i]) <= allowed).all(axis=1)
        if bed_areas[i] > _MAIN_FACE * area:  # Which of two main faces is seen is a real choice.
            is_spin &= self.near(i, 180 - DISTINCT)
        elif not self.score.is_on_supports and bed_areas[i] < _ROLLING * area:
            # A figurine that lies on its side rolls about the axis that it would stand along.
            tilts = np.degrees(np.arccos(np.clip(self.ups @ self.ups[best], -1, 1)))
            is_spin |= (bed_areas < _ROLLING * area) & (np.abs(tilts - tilts[i]) < DISTINCT)
        return np.asarray(self.near(i, DISTINCT) | is_spin)
