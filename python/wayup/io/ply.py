"""This module reads and writes the Stanford polygon format: text, little-endian and big-endian."""

from __future__ import annotations

import re
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .._base.errors import InputError
from .._base.types import Floats, Ints
from . import limits, text
from .geometry import Geometry
from .origin import Origin
from .polygons import triangulate

_TYPES = {
    name: code
    for code, names in {
        "i1": ("char", "int8"),
        "u1": ("uchar", "uint8"),
        "i2": ("short", "int16"),
        "u2": ("ushort", "uint16"),
        "i4": ("int", "int32"),
        "u4": ("uint", "uint32"),
        "i8": ("int64",),
        "u8": ("uint64",),
        "f4": ("float", "float32"),
        "f8": ("double", "float64"),
    }.items()
    for name in names
}
_BYTE_ORDERS = {"ascii": "", "binary_little_endian": "<", "binary_big_endian": ">"}
#: A writer may leave this many blank bytes at the end.
_PADDING = 8

#: A column has a property's values, end to end, and how many belong to each row.
_Column = tuple[NDArray[Any], NDArray[Any]]


@dataclass
class _Element:
    name: str
    count: int
    #: Each has a name, the type of its length if it is a list, and the type of its values.
    properties: list[tuple[str, str | None, str]] = field(default_factory=list)


def read(data: bytes) -> list[Geometry]:
    if text.wide_encoding(data):
        data = text.decode(data).encode()
    end = re.search(rb"[\r\n][ \t]*end_header[ \t]*(\r\n|\r|\n|$)", data, re.IGNORECASE)
    if not end:
        raise InputError("it has no PLY header, or the header is cut short")
    elements, binary = _parse_header(text.decode(data[: end.start()]))
    counts = {element.name: element.count for element in elements}
    limits.require_declared(counts.get("vertex", 0), counts.get("face", 0))
    body = data[end.end() :]
    if not binary:
        # Text becomes a run of doubles, so that one reader serves all three forms.
        body = text.to_floats(text.decode(body).split()).tobytes()
    tables, offset = {}, 0
    for element in elements:
        tables[element.name], offset = _read_element(element, body, offset)
    if not binary and offset < len(body):
        raise InputError("it holds more numbers than its header declares")
    if binary and (len(body) - offset > _PADDING or body[offset:].strip(b"\0 \t\r\n\x1a")):
        raise InputError(
            f"its size does not match its header: {offset} bytes declared, but {len(body)} found"
        )
    vertex, face = tables.get("vertex", {}), tables.get("face", {})
    if not all(axis in vertex and (vertex[axis][1] == 1).all() for axis in "xyz"):
        raise InputError("its header declares no vertices with x, y and z")
    corners, sizes = face.get("vertex_indices") or face.get("vertex_index") or (np.empty(0), [])
    if "tristrips" in tables or (face and not len(sizes)):
        raise InputError("its faces are not lists of vertex_indices")
    if (corners != np.floor(corners)).any():
        raise InputError("a face's vertex number is not a whole number")
    points = np.column_stack([vertex[axis][0] for axis in "xyz"]).astype(np.float64)
    others = {*vertex, *face} - {"x", "y", "z", "nx", "ny", "nz", "vertex_indices", "vertex_index"}
    origin = Origin(extras=(f"properties ({', '.join(sorted(others))})",) if others else ())
    return [replace(triangulate(points, corners.astype(np.int64), sizes), origin=origin)]


def check_before_reading(start: bytes, size: int) -> None:
    """Refuse a file whose header is over the limits, from its first bytes."""
    counts = dict(re.findall(rb"(?m)^[ \t]*element[ \t]+(vertex|face)[ \t]+(\d{1,18})\s", start))
    limits.require_declared(int(counts.get(b"vertex", 0)), int(counts.get(b"face", 0)))


def _parse_header(header: str) -> tuple[list[_Element], bool]:
    elements: list[_Element] = []
    order = None
    for line in header.split("\n"):
        try:
            match line.split():
                case ["format", name, *_]:
                    order = _BYTE_ORDERS[name]
                case ["element", name, count] if count.isdecimal():
                    elements.append(_Element(name, int(count)))
                case ["property", *types, name] if order is not None:
                    codes = [order + _TYPES[t] for t in types if t != "list"]
                    codes = codes if order else ["f8"] * len(codes)
                    length = codes[-2] if "list" in types else None
                    elements[-1].properties.append((name, length, codes[-1]))
                case ["element" | "property", *_]:
                    raise ValueError
        except (KeyError, IndexError, ValueError):
            raise InputError(
                f"its header has a line that is not valid PLY: {line[:60]!r}"
            ) from None
    return elements, bool(order)


def _read_element(element: _Element, body: bytes, offset: int) -> tuple[dict[str, _Column], int]:
    if not element.count or not element.properties:
        return {}, offset
    first, end = _read_row(element, body, offset)
    # Rows usually all have the shape of the first, and can then be read at once.
    fields: list[Any] = []
    for i, ((_, length, code), values) in enumerate(zip(element.properties, first, strict=True)):
        if length:
            fields.append((f"n{i}", length))
        fields.append((f"v{i}", code, (len(values),)))
    names = [name for name, _, _ in element.properties]
    stop = offset + (end - offset) * element.count
    if stop <= len(body):
        table = np.frombuffer(body, np.dtype(fields), element.count, offset)
        lengths = [table[f[0]] for f in fields if f[0].startswith("n")]
        if all((column == column[0]).all() for column in lengths):
            return {
                name: (table[f"v{i}"].ravel(), np.full(element.count, len(first[i])))
                for i, name in enumerate(names)
            }, stop
    if element.count * len(names) > len(body) or not any(p[1] for p in element.properties):
        raise _cut_short(element)
    rows = []
    for _ in range(element.count):
        row, offset = _read_row(element, body, offset)
        rows.append(row)
    return {
        name: (np.concatenate(values), np.array(list(map(len, values))))
        for name, values in zip(names, zip(*rows, strict=True), strict=True)
    }, offset


def _read_row(element: _Element, body: bytes, offset: int) -> tuple[list[NDArray[Any]], int]:
    def take(code: str, count: float) -> NDArray[Any]:
        nonlocal offset
        if not 0 <= count * int(code[-1]) <= len(body) - offset or count != int(count):
            raise _cut_short(element)
        values = np.frombuffer(body, code, int(count), offset)
        offset += values.nbytes
        return values

    row = [take(code, take(n, 1).item() if n else 1) for _, n, code in element.properties]
    return row, offset


def _cut_short(element: _Element) -> InputError:
    return InputError(
        f"{element.count} {element.name} rows declared, but it is cut short or damaged"
    )


def write(vertices: Floats, faces: Ints) -> bytes:
    header = (
        f"ply\nformat binary_little_endian 1.0\nelement vertex {len(vertices)}\n"
        "property double x\nproperty double y\nproperty double z\n"
        f"element face {len(faces)}\nproperty list uchar int vertex_indices\nend_header\n"
    )
    records = np.empty(len(faces), [("size", "u1"), ("corners", "<i4", 3)])
    records["size"], records["corners"] = 3, faces
    return header.encode() + vertices.astype("<f8").tobytes() + records.tobytes()
