"""This module moves a 3MF file's build items, and drops the thumbnails that show their old places.

Every other byte of every member stays as it was.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from .._base.errors import InputError
from .._base.notes import Note
from .._base.types import Floats
from . import markup, slicers, text
from .archive import Archive
from .origin import Origin
from .threemf import find_root, transform_text

_ATTRIBUTE = r"""\s+([^\s=/>]+)\s*=\s*("[^"]*"|'[^']*')"""
_TAG = re.compile(rf"<[^\s/>]+((?:{_ATTRIBUTE})*)\s*/?>")
#: A motion this near to none is rounding, in setting a part on a bed that it already rests on.
_NO_MOTION = 1e-9
#: Any ordinary tag fits in this many bytes.
_FIRST_WINDOW = 1024
_NAMING_THUMBNAILS = ("_rels/.rels", "[Content_Types].xml", slicers.BAMBU_OBJECTS)


def rewrite(origin: Origin, motions: Sequence[Floats]) -> tuple[bytes, list[Note]]:
    """Return the file with a motion applied to each of `origin.items`, and what the user should
    check.
    """
    assert origin.content is not None
    archive, changes = Archive(origin.content), {}
    for (offset, matrix), motion in zip(origin.items, motions, strict=True):
        if np.abs(motion - np.eye(4)).max() > _NO_MOTION:
            changes[offset] = transform_text(motion @ matrix, origin.scale)
    if not changes:
        return origin.content, []
    root = find_root(archive)
    content = archive.replacing(
        _without_thumbnails(archive) | {root: _edited(archive, root, changes)}
    )
    notes = []
    if stale := slicers.made_for_one_pose(archive):
        text = f"kept, but made for the old pose, so check in the slicer: {', '.join(stale)}"
        notes.append(Note("made-for-old-pose", text))
    return content, notes


def _without_thumbnails(archive: Archive) -> dict[str, Iterable[bytes] | None]:
    """Return the changes that leave them out, with the tags that name them.

    A slicer draws new ones when it next saves the project.
    """
    changes: dict[str, Iterable[bytes] | None] = dict.fromkeys(slicers.thumbnails(archive))
    names = "|".join(map(re.escape, changes))
    naming = rf"""<(?:Relationship|metadata|Override)\s[^<>]*["']/?(?:{names})["'][^<>]*/>"""
    for member in _NAMING_THUMBNAILS if changes else ():
        kept, count = re.subn(naming, "", archive.read_text(member), flags=re.IGNORECASE)
        if count:
            changes[member] = [kept.encode()]
    return changes


def _edited(archive: Archive, name: str, transforms: dict[int, str]) -> Iterator[bytes]:
    """Yield the document in chunks, with a new transform in the tag at each offset."""
    with archive.open(name) as stream:
        pending, position = stream.read(markup.CHUNK), 0
        encoding = text.wide_encoding(pending) or "latin-1"
        if encoding == "utf-16":
            encoding += "-le" if pending[0] == 0xFF else "-be"
        for offset, transform in sorted(transforms.items()):
            # Pass on what comes before the tag.
            while position + len(pending) <= offset:
                yield pending
                position, pending = position + len(pending), stream.read(markup.CHUNK)
            yield pending[: offset - position]
            position, pending = offset, pending[offset - position :]

            # Read on until all of it is at hand.
            window = _FIRST_WINDOW
            while not (tag := _TAG.match(pending[:window].decode(encoding, errors="ignore"))):
                if window >= len(pending):
                    if not (more := stream.read(markup.CHUNK)):
                        raise InputError(f"a build item in {name} cannot be found again")
                    pending += more
                window *= 2
            yield _with_transform(tag, transform).encode(encoding)
            length = len(tag[0].encode(encoding))
            position, pending = position + length, pending[length:]
        yield pending
        yield from iter(lambda: stream.read(markup.CHUNK), b"")


def _with_transform(tag: re.Match[str], transform: str) -> str:
    start = end = tag.end(1)
    for attribute in re.finditer(_ATTRIBUTE, tag[1]):
        if attribute[1] == "transform":
            start, end = (tag.start(1) + place for place in attribute.span())
    return f'{tag[0][:start]} transform="{transform}"{tag[0][end:]}'
