"""This module finds what jaws could close on, at one side of a finished part."""

from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection

from ..._base.marks import CYLINDER
from ..._base.types import Bools, Floats, Ints
from ..._geometry.directions import distinct
from ..part.job import SQUARE_COSINE, Job
from ..rotary_arc import ON_ARC
from .raw import Raw
from .solids import outline_of

VISE, SOFT_JAWS, CHUCK = "vice", "soft jaws", "chuck"

#: A face within this many mm of an extreme is at it. A wall within the second is on an outline.
_AT, _ON_OUTLINE = 0.02, 0.2
#: A seat covers this fraction of the part's outline. A line will do if it is this fraction as long.
_SEAT_FRACTION, _LINE_FRACTION = 0.02, 0.3
#: Jaws bear on this fraction of the part's length, and on this many mm or this fraction of its
#: height.
_LENGTH_FRACTION, _LEAST_BITE, _THIN_BITE = 0.15, 1.5, 0.4
#: Soft jaws hold walls that lean by at most this sine (6°), and face a jaw within this cosine.
_UPRIGHT, _FACING = math.sin(math.radians(6.5)), 0.5
#: Jaws do not close on the ends of a part that is this many times as long as it is wide.
_END_TO_END = 4
#: A cylinder of fewer radians than this is a fillet, and no seat.
_HALF_ROUND = 2.5
#: The part's sections are estimated from about this many points.
_POINTS = 150_000
#: Jaws may close along at most this many lines.
_MOST_CLAMPS = 4
#: A chuck holds a cylinder of at least this many radians, for at least this fraction of its
#: diameter.
_NEARLY_ROUND, _ABOUT = 5.0, 0.7


class Bearing(NamedTuple):
    """This is how jaws bear on the part, with `grip` mm of it below their top.

    Attributes:
        walls: The facets that the jaws touch.
        area: The mm² on which each jaw bears.
        points: Those whose outline the jaws close round.
    """

    kind: str
    grip: float
    clamp: Floats
    walls: Ints
    area: float
    points: Floats


