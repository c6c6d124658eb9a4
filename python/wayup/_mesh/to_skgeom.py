"""This module makes scikit-geometry's objects, without rounding."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from pathlib import Path
from types import ModuleType
from typing import TYPE_CHECKING, SupportsFloat

from .._base.errors import MissingExtraError
from .._base.skgeom_objects import to_field
from .._base.types import Floats
from .mesh_like import MeshLike, as_mesh

if TYPE_CHECKING:
    import skgeom

Coordinates = Collection[SupportsFloat]


def to_vector(coordinates: Coordinates) -> skgeom.Vector3:
    """Return a `Vector3` with exactly these three doubles, integers or fractions.

    >>> float(wayup.skgeom.to_vector((1, 2, 0.5)).z())
    0.5
    """
    library = _library()
    return library.Vector3(*(to_field(library.FieldNumberType, x) for x in coordinates))


def to_point(coordinates: Coordinates) -> skgeom.Point2 | skgeom.Point3:
    """Return a `Point2` or `Point3` with exactly these coordinates.

    >>> type(wayup.skgeom.to_point((1, 2))).__name__
    'Point2'
    """
    library = _library()
    if len(coordinates) == 2:
        return library.Point2(*(to_field(library.FieldNumberType, x) for x in coordinates))
    return library.ORIGIN + to_vector(coordinates)  # Point3's constructor would round.


def to_segments(
    segments: Iterable[tuple[Coordinates, Coordinates]] | Floats,
) -> list[skgeom.Segment2 | skgeom.Segment3]:
    """Return a `Segment2` or `Segment3` for each pair of points, such as `spanning_segments` gives.

    >>> (segment,) = wayup.skgeom.to_segments([((0, 0, 0), (1, 2, 3))])
    >>> float(segment.target().y())
    2.0
    """
    make = {2: _library().Segment2, 3: _library().Segment3}
    return [make[len(start)](to_point(start), to_point(end)) for start, end in segments]


def to_polyhedron(mesh: MeshLike) -> skgeom.Polyhedron3:
    """Return a `Polyhedron3` of a manifold mesh.

    scikit-geometry can only read one from an OBJ file.

    >>> wayup.width(wayup.skgeom.to_polyhedron("block.stl")).value
    30.0
    """
    import tempfile

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "mesh.obj")
        as_mesh(mesh).save(path)
        return _library().polyhedron_from_string(str(path))


def _library() -> ModuleType:
    try:
        import skgeom
    except ImportError as error:
        raise MissingExtraError(
            "this needs scikit-geometry: conda install -c conda-forge scikit-geometry"
        ) from error
    library: ModuleType = skgeom
    return library
