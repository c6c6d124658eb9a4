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
#: With less than this fraction of its height squared on the bed, a part has no face there.
_POINT_FRACTION = 1e-5
#: A brim is enough for a part whose bed area is that of a square this fraction of its height
#: across, and whose feet are this fraction of its height across in every direction.
_SOUND_FOOTING, _SOUND_STANCE = 0.1, 0.06


class Stability(IntEnum):
    """These are the grades of how well a pose stands, from the worst to the best."""

    BALANCED = 0  #: It rests on a point or an edge.
    TIPS = 1  #: Its centre of mass is outside its feet.
    PRECARIOUS = 2  #: It stands, but on very little, such as a rounded edge.
    NEEDS_BRIM = 3
    FIRM = 4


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
        grips = self.bed_area >= np.maximum(np.minimum(GRIP_AREA, square), _GRIP_FRACTION * square)
        is_sound = self.bed_area >= _SOUND_FOOTING**2 * square
        is_sound &= self.stance >= _SOUND_STANCE * self.height
        grades = {
            Stability.BALANCED: has_point & self.is_top_heavy,
            Stability.TIPS: self.tip_margin < 0,
            Stability.FIRM: grips & ~self.is_top_heavy,
            Stability.NEEDS_BRIM: is_sound,
        }
        return np.select(list(grades.values()), list(grades), Stability.PRECARIOUS)

    @property
    def stands(self) -> Bools:
        """This says whether each pose stays up by itself, with a brim at most."""
        return np.asarray(self.stability >= Stability.PRECARIOUS)


def footings(shape: Shape, ups: Floats, rule: SupportRule) -> Footings:
    found = _core.footings(shape.solid, shape.hull_points, ups, kernel_rule(rule))
    return Footings(*np.transpose(found))