class Side:
    """This is the side of the part that lies furthest along the unit direction `held`."""

    def __init__(self, job: Job, held: Floats, frame: Floats) -> None:
        self._job, self.held, shape = job, held, job.shape
        levels = shape.vertices @ held
        self.extreme, self.height = float(levels.max()), float(np.ptp(levels))
        self._rises = self.extreme - levels
        self._bottoms = self._rises[shape.faces].min(axis=1)
        self._bite = min(_LEAST_BITE, _THIN_BITE * self.height)
        lines = np.vstack([frame, job.feature_directions[::2]])
        lines = lines[np.abs(lines @ held) <= ON_ARC]
        self.clamps = lines[distinct(lines, 1, _MOST_CLAMPS, lines=True)]

    @cached_property
    def flats(self) -> Ints:
        """These are the facets of the flat faces at the very end."""
        return np.flatnonzero(self._faces(self.held) & (self._bottoms <= _AT))

    @cached_property
    def flat_area(self) -> float:
        return float(self._job.shape.areas[self.flats].sum())

    @cached_property
    def outline_area(self) -> float:
        return float(
            outline_of(self._job.shape.hull_points @ self.frame_for(self.clamps[0]).T).area()
        )

    @property
    def has_flat_seat(self) -> bool:
        return self.flat_area > _SEAT_FRACTION * self.outline_area

    @cached_property
    def seat(self) -> Ints:
        """These facets rest on the parallels: a flat, or else a cylinder that lies along them."""
        if self.has_flat_seat:
            return self.flats
        shape, lowest = self._job.shape, self._round_at_the_end
        touching = shape.vertices[shape.faces[lowest]][self._rises[shape.faces[lowest]] <= _AT]
        narrowest = min(np.ptp(shape.hull_points @ line) for line in self.clamps)
        span = np.linalg.norm(np.ptp(touching, axis=0)) if len(touching) else 0
        return lowest if span > _LINE_FRACTION * narrowest else lowest[:0]

    @property
    def is_round(self) -> bool:
        """This says whether it lies on a cylinder, which soft jaws can cradle."""
        return len(self._round_at_the_end) > 0

    @cached_property
    def _round_at_the_end(self) -> Ints:
        surfaces = self._job.surfaces
        is_round = (surfaces.kind == CYLINDER) & (surfaces.turn > _HALF_ROUND)
        is_round &= np.abs(surfaces.axis @ self.held) <= _UPRIGHT
        return np.flatnonzero((self._bottoms <= _AT) & is_round[surfaces.of_facet])

    @cached_property
    def sections(self) -> tuple[Floats, Floats, float]:
        """These are the areas and second moments of slices from this end, and their step."""
        frame = self.frame_for(self.clamps[0])
        levels = self._job.shape.hull_points @ frame.T
        block = Raw(frame, levels.min(axis=0), levels.max(axis=0))
        part = block.in_process(self._job, _POINTS).after_sawing(self.held, -math.inf)
        count = max(round(self.height / (2 * part.cell)), 1)
        areas, moments = part.sections(-self.held, -self.extreme, self.height / count, count).T
        return areas, moments, self.height / count

    def frame_for(self, clamp: Floats) -> Floats:
        """Return the frame of jaws that close along a line."""
        return np.asarray(np.array([np.cross(self.held, clamp), clamp, -self.held]) + 0.0)

    def bearings(self, grip: float) -> list[Bearing]:
        """Return the ways for a vise to hold it so deep, or else for soft jaws, best first."""
        if not (len(self.seat) or self.is_round or self._has_shoulder(grip)):
            return []
        points = self.points_within(grip)
        widths = np.ptp(self._job.shape.hull_points @ self.clamps.T, axis=0)
        clamps = self.clamps[widths <= _END_TO_END * widths.min()]
        found = [self._in_a_vise(grip, clamp, points) for clamp in clamps if len(self.seat)]
        if not any(found):
            found = [self._in_soft_jaws(grip, clamp, points) for clamp in clamps]
        return sorted(filter(None, found), key=lambda bearing: -round(bearing.area, 1))

    def in_a_chuck(self, longest: float, depth: float | None = None) -> Bearing | None:
        """Return the bearing on the widest cylinder, for jaws that are `longest` mm high.

        All that lies below their top goes into the chuck's bore. With no `depth`, that is least.
        """
        surfaces, shape = self._job.surfaces, self._job.shape
        is_round = (surfaces.kind == CYLINDER) & (surfaces.turn > _NEARLY_ROUND)
        is_round &= np.abs(surfaces.axis @ self.held) > SQUARE_COSINE
        is_round[surfaces.holes] = False
        for surface in np.flatnonzero(is_round)[np.argsort(-surfaces.radius[is_round])]:
            radius, centre = surfaces.radius[surface], surfaces.point[surface]
            is_alike = is_round & (np.abs(surfaces.radius - radius) <= _AT)
            is_alike &= np.linalg.norm(np.cross(surfaces.point - centre, self.held), axis=1) <= _AT
            walls = np.flatnonzero(is_alike[surfaces.of_facet])
            rises, length = self._rises[shape.faces[walls]], min(2 * radius, longest)
            top = depth or min(rises.max(), rises.min() + length, self.height - 1)
            spans = np.clip(rises, top - longest, top)
            area = shape.areas[walls] @ (
                np.ptp(spans, axis=1) / np.maximum(np.ptp(rises, axis=1), _AT)
            )
            if area < _ABOUT * length * math.tau * radius:
                continue
            out = np.cross(self.points_within(top - _AT) - centre, self.held)
            if np.linalg.norm(out, axis=1).max() <= radius + _AT:
                ring = shape.vertices[shape.faces[walls]].reshape(-1, 3)
                return Bearing(
                    CHUCK, round(float(top), 3), self.clamps[0], walls, area / math.pi, ring
                )
        return None

    def points_within(self, grip: float) -> Floats:
        """Return the corners of the part, once it is cut off this far from the end."""
        shape = self._job.shape
        faces = shape.faces[self._bottoms <= grip]
        ends, _ = self.crossings(grip)
        return np.vstack([shape.vertices[np.unique(faces[self._rises[faces] <= grip])], *ends])

    def crossings(self, rise: float) -> tuple[Floats, Ints]:
        """Return the two ends of each line in which a facet crosses a height, and those facets."""
        shape = self._job.shape
        facets = np.flatnonzero(self._bottoms <= rise)
        tails = shape.faces[facets]
        heads, past = np.roll(tails, -1, axis=1), self._rises - rise
        crosses = (past[tails] <= 0) != (past[heads] <= 0)
        a, b = tails[crosses], heads[crosses]
        run = shape.vertices[b] - shape.vertices[a]
        points = shape.vertices[a] + run * (past[a] / (past[a] - past[b]))[:, None]
        return np.stack([points[::2], points[1::2]]), facets[crosses.any(axis=1)]

    def _faces(self, normal: Floats) -> Bools:
        """Say, for each facet, whether it is of a true flat that faces this way."""
        surfaces = self._job.surfaces
        return np.asarray(
            (surfaces.is_flat & (surfaces.axis @ normal > SQUARE_COSINE))[surfaces.of_facet]
        )

    def _has_shoulder(self, grip: float) -> bool:
        """Say whether soft jaws could be cut to seat a flat that is not at the very end.

        A figure's flats are mere facets.
        """
        area = self._job.shape.areas @ (
            self._faces(self.held) & (self._bottoms < grip - self._bite)
        )
        return not self._job.is_carved and bool(area > _SEAT_FRACTION * self.outline_area)

    def _least_length(self, clamp: Floats) -> float:
        return _LENGTH_FRACTION * float(
            np.ptp(self._job.shape.hull_points @ self.frame_for(clamp)[0])
        )

    def _in_a_vise(self, grip: float, clamp: Floats, points: Floats) -> Bearing | None:
        """The flats on the two sides must overlap, as seen along the closing direction."""
        shape, along = self._job.shape, self.frame_for(clamp)[0]
        walls, places = [], shape.vertices @ along
        overlap = CrossSection.square((np.ptp(places), grip)).translate((places.min(), 0))
        for normal in (clamp, -clamp):
            facets = np.flatnonzero(self._faces(normal) & (self._bottoms < grip))
            levels = shape.vertices[shape.faces[facets, 0]] @ normal
            walls.append(facets := facets[levels >= (points @ normal).max() - _AT])
            if not len(facets):
                return None
            seen = np.stack([places[shape.faces[facets]], self._rises[shape.faces[facets]]], axis=2)
            # The facets of one side all run clockwise, as seen from the other.
            overlap ^= CrossSection(list(seen)) + CrossSection(list(seen[:, ::-1]))
        first, bottom, last, top = overlap.bounds()
        is_long = not overlap.is_empty() and last - first >= self._least_length(clamp)
        if not is_long or top - bottom < self._bite - _AT:
            return None
        return Bearing(VISE, grip, clamp, np.concatenate(walls), overlap.area(), points)

    def _in_soft_jaws(self, grip: float, clamp: Floats, points: Floats) -> Bearing | None:
        shape, normals = self._job.shape, self._job.surfaces.normals
        is_wall = (np.abs(normals @ self.held) <= _UPRIGHT) & (np.abs(normals @ clamp) > _FACING)
        facets = np.flatnonzero(is_wall & (self._bottoms < grip))
        if not len(facets):
            return None
        frame = self.frame_for(clamp)[:2]
        corners = np.vstack(outline_of(points @ frame.T).to_polygons() or [np.zeros((1, 2))])
        outward = normals[facets] @ frame.T
        own = np.einsum("fkj,fj->fk", shape.vertices[shape.faces[facets]] @ frame.T, outward)
        facets = facets[own.max(axis=1) >= (outward @ corners.T).max(axis=1) - _ON_OUTLINE]
        spans = np.ptp(self._rises[shape.faces[facets]], axis=1)
        within = np.minimum((grip - self._bottoms[facets]) / np.maximum(spans, _AT), 1)
        pressed = shape.areas[facets] * within * (normals[facets] @ clamp)
        area = float(min(pressed[pressed > 0].sum(), -pressed[pressed < 0].sum()))
        if area < self._bite * self._least_length(clamp):
            return None
        return Bearing(SOFT_JAWS, grip, clamp, facets, area, points)
