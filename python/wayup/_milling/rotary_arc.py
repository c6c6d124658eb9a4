"""A rotary arc holds the directions that one setup offers the tool."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._base.types import Bools, Floats
from .._geometry.rotations import along_arc

#: A direction within this many radians of an arc is on it: float32 tilts normals that far.
ON_ARC = 1e-5
#: The sine of a multiple of π comes to less than this in doubles.
_NOISE = 1e-15


@dataclass(frozen=True, eq=False)
class RotaryArc:
    """This is the arc that turns `start` right-handedly about `axis` by `travel` radians."""

    start: Floats
    axis: Floats
    travel: float

    def angles(self, directions: Floats) -> Floats:
        """From the start. A direction a hair before it gets a small negative angle."""
        angles = np.arctan2(directions @ np.cross(self.axis, self.start), directions @ self.start)
        return np.asarray((angles + ON_ARC) % math.tau - ON_ARC)

    def contains(self, directions: Floats) -> Bools:
        """Say whether each unit direction is on the arc, to rounding."""
        is_on_circle = np.abs(directions @ self.axis) <= ON_ARC
        return np.asarray(is_on_circle & (self.angles(directions) <= self.travel + ON_ARC))

    def holds(self, directions: Floats) -> Floats:
        """Return those of the unit directions that are on the arc, moved onto it."""
        return self.at(np.clip(self.angles(directions[self.contains(directions)]), 0, self.travel))

    def at(self, angles: Floats) -> Floats:
        directions = along_arc(self.start, self.axis, angles)
        return np.where(np.abs(directions) < _NOISE, 0.0, directions)
