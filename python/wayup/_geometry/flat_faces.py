"""This picks out the flat faces that a person means: by a direction, or by their size."""

from __future__ import annotations

import math

import numpy as np

from .. import _core
from .._base.errors import InputError
from .._base.sums import sums
from .._base.types import Floats, Ints
from .._mesh.shape import Shape
from .directions import SKEW

#: A face looks along a direction that a person typed if it does so to this many degrees.
_FACING = 0.1
#: Faces are equally far out to this fraction of the diagonal, which allows for float32.
_LEVEL_SLACK = 1e-5
#: Normals are sorted into this many bins, by their projection on a skew direction.
_BINS = 20_000


def facing(shape: Shape, direction: Floats) -> Ints:
    """Return the facets of the outermost flat face that looks along a unit direction, to 0.1°."""
    square = np.flatnonzero(shape.normals @ direction >= math.cos(math.radians(_FACING)))
    if not len(square):
        raise InputError(f"no flat face looks along {', '.join(f'{x:.4g}' for x in direction)}")
    levels = shape.vertices[shape.faces[square]] @ direction
    plane = shape.flat_faces[square]
    outermost = levels.max(axis=1) >= levels.max() - _LEVEL_SLACK * shape.diagonal
    return square[np.isin(plane, plane[outermost])]


def large_flat_faces(shape: Shape, least_area: float) -> Ints:
    """Return a row (facet, face) for each facet of a flat face with at least this area."""
    # Such a face has most of its area in two bins. On a sculpt, that rules out most facets quickly.
    bins = ((shape.normals @ SKEW + 1) * (_BINS / 2)).astype(np.int64)
    starts = np.flatnonzero((sums(bins, shape.areas) >= least_area / 3)[bins])
    faces = _core.flat_faces(shape.solid, shape.connectivity, starts)
    facets = np.flatnonzero(faces >= 0)
    facets = facets[(sums(faces[facets], shape.areas[facets]) >= least_area)[faces[facets]]]
    return np.column_stack([facets, faces[facets]])
