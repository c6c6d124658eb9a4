"""This finds the models in what the user gave: files, folders, ZIP archives and meshes.

An archive is read in memory and never unpacked, so the names in it are only names.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path, PurePosixPath

from ... import io
from ..._base.errors import WayupError, note_of
from ..._base.notes import Note
from ..._mesh.mesh import Mesh, shape_of
from ..._mesh.mesh_like import as_mesh
from ...io import output_marker
from ...io.archive import Archive
from ...io.folders import expand
from ...io.paths import identity

ARCHIVE = ".zip"


@dataclass(frozen=True)
class Source:
    """This is one model file. It has its `data` if that is in memory, or is a `mesh` already.

    Attributes:
        path: As an error should name it.
        error: Why it cannot be read, if that is known already.
        is_in_a_kit: Whether it was found in a folder or an archive, and not named by the user.
    """

    path: str
    data: bytes | None = None
    mesh: Mesh | None = None
    error: Note | None = None
    is_in_a_kit: bool = False
    archive: str | None = None

    @property
    def on_disk(self) -> str:
        return self.archive or self.path


def sources_in(given: Iterable[object], passed_over: Iterable[str]) -> list[Source]:
    """`passed_over` are files, such as the printer's, that are no models if a folder has them."""
    others, seen, found = set(map(identity, passed_over)), set[object](), list[Source]()
    for number, own in enumerate(given, 1):
        if not isinstance(own, str | os.PathLike):
            mesh = as_mesh(own)
            found.append(Source(shape_of(mesh).repaired.origin.path or f"part {number}", mesh=mesh))
            continue
        paths = list(expand([own], io.MESH_SUFFIXES))
        if is_folder := paths != [os.fspath(own)]:
            paths = [x for x in paths if identity(x) not in others and not _is_a_job(x)]
            paths = paths or [os.fspath(own)]
        files = [
            Source(path, is_in_a_kit=is_folder) for path in paths if identity(path) not in seen
        ]
        seen.update(map(identity, paths))
        for source in files:
            is_archive = Path(source.path).suffix.lower() == ARCHIVE
            found += models_in_archive(source.path) if is_archive else [source]
    return found


def _is_a_job(path: str) -> bool:
    with suppress(OSError):
        return output_marker.tag_in(Path(path)) == output_marker.JOB
    return False


def models_in_archive(path: str, data: bytes | None = None, but: str = "") -> list[Source]:
    """Return its models in the order of their names, `but` for the member of that name."""
    try:
        with io.naming(path):
            archive = Archive(io.read_file(path) if data is None else data, "a ZIP archive")
    except WayupError as error:
        return [Source(path, error=note_of(error))]
    spelt = {f"{path}/{x}".replace("\\", "/"): x for x in archive.spellings if _is_a_model(x, but)}
    found = []
    for source in (Source(x, archive=path, is_in_a_kit=True) for x in sorted(spelt)):
        try:
            with io.naming(source.path):
                found.append(replace(source, data=archive.read(spelt[source.path])))
        except WayupError as error:
            found.append(replace(source, error=note_of(error)))
    return found or [Source(path, error=Note("bad-file", f"{path}: it has no models in it"))]


def _is_a_model(member: str, but: str) -> bool:
    """macOS adds a hidden file beside each real one."""
    path = PurePosixPath(member.replace("\\", "/"))
    is_hidden = any(x == "__MACOSX" or (x[0] == "." and x != "..") for x in path.parts)
    is_model = path.suffix.lower() in io.MESH_SUFFIXES
    return is_model and not is_hidden and Archive.key(member) != Archive.key(but)
