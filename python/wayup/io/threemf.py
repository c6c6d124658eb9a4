"""3MF: the core specification, the production extension, and slicers' modifier volumes."""

from __future__ import annotations

import io
import zipfile
from array import array
from collections import defaultdict
from dataclasses import dataclass, field, replace

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints
from . import text
from .archive import Archive
from .geometry import MILLIMETRES, Geometry
from .scene import Piece, Placement, flatten

_CORE = "http://schemas.microsoft.com/3dmanufacturing/core/2015/02"
_PATH = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06 path"
_ROOT = "3D/3dmodel.model"
#: Elements of extensions that change an object's shape.
_UNREAD = {
    "beamlattice": "beam lattices",
    "booleanshape": "Booleans",
    "displacementmesh": "displacement",
}


@dataclass
class _Object:
    is_part: bool
    coordinates: array[float] = field(default_factory=lambda: array("d"))
    corners: array[int] = field(default_factory=lambda: array("q"))
    components: list[Placement] = field(default_factory=list)


class _Model:
    """One model document. An object's key is its document and its id."""

    def __init__(self, archive: Archive, name: str) -> None:
        self.name, self.scale = archive.key(name), 1.0
        self.objects: dict[str, _Object] = {}
        self.items: list[Placement] = []
        self._current = _Object(False)
        archive.parse(name, self._visit)

    def _visit(self, name: str, attributes: dict[str, str]) -> None:
        tag = name.rpartition(" ")[2]
        if tag == "triangle":
            self._current.corners.extend(
                (int(attributes["v1"]), int(attributes["v2"]), int(attributes["v3"]))
            )
        elif tag == "vertex" and "/slice/" not in name:
            words = attributes["x"], attributes["y"], attributes["z"]
            try:
                self._current.coordinates.extend(tuple(map(float, words)))
            except ValueError:
                self._current.coordinates.extend(text.to_floats(words))
        elif tag == "object":
            kind = attributes.get("type", "model")
            self._current = self.objects[attributes["id"]] = _Object(kind in ("model", "surface"))
        elif tag == "component":
            self._current.components.append(self._placement(attributes))
        elif tag == "item":
            self.items.append(self._placement(attributes))
        elif tag == "model":
            unit = attributes.get("unit", "millimeter").lower()
            if unit not in MILLIMETRES:
                raise InputError(f"its unit {unit!r} is not one that 3MF allows")
            self.scale = MILLIMETRES[unit]
        elif tag in _UNREAD:
            raise InputError(f"it uses the 3MF extension for {_UNREAD[tag]}; export a plain mesh")

    def _placement(self, attributes: dict[str, str]) -> Placement:
        matrix = np.eye(4)
        if words := attributes.get("transform", "").split():
            if len(words) != 12:
                raise InputError(f"a transform has {len(words)} numbers, not 12")
            matrix[:3] = text.to_floats(words).reshape(4, 3).T  # 3MF uses row vectors.
            matrix[:3, 3] *= self.scale
        return (Archive.key(attributes.get(_PATH, self.name)), attributes["objectid"]), matrix


class _Modifiers:
    """The meshes that PrusaSlicer, Bambu Studio and OrcaSlicer store but do not print."""

    def __init__(self, archive: Archive) -> None:
        self.ranges: dict[str, set[tuple[int, int]]] = defaultdict(set)  # Of an object's triangles.
        self.components: set[tuple[str, str]] = set()  # The ids of an object and its component.
        self.has_negative = False
        self._object, self._range = "", (0, -1)
        for name in ("Metadata/Slic3r_PE_model.config", "Metadata/model_settings.config"):
            if name in archive:
                archive.parse(name, self._visit)

    def _visit(self, tag: str, attributes: dict[str, str]) -> None:
        key, kind = attributes.get("key"), attributes.get("subtype") or attributes.get("value", "")
        if tag == "object":
            self._object = attributes["id"]
        elif tag == "volume":
            self._range = int(attributes["firstid"]), int(attributes["lastid"])
        elif tag == "part" and kind not in ("", "normal_part"):
            self.components.add((self._object, attributes["id"]))
        elif (key == "volume_type" and kind != "ModelPart") or (key, kind) == ("modifier", "1"):
            self.ranges[self._object].add(self._range)
        self.has_negative |= kind in ("negative_part", "NegativeVolume")


