"""This module reads one model document of a 3MF file: its objects and its build items."""

from __future__ import annotations

from array import array
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats
from . import markup, slicers, text
from .archive import Archive
from .geometry import MILLIMETRES
from .scene import Placement

_PATH = "http://schemas.microsoft.com/3dmanufacturing/production/2015/06 path"
#: These elements of extensions change an object's shape.
_UNREAD = {
    "beamlattice": "beam lattices",
    "booleanshape": "Booleans",
    "displacementmesh": "displacement",
    "levelset": "level sets",
}
#: A file may require namespaces with these words. They leave shapes alone, or are refused where a
#: printed object uses them.
_KNOWN_EXTENSIONS = (
    "/3dmanufacturing/production/",
    "/3dmanufacturing/material/",
    "/3dmanufacturing/slice/",
    "/3dmanufacturing/trianglesets/",
    "/3dmanufacturing/beamlattice/",
    "/3dmanufacturing/booleanoperations/",
    "/3dmanufacturing/displacement/",
    "schemas.slic3r.org",
    "schemas.bambulab.com",
)


@dataclass
class Object:
    is_part: bool
    coordinates: array[float] = field(default_factory=lambda: array("d"))
    corners: array[int] = field(default_factory=lambda: array("q"))
    components: list[Placement] = field(default_factory=list)
    #: These triangles have a support blocker on them.
    blocked: list[int] = field(default_factory=list)
    #: This maps the painted triangles to their filaments.
    painted: dict[int, int] = field(default_factory=dict)
    filament: int | None = None
    #: This names an extension that its shape depends on, and that cannot be read.
    unread: str | None = None


class Item(NamedTuple):
    key: tuple[str, int]
    matrix: Floats
    is_printed: bool
    offset: int  #: This is where its tag starts in the document.


class Model:
    """An object's key is its document and its id."""

    def __init__(self, archive: Archive, name: str) -> None:
        self.name, self.scale = archive.key(name), 1.0
        self.objects: dict[int, Object] = {}
        self.items: list[Item] = []
        self.extras: dict[str, None] = {}  #: This lists what it holds besides triangles, in order.
        self._current = Object(False)
        self._prefixes: dict[str, str] = {}
        self._core = self._triangle = self._vertex = ""
        self._foreign_depth = 0
        self._parser = markup.new_parser(self._visit_root)
        self._parser.StartNamespaceDeclHandler = self._prefixes.setdefault
        markup.parse(self._parser, lambda: archive.open(name), name)

    def _visit_root(self, name: str, attributes: dict[str, str]) -> None:
        """The root's namespace is the core's, whichever version of it that is."""
        self._core = name.rpartition(" ")[0]
        self._triangle, self._vertex = (
            f"{self._core} {tag}".lstrip() for tag in ("triangle", "vertex")
        )
        self._parser.StartElementHandler = self._visit
        unit = attributes.get("unit", "millimeter").lower()
        if unit not in MILLIMETRES:
            raise InputError(f"its unit {unit!r} is not one that 3MF allows")
        self.scale = MILLIMETRES[unit]
        for prefix in attributes.get("requiredextensions", "").split():
            namespace = self._prefixes.get(prefix) or prefix
            if not any(known in namespace for known in _KNOWN_EXTENSIONS):
                raise InputError(f"it requires the 3MF extension {namespace}, which wayup lacks")

    def _visit(self, name: str, attributes: dict[str, str]) -> None:
        if name == self._triangle:
            if len(attributes) > 3:
                self._visit_marks(attributes)
            self._current.corners.extend(
                (int(attributes["v1"]), int(attributes["v2"]), int(attributes["v3"]))
            )
        elif name == self._vertex:
            words = attributes["x"], attributes["y"], attributes["z"]
            try:
                self._current.coordinates.extend(tuple(map(float, words)))
            except ValueError:
                self._current.coordinates.extend(text.to_floats(words))
        else:
            namespace, _, tag = name.rpartition(" ")
            if namespace == self._core:
                self._visit_structure(tag, attributes)
            else:
                self._enter_foreign(namespace, tag)

    def _visit_marks(self, attributes: dict[str, str]) -> None:
        triangle = len(self._current.corners) // 3
        for name, value in attributes.items():
            tag = name.rpartition(" ")[2]
            if tag in slicers.PAINTS and value:
                self.extras["painted marks"] = None
                if tag in slicers.SUPPORT_PAINTS and slicers.has_blocker(value):
                    self._current.blocked.append(triangle)
                elif tag in slicers.COLOUR_PAINTS:
                    self._current.painted[triangle] = slicers.painted_filament(value)

    def _visit_structure(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "object":
            is_part = attributes.get("type", "model") in ("model", "surface")
            self._current = self.objects[int(attributes["id"])] = Object(is_part)
            if attributes.get("name"):
                self.extras["names"] = None
        elif tag == "component":
            self._current.components.append(self._placement(attributes))
        elif tag == "item":
            is_printed = attributes.get("printable", "1").strip().lower() not in ("0", "false")
            self.items.append(
                Item(*self._placement(attributes), is_printed, self._parser.CurrentByteIndex)
            )
        elif tag in ("basematerials", "color"):
            self.extras["colours"] = None
        elif tag == "metadata":
            self.extras["metadata such as the title and the licence"] = None
            if attributes.get("name") in (*slicers.CURA_MODIFIERS, slicers.CURA_EXTRUDER):
                self._read_curas_setting(attributes["name"])
        elif tag == "build":  # What follows belongs to no object.
            self._current = Object(False)

    def _read_curas_setting(self, name: str) -> None:
        parser, words = self._parser, list[str]()

        def end(_: str) -> None:
            value = "".join(words).strip().lower()
            if name == slicers.CURA_EXTRUDER:
                self._current.filament = slicers.as_filament(value, 0)
            else:
                self._current.is_part &= value not in ("true", "1")
            parser.CharacterDataHandler = parser.EndElementHandler = None

        parser.CharacterDataHandler, parser.EndElementHandler = words.append, end

    def _enter_foreign(self, namespace: str, tag: str) -> None:
        """Everything within an element of another namespace is that extension's own."""
        if "/3dmanufacturing/" in namespace and tag in _UNREAD:
            self._current.unread = _UNREAD[tag]
        if "/3dmanufacturing/material/" in namespace:
            self.extras["colours"] = None
        self._foreign_depth = 1
        self._parser.StartElementHandler = lambda name, attributes: self._step_in_foreign(1)
        self._parser.EndElementHandler = lambda name: self._step_in_foreign(-1)

    def _step_in_foreign(self, step: int) -> None:
        self._foreign_depth += step
        if self._foreign_depth == 0:
            self._parser.StartElementHandler, self._parser.EndElementHandler = self._visit, None

    def _placement(self, attributes: dict[str, str]) -> Placement:
        matrix = np.eye(4)
        if words := attributes.get("transform", "").split():
            if len(words) != 12:
                raise InputError(f"a transform has {len(words)} numbers, not 12")
            matrix[:3] = text.to_floats(words).reshape(4, 3).T  # 3MF uses row vectors.
            matrix[:3, 3] *= self.scale
        return (Archive.key(attributes.get(_PATH, self.name)), int(attributes["objectid"])), matrix
