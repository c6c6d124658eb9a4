"""This module makes the part that the page offers to someone with no model at hand."""

from __future__ import annotations

from functools import cache

import numpy as np

from .. import io

_SIDES = 48


@cache
def example() -> bytes:
    """Return a clamp, as an STL file. It stands on its foot, so that its jaw hangs in the air."""
    from manifold3d import CrossSection, JoinType

    def disc(x: float, y: float, radius: float) -> CrossSection:
        return CrossSection.circle(radius, _SIDES).translate((x, y))

    def bar(left: float, bottom: float, right: float, top: float) -> CrossSection:
        return CrossSection.square((right - left, top - bottom)).translate((left, bottom))

    def grown(outline: CrossSection, distance: float) -> CrossSection:
        return outline.offset(distance, JoinType.Round, quality=_SIDES)

    square = bar(0, 0, 60, 8) + bar(0, 0, 12, 48) + bar(0, 36, 50, 48)
    filleted = grown(grown(square, 8), -8)
    outline = filleted - disc(43, 42, 3)
    mesh = outline.extrude(18).rotate((90, 0, 0)).to_mesh()
    points, faces = np.array(mesh.vert_properties, float), np.array(mesh.tri_verts, np.int64)
    return io.encode("example.stl", points, faces)
