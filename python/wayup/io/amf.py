"""This module reads the Additive Manufacturing File format, as XML or zipped, with PrusaSlicer's
additions.
"""

from __future__ import annotations

import io
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from .._base.errors import InputError
from .._base.notes import Note
from .._base.types import Floats
from . import markup, text
from .archive import Archive
from .geometry import MILLIMETRES, NEGATIVE_VOLUMES, Geometry, cut_by, join, left_out_notes
from .origin import Origin
from .scene import Piece, Placement, flatten

_EXTRAS = {
    "color": "colours",
    "material": "materials",
    "texture": "textures",
    "metadata": "metadata",
}


@dataclass
class _Node:
    """A node is an object, or a constellation of instances.

    Numbers stay as text until they are needed.
    """

    coordinates: list[str] = field(default_factory=list)
    volumes: list[list[str]] = field(default_factory=list)
    negatives: list[list[str]] = field(default_factory=list)
    instances: list[dict[str, str]] = field(default_factory=list)

    @property
    def printed_instances(self) -> list[dict[str, str]]:
        return [x for x in self.instances if x.get("printable", "1") not in ("0", "false")]


class _Document:
    def __init__(self, data: bytes) -> None:
        self.nodes: dict[str, _Node] = {}
        self.extras: dict[str, None] = {}
        self.scale, self.left_out, self.is_curved, self._is_prusa = 1.0, 0, False, False
        self._node, self._fields, self._text, self._kind = _Node(), dict[str, str](), "", ""
        self._corners: list[str] = []
        self._is_printed, self._is_negative = True, False
        parser = markup.new_parser(self._start)
        parser.EndElementHandler, parser.CharacterDataHandler = self._end, self._add_text
        parser.buffer_text = True
        if not data.startswith(b"PK"):
            markup.parse(parser, lambda: markup.in_unicode(io.BytesIO(data)), "it")
            return
        archive = Archive(data)
        names = [name for name in archive.names if name.endswith(".amf")] or archive.names[:1]
        if not names:
            raise InputError("it is an empty archive")
        markup.parse(parser, lambda: markup.in_unicode(archive.open(names[0])), names[0])

    def _add_text(self, more: str) -> None:
        self._text += more

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        tag, self._text = name.rpartition(" ")[2], ""
        if tag in ("vertex", "triangle", "instance"):
            self._fields = dict(attributes)
        elif tag in ("object", "constellation"):
            self._node = self.nodes[f"{tag} {attributes['id'].strip()}"] = _Node()
        elif tag == "volume":
            self._corners, self._is_printed = [], attributes.get("type", "object") == "object"
            self._is_negative = False
        elif tag == "amf":
            unit = attributes.get("unit", "millimeter").lower().replace("feet", "foot")
            if unit not in MILLIMETRES:
                raise InputError(f"its unit {unit!r} is not one that AMF allows")
            self.scale = MILLIMETRES[unit]
        elif tag in _EXTRAS:
            self.extras[_EXTRAS[tag]], self._kind = None, attributes.get("type", "")
        self.is_curved |= tag in ("normal", "edge")

    def _end(self, name: str) -> None:
        tag, value = name.rpartition(" ")[2], self._text.strip()
        if tag == "vertex":
            self._node.coordinates += [self._fields[axis] for axis in "xyz"]
        elif tag == "triangle":
            self._corners += [self._fields[corner] for corner in ("v1", "v2", "v3")]
        elif tag == "instance":
            self._node.instances.append(self._fields | {"objectid": self._fields["objectid"]})
        elif tag == "volume":
            if self._corners and (self._is_printed or self._is_negative):
                kept = self._node.negatives if self._is_negative else self._node.volumes
                kept.append(self._corners)
            self.left_out += not self._is_printed
        elif tag == "metadata":
            self._is_prusa |= self._kind == "slic3rpe_amf_version"
            self._is_negative |= (self._kind, value) == ("slic3r.volume_type", "NegativeVolume")
            is_modifier = self._kind == "slic3r.volume_type" and value != "ModelPart"
            self._is_printed &= not (is_modifier or (self._kind, value) == ("slic3r.modifier", "1"))
        else:
            self._fields[tag] = value

    def roots(self) -> list[Placement]:
        """Return the instances of the outermost constellations, and the unplaced objects."""
        used = {self._target(x) for node in self.nodes.values() for x in node.instances}
        outermost = [key for key in self.nodes if key not in used]
        return [
            root
            for key in outermost
            for root in (self.expand(key)[1] if self.nodes[key].instances else [(key, np.eye(4))])
        ]

    def expand(self, key: str) -> tuple[list[Piece], list[Placement]]:
        corners = [corner for volume in self.nodes[key].volumes for corner in volume]
        return self._expand(key, [corners])

    def expand_negative(self, key: str) -> tuple[list[Piece], list[Placement]]:
        return self._expand(key, self.nodes[key].negatives)

    def _expand(self, key: str, volumes: list[list[str]]) -> tuple[list[Piece], list[Placement]]:
        node = self.nodes[key]
        points = text.to_floats(node.coordinates).reshape(-1, 3) * self.scale
        pieces = [
            Piece(points, text.to_ints(volume).reshape(-1, 3)) for volume in volumes if volume
        ]
        return pieces, [(self._target(x), self._matrix(x)) for x in node.printed_instances]

    def nodes_within(self, key: str) -> Iterator[_Node]:
        """Once for each time that it is placed, in the order in which `flatten` places them."""
        yield self.nodes[key]
        for instance in self.nodes[key].printed_instances:
            yield from self.nodes_within(self._target(instance))

    def _target(self, instance: dict[str, str]) -> str:
        number = instance["objectid"].strip()
        for key in (f"object {number}", f"constellation {number}"):
            if key in self.nodes:
                return key
        raise InputError(f"it refers to object {number[:40]}, which it lacks")

    def _matrix(self, instance: dict[str, str]) -> Floats:
        def numbers(prefix: str, default: str) -> Floats:
            return text.to_floats([instance.get(prefix + axis) or default for axis in "xyz"])

        matrix = np.diag([*numbers("scale", "1") * numbers("mirror", "1"), 1])
        # The standard has degrees, but PrusaSlicer writes radians.
        angles = numbers("r", "0") if self._is_prusa else np.radians(numbers("r", "0"))
        for axis, (cosine, sine) in enumerate(zip(np.cos(angles), np.sin(angles), strict=True)):
            plane = [(axis + 1) % 3, (axis + 2) % 3]
            matrix[plane] = np.array([[cosine, -sine], [sine, cosine]]) @ matrix[plane]
        matrix[:3, 3] = numbers("delta", "0") * self.scale
        return matrix


