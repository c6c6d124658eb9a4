"""This module finds the true surfaces under a part's facets: its flats, its cylinders and its
holes.
"""

from __future__ import annotations

import math
from functools import cached_property

import numpy as np

from ... import _core
from ..._base.checks import normalised
from ..._base.marks import AXIS, CYLINDER, FACE, OTHER_SURFACE, PLANE, SURFACE
from ..._base.sums import sums
from ..._base.types import Bools, Floats, Ints
from ..._geometry.directions import distinct, heaviest, shared_edges
from ..._mesh.shape import Shape

#: A flat face wider than this many mm must be cut square-on, or with the side of the tool.
WIDE = 3.0
#: A part is taken to be drawn along at most this many lines, each with this fraction of its area.
_MAIN_LINES, _MAIN_FRACTION = 4, 0.02
#: An axis that was fitted to rounded points is this many radians off at most: 0.1°.
_AXIS_ERROR = math.radians(0.1)
#: Meshing leans a curved face's facet by up to this many mm. A lean is forgiven up to the first
#: sine (3°) on a face that a CAD file names, and up to the second (0.6°) on any other.
_LEAN, _CAD_LEAN_SINE, _MESH_LEAN_SINE = 0.01, 0.052, 0.0105
#: A cylinder whose facets lean by more than this sine is twisted, so its chords cross each other.
_TWISTED = 1e-4
#: At most these mm are forgiven for that, and for the chords of any other cylinder.
_MOST_SAG, _MOST_SHIFT = 0.05, 0.02
#: A patch of one or two facets is part of a curved face if it meets another at under 25°, which is
#: within this factor of its area.
_SMOOTH_COSINE, _LIKE_AREA = 0.9, 4


