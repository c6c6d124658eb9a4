"""Sample points stand for a part's surface while a plan with a tool or a grip is chosen."""

from __future__ import annotations

import numpy as np

from ... import _core
from ..._base.marks import PLANE
from ..._base.types import Bools, Floats, Ints
from ..part.job import SQUARE_COSINE, Job
from ..tools.kit import Kit
from .grip import Grip

#: This many points are spread by area. Any face, and any hole, gets at least these, however small.
_BY_AREA, _LEAST, _LEAST_IN_HOLE = 4000, 3, 16
#: Those extra points are for this many of the largest faces.
_MOST_FACES = 1500
#: A direction serves a face whole if it serves this fraction of what any direction does.
WHOLE = 0.97
#: Points stay this fraction of the way in from their facet's edges.
_INSET = 0.005


class Samples:
    """Each point has a `facet`, a `face` and the `area` that it stands for."""

    def __init__(self, job: Job, work: _core.Workpiece, kit: Kit) -> None:
        self._job, self._work, self._kit = job, work, kit
        shape, surfaces = job.shape, job.surfaces

        # Curved patches, and the smallest faces of a part with very many, are sampled as one face.
        areas = np.bincount(job.label[job.wanted], shape.areas[job.wanted])
        is_loose = (job.label >= len(surfaces.kind)) | (
            surfaces.is_curved & (surfaces.kind == PLANE)
        )[surfaces.of_facet]
        is_loose &= job.hole_of < 0
        is_loose[job.wanted] |= areas[job.label[job.wanted]] < np.sort(areas)[-_MOST_FACES:][0]
        labels = np.where(is_loose & ~job.is_grouped, -1, job.label)[job.wanted]
        names, face = np.unique(labels, return_inverse=True)
        #: This has each facet's sampled face, or -1 if the facet is loose or skipped.
        self.face_of_facet = np.full(len(job.label), -1)
        self.face_of_facet[job.wanted] = np.where(labels < 0, -1, face)

        # Step evenly through each face's area.
        facets = job.wanted[np.argsort(face, kind="stable")]
        self.face_areas = np.bincount(face, shape.areas[job.wanted]) + 0.0
        least = np.where(np.isin(names, surfaces.holes), _LEAST_IN_HOLE, _LEAST)
        counts = np.maximum(
            np.rint(_BY_AREA * self.face_areas / self.face_areas.sum()), least
        ).astype(np.int64)
        self.face = np.repeat(np.arange(len(names)), counts)
        self.areas = (self.face_areas / counts)[self.face]
        places = np.searchsorted(
            np.cumsum(shape.areas[facets]), np.cumsum(self.areas) - self.areas / 2
        )
        self.facets = facets[np.minimum(places, len(facets) - 1)]
        weights = (
            np.random.default_rng(0).dirichlet(np.ones(3), len(places)) * (1 - _INSET) + _INSET / 3
        )
        self.points: Floats = np.einsum(
            "nk,nkj->nj", weights, shape.vertices[shape.faces[self.facets]]
        )
        self._move_to_the_ends_of_holes()
        self.is_wide = job.is_wide[self.facets]
        self.is_in_hole = job.hole_of[self.facets] >= 0
        #: This says whether each point is of one face of the part, and not of those that are
        #: sampled as one.
        self.is_of_a_face = self.face_of_facet[self.facets] >= 0

    def _move_to_the_ends_of_holes(self) -> None:
        """Move two points of each hole to its ends, to catch a tool that falls short."""
        job, shape = self._job, self._job.shape
        facets = job.wanted[(job.surfaces.hole_of[job.wanted] >= 0) & ~job.is_grouped[job.wanted]]
        facets = facets[self.face_of_facet[facets] >= 0]
        corners = shape.vertices[shape.faces[facets]]
        corners += (corners.mean(axis=1, keepdims=True) - corners) * _INSET
        levels = np.einsum("nkj,nj->nk", corners, job.surfaces.hole_axes[facets]).ravel()
        faces = np.repeat(self.face_of_facet[facets], 3)
        for place, sign in enumerate((1, -1)):
            order = np.lexsort((sign * levels, faces))
            ends = order[np.unique(faces[order], return_index=True)[1]]
            moved = np.searchsorted(self.face, faces[ends]) + place
            self.facets[moved], self.points[moved] = facets[ends // 3], corners.reshape(-1, 3)[ends]

    def outcomes(self, direction: Floats) -> Ints:
        return self._work.outcomes(self.facets, self.points, direction, self._kit.kernels)

    def clear_of(self, grip: Grip, direction: Floats, served: Bools) -> Bools:
        """Return those of the served points that the grip leaves to this direction."""
        levels, along = self.points @ grip.held, direction @ grip.held
        clear = served & (levels <= grip.last)
        reach = 0 if along < -SQUARE_COSINE else self._kit.holder + self._job.shape.solid.rounding
        doubtful = clear & (
            (grip.distances(self.points) < reach) | (along > self._job.grazing_sine)
        )
        if doubtful.any():
            facets, points, tools = self.facets[doubtful], self.points[doubtful], self._kit.kernels
            # Real jaws come so near that one tool must clear both them and the part.
            with_part = self._job.from_stock
            found = self._work.first_to_cut(
                facets, points, direction, grip.kernel, tools, with_part
            )
            clear[doubtful] = found >= 0
        return np.asarray(clear)

    def is_clean(self, direction: Floats) -> Bools:
        """Say whether each point is of a wide flat, and is square-on or not too far down a wall."""
        surfaces = self._job.surfaces
        along, own = surfaces.axis @ direction, surfaces.of_facet[self.facets]
        if self._kit.is_line:  # A line takes each facet whole, however far down it goes.
            return np.asarray(self.is_wide & self._job.cuts_cleanly(direction)[own])
        is_wall = surfaces.is_wide & (np.abs(along) <= self._job.grazing_sine)
        _, top = surfaces.heights(direction, is_wall)
        is_shallow = is_wall[own] & (top[own] - self.points @ direction <= self._kit.length)
        return np.asarray(self.is_wide & ((along > SQUARE_COSINE)[own] | is_shallow))

    def is_oblique(self, directions: Floats) -> Bools:
        """Say, for each direction, which points are of a wide flat that it would cut aslant."""
        along = directions @ self._job.surfaces.normals[self.facets].T
        return np.asarray(
            self.is_wide & (along > self._job.grazing_sine) & (along <= SQUARE_COSINE)
        )

    def is_square(self, directions: Floats) -> Bools:
        """Say, for each direction, whether it runs along or across each point's normal or axis."""
        surfaces = self._job.surfaces
        own = surfaces.of_facet[self.facets]
        along = np.abs(directions @ surfaces.axis[own].T)
        return np.asarray(
            (along <= self._job.grazing_sine) | (along > SQUARE_COSINE) | surfaces.is_curved[own]
        )

    def face_fractions(self, points: Bools) -> Floats:
        """Return, for each row of `points`, the fraction of each face that they are."""
        starts = np.flatnonzero(np.diff(self.face, prepend=-1))
        counts = np.add.reduceat(points, starts, axis=-1, dtype=np.int64)
        return np.asarray(counts / np.bincount(self.face))

    def fractions(self, served: Bools) -> Floats:
        """Return, for each row and face, the row's fraction of the points that any row serves."""
        reached = self.face_fractions(np.asarray(served.any(axis=0)))
        return self.face_fractions(served) / np.where(reached > 0, reached, 1)
