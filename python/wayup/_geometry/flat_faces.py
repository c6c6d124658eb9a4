"""This finds the flat face that a person means by a direction."""

from __future__ import annotations

import math

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints
from .._mesh.shape import Shape

#: A face looks along a direction that a person typed if it does so to this many degrees.
_FACING = 0.1
#: Faces are equally far out to this fraction of the diagonal, which allows for float32.
_LEVEL_SLACK = 1e-5


def facing(shape: Shape, direction: Floats) -> Ints:
    """Return the facets of the outermost flat face that looks along a unit direction, to 0.1°."""
    square = np.flatnonzero(shape.normals @ direction >= math.cos(math.radians(_FACING)))
    if not len(square):
        raise InputError(f"no flat face looks along {', '.join(f'{x:.4g}' for x in direction)}")
    levels = shape.vertices[shape.faces[square]] @ direction
    plane = shape.flat_faces[square]
    outermost = levels.max(axis=1) >= levels.max() - _LEVEL_SLACK * shape.diagonal
    return square[np.isin(plane, plane[outermost])]
