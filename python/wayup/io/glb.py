"""Binary glTF 2.0, whose unit is the metre. Its axes are kept, so y is up in most files."""

from __future__ import annotations

import json
import struct
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from .._base.types import Floats, Ints
from . import limits
from .geometry import Geometry, join
from .scene import Piece, Placement, flatten

_TYPES = {5120: "i1", 5121: "u1", 5122: "<i2", 5123: "<u2", 5125: "<u4", 5126: "<f4"}
_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_HARMLESS = ("KHR_materials", "KHR_texture", "EXT_texture", "KHR_lights", "KHR_mesh_quantization")


def read(data: bytes) -> list[Geometry]:
    if len(data) < 20 or data[:4] != b"glTF" or data[4] != 2:
        raise InputError("it is not a binary glTF 2.0 file")
    total, length = struct.unpack_from("<II", data, 8)
    if max(total, 20 + length) > len(data):
        raise InputError(f"{total} bytes declared, but {len(data)} found: it is cut short")
    try:
        return [join(_Document(json.loads(data[20 : 20 + length]), data[28 + length :]).parts())]
    except InputError:
        raise
    except (
        LookupError,
        TypeError,
        ValueError,
        AttributeError,
        ArithmeticError,
        RecursionError,
    ) as error:
        raise InputError(
            f"its glTF structure is damaged ({type(error).__name__}: {error})"
        ) from None


class _Document:
    def __init__(self, tree: dict[str, Any], buffer: bytes) -> None:
        self._tree, self._buffer = tree, buffer
        self._values_read = 0
        for name in tree.get("extensionsRequired", ()):
            if not name.startswith(_HARMLESS):
                raise InputError(f"it needs the glTF extension {name}; export it without that")

    def parts(self) -> list[Geometry]:
        nodes = self._tree.get("nodes", [])
        if self._tree.get("scenes"):
            roots = self._tree["scenes"][self._tree.get("scene", 0)].get("nodes", [])
        else:
            roots = sorted(
                set(range(len(nodes))) - {c for n in nodes for c in n.get("children", ())}
            )
        pieces = cache(self._pieces)

        def expand(index: int) -> tuple[list[Piece], list[Placement]]:
            node = nodes[index]
            if "EXT_mesh_gpu_instancing" in node.get("extensions", ()):
                raise InputError("it uses GPU instancing; export it without that")
            children = [(child, _matrix(nodes[child])) for child in node.get("children", ())]
            return pieces(node["mesh"]) if "mesh" in node else [], children

        to_millimetres = np.diag([1000.0, 1000, 1000, 1])
        return flatten([(root, to_millimetres @ _matrix(nodes[root])) for root in roots], expand)

    def _pieces(self, mesh: int) -> list[Piece]:
        pieces = []
        for primitive in self._tree["meshes"][mesh]["primitives"]:
            mode = primitive.get("mode", _TRIANGLES)
            if mode in (_TRIANGLES, _STRIP, _FAN):
                points = self._accessor(primitive["attributes"]["POSITION"], 3).astype(np.float64)
                indexed = "indices" in primitive
                order = (
                    self._accessor(primitive["indices"], 1)[:, 0]
                    if indexed
                    else np.arange(len(points))
                )
                pieces.append(Piece(points, _faces(order.astype(np.int64), mode)))
        return pieces

    def _accessor(self, index: int, width: int) -> NDArray[Any]:
        accessor = self._tree["accessors"][index]
        values = self._view(accessor, accessor["componentType"], accessor["count"], width)
        if sparse := accessor.get("sparse"):
            where = self._view(
                sparse["indices"], sparse["indices"]["componentType"], sparse["count"], 1
            )
            values[where[:, 0]] = self._view(
                sparse["values"], accessor["componentType"], len(where), width
            )
        if accessor.get("normalized"):
            values = np.maximum(values / np.iinfo(values.dtype).max, -1)
        return values

    def _view(self, user: dict[str, Any], component: int, count: int, width: int) -> NDArray[Any]:
        view, dtype = self._tree["bufferViews"][user["bufferView"]], np.dtype(_TYPES[component])
        if "uri" in self._tree["buffers"][view["buffer"]]:
            raise InputError("its geometry is in another file; export one self-contained GLB")
        stride = view.get("byteStride") or width * dtype.itemsize
        start = view.get("byteOffset", 0) + user.get("byteOffset", 0)
        end = start + (count - 1) * stride + width * dtype.itemsize
        if stride < width * dtype.itemsize or not 0 <= start <= end <= len(self._buffer):
            raise InputError(f"an array of {count} items does not fit in its buffer")
        self._values_read += count * width  # Many arrays may view the same bytes.
        limits.require(
            self._values_read, limits.EXPANSION_RATIO * len(self._buffer), "numbers in its arrays"
        )
        return np.ndarray(
            (count, width), dtype, self._buffer, start, (stride, dtype.itemsize)
        ).copy()


def _faces(order: Ints, mode: int) -> Ints:
    if mode == _TRIANGLES:
        return order.reshape(-1, 3)
    i = np.arange(len(order) - 2)
    corners = [i, i + 1 + i % 2, i + 2 - i % 2] if mode == _STRIP else [i + 1, i + 2, 0 * i]
    return order[np.column_stack(corners)]


def _matrix(node: dict[str, Any]) -> Floats:
    if "matrix" in node:
        return np.array(node["matrix"], dtype=np.float64).reshape(4, 4).T
    x, y, z, w = map(float, node.get("rotation", (0, 0, 0, 1)))
    turn = np.array([[0, -z, y], [z, 0, -x], [-y, x, 0]])
    rotation = np.eye(3) + 2 * (w * turn + turn @ turn) / (x * x + y * y + z * z + w * w)
    matrix = np.eye(4)
    matrix[:3, :3] = rotation * np.array(node.get("scale", (1, 1, 1)), dtype=np.float64)
    matrix[:3, 3] = node.get("translation", (0, 0, 0))
    return matrix
