"""Points that stand for a part's surface while a plan with a tool or a grip is chosen."""

from __future__ import annotations

import numpy as np

from ... import _core
from ..._base.types import Bools, Floats, Ints
from ...io.geometry import PLANE
from ..part.job import SQUARE_COSINE, Job
from ..tools.tool import Tool, kernel_tool
from .grip import Grip

#: Points spread by area; and the fewest on any face, and on any hole, however small.
_BY_AREA, _LEAST, _LEAST_IN_HOLE = 4000, 3, 16
#: Those extra points are for this many of the largest faces.
_MOST_FACES = 1500
#: A direction serves a face whole if it serves this share of what any direction does.
WHOLE = 0.97
#: Points stay this share of the way in from their facet's edges.
_INSET = 0.05


class Samples:
    """Each point has a `facet`, a `face` and the `area` that it stands for."""

    def __init__(self, job: Job, work: _core.Workpiece, tool: Tool | None) -> None:
        self._job, self._work, self._tool = job, work, tool
        shape, surfaces = job.shape, job.surfaces

        # Curved patches, and the smallest faces of a part with very many, are sampled as one face.
        areas = np.bincount(job.label[job.wanted], shape.areas[job.wanted])
        is_loose = (job.label >= len(surfaces.kind)) | (
            surfaces.is_curved & (surfaces.kind == PLANE)
        )[surfaces.of_facet]
        is_loose &= surfaces.hole_of < 0
        is_loose[job.wanted] |= areas[job.label[job.wanted]] < np.sort(areas)[-_MOST_FACES:][0]
        labels = np.where(is_loose & ~job.is_grouped, -1, job.label)[job.wanted]
        names, face = np.unique(labels, return_inverse=True)
        #: For each facet of the part, its face here, or -1 if it is loose or skipped.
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
        self.is_wide = job.is_wide[self.facets]
        self.is_in_hole = surfaces.hole_of[self.facets] >= 0

    def outcomes(self, direction: Floats) -> Ints:
        return self._work.outcomes(self.facets, self.points, direction, kernel_tool(self._tool))

    def clear_of(self, grip: Grip, direction: Floats, served: Bools) -> Bools:
        """Those of the served points that the grip leaves to this direction."""
        clear = served & (self.points @ grip.held <= grip.level)
        if direction @ grip.held < -SQUARE_COSINE:
            return np.asarray(clear)
        reach = float(self._tool.holder) if self._tool else 0.0
        is_near = self.points @ grip.held > grip.level - reach - self._job.shape.solid.rounding
        doubtful = clear & (is_near | (direction @ grip.held > self._job.grazing_sine))
        if doubtful.any():
            clear[doubtful] = self._work.clears_grip(
                self.facets[doubtful],
                self.points[doubtful],
                direction,
                grip.kernel,
                kernel_tool(self._tool),
            )
        return np.asarray(clear)

    def is_clean(self, direction: Floats) -> Bools:
        """Whether each point is of a wide flat, and is square-on or not too far down a wall."""
        surfaces = self._job.surfaces
        along, own = surfaces.axis @ direction, surfaces.of_facet[self.facets]
        if self._tool is None:  # A line takes each facet whole, however far down it goes.
            return np.asarray(self.is_wide & self._job.cuts_cleanly(direction)[own])
        is_wall = surfaces.is_wide & (np.abs(along) <= self._job.grazing_sine)
        _, top = surfaces.heights(direction, is_wall)
        is_shallow = is_wall[own] & (top[own] - self.points @ direction <= float(self._tool.length))
        return np.asarray(self.is_wide & ((along > SQUARE_COSINE)[own] | is_shallow))

    def is_oblique(self, directions: Floats) -> Bools:
        """For each direction, whether each point is of a wide flat that it would cut aslant."""
        along = directions @ self._job.surfaces.normals[self.facets].T
        return np.asarray(
            self.is_wide & (along > self._job.grazing_sine) & (along <= SQUARE_COSINE)
        )

    def is_square(self, directions: Floats) -> Bools:
        """For each direction, whether it runs along or across each point's normal or axis."""
        surfaces = self._job.surfaces
        own = surfaces.of_facet[self.facets]
        along = np.abs(directions @ surfaces.axis[own].T)
        return np.asarray(
            (along <= self._job.grazing_sine) | (along > SQUARE_COSINE) | surfaces.is_curved[own]
        )

    def shares(self, served: Bools) -> Floats:
        """For each row of `served` and each face: its share of the points that any row serves."""
        starts = np.flatnonzero(np.diff(self.face, prepend=-1))
        counts = np.add.reduceat(served, starts, axis=1, dtype=np.int64)
        return np.asarray(
            counts / np.maximum(np.add.reduceat(served.any(axis=0), starts, dtype=np.int64), 1)
        )
