"""This tells the outputs of earlier runs from other files, so that only those are replaced.

An output whose name wayup chose carries a marker, in a place where its format allows a remark.
If a row of a results file points to it, the marker also has a tag, which stands for its source.
"""

from __future__ import annotations

import hashlib
import math
import re
from pathlib import Path

import numpy as np

from .._base.errors import InputError
from . import STEP_SUFFIXES, decode, join
from .paths import relative

_MARKER = b"wayup output"
_STL_HEADER = _MARKER + b", in millimetres"
#: A tag has this many hexadecimal digits.
_TAG_DIGITS = 12
_TAG = rb"(?P<tag> of [0-9a-f]{%d})?" % _TAG_DIGITS
#: Every project that `prepare` writes has this tag.
JOB = b" of " + b"0" * _TAG_DIGITS
_AT_THE_END = re.compile(rb"(?:# |<!-- )?%b%b(?: -->)?\n?\Z" % (_MARKER, _TAG))
_IN_STEP = re.compile(rb"\n/\* %b%b \*/" % (_MARKER, _TAG))
_FORMS = dict.fromkeys(STEP_SUFFIXES, _IN_STEP) | {
    ".stl": re.compile(rb"\A" + _STL_HEADER + _TAG),
    ".ply": re.compile(rb"comment %b%b\n" % (_MARKER, _TAG)),
}
#: Every report has this in its head, so it needs a marker only for a tag.
_REPORT_TITLE = b" - wayup</title>"
#: JSON has no place for a marker, so a plan is known by how it starts and ends.
_PLAN = re.compile(rb'(?s)\{"file": .*"setups": \[.*"version": "[^"]+"\}\n')
#: A marker lies within this many bytes of the start of a file, or else this many of its end.
_HEAD, _TAIL = 4096, 64
_ZIP_END_RECORD = 22
#: Rotating a part, and rounding it to float32, changes its area by less than this fraction.
_SAME_AREA = 1e-4


def tag_for(target: Path, source: str) -> bytes:
    """Return the tag of a source. It stays the same if a job's whole folder is moved."""
    way = relative(source, target.parent).encode(errors="backslashreplace")
    return b" of " + hashlib.sha256(way).hexdigest()[:_TAG_DIGITS].encode()


def marked(suffix: str, content: bytes, tag: bytes = b"") -> bytes:
    """`content` is as wayup's own writers make it. It may end with its source's own marker."""
    marker, old = _MARKER + tag, _AT_THE_END.search(content[-_TAIL:])
    bare = content.removesuffix(old[0]) if old else content
    match suffix.lower():
        case ".stl":
            return _STL_HEADER + tag + content[len(_STL_HEADER + tag) :]
        case ".ply":
            return content.replace(b"element ", b"comment %b\nelement " % marker, 1)
        case ".3mf":
            return _with_zip_comment(bare, marker) or content
        case ".step" | ".stp":
            comment = b"HEADER;\n/* %b */" % marker
            return _IN_STEP.sub(b"", content, 1).replace(b"HEADER;", comment, 1)
        case ".json":
            return content
        case ".obj":
            line_end = b"" if bare.endswith((b"\n", b"\r")) else b"\n"
            return b"%b%b# %b\n" % (bare, line_end, marker)
    return b"%b<!-- %b -->\n" % (content, marker) if tag else content


def _with_zip_comment(content: bytes, marker: bytes) -> bytes | None:
    """A ZIP archive ends with a record whose last field is the length of the comment after it."""
    start = content.rfind(b"PK\5\6") + _ZIP_END_RECORD
    if len(comment := content[start:] + marker) > _HEAD:
        return None
    return content[: start - 2] + len(comment).to_bytes(2, "little") + comment


def tag_in(path: Path) -> bytes | None:
    """Return the tag of a file's marker, which may be empty. With no marker, return None."""
    with path.open("rb") as file:
        head = file.read(_HEAD)
        file.seek(max(0, path.stat().st_size - _TAIL))
        tail = file.read()
    suffix = path.suffix.lower()
    if found := _FORMS[suffix].search(head) if suffix in _FORMS else _AT_THE_END.search(tail):
        return found["tag"] or b""
    if suffix == ".json":
        return b"" if _PLAN.fullmatch(head + tail) else None
    return b"" if suffix in (".html", ".htm") and _REPORT_TITLE in head else None


def is_another_s(path: Path, source: str) -> bool:
    """Say whether a row of some results file points to this output, for another source."""
    return path.is_file() and tag_in(path) not in (None, b"", tag_for(path, source))


def is_same_part(path: Path, content: bytes) -> bool:
    """Say whether the file holds what `content` does, in any pose, as an unmarked output would."""
    try:
        (count, area), (new_count, new_area) = (_size(path, data) for data in (None, content))
    except InputError:
        return False
    return count == new_count and math.isclose(area, new_area, rel_tol=_SAME_AREA)


def _size(path: Path, data: bytes | None) -> tuple[tuple[int, int], float]:
    """Return the numbers of facets and of lone points, and the area."""
    whole = join(decode(path, data, None))
    faces = whole.indexed()
    if len(faces) and faces.max() >= len(whole.points):
        raise InputError("a facet names a vertex that the file lacks")
    a, b, c = whole.points[faces.T].astype(np.float64)
    with np.errstate(all="ignore"):
        area = float(np.linalg.norm(np.cross(b - a, c - a), axis=1).sum() / 2)
    return (len(faces), 0 if len(faces) else len(whole.points)), area
