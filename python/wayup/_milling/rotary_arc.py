"""The directions that one set-up offers the tool."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._base.types import Bools, Floats, Ints
from .._geometry.rotations import along_arc
from .line.faces import Faces

#: A direction within this many radians of an arc is on it: float32 tilts normals that far.
ON_ARC = 1e-5
#: What the sine of a multiple of π comes to in doubles.
_NOISE = 1e-15
#: The part's own directions that are tried before an arc is searched.
_LIKELIEST = 8
#: Each face tries its nearest arc, then the next nearest, and then all the rest.
_PASSES = 3


@dataclass(frozen=True, eq=False)
class RotaryArc:
    """The arc that turns `start` right-handedly about `axis` by `travel` radians."""

    start: Floats
    axis: Floats
    travel: float

    def angles(self, directions: Floats) -> Floats:
        """From the start. A direction a hair before it gets a small negative angle."""
        angles = np.arctan2(directions @ np.cross(self.axis, self.start), directions @ self.start)
        return np.asarray((angles + ON_ARC) % math.tau - ON_ARC)

    def contains(self, directions: Floats) -> Bools:
        """Whether each unit direction is on the arc, to rounding."""
        is_on_circle = np.abs(directions @ self.axis) <= ON_ARC
        return np.asarray(is_on_circle & (self.angles(directions) <= self.travel + ON_ARC))

    def holds(self, directions: Floats) -> Floats:
        """Those of the unit directions that are on the arc, moved onto it."""
        return self.at(np.clip(self.angles(directions[self.contains(directions)]), 0, self.travel))

    def at(self, angles: Floats) -> Floats:
        directions = along_arc(self.start, self.axis, angles)
        return np.where(np.abs(directions) < _NOISE, 0.0, directions)

    def find_directions(self, faces: Faces, chosen: Ints) -> Floats:
        """For each face, a direction on the arc that sees it, or else zero."""
        likely = np.vstack(
            [self.holds(faces.own_directions)[:_LIKELIEST], self.at(np.array([0, self.travel]))]
        )
        found = faces.squarest(chosen, likely)
        if self.travel > 0:
            rest = ~found.any(axis=1)
            found[rest] = faces.sight.search_arc(chosen[rest], self.start, self.axis, self.travel)
        return found


def missed_by(arcs: list[RotaryArc], faces: Faces, chosen: Ints) -> Ints:
    """Those of the chosen faces that no direction of any arc sees."""
    if not arcs:
        return chosen
    # Failing costs far more than finding, so each face tries the arcs nearest its witness first.
    witnesses = faces.witnesses[chosen]
    gaps = [
        np.abs(witnesses @ s.axis) + np.maximum(s.angles(witnesses) - s.travel, 0) for s in arcs
    ]
    turn = np.minimum(np.argsort(np.argsort(gaps, axis=0), axis=0), _PASSES - 1)
    missed = np.ones(len(chosen), dtype=bool)
    for now in range(min(_PASSES, len(arcs))):
        for arc, when in zip(arcs, turn, strict=True):
            if (due := missed & (when == now)).any():
                missed[due] = ~arc.find_directions(faces, chosen[due]).any(axis=1)
    return chosen[missed]
