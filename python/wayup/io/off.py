"""Geomview's Object File Format, as text."""

from __future__ import annotations

import re

from .._base.errors import InputError
from . import text
from .geometry import Geometry
from .polygons import triangulate


def read(data: bytes) -> list[Geometry]:
    content = re.sub(r"#[^\n]*", "", text.decode(data))
    keyword = re.search(r"^[ \t]*(st)?c?n?off(?![a-z])", content, re.MULTILINE)
    rows = [
        words
        for line in content[keyword.end() if keyword else 0 :].split("\n")
        if (words := line.split())
    ]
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
    if any(len(row) < 3 for row in vertices) or list(map(len, polygons)) != sizes:
        raise InputError("a vertex or face has too few numbers")
    points = text.to_floats([word for row in vertices for word in row[:3]]).reshape(-1, 3)
    return [triangulate(points, text.to_ints([word for row in polygons for word in row]), sizes)]
