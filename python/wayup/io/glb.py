"""This module reads glTF 2.0, whose unit is the metre.

Its axes are kept, so y is up in most files.
"""

from __future__ import annotations

import json
import struct
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from .._base.errors import InputError
from .._base.marks import AXIS, CYLINDER, FACE, OTHER_SURFACE, PLANE, SURFACE, Marks
from .._base.types import Floats, Ints
from . import limits
from .geometry import Geometry, join
from .gltf_arrays import Arrays
from .origin import Origin
from .scene import Piece, Placement, flatten

_TRIANGLES, _STRIP, _FAN = 4, 5, 6
_HARMLESS = ("KHR_materials", "KHR_texture", "EXT_texture", "KHR_lights", "KHR_mesh_quantization")
_EXTRAS = {
    "materials": "materials",
    "textures": "textures",
    "animations": "animations",
    "skins": "skins",
}
_TO_MILLIMETRES = np.diag([1000.0, 1000, 1000, 1])
#: cascadio records under this key the CAD face that each triangle came from.
_CAD_FACES = "TM_brep_faces"


def read(data: bytes) -> list[Geometry]:
    return Document(data).objects()


@contextmanager
def _naming_damage() -> Iterator[None]:
    try:
        yield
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
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"its glTF structure is damaged ({cause})") from None


