"""This module reads geomview's Object File Format, as text."""

from __future__ import annotations

import re
from dataclasses import replace

from .._base.errors import InputError
from . import limits, text
from .geometry import Geometry
from .origin import Origin
from .polygons import triangulate


def read(data: bytes) -> list[Geometry]:
    content = re.sub(r"#[^\n]*", "", text.decode(data))
    keyword = re.search(r"^[ \t]*(?:st)?(c?)n?(4?)n?off(?![a-z])", content, re.MULTILINE)
    rows = [
        words
        for line in content[keyword.end() if keyword else 0 :].split("\n")
        if (words := line.split())
    ]
    is_coloured, is_homogeneous = (bool(keyword and keyword[k]) for k in (1, 2))
    # NOFF has normals, and nOFF states its dimension first. Case is lost, so the rows decide.
    if keyword and keyword[0].endswith("noff") and rows and len(rows[0]) in (1, 4):
        if (dimension := rows[0].pop(0)) != "3":
            raise InputError(f"its points have {dimension[:40]} dimensions, not 3")
        rows = [row for row in rows if row]
    width = 3 + is_homogeneous
    if (
        not rows
        or len(rows[0]) < 2
        or not all(re.fullmatch(r"[0-9]{1,18}", w) for w in rows[0][:2])
    ):
        raise InputError("it does not start with OFF and the counts of vertices and faces")
    vertex_count, face_count = int(rows[0][0]), int(rows[0][1])
    if len(rows) - 1 != vertex_count + face_count:
        raise InputError(
            f"{vertex_count} vertices and {face_count} faces declared, "
            f"but {len(rows) - 1} rows found"
        )
    vertices, faces = rows[1 : 1 + vertex_count], rows[1 + vertex_count :]
    sizes = text.to_ints([row[0] for row in faces]).tolist()
    # Colours and normals may follow on either kind of row.
    polygons = [row[1 : 1 + max(size, 0)] for row, size in zip(faces, sizes, strict=True)]
    if any(len(row) < width for row in vertices) or list(map(len, polygons)) != sizes:
        raise InputError("a vertex or face has too few numbers")
    points = text.to_floats([word for row in vertices for word in row[:width]]).reshape(-1, width)
    points = points[:, :3] / points[:, 3:] if is_homogeneous else points
    is_coloured |= any(len(row) > 1 + size for row, size in zip(faces, sizes, strict=True))
    whole = triangulate(points, text.to_ints([word for row in polygons for word in row]), sizes)
    return [replace(whole, origin=Origin(extras=("colours",) if is_coloured else ()))]


def check_before_reading(start: bytes, size: int) -> None:
    """Refuse a file whose header is over the limits, from its first bytes."""
    bare = re.sub(rb"#[^\r\n]*", b"", start)
    if counts := re.match(rb"\s*(?:ST)?C?N?OFF\s+(\d{1,18})[ \t]+(\d{1,18})\s", bare):
        limits.require_declared(int(counts[1]), int(counts[2]))
