"""This tells the outputs of earlier runs from other files, so that only those are replaced.

An output whose name wayup chose carries a marker, in a place where its format allows a remark.
"""

from __future__ import annotations

import math
from pathlib import Path

import numpy as np

from .. import io
from .._base.errors import InputError

_MARKER = b"wayup output"
_STL_HEADER = _MARKER + b", in millimetres"
_PLY_COMMENT = b"comment " + _MARKER + b"\n"
_OBJ_COMMENT = b"# " + _MARKER + b"\n"
#: Every report has this in its head, so it needs no other marker.
_REPORT_TITLE = b" - wayup</title>"
#: A marker lies within this many bytes of the start of a file, or else at its very end.
_HEAD = 4096
_ZIP_END_RECORD = 22
#: Rotating a part, and rounding it to float32, changes its area by less than this fraction.
_SAME_AREA = 1e-4


def marked(suffix: str, content: bytes) -> bytes:
    """`content` is as wayup's own writers make it."""
    match suffix.lower():
        case ".stl":
            return _STL_HEADER + content[len(_STL_HEADER) :]
        case ".ply":
            return content.replace(b"element ", _PLY_COMMENT + b"element ", 1)
        case ".3mf" if not content.endswith(_MARKER):
            return _with_zip_comment(content)
        case ".obj" if not content.endswith(_OBJ_COMMENT):
            line_end = b"" if content.endswith((b"\n", b"\r")) else b"\n"
            return content + line_end + _OBJ_COMMENT
    return content


def _with_zip_comment(content: bytes) -> bytes:
    """A ZIP archive ends with a record whose last field is the length of the comment after it."""
    start = content.rfind(b"PK\5\6") + _ZIP_END_RECORD
    length = int.from_bytes(content[start - 2 : start], "little")
    if length != len(content) - start or length > _HEAD:
        return content
    return (
        content[: start - 2]
        + (length + len(_MARKER)).to_bytes(2, "little")
        + content[start:]
        + _MARKER
    )


def has_marker(path: Path) -> bool:
    with path.open("rb") as file:
        head = file.read(_HEAD)
        file.seek(max(0, path.stat().st_size - len(_OBJ_COMMENT)))
        tail = file.read()
    match path.suffix.lower():
        case ".stl":
            return head.startswith(_STL_HEADER)
        case ".ply":
            return _PLY_COMMENT in head
        case ".html" | ".htm":
            return _REPORT_TITLE in head
    return tail.endswith((_MARKER, _OBJ_COMMENT))


def is_same_part(path: Path, content: bytes) -> bool:
    """Say whether the file holds what `content` does, in any pose, as an unmarked output would."""
    try:
        (count, area), (new_count, new_area) = (_size(path, data) for data in (None, content))
    except InputError:
        return False
    return count == new_count and math.isclose(area, new_area, rel_tol=_SAME_AREA)


def _size(path: Path, data: bytes | None) -> tuple[tuple[int, int], float]:
    """Return the numbers of facets and of lone points, and the area."""
    whole = io.join(io.decode(path, data, None))
    faces = whole.indexed()
    if len(faces) and faces.max() >= len(whole.points):
        raise InputError("a facet names a vertex that the file lacks")
    a, b, c = whole.points[faces.T].astype(np.float64)
    with np.errstate(all="ignore"):
        area = float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2)
    return (len(faces), 0 if len(faces) else len(whole.points)), area
