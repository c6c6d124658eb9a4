"""This module splits polygonal faces into triangles."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import require_finite
from .._base.errors import InputError
from .._base.types import Floats, Ints
from . import limits
from .geometry import Geometry


def triangulate(points: Floats, corner_list: ArrayLike, size_list: ArrayLike) -> Geometry:
    """Face i has the next size_list[i] of the corners. Convex faces become fans."""
    corners, sizes = np.asarray(corner_list, np.int64), np.asarray(size_list, np.int64)
    require_finite(points, "vertices")
    first = np.cumsum(sizes) - sizes
    if len(sizes) and sizes.min() < 3:
        raise InputError(f"face {np.argmin(sizes)} has {sizes.min()} corners, and needs 3 or more")
    stray = (corners < 0) | (corners >= len(points))
    if stray.any():
        face = np.searchsorted(first, np.argmax(stray), side="right") - 1
        raise InputError(f"face {face} names a vertex that the file lacks (it has {len(points)})")
    limits.require(len(corners) - 2 * len(sizes), limits.FACETS, "facets")
    if (sizes == 3).all():
        return Geometry(points, corners.reshape(-1, 3))
    limits.require(int(sizes.max()), limits.POLYGON_CORNERS, "corners in one face")

    source = np.repeat(np.arange(len(sizes)), sizes - 2)
    second = np.arange(len(source)) + 2 * source + 1
    faces = corners[np.column_stack([first[source], second, second + 1])]
    a, b, c = points[faces.T]
    fans = np.cross(b - a, c - a)
    normals = np.add.reduceat(fans, first - 2 * np.arange(len(sizes)))
    folded = np.unique(source[np.einsum("ij,ij->i", fans, normals[source]) < 0])
    if len(folded):
        ears = [
            _clip_ears(points, corners[first[f] : first[f] + sizes[f]], normals[f]) for f in folded
        ]
        kept = ~np.isin(source, folded)
        source = np.concatenate([source[kept], np.repeat(folded, list(map(len, ears)))])
        order = np.argsort(source, kind="stable")
        faces, source = np.concatenate([faces[kept], *ears])[order], source[order]
    return Geometry(points, faces, source)


def _clip_ears(points: Floats, ring: Ints, normal: Floats) -> Ints:
    import mapbox_earcut

    flat = np.ascontiguousarray(np.delete(points[ring], np.argmax(np.abs(normal)), axis=1))
    ears = mapbox_earcut.triangulate_float64(flat, np.array([len(ring)], dtype=np.uint32))
    faces: Ints = ring[ears.reshape(-1, 3)]
    a, b, c = points[faces.T]
    return faces if np.cross(b - a, c - a).sum(axis=0) @ normal >= 0 else faces[:, ::-1]
