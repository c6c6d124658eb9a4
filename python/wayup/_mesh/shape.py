"""A `Shape` is a mesh as the package sees it, with all that is derived from its arrays."""

from __future__ import annotations

import math
from collections.abc import Iterator
from enum import Enum, auto
from functools import cached_property

import numpy as np

from .. import _core
from .._base.checks import as_facets
from .._base.notes import Code, Note
from .._base.sums import sums
from .._base.types import Floats, Ints
from .._base.wording import counted
from .repair import Repaired, bare
from .union import unite

#: From this many facets, a mesh with this fraction of its surface in small ones gets a proxy.
_MANY_FACETS, _FINE_FRACTION = 120_000, 1 / 3
#: A proxy has about this many facets, and this many for each square of its grid that it covers.
_PROXY_FACETS, _FACETS_A_SQUARE = 30_000, 2.8


class _NoUnion(Enum):
    """Why a shape is measured as it is."""

    NOT_NEEDED = auto()
    FAILED = auto()
    UNKNOWN = auto()  #: Its bodies touch, and could not be tried for an overlap.


class Shape:
    """Each derived value is computed when first read, and kept."""

    def __init__(self, repaired: Repaired, grown_from: Shape | None = None) -> None:
        self._grown_from = grown_from
        for array in (repaired.vertices, repaired.faces, repaired.source_facets):
            array.flags.writeable = False
        self.repaired = repaired
        self.vertices: Floats = repaired.vertices
        self.faces: Ints = repaired.faces

    @cached_property
    def solid(self) -> _core.Solid:
        """This is the kernels' copy, with its spatial index."""
        return _core.Solid(self.vertices, self.faces)

    @cached_property
    def connectivity(self) -> _core.Connectivity:
        return _core.Connectivity(self.solid)

    @cached_property
    def flat_faces(self) -> Ints:
        """This gives the number of the connected flat face that each facet is in."""
        return _core.flat_faces(self.solid, self.connectivity, np.arange(len(self.faces)))

    @cached_property
    def hull(self) -> _core.Hull:
        return _core.Hull.of_doubles(self.vertices)

    @cached_property
    def hull_points(self) -> Floats:
        return extreme_points(self.vertices, self.hull)

    @property
    def resting_points(self) -> Floats:
        """These are the hull's corners as written. A union may have been grown by a hair."""
        return (self._grown_from or self).hull_points

    @cached_property
    def area_vectors(self) -> Floats:
        """Each row is a facet's outward normal times its area."""
        return _core.area_vectors(self.vertices, self.faces)

    @cached_property
    def areas(self) -> Floats:
        areas: Floats = np.sqrt(np.einsum("ij,ij->i", self.area_vectors, self.area_vectors))
        return areas

    @cached_property
    def normals(self) -> Floats:
        """These are unit and outward, and are zero where a facet has no area."""
        return self.area_vectors / np.where(self.areas > 0, self.areas, 1)[:, None]

    @cached_property
    def extents(self) -> Floats:
        """These are the sides of the bounding box."""
        return np.array([np.ptp(column) for column in self.vertices.T])

    @cached_property
    def diagonal(self) -> float:
        return float(np.linalg.norm(self.extents))

    @cached_property
    def radius(self) -> float:
        """This is the distance from the centre of mass to the furthest point.

        Rotation does not change it.
        """
        return float(np.linalg.norm(self.hull_points - self.solid.centre_of_mass, axis=1).max())

    @property
    def proxy(self) -> Shape:
        """This is a decimated copy of a scan or a sculpt, for estimates.

        Any other shape is its own proxy.
        """
        return self._proxy or self

    @cached_property
    def _proxy(self) -> Shape | None:
        if len(self.faces) < _MANY_FACETS:
            return None
        cube = math.sqrt(_FACETS_A_SQUARE * self.solid.area / _PROXY_FACETS)
        if self.areas.sum(where=self.areas < cube**2 / 2) < _FINE_FRACTION * self.solid.area:
            return None  # It was drawn, and its small facets are features that matter.
        vertices, faces = _core.decimate(self.vertices, self.faces, cube)
        if not _PROXY_FACETS / 10 < len(faces) < len(self.faces) / 2:
            return None
        return Shape(bare(vertices, faces))

    @property
    def united(self) -> Shape:
        """This is the solid that the bodies and the negative volumes make, or else this shape."""
        union = self._union
        return union if isinstance(union, Shape) else self

    @cached_property
    def _self_intersections(self) -> _core.SelfIntersections:
        return _core.SelfIntersections(self.solid, self.repaired.facet_shells)

    @cached_property
    def _union(self) -> Shape | _NoUnion:
        repaired = self.repaired
        if repaired.united_from or not len(self.faces):
            return _NoUnion.NOT_NEEDED
        overlap = repaired.bodies_nest or self._self_intersections.between_shells
        may_be_flush = self._self_intersections.shells_may_touch and not repaired.open_edges
        if not (overlap or repaired.negatives or may_be_flush or repaired.drawn):
            return _NoUnion.NOT_NEEDED
        # Sides that are flush but for rounding may share this much, and then only touch.
        united = unite(repaired, -math.inf if overlap else self.solid.rounding * self.solid.area)
        if united is None:
            return _NoUnion.FAILED if overlap or repaired.negatives else _NoUnion.UNKNOWN
        if not united.united_from:
            return _NoUnion.NOT_NEEDED

        # Rounding can separate flush faces by a hair, which leaves a crack or a skin in their
        # union.
        union = Shape(united)
        if union.solid.has_flush_facets():
            grown = unite(repaired, -math.inf, self.solid.rounding)
            if grown and (closed := Shape(grown, union)).solid.area < union.solid.area:
                return closed
        return union

    @property
    def is_sound(self) -> bool:
        """This says whether it bounds a solid, so that its shadow can be relied on.

        Bodies may touch.
        """
        repaired = self.repaired
        shares_edges = bool(repaired.non_manifold_edges and repaired.drawn)
        only_touches = shares_edges and self._union is _NoUnion.NOT_NEEDED
        return len(self.warnings) <= only_touches

    def pieces_of(self, facets: object, name: str) -> Ints:
        """Check the user's facet numbers, and return the facets here that are pieces of them."""
        count = self.repaired.united_from
        given = as_facets(() if facets is None else facets, count or len(self.faces), name)
        return np.flatnonzero(np.isin(self.repaired.source_facets, given)) if count else given

    @property
    def given_numbers(self) -> Ints:
        """This has each facet's number for the user.

        A facet of a negative volume gets one past the last.
        """
        return (
            self.repaired.source_facets if self.repaired.united_from else np.arange(len(self.faces))
        )

    def as_given(self, facets: Ints) -> Ints:
        """Return the user's facets that these are pieces of."""
        if not (count := self.repaired.united_from):
            return facets
        return np.setdiff1d(self.repaired.source_facets[facets], [count])

    def per_given_facet(self, values: Floats) -> Floats:
        count = self.repaired.united_from
        return sums(self.repaired.source_facets, values, count)[:count] if count else values

    @cached_property
    def warnings(self) -> tuple[Note, ...]:
        """These name the defects that remain after repair, and what each means for the values."""
        if self.united is not self:
            return self.united.warnings
        return *self._defects(), *self.repaired.caveats

    def _defects(self) -> Iterator[Note]:
        repaired = self.repaired
        if repaired.open_edges:
            yield _defect(
                "not-watertight",
                f"the mesh is open ({repaired.open_edges} edges have one facet)",
                "supports and tools pass through its holes, and resin runs out of them, so "
                "contact, volumes and sections may be off; width is not affected",
            )
        if repaired.non_manifold_edges and not repaired.united_from:
            edges = counted(repaired.non_manifold_edges, "edge")
            yield _defect(
                "non-manifold",
                f"the mesh is non-manifold (more than two facets meet at {edges})",
                "any walls inside it count as surface, so contact may be too high",
            )
        has_failed = self._union is _NoUnion.FAILED
        if has_failed and repaired.negatives:
            yield _defect(
                "negative-volume",
                "the file has a negative volume, which could not be cut out or would leave nothing",
                "the values are for the whole part",
            )
        if has_failed and (repaired.bodies_nest or self._self_intersections.between_shells):
            yield _defect(
                "overlapping-shells",
                "the mesh has shells that overlap, and are not closed enough to unite",
                "their buried facets count as surface, so contact and volume may be too high",
            )
        if len(self.faces) and self._self_intersections.within_a_shell:
            yield _defect(
                "self-intersecting",
                "the mesh passes through itself",
                "its buried facets count as surface, so contact and volume may be too high",
            )


def _defect(code: Code, defect: str, effect: str) -> Note:
    return Note(code, f"{defect}: {effect}", defect=defect)


def extreme_points(points: Floats, hull: _core.Hull) -> Floats:
    """Return the vertices of the points' hull.

    A flat hull lists only a basis, so then return all the points.
    """
    return points[hull.vertices] if hull.dimension == 3 else points
