"""This cuts a part that was pushed through the bed down to the piece that is printed."""

from __future__ import annotations

import numpy as np

from .._base.types import Floats, Ints


def above_the_bed(vertices: Floats, faces: Ints) -> tuple[Floats, Ints, Ints]:
    """Return the surface from z = 0 up, left open there; and the facet that each new one is a piece
    of.

    manifold3d could cut only a closed mesh.
    """
    is_above = vertices[faces, 2] > 0
    counts = is_above.sum(axis=1)
    whole, cut = np.flatnonzero(counts == 3), np.flatnonzero((counts > 0) & (counts < 3))

    # In each facet that is cut, `a` is the corner that is alone on its side.
    is_tip = counts[cut] == 1
    alone = np.argmax(is_above[cut] == is_tip[:, None], axis=1)
    a, b, c = np.take_along_axis(faces[cut], (alone[:, None] + np.arange(3)) % 3, axis=1).T
    ab, ac = len(vertices) + np.arange(2 * len(cut)).reshape(2, -1)
    points = np.vstack([vertices, _at_the_bed(vertices, a, b), _at_the_bed(vertices, a, c)])
    pieces = [
        faces[whole],
        np.column_stack([a, ab, ac])[is_tip],
        np.column_stack([ab, b, c])[~is_tip],
        np.column_stack([ab, c, ac])[~is_tip],
    ]
    return points, np.vstack(pieces), np.concatenate([whole, cut[is_tip], *[cut[~is_tip]] * 2])


def _at_the_bed(vertices: Floats, first: Ints, second: Ints) -> Floats:
    """Both facets of an edge get the very same point, so that welding joins them."""
    is_rising = vertices[first, 2] < vertices[second, 2]
    low, high = vertices[np.where(is_rising, [first, second], [second, first])]
    points: Floats = low + (high - low) * (low[:, 2:] / (low[:, 2:] - high[:, 2:]))
    points[:, 2] = 0
    return points
