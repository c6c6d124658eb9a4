"""This is the one test of whether a pose stands on the bed.

The advice on brims, every objective and the guess at a part's base all take its grade from here.
"""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.types import Bools, Floats, Ints
from .._mesh.shape import Shape
from .rule import SupportRule, kernel_rule

#: The nozzle can knock over a part whose centre of mass is within this fraction of its height of
#: the edge of its feet. A square tower reaches that at six times as tall as wide.
_STEADY = 0.08
#: A part may come off the bed with fewer mm² on it than this, or than this fraction of its height
#: squared.
GRIP_AREA, _GRIP_FRACTION = 20, 0.005
#: A part that is too small for that many mm² sticks with this fraction of its surface.
_SMALL_PART_GRIP = 0.05
#: With less than this fraction of its height squared on the bed, a part has no face there.
_POINT_FRACTION = 1e-5
#: A footing is sound if it has that much area for its height, and its feet are this fraction of its
#: height across in every direction.
_SOUND_STANCE = 0.06


class Stability(IntEnum):
    """These are the grades of how safely a pose rests on the bed, from the worst to the best."""

    BALANCED = 0  #: It rests on a point or an edge.
    TIPS = 1  #: Its centre of mass is outside its feet.
    PRECARIOUS = 2  #: It stands, but on very little, such as a rounded edge.
    LEANS = 3  #: It would tip, but its footing is sound, so a brim or its supports will hold it.
    NEEDS_BRIM = 4
    FIRM = 5


class Footings(NamedTuple):
    """This describes how a part rests on the bed, with one entry for each direction.

    Attributes:
        flat_area: The part of `bed_area` that is level to a tenth of a degree.
        footprint: The area of the convex hull of the feet.
        stance: The least width of that hull.
        tip_margin: How far the centre of mass lies inside that hull.
    """

    height: Floats
    bed_area: Floats
    flat_area: Floats
    footprint: Floats
    stance: Floats
    tip_margin: Floats

    @property
    def is_top_heavy(self) -> Bools:
        return self.tip_margin < _STEADY * self.height

    @property
    def stability(self) -> Ints:
        """This is the `Stability` of each pose."""
        square = self.height**2
        has_point = self.bed_area < _POINT_FRACTION * square
        has_area = self.bed_area >= _GRIP_FRACTION * square
        grips = has_area & (self.bed_area >= np.minimum(GRIP_AREA, square))
        is_sound = has_area & (self.stance >= _SOUND_STANCE * self.height)
        is_off_balance = self.tip_margin < 0
        grades = {
            Stability.BALANCED: has_point & self.is_top_heavy,
            Stability.LEANS: is_off_balance & is_sound,
            Stability.TIPS: is_off_balance,
            Stability.FIRM: grips & ~self.is_top_heavy,
            Stability.NEEDS_BRIM: is_sound,
        }
        return np.select(list(grades.values()), list(grades), Stability.PRECARIOUS)

    @property
    def stands(self) -> Bools:
        """This says whether each pose stays up by itself."""
        return np.isin(self.stability, (Stability.PRECARIOUS, Stability.NEEDS_BRIM, Stability.FIRM))

    def is_worth_offering(self, surface_area: float) -> Bools:
        """Say whether each stands soundly, on enough to stick, so that a person might choose it."""
        sticks = self.bed_area >= min(GRIP_AREA, _SMALL_PART_GRIP * surface_area)
        return np.asarray((self.stability >= Stability.NEEDS_BRIM) & sticks)


def footings(shape: Shape, ups: Floats, rule: SupportRule) -> Footings:
    found = _core.footings(shape.solid, shape.hull_points, ups, kernel_rule(rule))
    return Footings(*np.transpose(found))
