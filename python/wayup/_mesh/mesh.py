"""`Mesh` is the triangle mesh that every workflow starts from."""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from .._base.checks import as_rows
from .._base.errors import InputError
from .._base.notes import Note
from .._base.stored import Stored
from .._base.types import Floats, Ints, PathLike
from ..io.geometry import rotated_marks
from .plain import from_plain, to_plain
from .repair import MAX_COORDINATE, Repaired, repair, rewound
from .saving import encode, write
from .shape import Shape

#: Rounding may leave this much in the last row of a product or an inverse of affine matrices.
_AFFINE_SLACK = 1e-12


class Mesh(Stored):
    """This is an immutable triangle mesh, repaired as far as it can be without moving a vertex.

    `vertices` is n × 3 and `faces` is m × 3 indices into it, counter-clockwise from outside. Facets
    keep their order. With no faces it is a set of points, which is enough for `width`.

    >>> corners = [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]
    >>> wayup.Mesh(corners, [(0, 1, 2), (0, 3, 1), (1, 3, 2), (2, 3, 0)]).repairs
    ('turned 1 inside-out shell',)
    """

    _shape: Shape

    def __init__(self, vertices: ArrayLike, faces: ArrayLike) -> None:
        points = as_rows(vertices, 3, "vertices")
        vars(self)["_shape"] = Shape(repair(points, () if faces is None else faces))

    @classmethod
    def _of(cls, repaired: Repaired) -> Mesh:
        """The first release's pickles call this."""
        return mesh_of(repaired)

    @property
    def vertices(self) -> Floats:
        return self._shape.vertices

    @property
    def faces(self) -> Ints:
        return self._shape.faces

    @property
    def source_facets(self) -> Ints:
        """This is the number that each facet had in the file or array that it came from."""
        return self._shape.repaired.source_facets

    @property
    def repairs(self) -> tuple[Note, ...]:
        """These notes say what was changed. A clean mesh has none."""
        return self._shape.repaired.repairs

    @property
    def warnings(self) -> tuple[Note, ...]:
        """These notes name the defects that remain, and what each means for the answers."""
        return self._shape.warnings

    def transformed(self, matrix: ArrayLike) -> Mesh:
        """Return the mesh under a 4 × 4 affine matrix for column vectors.

        Facets keep their numbers.

        >>> wayup.load("block.stl").transformed(np.diag([2, 1, 1, 1]))
        <Mesh: 144 facets, 72 vertices, 120 × 40 × 30 mm>
        """
        affine = as_rows(matrix, 4, "matrix")
        if len(affine) != 4 or np.abs(affine[3] - [0, 0, 0, 1]).max() > _AFFINE_SLACK:
            raise InputError("matrix must be 4 × 4, with the last row 0, 0, 0, 1")
        handedness = np.linalg.slogdet(affine[:3, :3])[0]
        if handedness == 0:
            raise InputError("matrix is singular: it would flatten the mesh")
        with np.errstate(all="ignore"):
            vertices = self.vertices @ affine[:3, :3].T + affine[:3, 3]
        if not np.abs(vertices).max() <= MAX_COORDINATE:
            raise InputError(f"matrix moves a vertex beyond {MAX_COORDINATE:g}")
        repaired = self._shape.repaired if handedness > 0 else rewound(self._shape.repaired)
        origin = replace(repaired.origin, motion=affine @ repaired.origin.motion)
        marks = rotated_marks(repaired.marks, affine[:3, :3])
        negatives = {
            key: [corners @ affine[:3, :3].T + affine[:3, 3] for corners in volumes]
            for key, volumes in repaired.negatives.items()
        }
        return mesh_of(
            replace(
                repaired,
                vertices=vertices,
                marks=marks,
                origin=origin,
                negatives=negatives,
            )
        )

    def save(self, path: PathLike) -> None:
        """Write STL (in float32), 3MF, OBJ or PLY by the extension, through a temporary file.

        A 3MF, OBJ or STEP file that is saved in its own format changes only in its placement. Any
        other conversion gives a MeshWarning that says what it drops. Only STEP can become STEP.

        >>> wayup.load("block.stl").save("block.3mf")
        """
        write(path, *encode(path, [self._shape]))

    def _stored_fields(self) -> dict[str, Any]:
        return {"arrays": to_plain(self._shape.repaired)}

    def __setstate__(self, fields: dict[str, Any]) -> None:
        repaired = fields["repaired"] if "repaired" in fields else from_plain(fields["arrays"])
        vars(self)["_shape"] = Shape(repaired)

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a Mesh cannot be changed: use transformed(), or make a new one")

    def __repr__(self) -> str:
        size = " × ".join(f"{extent:.6g}" for extent in self._shape.extents)
        return f"<Mesh: {len(self.faces)} facets, {len(self.vertices)} vertices, {size} mm>"


def mesh_of(repaired: Repaired) -> Mesh:
    """Return a mesh of arrays that need no more repair."""
    return mesh_with(Shape(repaired))


def mesh_with(shape: Shape) -> Mesh:
    mesh = object.__new__(Mesh)
    vars(mesh)["_shape"] = shape
    return mesh


def shape_of(mesh: Mesh) -> Shape:
    """Return a mesh's derived arrays, which are for the package alone."""
    return mesh._shape
