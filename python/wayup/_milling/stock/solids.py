"""This module makes simple solids with manifold3d, and turns them into meshes."""

from __future__ import annotations

from collections.abc import Iterable

import numpy as np
from manifold3d import CrossSection, Manifold, OpType

from ..._base.types import Floats, Ints

#: A cylinder has this many sides, so a bar of 100 mm is within 0.015 mm of round.
_SIDES = 128


def box(low: Iterable[float], high: Iterable[float]) -> Manifold:
    start, end = np.array([*low], dtype=float), np.array([*high], dtype=float)
    return Manifold.cube(tuple(end - start)).translate(tuple(start))


def cylinder(radius: float, bottom: float, top: float, top_radius: float = -1) -> Manifold:
    """It stands on the z axis. With a `top_radius`, it is a cone."""
    return Manifold.cylinder(top - bottom, radius, top_radius, _SIDES).translate((0, 0, bottom))


def prism(outline: CrossSection, bottom: float, top: float) -> Manifold:
    return outline.extrude(top - bottom).translate((0, 0, bottom))


def outline_of(points: Floats) -> CrossSection:
    """Return the convex outline of the points, as seen along z."""
    return CrossSection.hull_points(np.ascontiguousarray(points[:, :2]))


def united(parts: Iterable[Manifold]) -> Manifold:
    return Manifold.batch_boolean(list(parts), OpType.Add)


def placed(solid: Manifold, frame: Floats) -> Manifold:
    """Return a solid that was drawn along the rows of a frame, in the part's coordinates."""
    return solid.transform(np.column_stack([frame.T, np.zeros(3)]))


def arrays(solid: Manifold) -> tuple[Floats, Ints]:
    mesh = solid.to_mesh64()
    vertices = np.array(mesh.vert_properties, dtype=np.float64).reshape(-1, 3)
    return vertices, np.array(mesh.tri_verts, dtype=np.int64).reshape(-1, 3)


def triangles(solid: Manifold) -> Floats:
    """Return the three corners of each facet."""
    vertices, faces = arrays(solid)
    return vertices[faces]


def indexed(corners: Floats) -> tuple[Floats, Ints]:
    """Return loose triangles as vertices and facets."""
    return corners.reshape(-1, 3), np.arange(corners.size // 3).reshape(-1, 3)
