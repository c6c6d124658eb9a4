"""This reads the drain holes of a PrusaSlicer resin project, as cylinders to cut from objects."""

from __future__ import annotations

import math
import re

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats
from . import slicers, text
from .archive import Archive
from .scene import Piece

_MEMBER = "Metadata/Slic3r_PE_sla_drain_holes.txt"
#: A hole is stored as its start, its direction, its radius and its depth.
_FIELDS = 8
#: A cylinder gets this many sides.
_SIDES = 24
#: A hole is drilled from this many mm before its start, so that it clears a curved surface.
_LEAD = 0.5


def read(archive: Archive) -> dict[int, list[Piece]]:
    """Return the holes by the place of their object among those with a mesh, counted from 1.

    A hole in a part that the slicer will hollow is left out, since here it would lead nowhere.
    """
    if _MEMBER not in archive or slicers.is_hollowed(archive):
        return {}
    if slicers.prusa_settings(archive).get("printer_technology") != "SLA":
        return {}
    holes = {}
    for number, words in re.findall(r"(?m)^object_id=(\d{1,9})\|(.*)", archive.read_text(_MEMBER)):
        values = text.to_floats(words.split())
        if len(values) % _FIELDS or not np.isfinite(values).all():
            raise InputError(f"its {_MEMBER} is damaged")
        rows = (row for row in values.reshape(-1, _FIELDS) if row[3:6].any() and row[6:].min() > 0)
        holes[int(number)] = [_cylinder(row[:3], row[3:6], *row[6:]) for row in rows]
    return holes


def _cylinder(start: Floats, direction: Floats, radius: float, depth: float) -> Piece:
    axis = direction / np.linalg.norm(direction)
    across = np.linalg.svd(axis[None])[2][1]
    angles = np.linspace(0, math.tau, _SIDES, endpoint=False)[:, None]
    ring = start + radius * (np.cos(angles) * across + np.sin(angles) * np.cross(axis, across))
    own, fan = np.arange(_SIDES), np.arange(1, _SIDES - 1)
    after = np.roll(own, -1)
    faces = [
        (own, after, after + _SIDES),
        (own, after + _SIDES, own + _SIDES),
        (0 * fan, fan + 1, fan),
        (0 * fan + _SIDES, fan + _SIDES, fan + _SIDES + 1),
    ]
    points = np.vstack([ring - _LEAD * axis, ring + depth * axis])
    return Piece(points, np.vstack([np.column_stack(x) for x in faces]))
