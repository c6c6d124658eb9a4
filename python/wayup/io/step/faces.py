"""This module numbers and compares the faces of a STEP file, by the facets that mesh them."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._base.marks import FACE
from ..._base.sums import sums
from ..._base.types import Floats, Ints
from ..geometry import Geometry

#: Two meshes of one face have centroids within this many mm, and this fraction of its size.
_NEAR, _FRACTION = 0.02, 0.02


def numbered_through(bodies: list[Geometry]) -> list[Geometry]:
    """Return bodies that each count their faces from 1, with one count through them all."""
    numbered, before = [], 0
    for body in bodies:
        own = body.marks.get(FACE)
        numbered.append(body if own is None else _with_faces(body, own + before))
        before += 0 if own is None else int(own.max(initial=0))
    return numbered


def numbered_as_in(bodies: list[Geometry], whole: list[Geometry]) -> list[Geometry]:
    """Return some of a file's bodies, with the numbers that their faces have in all of it."""
    if (places := places_among(outlines(bodies), outlines(whole))) is None:
        return bodies
    new = np.zeros(int(_numbers(bodies).max(initial=0)) + 1, dtype=np.int64)
    new[_numbers(bodies)] = _numbers(whole)[places]
    return [_with_faces(x, new[x.marks[FACE]]) if FACE in x.marks else x for x in bodies]


def outlines(bodies: list[Geometry]) -> Floats:
    """Return a row for each face, in order: its centroid, and its radius of gyration."""
    rows = [np.empty((0, 4))]
    for body in (body for body in bodies if FACE in body.marks):
        corners = body.points[body.indexed()].astype(np.float64)
        a, b, c = np.moveaxis(corners, 1, 0)
        areas = np.maximum(np.linalg.norm(np.cross(b - a, c - a), axis=1), np.finfo(float).tiny)
        face = np.unique(body.marks[FACE], return_inverse=True)[1]
        weights = areas / sums(face, areas)[face]
        centroids = np.column_stack([sums(face, weights * x) for x in corners.mean(axis=1).T])
        out = corners - centroids[face, None]
        squares = ((out**2).sum(axis=(1, 2)) + (out.sum(axis=1) ** 2).sum(axis=1)) / 12
        rows.append(np.column_stack([centroids, np.sqrt(sums(face, weights * squares))]))
    return np.vstack(rows)


def places_among(own: Floats, others: Floats, slack: float = 0) -> list[int] | None:
    """Return where each outline is among others that are in the same order, if all are there."""
    rest, places = iter(range(len(others))), []
    for outline in own:
        near = _NEAR + slack + _FRACTION * outline[3]
        place = next((i for i in rest if np.linalg.norm(others[i] - outline) <= near), None)
        if place is None:
            return None
        places.append(place)
    return places


def _numbers(bodies: list[Geometry]) -> Ints:
    own = [np.unique(body.marks[FACE]) for body in bodies if FACE in body.marks]
    return np.concatenate([np.empty(0, dtype=np.int64), *own])


def _with_faces(body: Geometry, numbers: Ints) -> Geometry:
    return replace(body, marks=body.marks | {FACE: numbers})
