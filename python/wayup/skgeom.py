"""scikit-geometry's objects, in and out.

Its points, vectors, planes, polygons and polyhedra are taken wherever wayup takes the like. They
are recognised by name, so `skgeom` is imported only by the functions below, which make its objects.
"""

from __future__ import annotations

import math
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ._errors import MissingExtraError

if TYPE_CHECKING:
    from ._inputs import MeshLike

__all__ = ["to_point", "to_polyhedron", "to_segments", "to_vector"]

_POLYHEDRA = ("Polyhedron3", "Polyhedron_3")
_ACCESSORS = {
    "Point2": ("x", "y"),
    "Point3": ("x", "y", "z"),
    "Vector3": ("x", "y", "z"),
    "Direction3": ("dx", "dy", "dz"),
    "Plane3": ("a", "b", "c", "d"),
}


def to_vector(coordinates: Any) -> Any:
    """A `Vector3` with exactly these three doubles, integers or fractions."""
    return _library().Vector3(*map(_to_field, coordinates))


def to_point(coordinates: Any) -> Any:
    """A `Point2` or `Point3` with exactly these coordinates."""
    if len(coordinates) == 2:
        return _library().Point2(*map(_to_field, coordinates))
    return _library().ORIGIN + to_vector(coordinates)  # Point3's constructor would round.


def to_segments(segments: Any) -> list[Any]:
    """A `Segment2` or `Segment3` for each pair of points, such as `spanning_segments` gives."""
    make = {2: _library().Segment2, 3: _library().Segment3}
    return [make[len(start)](to_point(start), to_point(end)) for start, end in segments]


def to_polyhedron(mesh: MeshLike) -> Any:
    """A `Polyhedron3` of a manifold mesh. scikit-geometry can only read one from an OBJ file."""
    import tempfile
    from pathlib import Path

    from ._inputs import as_mesh

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh.obj")
        as_mesh(mesh).save(path)
        return _library().polyhedron_from_string(str(path))


def _library() -> Any:
    try:
        import skgeom
    except ImportError as error:
        raise MissingExtraError(
            "this needs scikit-geometry: conda install -c conda-forge scikit-geometry"
        ) from error
    return skgeom


def _kind(value: object) -> str | None:
    """The class name of a scikit-geometry object."""
    cls = type(value)
    return cls.__name__ if cls.__module__.partition(".")[0] == "skgeom" else None


def _whole(field: Any, number: int) -> Any:
    """Its constructor rounds to a double, so integers go in 32 bits at a time."""
    total = field(0)
    for shift in range(number.bit_length() // 32 * 32, -1, -32):
        total = total * field(1 << 32) + field(abs(number) >> shift & 0xFFFFFFFF)
    return -total if number < 0 else total


def _to_field(number: Any) -> Any:
    field = _library().FieldNumberType
    above, below = Fraction(getattr(number, "item", lambda: number)()).as_integer_ratio()
    return _whole(field, above) / _whole(field, below)


def _number(value: Any) -> Any:
    """The exact value of one of its numbers, by continued fractions. Anything else is unchanged."""
    if _kind(value) is None:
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
            step = math.floor(guess) if math.isfinite(guess) else 1 << 1000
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


def _coordinates(value: Any) -> Any:
    """The numbers of a point, vector, direction or plane. Anything else is unchanged."""
    names = _ACCESSORS.get(_kind(value) or "")
    return [_number(getattr(value, name)()) for name in names] if names else value


def _rings(polygon: Any) -> list[list[Any]]:
    """The outer ring, then the holes. Its iterators dangle unless their owners are held."""
    holed = _kind(polygon) == "PolygonWithHoles"
    owners = [polygon.outer_boundary(), *polygon.holes] if holed else [polygon]
    return [[_coordinates(point) for point in owner.vertices] for owner in owners]


def _polyhedron(polyhedron: Any) -> tuple[list[Any], Any]:
    """Exact vertices, and triangles."""
    from ._arrays import as_rows
    from .io.polygons import triangulate

    vertices = list(polyhedron.vertices)  # Held, so that their ids stay theirs.
    index = {id(vertex): i for i, vertex in enumerate(vertices)}
    corners, sizes = [], []
    for facet in polyhedron.facets:
        edge = facet.halfedge()
        sizes.append(edge.facet_degree())
        for _ in range(sizes[-1]):
            corners.append(index[id(edge.vertex())])
            edge = edge.next()
    points = [_coordinates(vertex.point()) for vertex in vertices]
    return points, triangulate(as_rows(points, 3, "vertices"), corners, sizes).faces
