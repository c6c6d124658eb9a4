"""Some results keep their part, so that they can draw or save it. This says how they pickle it."""

from __future__ import annotations

import copy
from dataclasses import dataclass, field
from functools import partial
from typing import Any, ClassVar
from weakref import WeakKeyDictionary

import numpy as np

from .._base.lazy import lazy
from .._base.result import Result, with_fields
from .mesh import Mesh, mesh_of, shape_of
from .repair import bare
from .shape import Shape

#: All the results of one part get the very same arrays, which a pickle then stores only once.
_ARRAYS: WeakKeyDictionary[Shape, dict[str, Any]] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False, repr=False)
class PartResult(Result):
    """Its pickle has the part's vertices and faces, and nothing else of the file."""

    #: A result that names no facets is drawn well enough by the proxy of a large sculpt.
    _names_facets: ClassVar[bool] = True

    _mesh: Mesh = field(kw_only=True)

    def _stored_fields(self) -> dict[str, Any]:
        fields = super()._stored_fields()
        if "_arrays" in fields:
            fields["_mesh"] = fields.pop("_arrays")
        elif isinstance(mesh := fields["_mesh"], Mesh):
            shape = shape_of(mesh) if self._names_facets else shape_of(mesh).proxy
            if shape not in _ARRAYS:
                _ARRAYS[shape] = _to_arrays(shape)
            fields["_mesh"] = _ARRAYS[shape]
        return fields

    def __setstate__(self, fields: dict[str, Any]) -> None:
        if isinstance(arrays := fields.get("_mesh"), dict):
            fields = fields | {"_mesh": lazy(partial(_from_arrays, arrays)), "_arrays": arrays}
        super().__setstate__(fields)

    def __copy__(self) -> PartResult:
        """Unlike a pickle, a copy keeps the whole mesh, with its file."""
        return with_fields(self)

    def __deepcopy__(self, memo: dict[int, Any]) -> PartResult:
        """Only the dictionaries in a result can be changed, so all else is shared."""
        changeable = {name: x for name, x in vars(self).items() if isinstance(x, dict)}
        public = {name: copy.deepcopy(x, memo) for name, x in changeable.items() if name[0] != "_"}
        return with_fields(self, **public)


def mesh_in(result: PartResult) -> Mesh:
    """Return the solid that a result was measured on."""
    return result._mesh  # noqa: SLF001


def _to_arrays(shape: Shape) -> dict[str, Any]:
    """Return the arrays in the smallest types that lose nothing."""
    with np.errstate(over="ignore"):
        single = shape.vertices.astype(np.float32)
    count = shape.repaired.united_from
    return {
        "vertices": single if np.array_equal(single, shape.vertices) else shape.vertices,
        "faces": shape.faces.astype(np.min_scalar_type(len(shape.vertices))),
        "given_numbers": shape.given_numbers.astype(np.min_scalar_type(count)) if count else None,
        "given_count": count,
    }


def _from_arrays(arrays: dict[str, Any]) -> Mesh:
    vertices, faces = arrays["vertices"].astype(np.float64), arrays["faces"].astype(np.int32)
    return mesh_of(bare(vertices, faces, arrays["given_numbers"], arrays["given_count"]))