class Surfaces:
    """Each array of the first group has a row for each surface, and of the second for each facet.

    Attributes:
        kind: PLANE, CYLINDER or OTHER_SURFACE.
        axis: A plane's normal, or a cylinder's axis.
        inner_radius: Of the widest cylinder within a cylinder's facets.
        is_curved: It is neither a true flat nor a cylinder. Its facets only come near it.
        is_wide: It is a true flat, over 3 mm wide.
        widths: That of the rectangle with the same area and perimeter.
        holes: The surfaces that are the walls of holes.

        of_facet: Each facet's surface.
        hole_of: Its place in `holes`, if it is of a hole's wall, cone or floor; or -1.
        normals: That of the true surface.
        sags: How far it may lie from the true surface.
    """

    def __init__(self, shape: Shape) -> None:
        self.shape = shape
        marks = shape.repaired.marks
        cad = [marks.get(name, np.empty(0)) for name in (FACE, SURFACE, AXIS)]
        found = _core.find_surfaces(shape.solid, shape.connectivity, *cad)
        self.of_facet, self.kind, self.axis = found["of_facet"], found["kind"], found["axis"]
        self.point, self.radius, self.length = found["point"], found["radius"], found["length"]
        self.turn, self._sag = found["turn"], found["sag"]
        self.inner_radius = self.radius - self._sag
        self.area = self._sum(shape.areas)
        walls = found["hole_of_facet"]
        self.holes = np.unique(walls[walls >= 0])
        self.hole_of = np.where(walls >= 0, np.searchsorted(self.holes, walls), -1)

        is_named = self._sum(marks[FACE]) > 0 if FACE in marks else np.zeros(len(self.kind), bool)
        is_patch, widths = self._measure_patches()
        self.widths = widths
        self.is_curved = (self.kind == OTHER_SURFACE) | (is_patch & ~is_named)
        self.is_flat = (self.kind == PLANE) & ~self.is_curved
        is_flat = self.is_flat & (self.area > 0)
        self.is_wide = is_flat & (widths > WIDE + shape.solid.rounding)

        self.main_lines = self._main_lines()
        self._square_up(is_flat, widths)
        self.normals, self.sags = self._true_normals()
        self._set_upright()

    @property
    def hole_axes(self) -> Floats:
        """This has the axis of each facet's hole, or zero."""
        axes: Floats = np.vstack([self.axis[self.holes], np.zeros(3)])
        return axes[self.hole_of]

    def holes_along(self, direction: Floats, sine: float) -> Ints:
        """Return each facet's hole as `hole_of` does, with holes that run any other way taken as
        plain surface.
        """
        is_along = np.linalg.norm(np.cross(self.hole_axes, direction), axis=1) <= sine
        return np.where(is_along, self.hole_of, -1)

    def vertex_shifts(self) -> Floats:
        """Two meshings of one circle cross. This moves a cylinder's corners clear of any other."""
        shape, shifts = self.shape, np.zeros_like(self.shape.vertices)
        facets = np.flatnonzero(self.kind[self.of_facet] == CYLINDER)
        reach = np.minimum(2 * self._sag[self.of_facet[facets]], _MOST_SHIFT)
        shifts[shape.faces[facets]] = (self.normals[facets] * reach[:, None])[:, None]
        return shifts

    def heights(self, direction: Floats, among: Bools) -> tuple[Floats, Floats]:
        """Return the bottom and the top along a direction of each wide flat `among` those."""
        surfaces, vertices = self._corners[:, among[self._corners[0]]]
        levels = self.shape.vertices[vertices] @ direction
        bottom, top = np.full(len(self.kind), np.inf), np.full(len(self.kind), -np.inf)
        np.minimum.at(bottom, surfaces, levels)
        np.maximum.at(top, surfaces, levels)
        return bottom, top

    @cached_property
    def _corners(self) -> Ints:
        """This has two rows, which pair each wide flat with each of its vertices."""
        facets, count = np.flatnonzero(self.is_wide[self.of_facet]), len(self.shape.vertices)
        keys = self.of_facet[facets, None].astype(np.int64) * count + self.shape.faces[facets]
        return np.array(np.divmod(np.unique(keys), count))

    def _sum(self, values: Floats, facets: Ints | slice = slice(None)) -> Floats:
        return sums(self.of_facet[facets], values, len(self.kind))

    def _measure_patches(self) -> tuple[Bools, Floats]:
        """Which planes are only pieces of a curved face, and how wide each surface is."""
        shape = self.shape
        left, right, edges = shared_edges(shape)
        first, second = self.of_facet[left], self.of_facet[right]

        corners = shape.vertices[shape.faces]
        around = np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).sum(axis=1)
        inner = self._sum(np.linalg.norm(edges[first == second], axis=1), left[first == second])
        quarter = (self._sum(around) - 2 * inner) / 4
        widths = quarter - np.sqrt(np.maximum(quarter**2 - self.area, 0))

        is_smooth = (
            np.einsum("ij,ij->i", shape.normals[left], shape.normals[right]) > _SMOOTH_COSINE
        )
        smaller, larger = np.sort([self.area[first], self.area[second]], axis=0)
        joins = (first != second) & is_smooth & (larger < _LIKE_AREA * smaller)
        is_joined = np.isin(np.arange(len(self.kind)), [first[joins], second[joins]])
        return (self.kind == PLANE) & (np.bincount(self.of_facet) <= 2) & is_joined, widths

    def _main_lines(self) -> Floats:
        weights = np.where(self.is_curved, 0, self.area)
        if not weights.any():
            return np.empty((0, 3))
        # A flat's normal is known better than a fitted axis, so the flats go first.
        vectors = self.axis * weights[:, None]
        lines = np.vstack(
            [
                heaviest(vectors[self.kind == PLANE], _MAIN_LINES, lines=True),
                heaviest(vectors, 1, lines=True),
            ]
        )
        is_along = np.abs(lines @ self.axis.T) > math.cos(_AXIS_ERROR)
        lines = lines[is_along @ weights > _MAIN_FRACTION * self.area.sum()]
        return np.asarray(lines[distinct(lines, 1, _MAIN_LINES, lines=True)])

    def _square_up(self, is_flat: Bools, widths: Floats) -> None:
        """Set each axis along or square to the main lines, if only rounding can have moved it."""
        error = np.minimum(
            self.shape.solid.rounding / np.maximum(widths, np.finfo(float).tiny), _AXIS_ERROR
        )
        error = np.where(self.kind == CYLINDER, _AXIS_ERROR, error * is_flat)
        for line in self.main_lines[::-1]:
            along = self.axis @ line
            is_square = np.abs(along) < error
            self.axis[is_square] = normalised(
                self.axis[is_square] - np.outer(along[is_square], line)
            )
        for line in [
            *heaviest(
                self.axis[self.holes] * self.length[self.holes, None], len(self.holes), lines=True
            ),
            *self.main_lines,
        ]:
            is_along = np.linalg.norm(np.cross(self.axis, line), axis=1) < error
            self.axis[is_along] = np.outer(np.sign(self.axis[is_along] @ line), line) + 0.0

    def _true_normals(self) -> tuple[Floats, Floats]:
        shape, surface = self.shape, self.of_facet
        is_flat = self.is_flat[surface]
        normals = np.where(is_flat[:, None], self.axis[surface], shape.normals)

        # A cylinder's normal is square to its axis. A needle's goes by its place.
        facets = np.flatnonzero((self.kind == CYLINDER)[surface] & (shape.areas > 0))
        axes = self.axis[surface[facets]]
        leans = np.einsum("ij,ij->i", normals[facets], axes)
        out = shape.vertices[shape.faces[facets]].mean(axis=1) - self.point[surface[facets]]
        outward = self._sum(np.einsum("ij,ij->i", out, shape.area_vectors[facets]), facets) >= 0
        out *= np.where(outward, 1, -1)[surface[facets], None]
        own = np.where(np.abs(leans[:, None]) > _CAD_LEAN_SINE, out, normals[facets])
        own -= axes * np.einsum("ij,ij->i", own, axes)[:, None]
        normals[facets[own.any(axis=1)]] = normalised(own[own.any(axis=1)])

        is_twisted = self._sum((np.abs(leans) > _TWISTED) * 1.0, facets) > 0
        return normals, (np.minimum(self._sag, _MOST_SAG) * is_twisted)[surface]

    def _set_upright(self) -> None:
        """Where a curved face comes tangent to a main line, meshing leans its facets past it."""
        shape = self.shape
        facets = np.flatnonzero(self.is_curved[self.of_facet] & (shape.areas > 0))
        is_cad = self.kind[self.of_facet[facets]] == OTHER_SURFACE
        limits = np.where(is_cad, _CAD_LEAN_SINE, _MESH_LEAN_SINE)
        for line in self.main_lines[::-1]:
            sines = self.normals[facets] @ line
            leans = np.abs(sines) * np.ptp((shape.vertices @ line)[shape.faces[facets]], axis=1)
            near = (np.abs(sines) <= limits) & (leans <= _LEAN)
            chosen = facets[near]
            self.normals[chosen] = normalised(self.normals[chosen] - np.outer(sines[near], line))
            self.sags[chosen] = np.maximum(self.sags[chosen], leans[near])
