"""The many things that stand for a mesh or for points."""

from __future__ import annotations

import os
import warnings
from contextvars import ContextVar
from fractions import Fraction
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from . import _core, skgeom
from ._arrays import Floats, as_rows
from ._errors import InputError, MeshWarning
from ._exact import exact_rows
from ._load import load
from ._mesh import Mesh
from ._repair import repair

#: True in a batch, where warnings travel in the rows.
quiet: ContextVar[bool] = ContextVar("quiet", default=False)


class HasFaces(Protocol):
    @property
    def vertices(self) -> Any: ...
    @property
    def faces(self) -> Any: ...


MeshLike: TypeAlias = "Mesh | str | os.PathLike[str] | tuple[ArrayLike, ArrayLike] | HasFaces"
PointsLike: TypeAlias = "MeshLike | ArrayLike | Any"


def _vertices_and_faces(value: Any) -> tuple[Any, Any] | None:
    if skgeom._kind(value) in skgeom._POLYHEDRA:
        return skgeom._polyhedron(value)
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


def as_mesh(value: Any) -> Mesh:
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
    return Mesh._of(repair(as_rows(pair[0], 3, "vertices"), pair[1], keep_numbering=True))


def as_solid(value: Any) -> Mesh:
    """A mesh with a surface. Warns, at the caller's caller, of defects that affect the figures."""
    mesh = as_mesh(value)
    if not mesh._solid.area > 0:
        raise InputError("the mesh has no facets with area; points alone give only a width")
    for message in () if quiet.get() else mesh.warnings:
        warnings.warn(message, MeshWarning, stacklevel=3)
    return mesh


def as_points(value: Any) -> Floats | list[tuple[Fraction, ...]]:
    """At least one point, unrounded: doubles where that loses nothing, and fractions otherwise."""
    if isinstance(value, str | os.PathLike):
        value = load(value)
    pair = _vertices_and_faces(value)
    points = exact_rows(pair[0] if pair else getattr(value, "vertices", value), 3, "points")
    if len(points) == 0:
        raise InputError("there are no points: the input is empty")
    return points


def hull_of(points: Floats | list[tuple[Fraction, ...]]) -> _core.Hull:
    if isinstance(points, np.ndarray):
        return _core.Hull.of_doubles(points)
    return _core.Hull.of_ratios([[x.as_integer_ratio() for x in point] for point in points])
