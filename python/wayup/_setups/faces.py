"""The faces to be cut: sets of facets that must each be seen from one direction."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from .. import _core, _progress
from .._arrays import Floats, Ints, as_facets
from .._directions import AXES, both_ways, crease_directions, distinct, heaviest, shared_edges
from .._errors import InputError
from .._mesh import Mesh
from .._visibility import GRAZING, native_faces


class Faces:
    """The groups, and each other facet on its own, less those skipped."""

    def __init__(self, mesh: Mesh, groups: Any, skip: Any, grazing: float) -> None:
        label = _labels(mesh, groups)
        wanted = mesh._areas > 0
        wanted[as_facets(() if skip is None else skip, len(label), "skip")] = False
        self.facets = np.flatnonzero(wanted)
        self.facets = self.facets[np.argsort(label[self.facets], kind="stable")]
        _, starts, self.face_of = np.unique(
            label[self.facets], return_index=True, return_inverse=True
        )
        self.count = len(starts)
        self.mesh = mesh
        self.native = native_faces(mesh, self.facets, [*starts, len(self.facets)], grazing)
        self._maps: dict[int, _core.VisibilityMap] = {}
        #: The part's own directions, the most telling first, each followed by its opposite.
        self.landmarks = _landmarks(mesh, self.facets)
        #: A direction that sees each face, or else zero.
        self.witnesses = self._find_witnesses()
        self.reachable = np.flatnonzero(self.witnesses.any(axis=1))

    def _find_witnesses(self) -> Floats:
        _progress.report("Finding what the tool can reach")
        witnesses = np.zeros((self.count, 3))
        for likely in (self.landmarks[:16], self.landmarks[16:]):
            rest = np.flatnonzero(~witnesses.any(axis=1))
            witnesses[rest] = self.squarest(rest, likely)
        rest = np.flatnonzero(~witnesses.any(axis=1))
        witnesses[rest] = self.native.search_sphere(rest)
        return witnesses

    def squarest(self, faces: Ints, directions: Floats) -> Floats:
        """For each face, the one of the directions that sees it most square-on, or else zero."""
        return np.vstack([directions, np.zeros(3)])[self.native.squarest(faces, directions)]

    def facets_of(self, faces: Ints) -> Ints:
        return np.sort(self.facets[np.isin(self.face_of, faces)])

    def square_shares(self, directions: Floats) -> Floats:
        """The share of the part's area that each direction would cut square-on."""
        normals, areas = self.mesh._normals[self.facets], self.mesh._areas[self.facets]
        return (
            np.array([areas @ (normals @ d > 1 - 1e-7) for d in directions]) / self.mesh._solid.area
        )

    def maps(self, faces: Ints) -> list[_core.VisibilityMap]:
        """Every direction in a face's map sees it."""
        new = [face for face in faces.tolist() if face not in self._maps]
        self._maps.update(zip(new, self.native.maps(np.array(new), False), strict=True))
        return [self._maps[face] for face in faces.tolist()]

    def hardest(self, faces: Ints, count: int) -> Ints:
        """Those with the smallest maps."""
        return faces[np.argsort([found.size for found in self.maps(faces)], kind="stable")[:count]]


def _landmarks(mesh: Mesh, facets: Ints) -> Floats:
    normals, creases = (
        heaviest(mesh._area_vectors[facets], 24, lines=True),
        crease_directions(mesh, 24),
    )
    own = np.vstack([normals[:3], creases[:3], normals[3:12], creases[3:], normals[12:], AXES[::2]])
    return both_ways(own[distinct(own, 0.005, len(own), lines=True)])


def facing(mesh: Mesh, direction: Floats) -> Ints:
    """The outermost flat face that looks along a unit direction, to 0.1°: the one a vice holds."""
    square = np.flatnonzero(mesh._normals @ direction >= math.cos(math.radians(0.1)))
    if not len(square):
        raise InputError(f"no flat face looks along {', '.join(f'{x:.4g}' for x in direction)}")
    levels = mesh.vertices[mesh.faces[square]] @ direction
    plane = planar_faces(mesh)[square]
    outermost = levels.max(axis=1) >= levels.max() - 1e-5 * np.linalg.norm(mesh._extents)
    return square[np.isin(plane, plane[outermost])]


def planar_faces(mesh: Mesh) -> Ints:
    """A label per facet, shared across edges where the surface bends by under 0.01°."""
    from scipy.sparse import coo_array
    from scipy.sparse.csgraph import connected_components

    left, right, _ = shared_edges(mesh)
    flat = np.linalg.norm(mesh._normals[left] - mesh._normals[right], axis=1) < math.radians(
        GRAZING
    )
    links = coo_array(
        (np.ones(flat.sum()), (left[flat], right[flat])), shape=(len(mesh.faces),) * 2
    )
    return np.asarray(connected_components(links, directed=False)[1], dtype=np.int64)


def _labels(mesh: Mesh, groups: Any) -> Ints:
    count = len(mesh.faces)
    if isinstance(groups, str) and groups == "planar":
        return planar_faces(mesh)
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