def read(data: bytes) -> list[Geometry]:
    document = _Document(data)
    roots = document.roots()
    placed = flatten(roots, document.expand)
    if has_negative := any(node.negatives for node in document.nodes.values()):
        document.extras[NEGATIVE_VOLUMES] = None
        placed = _with_negatives(document, roots, placed)
    caveats = (Note("partly-read", "the file has curved triangles, which were read as flat"),)
    return [
        replace(
            join(pieces),
            notes=left_out_notes(document.left_out, has_negative=has_negative),
            caveats=caveats if document.is_curved else (),
            origin=Origin(extras=tuple(document.extras), has_unit=True),
        )
        for pieces in placed
        if pieces
    ]


def _with_negatives(
    document: _Document, roots: list[Placement], placed: list[list[Geometry]]
) -> list[list[Geometry]]:
    """Each placed object gets its own negative volumes, however deep its constellations nest."""
    keys = itertools.count(1)
    objects = itertools.chain.from_iterable(placed)
    volumes = itertools.chain.from_iterable(
        flatten(roots, document.expand_negative, may_be_empty=True)
    )
    cut: list[list[Geometry]] = []
    for root, _ in roots:
        cut.append([])
        for node in document.nodes_within(root):
            own = list(itertools.islice(volumes, len(node.negatives)))
            if node.volumes:
                cut[-1].append(cut_by(next(objects), own, next(keys)))
    return cut
