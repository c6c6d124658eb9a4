"""This module reads STL, binary and text.

Stored normals are ignored, as the order of the corners decides.
"""

from __future__ import annotations

import re

import numpy as np

from .._base.errors import InputError
from .._base.notes import Note
from .._base.types import Floats, Ints
from . import limits, text
from .geometry import Geometry
from .origin import Origin

_HEADER = 84
_RECORD = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])
_CORNER = r"\s+vertex\s+(\S+)\s+(\S+)\s+(\S+)"


def read(data: bytes) -> list[Geometry]:
    declared = int.from_bytes(data[80:_HEADER], "little")
    found = (len(data) - _HEADER) // _RECORD.itemsize
    # Binary files often start with "solid" too, so the size decides first, and then the content.
    if declared != found and _is_text(data):
        return [_read_text(text.decode(data))]
    if found < 0:
        raise InputError(f"it is too short for an STL file ({len(data)} bytes)")
    notes: tuple[Note, ...] = ()
    if (
        declared == 0 < found
        and (len(data) - _HEADER) % _RECORD.itemsize == 0
        and any(data[_HEADER:])
    ):
        # A program that streams its facets may never go back to count them.
        declared = found
        notes = (Note("wrong-header", f"counted {found} facets, where the header has 0"),)
    surplus = data[_HEADER + declared * _RECORD.itemsize :] if found > declared else b""
    if found < declared or surplus.strip(b"\0 \t\r\n"):
        cause = "it is cut short" if found < declared else "its header is wrong"
        raise InputError(f"{declared} facets declared, but {found} found: {cause}, or not an STL")
    if declared == 0:
        raise InputError("it holds no facets")
    limits.require(declared, limits.FACETS, "facets")
    records = np.frombuffer(data, _RECORD, declared, _HEADER)
    corners = np.array(records["corners"], dtype=np.float32, order="C").reshape(-1, 3)
    is_coloured = (records["attribute"] != records["attribute"][0]).any()
    return [
        Geometry(
            corners, None, notes=notes, origin=Origin(extras=("colours",) if is_coloured else ())
        )
    ]


def check_before_reading(start: bytes, size: int) -> None:
    """Refuse a binary file that is over the limit, from its first bytes and its size."""
    declared = int.from_bytes(start[80:_HEADER], "little")
    found = (size - _HEADER) // _RECORD.itemsize
    if declared == found or not _is_text(start):
        limits.require(found, limits.FACETS, "facets")


def _is_text(data: bytes) -> bool:
    start = data[:4096]
    if encoding := text.wide_encoding(start):
        return "facet" in start.decode(encoding, errors="ignore").lower()
    return b"\0" not in start.rstrip(b"\0") or b"vertex" in start[80:].lower()


def _read_text(content: str) -> Geometry:
    # A solid's name may hold any word.
    body = re.sub(r"solid[^\n]*?(?=facet\s+normal|\n|$)", "", content)
    facets = re.findall(rf"outer\s+loop{_CORNER * 3}\s+endloop", body)
    started = max(len(re.findall(r"facet\s+normal|outer\s+loop", body)) // 2, body.count("endloop"))
    begun = len(re.findall(r"vertex\s+[-+.,\dni]", body))
    if not begun:
        raise InputError("it holds no facets: it is text, but not a text STL with a model in it")
    if started != len(facets) or begun != 3 * len(facets):
        raise InputError(
            f"only {len(facets)} of its {max(started, len(facets) + 1)} facets are whole, with "
            "three vertices of three numbers each: it is damaged or cut short"
        )
    if "endsolid" not in content and not body.rstrip().endswith("endfacet"):
        raise InputError(f"it is cut short after {len(facets)} facets")
    limits.require(len(facets), limits.FACETS, "facets")
    return Geometry(
        text.to_floats([word for facet in facets for word in facet]).reshape(-1, 3), None
    )


def write(vertices: Floats, faces: Ints) -> bytes:
    if np.abs(vertices).max() > float(np.finfo(np.float32).max):
        raise InputError("a coordinate is too large for STL's float32; write .ply or .obj")
    records = np.zeros(len(faces), _RECORD)
    records["corners"] = corners = vertices[faces]
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    lengths = np.linalg.norm(normals, axis=1, keepdims=True)
    records["normal"] = normals / np.where(lengths > 0, lengths, 1)
    return b"wayup, in millimetres".ljust(80) + len(faces).to_bytes(4, "little") + records.tobytes()
