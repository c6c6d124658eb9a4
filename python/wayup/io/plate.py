"""A printer's bed."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from .._base.types import Floats

NOTHING_BLOCKED = np.empty((0, 2, 2))
#: A margin leaves at least this fraction of the bed's width.
_LEAST = 0.1


@dataclass(frozen=True)
class Plate:
    """One bed, where it lies among the project's objects. Sizes are in mm."""

    outline: Floats  #: Its corners, in order. It is taken to be convex.
    height: float
    #: The low and high corners of what to keep clear of: excluded areas and the wipe tower.
    blocked: Floats
    #: What the nozzle needs between objects, if they are printed one at a time.
    clearance: float = 0
    #: How far the skirt and the brim reach past the objects.
    margin: float = 0

    @property
    def box(self) -> Floats:
        return np.array([self.outline.min(axis=0), self.outline.max(axis=0)])

    @property
    def size(self) -> Floats:
        return np.append(np.ptp(self.outline, axis=0), self.height)

    @property
    def inner(self) -> Plate:
        """Where objects leave room for the margin. It is exact for a rectangle and a circle."""
        middle, fraction = (
            self.box.mean(axis=0),
            np.maximum(1 - 2 * self.margin / self.size[:2], _LEAST),
        )
        return replace(self, outline=middle + (self.outline - middle) * fraction, margin=0)

    def shifted(self, shift: Floats) -> Plate:
        return replace(self, outline=self.outline + shift, blocked=self.blocked + shift)


def rectangle(low: Floats, high: Floats) -> Floats:
    return np.array([low, [high[0], low[1]], high, [low[0], high[1]]], dtype=np.float64)
