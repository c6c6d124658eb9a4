"""This module finds the line segment of a given length that touches the most polygons."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING, Any, Protocol, TypeVar

import numpy as np

from .. import _core
from .._base import skgeom_objects
from .._base.checks import as_number, as_rows
from .._base.errors import InputError
from .._base.exact_numbers import exact_rows, lowest_terms
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Floats, VectorsLike
from .._base.upward import draw
from .region import from_ring, without_holes

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

Ring = list[tuple[Fraction, ...]]
T = TypeVar("T")

#: Once coordinates are scaled to below 2, no segment gains from being longer than this.
_LONGEST = 6


class HasGeoInterface(Protocol):
    @property
    def __geo_interface__(self) -> Mapping[str, object]: ...


class SkgeomPolygon(Protocol):
    def orientation(self) -> object: ...


class SkgeomPolygonWithHoles(Protocol):
    def outer_boundary(self) -> SkgeomPolygon: ...


PolygonLike = (
    VectorsLike | HasGeoInterface | Mapping[str, object] | SkgeomPolygon | SkgeomPolygonWithHoles
)


@dataclass(frozen=True, eq=False, repr=False)
class Segment(Result):
    """The segment from `start` to `end` touches `count` polygons, whose numbers are `indices`."""

    count: int
    indices: tuple[int, ...]
    start: Floats
    end: Floats
    _outlines: tuple[tuple[Floats, ...], ...]  #: These are the rings of each polygon.

    def plot(self) -> Figure:
        """Return a Plotly figure of the segment and the polygons.

        >>> wayup.maximal_segment([[(0, 0), (0, 1)], [(2, 0)]], 2).plot().write_html("figure.html")
        """
        return draw("segment", self, self._outlines)


def maximal_segment(
    polygons: Iterable[PolygonLike], length: float, *, threads: int | None = None
) -> Segment:
    """Return the segment of `length` that touches the most of the planar polygons.

    Each is k × 2 points in either order (one is a point, two a segment), or anything with
    `__geo_interface__`. Touching counts, within 1e-9 of the extent of all the polygons together.

    >>> wayup.maximal_segment([[(0, 0), (1, 0), (0, 1)], [(3, 0)], [(9, 9)]], 2).indices
    (0, 1)
    """
    length = as_number(length, "length")
    if not isinstance(polygons, Iterable):
        raise InputError(f"polygons must be a list of polygons, not {type(polygons).__name__}")
    shapes = [_named(i, _pieces, polygon) for i, polygon in enumerate(polygons)]
    outlines = tuple(
        tuple(as_rows(ring, 2, "polygons") for piece in shape for ring in piece) for shape in shapes
    )
    points = np.vstack([ring for rings in outlines for ring in rings] or [np.zeros((1, 2))])
    centre = points.min(axis=0) / 2 + points.max(axis=0) / 2
    scale = math.ldexp(1, math.frexp(float(np.abs(points - centre).max()))[1] - 1)
    searched = min(length / scale, _LONGEST)
    with thread_limit(threads):
        regions = [_named(i, _lift, shape, centre, scale) for i, shape in enumerate(shapes)]
        scene = _core.ArcScene(regions, searched, False)
        (arc,) = scene.maximal_arc(math.inf).found
        arc = scene.add_clearance(arc)
    start = centre + np.array(arc.start[:2]) * scale
    end = start + np.array(arc.ahead[:2]) * length
    return Segment(len(arc.regions), tuple(arc.regions), start, end, outlines)


def _named(number: int, step: Callable[..., T], *arguments: object) -> T:
    try:
        return step(*arguments)
    except InputError as error:
        raise InputError(f"polygon {number}: {error}") from None


def _pieces(polygon: Any) -> list[list[Ring]]:
    """Each piece is its outer ring, then its holes."""
    geometry = getattr(polygon, "__geo_interface__", polygon)
    if skgeom_objects.kind(polygon) in ("Polygon", "PolygonWithHoles"):
        pieces = [skgeom_objects.rings(polygon)]
    elif isinstance(geometry, Mapping):
        try:
            pieces = [[[p[:2] for p in ring] for ring in piece] for piece in _geo_pieces(geometry)]
        except (KeyError, TypeError):
            raise InputError("its __geo_interface__ is not a GeoJSON geometry") from None
        pieces = [piece for piece in pieces if piece and piece[0] and piece[0][0]]
    else:
        pieces = [[polygon]]
    return [
        [[tuple(map(Fraction, p)) for p in exact_rows(ring, 2, "its vertices")] for ring in piece]
        for piece in pieces
    ]


def _geo_pieces(geometry: Mapping[str, Any]) -> Iterator[Any]:
    kind = geometry["type"]
    if kind == "Feature":
        yield from _geo_pieces(geometry["geometry"])
    elif kind == "GeometryCollection":
        for member in geometry["geometries"]:
            yield from _geo_pieces(member)
    elif kind.startswith("Multi"):
        for member in geometry["coordinates"]:
            yield from _geo_pieces({"type": kind.removeprefix("Multi"), "coordinates": member})
    elif kind == "LineString":
        line = geometry["coordinates"]
        yield from ([line[i : i + 2]] for i in range(len(line) - 1))
    else:
        yield {"Polygon": geometry["coordinates"], "Point": [[geometry["coordinates"]]]}[kind]


def _lift(shape: list[list[Ring]], centre: Floats, scale: float) -> _core.Region:
    """Return the region of the directions (x, y, 1), after centring and scaling exactly."""
    cx, cy, size = Fraction(centre[0]), Fraction(centre[1]), Fraction(scale)

    def bounded_side(ring: Ring) -> _core.Region:
        region = from_ring([lowest_terms((x - cx, y - cy, size)) for x, y in ring])
        return region.outside() if region.area() > math.tau else region

    pieces = [
        without_holes(bounded_side(o), [bounded_side(h) for h in holes]) for o, *holes in shape
    ]
    return pieces[0] if len(pieces) == 1 else _core.Region.unite(pieces)
