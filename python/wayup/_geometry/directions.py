"""This module gives directions worth trying: samples of the sphere, and a part's features."""

from __future__ import annotations

import math

import numpy as np

from .. import _core
from .._base.checks import normalised
from .._base.types import Floats, Ints
from .._mesh.shape import Shape

AXES = np.array([[0, 0, 1], [0, 0, -1], [1, 0, 0], [-1, 0, 0], [0, 1, 0], [0, -1, 0]], dtype=float)

#: Two directions whose dot product is over this are one, but for the rounding of doubles.
SAME_COSINE = 1 - 1e-12
#: `heaviest` gathers unit vectors on a grid of this many steps, which are about this many degrees.
_GRID_STEPS = 1000
_GRID_DEGREES = 0.05
#: A dot product with this packs three grid coordinates into one integer.
_GRID_KEY = [1, 4096, 4096**2]
#: The sign along this picks one of a line's two directions. No face or edge of an ordinary part is
#: normal to it.
SKEW = [0.31, 0.57, 0.76]
#: Across an edge, normals that differ by less than this differ only by rounding.
_LEAST_BEND = 1e-3
#: Below this sine, two directions are too nearly parallel to fix a common normal.
_LEAST_CROSSING = 1e-2


def even_directions(count: int) -> Floats:
    """Return the Fibonacci lattice, from +z down."""
    k = np.arange(count) + 0.5
    z, angle = 1 - 2 * k / count, math.pi * (3 - math.sqrt(5)) * k
    radius = np.sqrt(1 - z * z)
    return np.column_stack([radius * np.cos(angle), radius * np.sin(angle), z])


def distinct(directions: Floats, degrees: float, limit: int, *, lines: bool = False) -> Ints:
    """Return the first `limit` rows that are `degrees` from those before. `lines` have no sign."""
    kept: list[int] = []
    free = np.ones(len(directions), dtype=bool)
    cosine = math.cos(math.radians(degrees))
    while len(kept) < limit and free.any():
        kept.append(first := int(np.argmax(free)))
        along = directions @ directions[first]
        free &= (np.abs(along) if lines else along) < cosine
        free[first] = False
    return np.array(kept, dtype=np.int64)


def heaviest(vectors: Floats, limit: int, *, lines: bool = False) -> Floats:
    """Return the unit directions with the most length of `vectors` along them, to about 0.05°.

    Each is the direction of its longest vector, which rounding has tilted least.
    """
    lengths = np.sqrt(np.einsum("ij,ij->i", vectors, vectors))
    order = np.argsort(-lengths, kind="stable")[: np.count_nonzero(lengths)]
    units = vectors[order] / lengths[order, None] + 0.0
    if lines:
        units *= np.where(units @ SKEW < 0, -1, 1)[:, None]
    keys = np.rint(units * _GRID_STEPS).astype(np.int64) @ _GRID_KEY
    _, first, cell = np.unique(keys, return_index=True, return_inverse=True)
    top: Floats = units[
        first[np.argsort(-np.bincount(cell, lengths[order]), kind="stable")[: 2 * limit]]
    ]
    return top[distinct(top, _GRID_DEGREES, limit, lines=lines)]


def resting_directions(shape: Shape, limit: int) -> Floats:
    """Return the ups that set the part on the largest facets of its hull."""
    if shape.hull.dimension < 3:
        return both_ways(heaviest(shape.area_vectors, 1))
    return -heaviest(shape.hull.area_vectors(), limit) + 0.0


def shared_edges(shape: Shape) -> tuple[Ints, Ints, Floats]:
    """Return the two facets and the vector of each edge that lies between just two facets."""
    twin = _core.edge_cycles(shape.faces, len(shape.vertices))
    own = np.arange(len(twin))
    own = own[(twin > own) & (twin[twin] == own)]
    ends = shape.faces.ravel()[own], shape.faces[own // 3, (own + 1) % 3]
    return own // 3, twin[own] // 3, shape.vertices[ends[1]] - shape.vertices[ends[0]]


def crease_directions(shape: Shape, limit: int) -> Floats:
    """Return the lines along which the surface bends most: its edges, and the axes of its holes."""
    left, right, edges = shared_edges(shape)
    bend = np.linalg.norm(shape.normals[left] - shape.normals[right], axis=1)
    return heaviest((edges * bend[:, None])[bend > _LEAST_BEND], limit, lines=True)


def both_ways(directions: Floats) -> Floats:
    """Return each direction, followed by its opposite."""
    return np.stack([directions, -directions + 0.0], axis=1).reshape(-1, 3)


def common_normals(first: Floats, second: Floats) -> Floats:
    """Return a unit normal to each pair of rows, one from each array, that are not parallel."""
    crossed = np.cross(first[:, None], second[None]).reshape(-1, 3)
    return normalised(crossed[np.linalg.norm(crossed, axis=1) > _LEAST_CROSSING])
