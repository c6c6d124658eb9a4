"""This module draws a part between the two planes that give its width."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from .._base.checks import as_rows
from .._base.types import Floats
from .._geometry.rotations import moved, resting, rotation_to_z
from .._mesh.mesh import Mesh, shape_of
from .._mesh.part_result import mesh_in
from .._mesh.shape import Shape
from .paint import ALERT, Shade, colour, plain
from .view import Mark, View, around, rod, sheet

if TYPE_CHECKING:
    from .._geometry.width import Width

_MOST_DOTS = 50_000
_PLANES = Shade("the planes that hold it", colour(4), 0.22)
#: The gauge is this fraction of the part's diagonal thick.
_GAUGE = 0.005
#: From this many degrees above the level, both planes show.
_ELEVATION = 14


def drawn_shape(result: Width) -> Shape:
    """Return the mesh that was measured, or a mesh of the points if there was none."""
    drawn: object = mesh_in(result)
    return shape_of(drawn if isinstance(drawn, Mesh) else Mesh(as_rows(drawn, 3, "points"), []))


def thinnest_up(result: Width) -> Floats:
    return np.asarray(result.directions[np.argmax(result.directions[:, 2])])


def slab_view(shape: Shape, up: Floats) -> View:
    transform = resting(shape.hull_points, rotation_to_z(up))
    corners = moved(shape.hull_points, transform)
    outline, height = around(corners), float(corners[:, 2].max())
    floor, *rest = sheet(outline, 0, _PLANES)
    marks = [floor._replace(is_framed=True), *rest, *sheet(outline, height, _PLANES)]
    if height > 0:
        foot, head = np.append(outline[1], 0), np.append(outline[1], height)
        marks.append(rod(foot, head, _GAUGE * shape.diagonal, Shade(f"{height:.6g} mm", ALERT)))
    if not len(shape.faces):
        some = shape.vertices[:: len(shape.vertices) // _MOST_DOTS + 1]
        marks.append(Mark(Shade("points", colour(0)), "dots", moved(some, transform)))
    return View(shape, plain(shape), transform, tuple(marks), _ELEVATION)
