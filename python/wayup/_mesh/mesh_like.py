"""This module converts the many things that stand for a mesh or for points."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from .. import _core
from .._base import skgeom_objects
from .._base.checks import as_rows
from .._base.errors import InputError, MeshWarning
from .._base.exact_numbers import exact_rows
from .._base.types import Floats, PathLike, VectorsLike
from ..io.polygons import triangulate
from .load import load
from .mesh import Mesh, mesh_of, mesh_with, shape_of
from .repair import repair

#: This is true in a batch, where warnings travel in the rows.
_quiet: ContextVar[bool] = ContextVar("quiet", default=False)


@contextmanager
def quietly() -> Iterator[None]:
    """Within this, nothing is warned of, since the results carry the warnings."""
    token = _quiet.set(True)
    try:
        yield
    finally:
        _quiet.reset(token)


class HasFaces(Protocol):
    @property
    def vertices(self) -> ArrayLike: ...
    @property
    def faces(self) -> ArrayLike: ...


class SkgeomPolyhedron(Protocol):
    def size_of_facets(self) -> int: ...


MeshLike: TypeAlias = Mesh | PathLike | tuple[ArrayLike, ArrayLike] | HasFaces | SkgeomPolyhedron
PointsLike: TypeAlias = MeshLike | VectorsLike
#: Points are doubles where that loses nothing, and fractions otherwise.
Points: TypeAlias = Floats | list[tuple[Fraction, ...]]


def _vertices_and_faces(value: Any) -> tuple[Any, Any] | None:
    if skgeom_objects.kind(value) in skgeom_objects.POLYHEDRA:
        points, corners, sizes = skgeom_objects.polygonal_faces(value)
        return points, triangulate(as_rows(points, 3, "vertices"), corners, sizes).faces
    if hasattr(value, "vertices") and hasattr(value, "faces"):
        return value.vertices, value.faces
    if isinstance(value, tuple | list) and len(value) == 2:
        first = value[0]
        is_table = isinstance(first, tuple | list | np.ndarray) and getattr(first, "ndim", 1) > 0
        if is_table and len(first) and isinstance(first[0], tuple | list | np.ndarray):
            return first, value[1]
    return None


def is_mesh_like(value: object) -> bool:
    return isinstance(value, str | os.PathLike) or _vertices_and_faces(value) is not None


def as_mesh(value: object) -> Mesh:
    """Facets of a foreign mesh keep their numbers, since its owner will index by them."""
    if isinstance(value, Mesh):
        return value
    if isinstance(value, str | os.PathLike):
        return load(value)
    pair = _vertices_and_faces(value)
    if pair is None or pair[1] is None:
        raise InputError(
            "expected a mesh: a Mesh, a path, a (vertices, faces) pair, or an object with "
            f".vertices and .faces; got {type(value).__name__}"
        )
    return mesh_of(repair(as_rows(pair[0], 3, "vertices"), pair[1], keep_numbering=True))


def as_solid(value: object) -> Mesh:
    """Return the solid that a mesh makes, and warn the caller's caller of defects in it.

    Where bodies were united, its facets are pieces of the user's: see `Shape.pieces_of`.
    """
    mesh = as_mesh(value)
    if not shape_of(mesh).solid.area > 0:
        raise InputError("the mesh has no facets with area; points alone give only a width")
    for message in () if _quiet.get() else mesh.warnings:
        warnings.warn(message, MeshWarning, stacklevel=3)
    return mesh_with(shape_of(mesh).united)


def warn(message: str) -> None:
    """Warn the caller's caller, unless this is a batch."""
    if not _quiet.get():
        warnings.warn(message, MeshWarning, stacklevel=3)


def as_points(value: object) -> Points:
    """Return at least one point, without rounding."""
    if isinstance(value, str | os.PathLike):
        value = load(value)
    pair = _vertices_and_faces(value)
    points = exact_rows(pair[0] if pair else getattr(value, "vertices", value), 3, "points")
    if len(points) == 0:
        raise InputError("there are no points: the input is empty")
    return points


def hull_of(points: Points, *, by_cgal: bool = False) -> _core.Hull:
    if isinstance(points, np.ndarray):
        return _core.Hull.of_doubles(points, by_cgal)
    return _core.Hull.of_ratios(
        [[x.as_integer_ratio() for x in point] for point in points], by_cgal
    )
