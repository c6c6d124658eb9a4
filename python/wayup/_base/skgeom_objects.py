"""This module reads scikit-geometry's objects without rounding them.

They are recognised by name.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import Any

POLYHEDRA = ("Polyhedron3", "Polyhedron_3")
_ACCESSORS = {
    "Point2": ("x", "y"),
    "Point3": ("x", "y", "z"),
    "Vector3": ("x", "y", "z"),
    "Direction3": ("dx", "dy", "dz"),
    "Plane3": ("a", "b", "c", "d"),
}
#: This much is taken off a number at a time while it is too large for a double.
_HUGE_STEP = 1 << 1000


def kind(value: object) -> str | None:
    """Return the class name of a scikit-geometry object."""
    cls = type(value)
    return cls.__name__ if cls.__module__.partition(".")[0] == "skgeom" else None


def _whole(field: Any, integer: int) -> Any:
    """Its constructor rounds to a double, so integers go in 32 bits at a time."""
    total = field(0)
    for shift in range(integer.bit_length() // 32 * 32, -1, -32):
        total = total * field(1 << 32) + field(abs(integer) >> shift & 0xFFFFFFFF)
    return -total if integer < 0 else total


def to_field(field: Any, value: Any) -> Any:
    """Return a double, an integer or a fraction as a scikit-geometry number of the type `field`."""
    above, below = Fraction(getattr(value, "item", lambda: value)()).as_integer_ratio()
    return _whole(field, above) / _whole(field, below)


def number(value: Any) -> Any:
    """Return the exact value of one of its numbers, by continued fractions.

    Anything else is unchanged.
    """
    if kind(value) is None:
        return value
    field = type(value)
    if value == field(float(value)):
        return float(value)
    terms = []
    while True:
        term = 0
        while not field(0) <= value < field(1):
            # float() is only a guess, which the exact comparisons above correct.
            guess = float(value)
            step = math.floor(guess) if math.isfinite(guess) else _HUGE_STEP
            step = max(1, abs(step)) * (-1 if value < field(0) else 1)
            term, value = term + step, value - _whole(field, step)
        terms.append(term)
        if value == field(0):
            break
        value = field(1) / value
    exact = Fraction(terms.pop())
    while terms:
        exact = terms.pop() + 1 / exact
    return exact


def coordinates(value: Any) -> Any:
    """Return the numbers of a point, vector, direction or plane. Anything else is unchanged."""
    names = _ACCESSORS.get(kind(value) or "")
    return [number(getattr(value, name)()) for name in names] if names else value


def rings(polygon: Any) -> list[list[Any]]:
    """Return the outer ring, and then the holes.

    The library's iterators dangle unless their owners are held.
    """
    holed = kind(polygon) == "PolygonWithHoles"
    owners = [polygon.outer_boundary(), *polygon.holes] if holed else [polygon]
    return [[coordinates(point) for point in owner.vertices] for owner in owners]


def polygonal_faces(polyhedron: Any) -> tuple[list[Any], list[int], list[int]]:
    """Return the exact vertices, every face's corners end to end, and how many each face has."""
    # The list keeps them alive, so that their ids stay theirs.
    vertices = list(polyhedron.vertices)
    index = {id(vertex): i for i, vertex in enumerate(vertices)}
    corners, sizes = [], []
    for facet in polyhedron.facets:
        edge = facet.halfedge()
        sizes.append(facet.facet_degree())
        for _ in range(sizes[-1]):
            corners.append(index[id(edge.vertex())])
            edge = edge.next()
    return [coordinates(vertex.point()) for vertex in vertices], corners, sizes
