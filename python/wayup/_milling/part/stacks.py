"""This module finds what goes with a hole: its countersinks, and the other holes on its axis."""

from __future__ import annotations

import numpy as np

from ..._base.sums import sums
from ..._base.types import Floats, Ints
from ..._geometry.directions import shared_edges
from .surfaces import Surfaces

#: A wider cone than this many mm is a chamfer, which is milled.
_WIDEST_COUNTERSINK = 25
#: A countersink's normal has between these fractions along the axis, which vary by at most this
#: much.
_SLOPES, _SAME_SLOPE = (0.1, 0.99), 0.05
#: The rest of its normal points to the axis, within this cosine.
_INWARD = 0.9
#: Needles may fail those tests, up to this fraction of its area.
_NEEDLES = 0.05
#: Holes are on one axis to within this many mm, over this many.
_SAME_AXIS, _OVER = 0.05, 20


def with_countersinks(surfaces: Surfaces) -> Ints:
    """Return each facet's hole as `Surfaces.hole_of` does, counting each cone that widens a hole's
    mouth.
    """
    shape, hole_of, count = surfaces.shape, surfaces.hole_of, len(surfaces.kind)

    # Take the surfaces that meet a hole.
    left, right, _ = shared_edges(shape)
    beside = np.full(count, -1)
    for own, other in ((left, right), (right, left)):
        meets = (hole_of[own] < 0) & (hole_of[other] >= 0)
        beside[surfaces.of_facet[own[meets]]] = hole_of[other[meets]]
    facets = np.flatnonzero((beside[surfaces.of_facet] >= 0) & (hole_of < 0) & (shape.areas > 0))
    surface, areas = surfaces.of_facet[facets], shape.areas[facets]

    # Keep those that are cones about its axis.
    wall = surfaces.holes[beside[surface]]
    axes, normals = surfaces.axis[wall], shape.normals[facets]
    out = _across(shape.vertices[shape.faces[facets]].mean(axis=1) - surfaces.point[wall], axes)
    radii, slopes = np.linalg.norm(out, axis=1), np.abs(np.einsum("ij,ij->i", normals, axes))
    totals = sums(surface, areas, count)
    mean_slopes = sums(surface, slopes * areas, count)[surface] / totals[surface]
    inward = -np.einsum("ij,ij->i", normals, out)
    is_cone = (slopes > _SLOPES[0]) & (slopes < _SLOPES[1]) & (2 * radii < _WIDEST_COUNTERSINK)
    is_cone &= np.abs(slopes - mean_slopes) < _SAME_SLOPE
    is_cone &= inward > _INWARD * radii * np.linalg.norm(_across(normals, axes), axis=1)
    is_sink = sums(surface, areas * ~is_cone, count) < _NEEDLES * totals
    return np.where((hole_of < 0) & is_sink[surfaces.of_facet], beside[surfaces.of_facet], hole_of)


def stack_numbers(surfaces: Surfaces) -> Ints:
    """Return, for each hole, the first of those on its axis."""
    from scipy.spatial import KDTree

    if not len(surfaces.holes):
        return np.empty(0, dtype=np.int64)
    axes, points = surfaces.axis[surfaces.holes], surfaces.point[surfaces.holes]
    feet = _across(points - points.mean(axis=0), axes)
    lines = np.hstack([feet, _OVER * np.einsum("ij,ik->ijk", axes, axes).reshape(-1, 9)])
    return np.array([min(near) for near in KDTree(lines).query_ball_point(lines, _SAME_AXIS)])


def _across(vectors: Floats, axes: Floats) -> Floats:
    return np.asarray(vectors - axes * np.einsum("ij,ij->i", vectors, axes)[:, None])
