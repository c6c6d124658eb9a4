"""Closed regions of the sphere of directions."""

from __future__ import annotations

import math
from collections.abc import Iterable
from functools import reduce
from typing import Any, NoReturn

import numpy as np

from . import _core, skgeom
from ._arrays import Bools, Floats, as_one_or_rows, normalised
from ._errors import InputError
from ._exact import Whole, whole_directions
from ._threads import thread_limit


class SphericalRegion:
    """A closed set of directions: areas, with holes and in several pieces, and arcs and points.

    `ring` is k × 3 directions joined by the shorter arcs. One is a point and two are an arc. With
    three or more, the region is what lies to the left, seen from outside: a counter-clockwise ring
    encloses it, and a clockwise ring gives all the rest of the sphere. `holes` may run either way.
    With no ring, the region is empty. Union and intersection are exact.
    """

    _native: _core.Region

    def __init__(self, ring: Any = None, *, holes: Iterable[Any] = ()) -> None:
        native = _core.Region([], [], False)
        if ring is not None:
            native = from_ring(whole_directions(ring, "its vertices"))
        cut = [from_ring(whole_directions(hole, "a hole's vertices")) for hole in holes]
        vars(self)["_native"] = without_holes(native, cut)

    @classmethod
    def _of(cls, native: _core.Region) -> SphericalRegion:
        region = cls.__new__(cls)
        vars(region)["_native"] = native
        return region

    @classmethod
    def _from_parts(cls, boundary: Any, loose: Any, holds_landmark: bool) -> SphericalRegion:
        return cls._of(_core.Region(boundary, loose, holds_landmark))

    @classmethod
    def whole(cls) -> SphericalRegion:
        """Every direction."""
        return cls._from_parts([], [], True)

    @property
    def area(self) -> float:
        """In steradians; the whole sphere has 4π."""
        return self._native.area()

    @property
    def is_empty(self) -> bool:
        """False for a point or an arc, though they have no area."""
        return self._native.is_empty

    @property
    def edges(self) -> Floats:
        """The boundary, loose arcs and points, as m × 2 × 3 unit ends of arcs up to 90° long."""
        return self._native.edges().reshape(-1, 2, 3)

    def contains(self, directions: Any) -> Bools | bool:
        """Whether one direction, or each of several, is in the region or within 1e-9 rad of it."""
        directions = skgeom._coordinates(directions)
        if isinstance(directions, list | tuple):
            directions = [skgeom._coordinates(row) for row in directions]
        rows, single = as_one_or_rows(directions, 3, "directions")
        with thread_limit(None):
            inside = self._native.contains(normalised(rows))
        return bool(inside[0]) if single else inside

    def union(self, *others: Any) -> SphericalRegion:
        """What is in this or any of the others, which are regions or rings. Also `a | b`."""
        return self._of(_core.Region.unite([self._native, *as_regions(others)]))

    def intersection(self, *others: Any) -> SphericalRegion:
        """What is in this and all the others, down to shared arcs and points. Also `a & b`."""
        return self._of(reduce(_core.Region.intersect, as_regions(others), self._native))

    __or__ = union
    __and__ = intersection

    def to_dict(self) -> dict[str, Any]:
        """The attributes as data that `json.dumps` takes."""
        return {"area": self.area, "is_empty": self.is_empty, "edges": self.edges.tolist()}

    def __reduce__(self) -> tuple[Any, ...]:
        return SphericalRegion._from_parts, self._native.parts()

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a SphericalRegion cannot be changed")

    def __repr__(self) -> str:
        if self.is_empty:
            return "<SphericalRegion: empty>"
        share = self.area / (4 * math.pi)
        return f"<SphericalRegion: {len(self.edges)} edges, {share:.3%} of the sphere>"


def from_ring(ring: list[Whole]) -> _core.Region:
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
    for hole in holes:
        kept = [side for side in (hole.outside(), hole) if side.contains(probes).all()]
        if not (len(rim) and kept and outer.contains(hole.edges().reshape(-1, 3)).any()):
            raise InputError("a hole is not inside its outer ring")
        outer = outer.intersect(kept[0])
    return outer


def as_regions(polygons: Iterable[Any]) -> list[_core.Region]:
    """Errors name the polygon by its number."""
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
