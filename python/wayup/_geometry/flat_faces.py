"""Connected flat faces, and the one that a person means by a direction."""

from __future__ import annotations

import math

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints
from .._mesh.shape import Shape
from .directions import shared_edges

#: The surface is flat across an edge if it bends by under this many degrees.
_FLAT = 0.01
#: A face looks along a direction that a person typed if it does so to this many degrees.
_FACING = 0.1
#: Faces are equally far out to this fraction of the diagonal, which allows for float32.
_LEVEL_SLACK = 1e-5


def facing(shape: Shape, direction: Floats, labels: Ints | None = None) -> Ints:
    """The outermost flat face that looks along a unit direction, to 0.1°.

    `labels` are those of `planar_faces`, if they are at hand.
    """
    square = np.flatnonzero(shape.normals @ direction >= math.cos(math.radians(_FACING)))
    if not len(square):
        raise InputError(f"no flat face looks along {', '.join(f'{x:.4g}' for x in direction)}")
    levels = shape.vertices[shape.faces[square]] @ direction
    plane = (planar_faces(shape) if labels is None else labels)[square]
    outermost = levels.max(axis=1) >= levels.max() - _LEVEL_SLACK * shape.diagonal
    return square[np.isin(plane, plane[outermost])]


def planar_faces(shape: Shape) -> Ints:
    """A label per facet, shared across edges where the surface bends by under 0.01°."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    left, right, _ = shared_edges(shape)
    flat = np.linalg.norm(shape.normals[left] - shape.normals[right], axis=1) < math.radians(_FLAT)
    links = coo_array(
        (np.ones(flat.sum()), (left[flat], right[flat])), shape=(len(shape.faces),) * 2
    )
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)
