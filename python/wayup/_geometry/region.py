"""This module has closed regions of the sphere of directions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import reduce
from typing import Any, NoReturn

import numpy as np

from .. import _core
from .._base import skgeom_objects
from .._base.checks import as_one_or_rows, normalised
from .._base.errors import InputError
from .._base.exact_numbers import ExactDirection, as_exact_directions
from .._base.stored import Stored
from .._base.threads import thread_limit
from .._base.types import Bools, Floats, Row, VectorLike, VectorsLike

#: Rounding a shared boundary can make an area of this many steradians.
_NO_AREA = 1e-12


class SphericalRegion(Stored):
    """A region is a closed set of directions: areas, with holes and in several pieces, and arcs and
    points.

    `ring` is k × 3 directions joined by the shorter arcs. One is a point and two are an arc. With
    three or more, the region is what lies to the left, seen from outside: a counter-clockwise ring
    encloses it, and a clockwise ring gives all the rest of the sphere. `holes` may run either way.
    With no ring, the region is empty. Union and intersection are exact.

    >>> wayup.SphericalRegion([(1, 0, 0), (0, 1, 0), (0, 0, 1)])
    <SphericalRegion: 3 edges, 12.500% of the sphere>
    """

    _native: _core.Region

    def __init__(
        self, ring: VectorsLike | None = None, *, holes: Iterable[VectorsLike] = ()
    ) -> None:
        native = _core.Region([], [], False)
        if ring is not None:
            native = from_ring(as_exact_directions(ring, "its vertices"))
        cut = [from_ring(as_exact_directions(hole, "a hole's vertices")) for hole in holes]
        vars(self)["_native"] = without_holes(native, cut)

    @classmethod
    def _from_parts(cls, boundary: Any, loose: Any, holds_reference: bool) -> SphericalRegion:
        """The first release's pickles call this."""
        return region_of(_core.Region(boundary, loose, holds_reference))

    @classmethod
    def whole(cls) -> SphericalRegion:
        """Return the region of all directions.

        >>> wayup.SphericalRegion.whole().contains((1, 2, 3))
        True
        """
        return region_of(_core.Region([], [], True))

    @property
    def area(self) -> float:
        """This is the area in steradians. The whole sphere has 4π."""
        return self._native.area()

    @property
    def is_empty(self) -> bool:
        """This is false for a point or an arc, though they have no area."""
        return self._native.is_empty

    @property
    def edges(self) -> Floats:
        """These are the boundary, loose arcs and points, as m × 2 × 3 unit ends of arcs up to 90°
        long.
        """
        return self._native.edges().reshape(-1, 2, 3)

    def contains(self, directions: VectorLike | VectorsLike) -> Bools | bool:
        """Say whether one direction, or each of several, is in the region or within 1e-9 rad of it.

        >>> wayup.SphericalRegion(np.eye(3)).contains([(1, 1, 0), (1, 1, -1)]).tolist()
        [True, False]
        """
        given = skgeom_objects.coordinates(directions)
        if isinstance(given, list | tuple):
            given = [skgeom_objects.coordinates(row) for row in given]
        rows, single = as_one_or_rows(given, 3, "directions")
        with thread_limit(None):
            inside = self._native.contains(normalised(rows))
        return bool(inside[0]) if single else inside

    def union(self, *others: RegionLike) -> SphericalRegion:
        """Return what is in this or any of the others, which are regions or rings.

        `a | b` does the same.

        >>> wayup.SphericalRegion(np.eye(3)).union([(0, 1, 0), (-1, 0, 0), (0, 0, 1)])
        <SphericalRegion: 4 edges, 25.000% of the sphere>
        """
        return region_of(_core.Region.unite([self._native, *as_regions(others)]))

    def intersection(self, *others: RegionLike) -> SphericalRegion:
        """Return what is in this and all the others, down to shared arcs and points.

        `a & b` does the same.

        >>> wayup.SphericalRegion(np.eye(3)).intersection([(-1, -1, -1)]).is_empty
        True
        """
        return region_of(reduce(_core.Region.intersect, as_regions(others), self._native))

    __or__ = union
    __and__ = intersection

    def to_dict(self) -> Row:
        """Return the attributes as data that `json.dumps` takes.

        >>> wayup.SphericalRegion().to_dict()
        {'area': 0.0, 'is_empty': True, 'edges': []}
        """
        return {"area": self.area, "is_empty": self.is_empty, "edges": self.edges.tolist()}

    def _stored_fields(self) -> dict[str, Any]:
        return {"parts": self._native.parts()}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self)["_native"] = _core.Region(*fields["parts"])

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a SphericalRegion cannot be changed")

    def __repr__(self) -> str:
        if self.is_empty:
            return "<SphericalRegion: empty>"
        fraction = self.area / (4 * math.pi)
        return f"<SphericalRegion: {len(self.edges)} edges, {fraction:.3%} of the sphere>"


#: This is a region, or a ring as `SphericalRegion` reads it.
RegionLike = SphericalRegion | VectorsLike


def region_of(native: _core.Region) -> SphericalRegion:
    region = object.__new__(SphericalRegion)
    vars(region)["_native"] = native
    return region


def from_ring(ring: list[ExactDirection]) -> _core.Region:
    if not ring:
        raise InputError("it has no vertices")
    try:
        return _core.Region.from_ring(ring)
    except ValueError as error:
        raise InputError(str(error)) from None


def without_holes(outer: _core.Region, holes: list[_core.Region]) -> _core.Region:
    """Keeps, of each hole's ring, the side on which the outer boundary lies."""
    rim = outer.edges().reshape(-1, 2, 3)
    probes = normalised(np.vstack([rim[:, 0], rim.sum(axis=1)]))
    whole = outer
    for hole in holes:
        kept = [side for side in (hole.outside(), hole) if side.contains(probes).all()]
        if not (len(rim) and kept and outer.contains(hole.edges().reshape(-1, 3)).any()):
            raise InputError("a hole is not inside its outer ring")
        # The probes miss a hole that pokes out between them.
        removed = hole.outside() if kept[0] is hole else hole
        if removed.intersect(whole.outside()).area() > _NO_AREA:
            raise InputError("a hole crosses its outer ring")
        outer = outer.intersect(kept[0])
    return outer


def as_regions(polygons: Iterable[RegionLike]) -> list[_core.Region]:
    """Return each polygon as a region. An error names the polygon by its number."""
    if not isinstance(polygons, Iterable):
        raise InputError(f"polygons must be a list of polygons, not {type(polygons).__name__}")
    regions = []
    for i, polygon in enumerate(polygons):
        try:
            if polygon is None:
                raise InputError("it is None")
            region = polygon if isinstance(polygon, SphericalRegion) else SphericalRegion(polygon)
        except InputError as error:
            raise InputError(f"polygon {i}: {error}") from None
        regions.append(region._native)
    return regions
