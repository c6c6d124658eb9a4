"""This module closes the gap between a pose on supports and its bound, by branch and bound."""

from __future__ import annotations

import itertools
import math
import time
from threading import Event

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.checks import normalised
from ..._base.types import Floats
from ..._geometry.directions import common_normals, heaviest
from ..._mesh.shape import Shape
from ..rule import kernel_rule
from .constraints import Constraints
from .score import INTERFACE_DEPTH, Measured, OverhangScore, SupportScore
from .shortlist import DISTINCT, measure

#: The lowest cell is tried as a pose after this many steps of the bound.
_STEPS_BETWEEN_POSES = 6
#: The lines where this many of the heaviest walls near a cell meet are tried too.
_WALLS = 3
#: A pose is measured unless this many rays put its cost over this many times the best.
_RAYS, _ESTIMATE_ERROR = 2048, 1.05
#: A pose that is not this fraction better is not worth leaving a plainer one for.
_WORTH_CHANGING = 1e-4
#: A bound must pass its target by this fraction, so that the test for the gap holds in doubles.
_ROUNDING = 1e-15
_DISTINCT_COSINE = math.cos(math.radians(DISTINCT))
#: The progress bar has this many steps.
_BAR = 100


class GapCloser:
    """`ranked` and `bound` are true at every moment, so the search may be stopped at any."""

    def __init__(
        self, score: OverhangScore, constraints: Constraints, ranked: list[Measured], bound: float
    ) -> None:
        self._score, self._constraints = score, constraints
        self._tried: set[bytes] = set()
        self.ranked, self.bound = ranked, bound

    def close(self, gap: float, deadline: float) -> None:
        """Until the cost is within `gap` of the bound, the deadline passes, or Ctrl-C."""
        interruption = progress.interruption.get() or Event()
        try:
            if not interruption.is_set():
                self._search(gap, deadline)
        except KeyboardInterrupt:
            interruption.set()

    def _search(self, gap: float, deadline: float) -> None:
        shape, rule = self._score.shape, self._score.rule
        counts_volume = isinstance(self._score, SupportScore)
        assert INTERFACE_DEPTH == 1, "the kernel adds contact and volume as they are"
        proof = _core.Proof(
            shape.solid,
            shape.connectivity,
            kernel_rule(rule),
            self._score.least_overhang.area,
            self.bound,
            counts_volume,
        )
        first = self.bound
        for step in itertools.count(1):
            target = self.ranked[0].cost / (1 + gap) * (1 + _ROUNDING)
            if self.ranked[0].cost <= (1 + gap) * self.bound or time.monotonic() >= deadline:
                break
            self._report((self.bound - first) / (target - first))
            if not proof.refine(target):
                break
            self.bound = proof.bound
            if step % _STEPS_BETWEEN_POSES == 0:
                self._try_near(*proof.lowest)

    def _report(self, fraction: float) -> None:
        excess = f"{self.ranked[0].cost / self.bound - 1:.1%}" if self.bound else "open"
        progress.report(f"Closing the gap: {excess}", int(fraction * _BAR), _BAR)

    def _try_near(self, centre: tuple[float, float, float], radius: float) -> None:
        ups = self._constraints.levelled(_likely(self._score.shape, np.array(centre), radius))
        fresh = (up for up in ups[self._constraints.screen(ups)] if up.tobytes() not in self._tried)
        for up in itertools.islice(fresh, 1):
            self._tried.add(up.tobytes())
            estimate = float(self._score.rough_cost(up[None], _RAYS)[0])
            if estimate > _ESTIMATE_ERROR * self.ranked[0].cost:
                continue
            pose = measure(self._score, self._constraints, up, estimate)
            if pose and pose.cost < (1 - _WORTH_CHANGING) * self.ranked[0].cost:
                others = [other for other in self.ranked if other.up @ up < _DISTINCT_COSINE]
                self.ranked = [pose, *others][: len(self.ranked)]


def _likely(shape: Shape, centre: Floats, radius: float) -> Floats:
    """Return directions worth trying in a cell.

    Contact drops where walls stand upright: where they meet, or along the largest.
    """
    is_near = np.abs(np.einsum("fk,k->f", shape.normals, centre)) <= radius
    walls = heaviest(shape.area_vectors[is_near & (shape.areas > 0)], _WALLS, lines=True)
    meetings = common_normals(walls[:1], walls)
    meetings *= np.sign(meetings @ centre)[:, None]
    meetings = meetings[np.linalg.norm(meetings - centre, axis=1) <= 2 * radius]
    on_wall = normalised(centre - walls[:1] * (walls[:1] @ centre)[:, None])
    return np.vstack([meetings, on_wall, centre]) + 0.0
