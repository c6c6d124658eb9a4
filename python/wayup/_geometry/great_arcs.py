"""This module has the exact primitives on directions that `wayup.sphere` offers."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cmp_to_key
from typing import Literal

from .. import _core
from .._base.errors import InputError
from .._base.exact_numbers import ExactDirection, as_exact_directions
from .._base.result import Result
from .._base.types import VectorLike, VectorsLike


@dataclass(frozen=True, eq=False, repr=False)
class Intersection(Result):
    """This is a `direction` where arcs meet, with the numbers of the `arcs` that hold it."""

    direction: ExactDirection
    arcs: tuple[int, ...]


@dataclass(frozen=True, eq=False, repr=False)
class Location(Result):
    """This is the cell of an arrangement that holds a direction, and the `arcs` that hold that
    cell.

    Two directions are in the same cell exactly when `kind` and `index` are both equal.
    """

    kind: Literal["vertex", "edge", "face"]
    index: int
    arcs: tuple[int, ...]


def orientation(a: VectorLike, b: VectorLike, c: VectorLike) -> int:
    """Return +1 if `c` is left of the great circle from `a` to `b` as seen from outside, -1 if it
    is right, and 0 if it is on it.

    >>> wayup.sphere.orientation((1, 0, 0), (0, 1, 0), (1, 1, 1e-300))
    1
    """
    return _core.orientation(*as_exact_directions([a, b, c], "directions"))


def sweep_order(a: VectorLike, b: VectorLike) -> int:
    """Return -1, 0 or +1 as the sweep meets `a` before, with or after `b`.

    A half-plane turns about the y axis from -x through +z, and within it directions go by rising y.
    The direction -y is first of all, and +y is last.

    >>> wayup.sphere.sweep_order((-1, 0, 0), (0, 0, 1))
    -1
    """
    return _core.sweep_order(*as_exact_directions([a, b], "directions"))


def arc_contains(arc: VectorsLike, direction: VectorLike) -> bool:
    """Say whether the arc holds the direction.

    >>> wayup.sphere.arc_contains([(1, 0, 0), (0, 1, 0)], (3, 4, 0))
    True
    """
    return _core.arc_contains(_as_arc(arc, "arc"), *as_exact_directions([direction], "direction"))


def arc_intersection(a: VectorsLike, b: VectorsLike) -> tuple[ExactDirection, ...]:
    """Return what two arcs share: no directions, one, or the two ends of an arc in the sense of
    `a`.

    >>> wayup.sphere.arc_intersection([(1, 0, 0), (0, 1, 0)], [(1, 1, 1), (1, 1, -1)])
    ((1, 1, 0),)
    """
    shared = _core.arc_intersection(_as_arc(a, "arc a"), _as_arc(b, "arc b"))
    return tuple(dict.fromkeys(shared or ()))


def intersections(arcs: Iterable[VectorsLike]) -> list[Intersection]:
    """Return every direction where arcs cross or touch, or start or stop overlapping, in sweep
    order.

    >>> wayup.sphere.intersections([[(1, 0, 0), (0, 1, 0)], [(1, 1, 1), (1, 1, -1)]])
    [Intersection(direction=(1, 1, 0), arcs=(0, 1))]
    """
    vertices, through, _, _ = _arrange(arcs, [])
    met = [Intersection(v, on) for v, on in zip(vertices, through, strict=True) if len(on) > 1]
    key = cmp_to_key(_core.sweep_order)
    return sorted(met, key=lambda meeting: key(meeting.direction))


def locate(arcs: Iterable[VectorsLike], directions: VectorsLike) -> list[Location]:
    """Return the cell of the arcs' arrangement that holds each direction, found in one sweep.

    >>> [cell.kind for cell in wayup.sphere.locate([[(1, 0, 0), (0, 1, 0)]], np.eye(3))]
    ['vertex', 'vertex', 'face']
    """
    _, through, along, cells = _arrange(arcs, as_exact_directions(directions, "directions"))
    return [
        Location("face", i, ())
        if dimension == 2
        else Location("edge", i, along[i])
        if dimension == 1
        else Location("vertex", i, through[i])
        for dimension, i in cells
    ]


def _as_arc(arc: VectorsLike, name: str) -> tuple[ExactDirection, ExactDirection]:
    ends = as_exact_directions(arc, name)
    if len(ends) != 2:
        raise InputError(f"{name} must be two directions, not {len(ends)}")
    if ends[0] == tuple(-x for x in ends[1]):
        raise InputError(f"{name} has antipodal ends, so the way between them is not defined")
    return ends[0], ends[1]


def _arrange(
    arcs: Iterable[VectorsLike], queries: list[ExactDirection]
) -> tuple[
    list[ExactDirection], list[tuple[int, ...]], list[tuple[int, ...]], list[tuple[int, int]]
]:
    """Return the vertices, the arcs at each, the arcs along each edge, and each query's cell."""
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
