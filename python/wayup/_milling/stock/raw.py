"""Raw stock is a block or a length of round bar, in its place round the part."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from manifold3d import Manifold

from ... import _core
from ..._base.types import Bools, Floats
from ..part.job import Job
from . import solids
from .request import BAR, BOX

#: A face within this many mm of the stock's surface lies on it.
ON_SURFACE = 0.01
#: The middle of a facet of a bar's own surface is at least this fraction of the radius out.
_CHORD = 0.97


@dataclass(frozen=True, eq=False)
class Raw:
    """This is a box from `low` to `high` along the rows of `frame`, or the bar that fills it.

    Attributes:
        round_axis: The row that a bar runs along, or -1 for a block.
    """

    frame: Floats
    low: Floats
    high: Floats
    round_axis: int = -1

    @property
    def shape(self) -> str:
        return BOX if self.round_axis < 0 else BAR

    @property
    def size(self) -> Floats:
        return self.high - self.low

    @property
    def centre(self) -> Floats:
        return np.asarray((self.low + self.high) / 2 @ self.frame)

    @property
    def corners(self) -> Floats:
        is_high = np.indices((2, 2, 2)).reshape(3, -1).T
        return np.asarray(np.where(is_high, self.high, self.low) @ self.frame)

    @property
    def radius(self) -> float:
        """This is a bar's."""
        return float(self.size[self.round_axis - 1]) / 2

    def is_bar_along(self, line: Floats) -> bool:
        return self.round_axis == np.argmax(np.abs(self.frame @ line))

    def extreme(self, direction: Floats) -> float:
        """Return the level that its box reaches along a direction."""
        return float((self.corners @ direction).max())

    def length_along(self, line: Floats) -> float:
        return self.extreme(line) + self.extreme(-line)

    def swing_about(self, axis: Floats) -> float:
        """Return the diameter that it sweeps as it turns about one of its axes."""
        across = np.delete(self.size, np.argmax(np.abs(self.frame @ axis)))
        return 2 * self.radius if self.is_bar_along(axis) else float(np.linalg.norm(across))

    @cached_property
    def solid(self) -> Manifold:
        if self.round_axis < 0:
            return solids.placed(solids.box(self.low, self.high), self.frame)
        rows, middle = (np.roll(x, -1 - self.round_axis, 0) for x in (self.frame, self.low))
        length = float(self.size[self.round_axis])
        foot = *(middle[:2] + self.radius), middle[2]
        return solids.placed(solids.cylinder(self.radius, 0, length).translate(foot), rows)

    def in_process(self, job: Job, points: int) -> _core.InProcessStock:
        """Return it as the kernel keeps it, with about this many points to measure it by."""
        return _core.InProcessStock(
            job.shape.solid, self.frame, self.low, self.high, self.round_axis, points
        )

    def on_surface(self, job: Job) -> Bools:
        """Say, for each facet, whether it lies on the stock's surface, and so need not be cut."""
        shape, axis = job.shape, self.round_axis
        levels, found = shape.vertices @ self.frame.T, np.zeros(len(shape.faces), dtype=bool)
        for k in range(3) if axis < 0 else [axis]:
            for side in (self.low[k], self.high[k]):
                if (is_on := np.abs(levels[:, k] - side) <= ON_SURFACE).any():
                    found |= is_on[shape.faces].all(axis=1)
        if axis >= 0:
            out = np.delete(levels - (self.low + self.high) / 2, axis, axis=1)
            is_on = np.linalg.norm(out, axis=1) >= self.radius - 2 * ON_SURFACE
            is_round = np.linalg.norm(out[shape.faces].mean(axis=1), axis=1) > _CHORD * self.radius
            is_round &= ~job.surfaces.is_flat[job.surfaces.of_facet]
            found |= is_on[shape.faces].all(axis=1) & is_round
        return found