def read(data: bytes) -> list[Geometry]:
    archive = Archive(data)
    root, modifiers = _Model(archive, _find_root(archive)), _Modifiers(archive)
    models = {root.name: root}
    left_out = 0

    def expand(key: tuple[str, str]) -> tuple[list[Piece], list[Placement]]:
        nonlocal left_out
        name, number = key
        model = models[name] = models.get(name) or _Model(archive, name)
        if number not in model.objects:
            raise InputError(f"it refers to object {number}, which {name} lacks")
        found = model.objects[number]
        faces = np.array(found.corners, dtype=np.int64).reshape(-1, 3)
        printed = np.ones(len(faces), dtype=bool)
        ranges = modifiers.ranges[number] if model is root else set()
        for first, last in ranges:
            printed[max(first, 0) : max(last + 1, 0)] = False
        children = [c for c in found.components if (number, c[0][1]) not in modifiers.components]
        left_out += len(ranges) + len(found.components) - len(children) + (not found.is_part)
        points = np.array(found.coordinates, dtype=np.float64).reshape(-1, 3) * model.scale
        if ranges:
            piece = Piece(points, faces[printed], np.flatnonzero(printed))
            used, corners = np.unique(piece.faces, return_inverse=True)
            return [Piece(points[used], corners.reshape(-1, 3), piece.source)], children
        return ([Piece(points, faces)], children) if found.is_part else ([], [])

    parts = flatten(root.items, expand)
    notes = (f"left out {left_out} modifier or support volume{'s' * (left_out > 1)}",) * bool(
        left_out
    )
    caveat = "the file has a negative volume, which was not cut out: figures are for the whole part"
    return [
        replace(part, notes=notes, caveats=(caveat,) * modifiers.has_negative) for part in parts
    ]


def _find_root(archive: Archive) -> str:
    targets = []

    def visit(_: str, attributes: dict[str, str]) -> None:
        if attributes.get("Type", "").endswith("/3dmodel"):
            targets.append(attributes["Target"])

    if "_rels/.rels" in archive:
        archive.parse("_rels/.rels", visit)
    return targets[0] if targets else _ROOT


def write(vertices: Floats, faces: Ints) -> bytes:
    package = "http://schemas.openxmlformats.org/package/2006"
    points = "".join(f'<vertex x="{x!r}" y="{y!r}" z="{z!r}"/>\n' for x, y, z in vertices.tolist())
    triangles = "".join(
        f'<triangle v1="{a}" v2="{b}" v3="{c}"/>\n' for a, b, c in faces.tolist() if a != b
    )
    members = {
        "[Content_Types].xml": f'<Types xmlns="{package}/content-types">'
        '<Default Extension="rels" '
        'ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="model" '
        'ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/></Types>',
        "_rels/.rels": f'<Relationships xmlns="{package}/relationships">'
        f'<Relationship Id="model" Target="/{_ROOT}" '
        'Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/></Relationships>',
        _ROOT: f'<model unit="millimeter" xmlns="{_CORE}"><resources><object id="1" type="model">'
        f"<mesh><vertices>\n{points}</vertices><triangles>\n{triangles}</triangles></mesh>"
        '</object></resources><build><item objectid="1"/></build></model>',
    }
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for name, document in members.items():
            content = f'<?xml version="1.0" encoding="UTF-8"?>\n{document}\n'
            archive.writestr(zipfile.ZipInfo(name), content, zipfile.ZIP_DEFLATED)
    return stream.getvalue()
