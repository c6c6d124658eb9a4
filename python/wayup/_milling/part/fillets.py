"""Which surfaces are concave fillets, as a tool from some direction meets them.

Across an edge, the normal changes by `turn` while the surface runs on by `run`. On a concave arc of
radius r, run = -r turn. Along a direction d, that makes (d.run)² + R (d.run)(d.turn) negative just
if r < R. The sum of those terms over a surface's edges is d.M.d, for one matrix M. A cone or a wall
about d does not turn along d, so it is no fillet from there.
"""

from __future__ import annotations

import numpy as np

from ..._base.checks import normalised
from ..._base.sums import sums
from ..._base.types import Bools, Floats
from ..._geometry.directions import shared_edges
from .surfaces import Surfaces

#: A curve of a larger radius than this many mm is surfaced with any end mill, as a convex one is.
WIDEST_FILLET = 12.5
#: Facets whose normals have less than this cosine meet at a crease.
_SMOOTH = 0.85
#: A surface counts as concave along d only if d.M.d is negative by this fraction, so that the noise
#: of meshing makes no fillet.
_MARGIN = 0.01


def bends(surfaces: Surfaces) -> Floats:
    """Return the matrix M for each surface.

    The patches of a mesh's curved face count the edges between them.
    """
    shape, count = surfaces.shape, len(surfaces.kind)
    left, right, edges = shared_edges(shape)
    first, second = surfaces.of_facet[left], surfaces.of_facet[right]
    is_inner = (first == second) | (surfaces.is_curved[first] & surfaces.is_curved[second])
    is_inner &= np.einsum("ij,ij->i", shape.normals[left], shape.normals[right]) > _SMOOTH
    is_inner &= edges.any(axis=1)
    left, right, edges = left[is_inner], right[is_inner], edges[is_inner]

    middles, along = shape.vertices[shape.faces].mean(axis=1), normalised(edges)
    run, turn = middles[right] - middles[left], surfaces.normals[right] - surfaces.normals[left]
    run -= along * np.einsum("ij,ij->i", run, along)[:, None]
    terms = np.einsum("ij,ik->ijk", run, run + WIDEST_FILLET * turn)
    terms += _MARGIN * np.abs(np.einsum("ijj->i", terms))[:, None, None] * np.eye(3)
    terms = terms.reshape(-1, 9) * np.linalg.norm(edges, axis=1)[:, None]
    owners = surfaces.of_facet[np.append(left, right)]
    total = np.column_stack([sums(owners, np.tile(column, 2), count) for column in terms.T])
    return total.reshape(-1, 3, 3)


def are_fillets(matrices: Floats, directions: Floats) -> Bools:
    return np.asarray(np.einsum("ij,ijk,ik->i", directions, matrices, directions) < 0)
