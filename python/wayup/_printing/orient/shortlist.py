"""Candidate directions with their estimates, which are completed only where they may matter."""

from __future__ import annotations

import math

import numpy as np

from ..._base.types import Bools, Floats, Ints
from ..._geometry.directions import SAME_COSINE
from .constraints import Constraints
from .score import Score

#: Poses closer than this many degrees are the same choice.
DISTINCT = 15
#: So are poses whose height, bed area and overhang differ by no more than these fractions, and by
#: this share of the surface.
_SAME_FIGURES, _SAME_AREA = np.array([0.01, 0.05, 0.05]), 0.002
#: A part rolls if under this fraction of its surface is on the bed, and lies on a main face with
#: over this fraction.
_ROLLING, _MAIN_FACE = 0.01, 0.05
#: Estimates that are completed together, in parallel.
_BATCH = 4
#: Directions are compared to this many decimals, so that noise does not choose between equal sides.
_DIGITS = 3


class Shortlist:
    def __init__(self, score: Score, constraints: Constraints) -> None:
        self.score, self.constraints = score, constraints
        self.ups, self.costs = np.empty((0, 3)), np.empty(0)
        self._figures = np.empty((0, 3))  # Height, bed area and overhang.
        self._is_complete = np.empty(0, dtype=bool)
        self._likes: dict[tuple[int, int], Bools] = {}

    def add(self, ups: Floats) -> Bools:
        """Those that may meet the constraints. Returns which of all the candidates are new."""
        ups, known = ups[self.constraints.screen(ups)], len(self.ups)
        costs, found = self.score.estimate(ups)
        figures = np.column_stack([found.height, found.bed_area, found.overhang_area])
        self.ups, self.costs = np.vstack([self.ups, ups]), np.append(self.costs, costs)
        self._figures = np.vstack([self._figures, figures])
        self._is_complete = np.append(self._is_complete, np.zeros(len(ups), dtype=bool))
        self._likes.clear()
        return np.arange(len(self.ups)) >= known

    def find(self, up: Floats) -> int | None:
        """The first candidate with this direction."""
        is_same = self.ups @ up > SAME_COSINE
        return int(np.argmax(is_same)) if is_same.any() else None

    def cost_of(self, i: int) -> float:
        self._complete(np.array([i]))
        return float(self.costs[i])

    def floor_of(self, i: int) -> float:
        """No objective costs less, since overhang never exceeds contact."""
        height, _, overhang = self._figures[i]
        return float(height if self.score.goal.name == "height" else overhang)

    def cheapest(self, among: Bools | None = None) -> int | None:
        """Of equals, the one with most on the bed; then the most nearly +z, +y and +x up."""
        chosen = np.arange(len(self.ups)) if among is None else np.flatnonzero(among)
        sides = -self.ups[chosen].round(_DIGITS).T
        beds = -(self._figures[chosen, 1] / self.score.shape.solid.area).round(_DIGITS)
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
        """The candidates that are the same way to lie as `i`: near it, or only spins of it."""
        if (i, best) not in self._likes:
            self._likes[i, best] = self._find_like(i, best)
        return self._likes[i, best]

    def _find_like(self, i: int, best: int) -> Bools:
        area, bed_areas = self.score.shape.solid.area, self._figures[:, 1]
        allowed = _SAME_FIGURES * self._figures[i] + _SAME_AREA * area * np.array([0, 1, 1])
        is_spin = (np.abs(self._figures - self._figures[i]) <= allowed).all(axis=1)
        if bed_areas[i] > _MAIN_FACE * area:  # Which of two main faces is seen is a real choice.
            is_spin &= self.near(i, 180 - DISTINCT)
        elif self.score.rule.bed_tolerance is not None and bed_areas[i] < _ROLLING * area:
            # A figure that lies on its side rolls about the axis that it would stand along.
            tilts = np.degrees(np.arccos(np.clip(self.ups @ self.ups[best], -1, 1)))
            is_spin |= (bed_areas < _ROLLING * area) & (np.abs(tilts - tilts[i]) < DISTINCT)
        return np.asarray(self.near(i, DISTINCT) | is_spin)
