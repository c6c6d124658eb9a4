"""The faces to be cut: sets of facets that must each be seen from one direction."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Literal

import numpy as np

from .. import _core
from .._base import progress
from .._base.checks import as_facets
from .._base.errors import InputError
from .._base.types import FacetsLike, Floats, Ints
from .._geometry.directions import (
    AXES,
    both_ways,
    crease_directions,
    distinct,
    heaviest,
)
from .._geometry.flat_faces import planar_faces
from .._mesh.shape import Shape
from .visibility import face_sight

Groups = Iterable[FacetsLike] | Literal["planar"] | None

#: Directions within this many degrees are one. It is half of the least grazing that matters.
SAME_DEGREES = 0.005
#: How many flat faces' normals, and how many creases, are among the part's own directions.
_OWN_LINES = 24
#: Most faces are seen from this many of the first own directions, so those are tried first.
_LIKELIEST = 16
#: A cut is square-on if its dot product with the normal is over this, which is 0.03°.
_SQUARE_COSINE = 1 - 1e-7


class Faces:
    """The groups, and each other facet on its own, less those skipped."""

    def __init__(
        self, shape: Shape, groups: Groups, skip: FacetsLike | None, grazing: float
    ) -> None:
        label = _labels(shape, groups)
        wanted = shape.areas > 0
        wanted[as_facets(() if skip is None else skip, len(label), "skip")] = False
        self.facets = np.flatnonzero(wanted)
        self.facets = self.facets[np.argsort(label[self.facets], kind="stable")]
        _, starts, self.face_of = np.unique(
            label[self.facets], return_index=True, return_inverse=True
        )
        self.count = len(starts)
        self.shape = shape
        self.sight = face_sight(shape, self.facets, [*starts, len(self.facets)], grazing)
        self._maps: dict[int, _core.VisibilityMap] = {}
        #: The part's own directions, the most telling first, each followed by its opposite.
        self.own_directions = _own_directions(shape, self.facets)
        #: A direction that sees each face, or else zero.
        self.witnesses = self._find_witnesses()
        self.reachable = np.flatnonzero(self.witnesses.any(axis=1))

    def _find_witnesses(self) -> Floats:
        progress.report("Finding what the tool can reach")
        witnesses = np.zeros((self.count, 3))
        for likely in (self.own_directions[:_LIKELIEST], self.own_directions[_LIKELIEST:]):
            rest = np.flatnonzero(~witnesses.any(axis=1))
            witnesses[rest] = self.squarest(rest, likely)
        rest = np.flatnonzero(~witnesses.any(axis=1))
        witnesses[rest] = self.sight.search_sphere(rest)
        return witnesses

    def squarest(self, faces: Ints, directions: Floats) -> Floats:
        """For each face, the one of the directions that sees it most square-on, or else zero."""
        return np.vstack([directions, np.zeros(3)])[self.sight.squarest(faces, directions)]

    def facets_of(self, faces: Ints) -> Ints:
        return np.sort(self.facets[np.isin(self.face_of, faces)])

    def square_shares(self, directions: Floats) -> Floats:
        """The share of the part's area that each direction would cut square-on."""
        normals, areas = self.shape.normals[self.facets], self.shape.areas[self.facets]
        return (
            np.array([areas @ (normals @ d > _SQUARE_COSINE) for d in directions])
            / self.shape.solid.area
        )

    def maps(self, faces: Ints) -> list[_core.VisibilityMap]:
        """Every direction in a face's map sees it."""
        new = [face for face in faces.tolist() if face not in self._maps]
        self._maps.update(zip(new, self.sight.maps(np.array(new), False), strict=True))
        return [self._maps[face] for face in faces.tolist()]

    def hardest(self, faces: Ints, count: int) -> Ints:
        """Those with the smallest maps."""
        return faces[np.argsort([found.size for found in self.maps(faces)], kind="stable")[:count]]


def _own_directions(shape: Shape, facets: Ints) -> Floats:
    normals, creases = (
        heaviest(shape.area_vectors[facets], _OWN_LINES, lines=True),
        crease_directions(shape, _OWN_LINES),
    )
    own = np.vstack([normals[:3], creases[:3], normals[3:12], creases[3:], normals[12:], AXES[::2]])
    return both_ways(own[distinct(own, SAME_DEGREES, len(own), lines=True)])


def _labels(shape: Shape, groups: Groups) -> Ints:
    count = len(shape.faces)
    if isinstance(groups, str) and groups == "planar":
        return planar_faces(shape)
    if groups is not None and (isinstance(groups, str) or not isinstance(groups, Iterable)):
        raise InputError(f"groups must be lists of facet numbers, or 'planar', not {groups!r}")
    label = np.arange(count)
    for number, group in enumerate(() if groups is None else groups):
        facets = as_facets(group, count, f"group {number}")
        taken = facets[label[facets] >= count]
        if len(taken):
            raise InputError(
                f"facet {taken[0]} is in groups {label[taken[0]] - count} and {number}"
            )
        label[facets] = count + number
    return label
