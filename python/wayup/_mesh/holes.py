"""This finds the holes in a mesh that is not watertight, and the facets that would fill them.

The triangulation is manifold3d's. CGAL's `triangulate_hole_polyline` takes one rim at a time, so it
cannot fill the ring between two rims, as under the wall of a vase. It is also quadratic on a rim
that is not quite flat, and took 0.35 s for 1,600 edges.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from .. import _core
from .._base.types import Floats, Ints

#: If its filled holes would be over this fraction of its whole surface, a shell is only a sheet.
MOST_FILLED = 0.45


def open_edges(faces: Ints, vertex_count: int) -> Ints:
    """Return the half-edges that have no facet beyond them, numbered three to a facet."""
    return np.flatnonzero(_core.edge_cycles(faces, vertex_count) == np.arange(faces.size))


def find_rims(faces: Ints, vertex_count: int) -> list[Ints]:
    """Return the vertices around each hole, counter-clockwise as seen from outside."""
    edges = open_edges(faces, vertex_count)
    tails, heads = faces.ravel()[edges], np.roll(faces, -1, axis=1).ravel()[edges]
    onward: dict[int, list[int]] = defaultdict(list)
    for tail, head in zip(tails.tolist(), heads.tolist(), strict=True):
        onward[head].append(tail)
    rims = []
    for start in list(onward):
        while onward[start]:
            rim = [onward[start].pop()]
            while rim[-1] != start and onward[rim[-1]]:
                rim.append(onward[rim[-1]].pop())
            if rim[-1] == start:
                rims.append(np.array(rim))
    return rims


def area_vector(rim: Floats) -> Floats:
    """Return the outward normal of a rim's mean plane, times the area that it encloses there."""
    spokes = rim - rim[0]
    return np.asarray(np.cross(spokes[:-1], spokes[1:]).sum(axis=0) / 2)


def fill(vertices: Floats, rims: Sequence[Ints]) -> Ints:
    """Return facets that fill rims which lie in about one plane. One may be inside another."""
    import manifold3d

    outward = np.sum([area_vector(vertices[rim]) for rim in rims], axis=0)
    first, second = np.linalg.svd([outward])[2][1:]
    if np.cross(first, second) @ outward < 0:
        first, second = second, first
    outlines = [vertices[rim] @ np.column_stack([first, second]) for rim in rims]
    facets = np.asarray(manifold3d.triangulate(outlines), dtype=np.int64).reshape(-1, 3)
    return np.asarray(np.concatenate(rims)[facets])
