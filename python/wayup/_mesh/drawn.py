"""This module recovers bodies as they were drawn, before welding joined those that share edges or
facets.

A file lists one body after another, so a body ends where the facets so far make a closed surface.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .._base.stored import Stored
from .._base.types import Bools, Floats, Ints

#: Multiplying by an odd number, and folding high bits onto low ones, mix bits and lose none.
_ODD_FACTORS = np.uint64(0x9E3779B97F4A7C15), np.uint64(0xBF58476D1CE4E5B9)
_FOLD = np.uint64(29)


@dataclass(frozen=True)
class DrawnBodies(Stored):
    """Each array has a row for each facet that was given, repeats too."""

    faces: Ints
    bodies: Ints
    #: This is the facet of the repaired mesh that it is or repeats; or else one past the last.
    kept_as: Ints


def find_drawn_bodies(faces: Ints, is_live: Bools, numbers: Ints, count: int) -> DrawnBodies | None:
    """None unless there are several. The live faces have these `numbers`, of `count` in all."""
    tails, heads = faces, np.roll(faces, -1, axis=1)
    is_closed = np.cumsum((_scramble(tails, heads) - _scramble(heads, tails)).sum(axis=1)) == 0
    has_sides = (tails != heads).all(axis=1)
    if not is_closed[-1] or (is_closed & has_sides).sum() < 2:
        return None

    _, twins = np.unique(np.sort(faces, axis=1), axis=0, return_inverse=True)
    twins, of_twin = twins.ravel(), np.full(len(faces), count)
    of_twin[twins[is_live]] = numbers[is_live]
    kept_as = np.where(is_live, numbers, of_twin[twins])
    bodies = np.cumsum(is_closed) - is_closed
    return DrawnBodies(faces[has_sides], bodies[has_sides], kept_as[has_sides])


def _scramble(tails: Ints, heads: Ints) -> NDArray[np.uint64]:
    """Hash each directed edge, so that sums of the hashes cancel only if the edges do."""
    edges = ((tails.astype(np.int64) << 32) | heads).astype(np.uint64)
    mixed = edges * _ODD_FACTORS[0]
    return np.asarray((mixed ^ (mixed >> _FOLD)) * _ODD_FACTORS[1])


def with_own_vertices(vertices: Floats, faces: Ints, bodies: Ints) -> tuple[Floats, Ints]:
    """Return the same facets, with a copy of each vertex for each body that uses it."""
    keys = bodies[:, None].astype(np.int64) * len(vertices) + faces
    used, corners = np.unique(keys, return_inverse=True)
    return vertices[used % len(vertices)], corners.reshape(-1, 3).astype(np.int32)