def _chunks(data: bytes) -> tuple[bytes, bytes]:
    """Return the JSON, and the binary buffer. A .gltf file is the JSON alone."""
    if data[:64].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{"):
        return data, b""
    if len(data) < 20 or data[:4] != b"glTF" or data[4] != 2:
        raise InputError("it is not a glTF 2.0 file")
    total, length = struct.unpack_from("<II", data, 8)
    if max(total, 20 + length) > len(data):
        raise InputError(f"{total} bytes declared, but {len(data)} found: it is cut short")
    return data[20 : 20 + length], data[28 + length :]


class Document:
    def __init__(self, data: bytes) -> None:
        #: This counts the CAD faces of its meshes, with each mesh counted once.
        self.cad_faces = 0
        with _naming_damage():
            content, binary = _chunks(data)
            self._tree: dict[str, Any] = json.loads(content)
            self._nodes = self._tree.get("nodes", [])
            for name in self._tree.get("extensionsRequired", ()):
                if not name.startswith(_HARMLESS):
                    raise InputError(f"it needs the glTF extension {name}; export it without that")
            self._parents = {
                child: parent
                for parent, node in enumerate(self._nodes)
                for child in node.get("children", ())
            }
        self._arrays = Arrays(self._tree, binary, len(data))
        self._pieces = cache(self._read_pieces)

    def objects(self) -> list[Geometry]:
        """Return one object for each node that has a mesh."""
        with _naming_damage():
            if self._tree.get("scenes"):
                roots = self._tree["scenes"][self._tree.get("scene", 0)].get("nodes", [])
            else:
                roots = [n for n in range(len(self._nodes)) if n not in self._parents]
            placed = flatten(
                [(n, _TO_MILLIMETRES @ _matrix(self._nodes[n])) for n in roots], self._expand
            )
            extras = tuple(what for key, what in _EXTRAS.items() if self._tree.get(key))
            meshes = self._tree.get("meshes", ())
            if any("COLOR_0" in x["attributes"] for mesh in meshes for x in mesh["primitives"]):
                extras += ("colours",)
        origin = Origin(extras=extras, has_unit=True)
        return [replace(piece, origin=origin) for pieces in placed for piece in pieces]

    def _expand(self, index: int) -> tuple[list[Piece], list[Placement]]:
        node = self._nodes[index]
        if "EXT_mesh_gpu_instancing" in node.get("extensions", ()):
            raise InputError("it uses GPU instancing; export it without that")
        children = [(child, _matrix(self._nodes[child])) for child in node.get("children", ())]
        if "mesh" not in node:
            return [], children
        weights = node.get("weights", self._tree["meshes"][node["mesh"]].get("weights", ()))
        return self._pieces(
            node["mesh"], tuple(weights), index if "skin" in node else None
        ), children

    def _read_pieces(
        self, mesh: int, weights: tuple[float, ...], skinned: int | None
    ) -> list[Piece]:
        """Return the mesh's primitives as one piece, if it has any triangles."""
        parts = []
        for primitive in self._tree["meshes"][mesh]["primitives"]:
            mode, attributes = primitive.get("mode", _TRIANGLES), primitive["attributes"]
            if mode not in (_TRIANGLES, _STRIP, _FAN) or "POSITION" not in attributes:
                continue
            points = self._arrays.read(attributes["POSITION"], 3).astype(np.float64)
            for weight, target in zip(weights, primitive.get("targets", ()), strict=False):
                if weight and "POSITION" in target:
                    points += weight * self._arrays.read(target["POSITION"], 3)
            if skinned is not None and "JOINTS_0" in attributes:
                points = self._posed_by_joints(points, attributes, skinned)
            is_indexed = "indices" in primitive
            order = (
                self._arrays.read(primitive["indices"], 1)[:, 0]
                if is_indexed
                else np.arange(len(points))
            )
            piece = Piece(points, _faces(order.astype(np.int64), mode))
            parts.append(
                Geometry(points, piece.faces, marks=self._cad_marks(primitive, len(piece.faces)))
            )
        if not parts:
            return []
        whole = join(parts)
        return [
            Piece(whole.points.astype(np.float64, copy=False), whole.indexed(), marks=whole.marks)
        ]

    def _posed_by_joints(self, points: Floats, attributes: dict[str, int], index: int) -> Floats:
        """The joints alone place a skinned mesh, so its own node's matrix is taken back out."""
        skin = self._tree["skins"][self._nodes[index]["skin"]]
        matrices = np.array([self._in_scene(joint) for joint in skin["joints"]])
        if "inverseBindMatrices" in skin:
            binds = self._arrays.read(skin["inverseBindMatrices"], 16)[: len(matrices)]
            matrices = matrices @ binds.reshape(-1, 4, 4).transpose(0, 2, 1)
        matrices = np.linalg.inv(self._in_scene(index)) @ matrices
        homogeneous, posed = (
            np.column_stack([points, np.ones(len(points))]),
            np.zeros((len(points), 4)),
        )
        for name in attributes:
            if name.startswith("JOINTS_"):
                joints = self._arrays.read(attributes[name], 4)
                fractions = self._arrays.read(attributes[name.replace("JOINTS", "WEIGHTS")], 4)
                for joint, fraction in zip(joints.T, fractions.T, strict=True):
                    posed += np.einsum("n,nij,nj->ni", fraction, matrices[joint], homogeneous)
        return posed[:, :3] / posed[:, 3:]

    def _in_scene(self, index: int) -> Floats:
        matrix = _matrix(self._nodes[index])
        for _ in range(limits.NESTING):
            if index not in self._parents:
                return matrix
            index = self._parents[index]
            matrix = _matrix(self._nodes[index]) @ matrix
        raise InputError(
            f"its nodes contain themselves, or nest over the limit of {limits.NESTING}"
        )

    def _cad_marks(self, primitive: dict[str, Any], facets: int) -> Marks:
        record = primitive.get("extensions", {}).get(_CAD_FACES)
        if not record:
            return {}
        face_of = self._arrays.read(record["faceIndices"], 1)[:, 0].astype(np.int64)
        faces = [face or {} for face in record["faces"]]
        self.cad_faces += len(np.unique(face_of))
        if len(face_of) != facets or face_of.max(initial=0) >= len(faces):
            return {}
        kinds = [
            {"plane": PLANE, "cylinder": CYLINDER}.get(face.get("type", ""), OTHER_SURFACE)
            for face in faces
        ]
        axes = np.array(
            [face.get("normal") or face.get("axis") or (0, 0, 0) for face in faces],
            dtype=np.float64,
        )
        return {
            FACE: face_of + 1,
            SURFACE: np.array(kinds)[face_of],
            AXIS: axes.reshape(-1, 3)[face_of],
        }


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
