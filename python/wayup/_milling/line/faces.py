"""This module gives the faces of a job as a tool that is a line sees them."""

from __future__ import annotations

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.marks import OTHER_SURFACE, PLANE
from ..._base.sums import sums
from ..._base.types import Bools, Floats, Ints
from ..part.job import Job
from ..visibility import sight_of

#: Most faces are seen from this many of the first feature directions, so those are tried first.
_LIKELIEST = 16
#: No position or setup is made for this many mm² of curved faces, if that is under this fraction of
#: all.
_SLIVER_AREA, _SLIVER_FRACTION = 1.0, 1e-3


class Faces:
    """These are whole faces, and the single facets of those that no direction sees whole.

    Attributes:
        witnesses: A direction that sees each face, or else zero.
        reachable: The faces that have one, less the slivers that were given up.
        wide: The reachable faces that are whole wide flats, or pieces of one.
        is_provable: Whether a bound may rest on the face. The facets of a CAD file's curved face
            can need directions that the face itself does not.
    """

    def __init__(self, job: Job) -> None:
        progress.report("Finding what the tool can reach")
        self.job, self.shape, self.feature_directions = job, job.shape, job.feature_directions
        self.part_sight = sight_of(job.shape, job.grazing_sine, job.surfaces)
        surfaces = job.surfaces

        # Split the faces that have no witness, and look again.
        self._gather(job.label)
        witness_of = np.zeros((len(job.label), 3))
        witness_of[self.facets] = self._find_witnesses(np.arange(self.count))[self.face_of]
        is_split = (
            ~witness_of.any(axis=1) & ~job.is_grouped & (np.bincount(job.label)[job.label] > 1)
        )
        self._gather(np.where(is_split, job.own_labels, job.label))
        first = self._first_facets
        self.witnesses = witness_of[first]
        self.witnesses[is_split[first]] = self._find_witnesses(np.flatnonzero(is_split[first]))
        self.reachable = np.flatnonzero(self.witnesses.any(axis=1))

        self.areas = sums(self.face_of, self.shape.areas[self.facets], self.count)
        self._surface = surfaces.of_facet[first]
        is_mixed = (
            np.bincount(
                self.face_of,
                surfaces.of_facet[self.facets] != self._surface[self.face_of],
                self.count,
            )
            > 0
        )
        self.wide = self.reachable[(job.is_wide[first] & ~is_mixed)[self.reachable]]
        self.is_provable = surfaces.kind[self._surface] != OTHER_SURFACE
        is_piece = is_split[first] & (surfaces.kind[self._surface] != PLANE)
        self._may_be_sliver = (surfaces.is_curved[self._surface] | is_piece) & ~job.is_grouped[
            first
        ]

    def _gather(self, label: Ints) -> None:
        self.facets = self.job.wanted[np.argsort(label[self.job.wanted], kind="stable")]
        _, starts, self.face_of = np.unique(
            label[self.facets], return_index=True, return_inverse=True
        )
        self.count, self._first_facets = len(starts), self.facets[starts]
        self._starts = np.append(starts, len(self.facets))
        self.sight = _core.FaceSight(self.part_sight, self.facets, self._starts)

    def _find_witnesses(self, faces: Ints) -> Floats:
        witnesses = np.zeros((len(faces), 3))
        for likely in (self.feature_directions[:_LIKELIEST], self.feature_directions[_LIKELIEST:]):
            rest = ~witnesses.any(axis=1)
            witnesses[rest] = self.squarest(faces[rest], likely)

        # A curved face that only some odd direction sees whole is better split.
        first, surfaces = self._first_facets[faces], self.job.surfaces
        is_flat = surfaces.kind[surfaces.of_facet[first]] == PLANE
        may_be_odd = is_flat | self.job.is_grouped[first] | (np.bincount(self.face_of)[faces] == 1)
        rest = ~witnesses.any(axis=1) & may_be_odd
        witnesses[rest] = self.sight.search_sphere(faces[rest])
        return witnesses

    def squarest(self, faces: Ints, directions: Floats) -> Floats:
        """Return, for each face, the direction that sees it most square-on, or else zero."""
        choices: Floats = np.vstack([directions, np.zeros(3)])
        return choices[self.sight.squarest(faces, directions)]

    def members(self, face: int) -> Ints:
        return self.facets[self._starts[face] : self._starts[face + 1]]

    def facets_of(self, faces: Ints) -> Ints:
        return np.sort(self.facets[np.isin(self.face_of, faces)])

    def normals(self, flats: Ints) -> Floats:
        return np.asarray(self.job.surfaces.axis[self._surface[flats]])

    def cut_cleanly(self, directions: Floats) -> Bools:
        """Say, for each direction and wide face, whether it is seen, and is square-on or a shallow
        wall.
        """
        own = self._surface[self.wide]
        clean = np.zeros((len(directions), len(own)), dtype=bool)
        for row, direction in zip(clean, directions, strict=True):
            row[:] = self.job.cuts_cleanly(direction)[own]
            row[row] = self.sight.sees(self.wide[row], direction[None])[:, 0]
        return clean

    def are_slivers(self, faces: Ints) -> bool:
        """Say whether these faces together are not worth an indexed position."""
        most = min(_SLIVER_AREA, _SLIVER_FRACTION * self.shape.solid.area)
        return bool(self._may_be_sliver[faces].all() and self.areas[faces].sum() <= most)

    def give_up(self, faces: Ints) -> None:
        self.reachable = np.setdiff1d(self.reachable, faces)
