"""This module puts a setup's indexed positions in the order in which the machine visits them."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from .._geometry.rotations import ANGLE_DIGITS
from .part.frame import across
from .rotary_arc import ON_ARC, RotaryArc
from .schedule import Clamping

#: Gaps between positions are equal to this many digits of a radian, whatever rounding did to the
#: part.
_GAP_DIGITS = 4


class Indexing(NamedTuple):
    """`order` lists the setup's cuts. The other arrays have a row for each cut, and are in degrees.

    `rotation` takes the part to the machine at the first position, with a rotary axis along x.
    """

    order: Ints
    directions: Floats
    angles: Floats
    tilts: Floats | None
    axis: Floats
    rotation: Floats


def indexing_of(clamping: Clamping, lines: Floats) -> Indexing:
    """The first of the `lines` that can do so lies along the machine's x."""
    arc, held, cuts, *_ = clamping
    directions = np.array([cut.direction for cut in cuts])
    if arc is not None:
        directions = arc.holds(directions)
        order, angles = _in_turning_order(arc, directions, np.array([cut.area for cut in cuts]))
        z = directions[order[0]]
        axis = arc.axis + 0.0 if arc.travel else across(z, lines)
        return Indexing(
            order, directions, angles, None, axis, np.array([axis, np.cross(z, axis), z])
        )

    assert held is not None
    up = -held + 0.0
    rotation = np.array([along := across(up, lines), np.cross(up, along), up])
    x, y, z = rotation @ directions.T
    angles = np.degrees(np.arctan2(y, x)).round(_GAP_DIGITS) % 360
    angles = np.where(np.hypot(x, y) > ON_ARC, angles, 0)
    tilts = np.degrees(np.arctan2(np.hypot(x, y), z)).round(_GAP_DIGITS)
    return Indexing(np.lexsort((tilts, angles)), directions, angles, tilts, up, rotation)


def _in_turning_order(arc: RotaryArc, directions: Floats, areas: Floats) -> tuple[Ints, Floats]:
    """Return the order of the positions, and each one's degrees from the first."""
    angles = arc.angles(directions)
    order = np.argsort(angles)
    if arc.travel >= math.tau:
        # Start after the widest gap, so as to turn least; of equals, with the largest cut.
        gaps = np.diff(angles[order], prepend=angles[order[-1]] - math.tau)
        order = np.roll(order, -np.lexsort((-areas[order], -gaps.round(_GAP_DIGITS)))[0])
    return order, np.degrees((angles - angles[order[0]]) % math.tau).round(ANGLE_DIGITS)
