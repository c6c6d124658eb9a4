"""The triangle mesh that every workflow starts from."""

from __future__ import annotations

import os
from dataclasses import replace
from functools import cached_property
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _core
from ._arrays import Floats, Ints, as_rows
from ._errors import InputError
from ._repair import MAX_COORDINATE, Repaired, repair


def extreme_points(points: Floats, hull: _core.Hull) -> Floats:
    """The vertices of the points' hull; or all the points, since a flat hull lists only a basis."""
    return points[hull.vertices] if hull.dimension == 3 else points


class Mesh:
    """An immutable triangle mesh, repaired as far as it can be without moving a vertex.

    `vertices` is n × 3 and `faces` is m × 3 indices into it, counter-clockwise from outside. Facets
    keep their order. With no faces it is a set of points, which is enough for `width`.
    """

    _data: Repaired

    def __init__(self, vertices: ArrayLike, faces: ArrayLike) -> None:
        self._adopt(repair(as_rows(vertices, 3, "vertices"), () if faces is None else faces))

    @classmethod
    def _of(cls, data: Repaired) -> Mesh:
        mesh = cls.__new__(cls)
        mesh._adopt(data)
        return mesh

    def _adopt(self, data: Repaired) -> None:
        for array in (data.vertices, data.faces, data.source_facets):
            array.flags.writeable = False
        vars(self)["_data"] = data

    @property
    def vertices(self) -> Floats:
        return self._data.vertices

    @property
    def faces(self) -> Ints:
        return self._data.faces

    @property
    def source_facets(self) -> Ints:
        """The number that each facet had in the file or array that it came from."""
        return self._data.source_facets

    @property
    def repairs(self) -> tuple[str, ...]:
        """What was changed, in words. Empty for a clean mesh."""
        return self._data.repairs

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        """The defects that remain, and what each means for the figures."""
        data, found = self._data, []
        if data.open_edges:
            found.append(
                f"the mesh is open ({data.open_edges} edges have one facet): supports and tools "
                "pass through its holes, so contact and volume may be off; width is not affected"
            )
        if data.non_manifold_edges:
            found.append(
                f"the mesh is non-manifold ({data.non_manifold_edges} edges have more than two "
                "facets): any walls inside it count as surface, so contact may be too high"
            )
        if data.bodies_nest or (len(data.shells) and self._solid.crosses_itself(data.shells)):
            found.append(
                "the mesh has shells that overlap: their buried facets count as surface, so "
                "contact and volume may be too high; unite the bodies for true figures"
            )
        return (*found, *data.caveats)

    def transformed(self, matrix: ArrayLike) -> Mesh:
        """The mesh under a 4 × 4 affine matrix for column vectors. Facets keep their numbers."""
        affine = as_rows(matrix, 4, "matrix")
        if len(affine) != 4 or not np.allclose(affine[3], [0, 0, 0, 1], rtol=0, atol=1e-12):
            raise InputError("matrix must be 4 × 4, with the last row 0, 0, 0, 1")
        handedness = np.linalg.slogdet(affine[:3, :3])[0]
        if handedness == 0:
            raise InputError("matrix is singular: it would flatten the mesh")
        with np.errstate(all="ignore"):
            vertices = self.vertices @ affine[:3, :3].T + affine[:3, 3]
        if not np.abs(vertices).max() <= MAX_COORDINATE:
            raise InputError(f"matrix moves a vertex beyond {MAX_COORDINATE:g}")
        faces = self.faces if handedness > 0 else np.ascontiguousarray(self.faces[:, [0, 2, 1]])
        return Mesh._of(replace(self._data, vertices=vertices, faces=faces))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write STL (in float32), 3MF, OBJ or PLY by the extension, through a temporary file."""
        from . import io

        io.write_file(path, io.encode(path, self.vertices, self.faces))

    @cached_property
    def _solid(self) -> _core.Solid:
        return _core.Solid(self.vertices, self.faces)

    @cached_property
    def _hull(self) -> _core.Hull:
        return _core.Hull.of_doubles(self.vertices)

    @cached_property
    def _area_vectors(self) -> Floats:
        a, b, c = (self.vertices.take(corner, axis=0) for corner in self.faces.T)
        return np.asarray(np.cross(b - a, c - a) / 2, dtype=np.float64)

    @cached_property
    def _areas(self) -> Floats:
        areas: Floats = np.sqrt(np.einsum("ij,ij->i", self._area_vectors, self._area_vectors))
        return areas

    @cached_property
    def _normals(self) -> Floats:
        """Unit and outward; zero where a facet has no area."""
        return self._area_vectors / np.where(self._areas > 0, self._areas, 1)[:, None]

    @cached_property
    def _extents(self) -> Floats:
        return np.array([np.ptp(column) for column in self.vertices.T])

    def __reduce__(self) -> tuple[Any, ...]:
        return Mesh._of, (self._data,)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Mesh cannot be changed: use transformed(), or make a new one")

    def __repr__(self) -> str:
        size = " × ".join(f"{extent:.6g}" for extent in self._extents)
        return f"<Mesh: {len(self.faces)} facets, {len(self.vertices)} vertices, {size} mm>"
