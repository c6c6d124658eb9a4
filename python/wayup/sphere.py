"""Exact primitives on directions.

A direction is any non-zero vector of doubles, integers or fractions, and its length does not
matter. An arc is a pair of directions that are not antipodal, and is the shorter way between them,
ends included. Directions come back as whole vectors in lowest terms, so nothing is ever rounded.

After Schwerdt, Smid, Majhi and Janardan, "Computing the Width of a Three-Dimensional Point Set: An
Experimental Study".
"""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cmp_to_key
from typing import Any, Literal

from . import _core
from ._errors import InputError
from ._exact import Whole, whole_directions
from ._result import Result

__all__ = [
    "arc_contains",
    "arc_intersection",
    "intersections",
    "locate",
    "orientation",
    "sweep_order",
]


@dataclass(frozen=True, eq=False, repr=False)
class Intersection(Result):
    """A `direction`, and the numbers of the `arcs` that hold it."""

    direction: Whole
    arcs: tuple[int, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Location(Result):
    """The cell of an arrangement that holds a direction, and the `arcs` that hold that cell.

    Two directions are in the same cell exactly when `kind` and `index` are both equal.
    """

    kind: Literal["vertex", "edge", "face"]
    index: int
    arcs: tuple[int, ...]


def orientation(a: Any, b: Any, c: Any) -> int:
    """+1 if `c` is left of the great circle from `a` to `b`, seen from outside; -1 right; 0 on."""
    return _core.orientation(*whole_directions([a, b, c], "directions"))


def sweep_order(a: Any, b: Any) -> int:
    """-1, 0 or +1 as the sweep meets `a` before, with or after `b`.

    A half-plane turns about the y axis from -x through +z, and within it directions go by rising y.
    The direction -y is first of all, and +y is last.
    """
    return _core.sweep_order(*whole_directions([a, b], "directions"))


def arc_contains(arc: Any, direction: Any) -> bool:
    """Whether the arc holds the direction."""
    return _core.arc_contains(_as_arc(arc, "arc"), *whole_directions([direction], "direction"))


def arc_intersection(a: Any, b: Any) -> tuple[Whole, ...]:
    """What two arcs share: no directions, one, or the two ends of an arc in the sense of `a`."""
    shared = _core.arc_intersection(_as_arc(a, "arc a"), _as_arc(b, "arc b"))
    return tuple(dict.fromkeys(shared or ()))


def intersections(arcs: Iterable[Any]) -> list[Intersection]:
    """Every direction where arcs cross or touch, or start or stop overlapping, in sweep order."""
    vertices, through, _, _ = _arrange(arcs, [])
    met = [Intersection(v, on) for v, on in zip(vertices, through, strict=True) if len(on) > 1]
    key = cmp_to_key(_core.sweep_order)
    return sorted(met, key=lambda meeting: key(meeting.direction))


def locate(arcs: Iterable[Any], directions: Any) -> list[Location]:
    """The cell of the arcs' arrangement that holds each direction, found in one sweep."""
    _, through, along, cells = _arrange(arcs, whole_directions(directions, "directions"))
    return [
        Location("face", i, ())
        if dimension == 2
        else Location("edge", i, along[i])
        if dimension == 1
        else Location("vertex", i, through[i])
        for dimension, i in cells
    ]


def _as_arc(arc: Any, name: str) -> tuple[Whole, Whole]:
    ends = whole_directions(arc, name)
    if len(ends) != 2:
        raise InputError(f"{name} must be two directions, not {len(ends)}")
    if ends[0] == tuple(-x for x in ends[1]):
        raise InputError(f"{name} has antipodal ends, so the way between them is not defined")
    return ends[0], ends[1]


def _arrange(
    arcs: Iterable[Any], queries: list[Whole]
) -> tuple[list[Whole], list[tuple[int, ...]], list[tuple[int, ...]], list[tuple[int, int]]]:
    """The vertices, the arcs through each, the arcs along each edge, and the queries' cells."""
    ends = [_as_arc(arc, f"arc {i}") for i, arc in enumerate(arcs)]
    for i, (source, target) in enumerate(ends):
        if source == target:
            raise InputError(f"arc {i} has equal ends; use locate() for a single direction")
    vertices, edges, cells = _core.arrange(ends, queries)
    through: list[set[int]] = [set() for _ in vertices]
    for first, second, along in edges:
        through[first].update(along)
        through[second].update(along)
    return vertices, [tuple(sorted(on)) for on in through], [tuple(e[2]) for e in edges], cells
