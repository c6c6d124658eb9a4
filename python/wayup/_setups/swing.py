"""The directions that one set-up offers the tool."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from .._arrays import Floats, Ints
from .._rotations import along_arc
from .faces import Faces


@dataclass(frozen=True, eq=False)
class Swing:
    """The arc that turns `start` right-handedly about `axis` by `travel` radians."""

    start: Floats
    axis: Floats
    travel: float

    def angles(self, directions: Floats) -> Floats:
        """From the start. A direction a hair before it gets a small negative angle."""
        angles = np.arctan2(directions @ np.cross(self.axis, self.start), directions @ self.start)
        return np.asarray((angles + 1e-5) % math.tau - 1e-5)

    def holds(self, directions: Floats) -> Floats:
        """Those of the unit directions that are on the arc, to rounding, moved onto it."""
        off = directions @ self.axis
        on = (np.abs(off) <= 1e-5) & (self.angles(directions) <= self.travel + 1e-5)
        return self.at(np.clip(self.angles(directions[on]), 0, self.travel))

    def at(self, angles: Floats) -> Floats:
        directions = along_arc(self.start, self.axis, angles)
        return np.where(np.abs(directions) < 1e-15, 0.0, directions)

    def reach(self, faces: Faces, chosen: Ints) -> Floats:
        """For each face, a direction on the arc that sees it, or else zero."""
        likely = np.vstack([self.holds(faces.landmarks)[:8], self.at(np.array([0, self.travel]))])
        found = faces.squarest(chosen, likely)
        if self.travel > 0:
            rest = ~found.any(axis=1)
            found[rest] = faces.native.search_arc(chosen[rest], self.start, self.axis, self.travel)
        return found


def missed_by(swings: list[Swing], faces: Faces, chosen: Ints) -> Ints:
    """Those of the chosen faces that no direction of any swing sees."""
    if not swings:
        return chosen
    # Failing costs far more than finding, so each face tries the swings nearest its witness first.
    witnesses = faces.witnesses[chosen]
    gaps = [
        np.abs(witnesses @ s.axis) + np.maximum(s.angles(witnesses) - s.travel, 0) for s in swings
    ]
    turn = np.minimum(np.argsort(np.argsort(gaps, axis=0), axis=0), 2)
    missed = np.ones(len(chosen), dtype=bool)
    for now in range(min(3, len(swings))):
        for swing, when in zip(swings, turn, strict=True):
            if (due := missed & (when == now)).any():
                missed[due] = ~swing.reach(faces, chosen[due]).any(axis=1)
    return chosen[missed]
