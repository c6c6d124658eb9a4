"""This is what a worker does for one request: a command's task, on bytes in place of a path."""

from __future__ import annotations

import io
import json
import tempfile
import zipfile
from dataclasses import dataclass, field, replace
from http import HTTPStatus
from pathlib import Path
from typing import Protocol

from .._base.errors import WayupError
from .._base.notes import Note, without_repeats
from .._batch.rows import Part, to_rows
from .._batch.tasks import JobTask
from .._batch.workers import describe
from .._jobs.run import Outcome
from .._jobs.setups import SetupsOptions
from .._jobs.tool_libraries import load_tools
from .._milling.tools.tool import Tool
from ..report.cam import to_sheet
from ..report.cards import to_document
from ..report.messages import beside_the_text
from .limits import Refusal
from .query import CAM, Query

#: A FreeCAD library is left out, since it names other files.
LIBRARY_SUFFIXES = (".tools", ".json", ".csv")
_MEDIA_TYPES = {".stl": "model/stl", ".3mf": "model/3mf", ".step": "model/step"}


@dataclass(frozen=True)
class Reply:
    content: bytes
    media_type: str
    name: str | None = None  #: A file should be saved under this.
    notes: list[Note] = field(default_factory=list)
    codes: list[str] = field(default_factory=list)  #: These are the codes of the file's rows.


class Work(Protocol):
    """This is sent to a worker, so it can be pickled."""

    @property
    def name(self) -> str: ...
    def __call__(self) -> Reply: ...


@dataclass(frozen=True)
class Job:
    query: Query
    data: bytes
    is_for_the_page: bool = False
    library: tuple[str, bytes] | None = None  #: This is a tool library's name and content.

    @property
    def name(self) -> str:
        return self.query.name

    def __call__(self) -> Reply:
        """Reply with the pictures for the page, with the posed file, or else with the rows."""
        options, name, suffix, threads = self.query
        if self.library and isinstance(options, SetupsOptions):
            options = replace(options, tools=_read_library(*self.library))
        if self.is_for_the_page:
            task = JobTask(options, has_rows=False, to_report=_to_pictures)
        elif suffix == f".{CAM}":
            task = JobTask(options, to_sheet=to_sheet)
        else:
            task = JobTask(options, suffix and f"posed{suffix}", has_rows=not suffix)
        try:
            parts = task(name, self.data, threads)
        except Exception as error:
            raise refusal_for(name, error) from None

        if self.is_for_the_page:
            results = b", ".join(part.report[1] for part in parts if part.report)
            return Reply(b'{"results": [' + results + b"]}\n", "application/json")
        if suffix:
            return _posed(name, suffix, parts)
        rows = to_rows(name, parts, is_split=options.is_split)
        lines = "".join(f"{json.dumps(row, allow_nan=False)}\n" for row in rows)
        return Reply(
            lines.encode(), "application/json" if len(rows) == 1 else "application/x-ndjson"
        )


def refusal_for(name: str, error: Exception) -> Refusal:
    is_theirs = isinstance(error, WayupError)
    status = HTTPStatus.UNPROCESSABLE_ENTITY if is_theirs else HTTPStatus.INTERNAL_SERVER_ERROR
    return Refusal(status, describe(name, error), name)


def _to_pictures(outcome: Outcome, title: str) -> bytes:
    return to_document(outcome, title).data.encode()


def _posed(name: str, suffix: str, parts: list[Part]) -> Reply:
    stem = Path(name).stem
    files = {f"{stem}{label}{suffix}": content for x in parts for label, content in x.models}
    for label, folder in (part.cam for part in parts if part.cam):
        files |= {f"{stem}{label}/{x}" if label else x: content for x, content in folder.items()}
    notes = beside_the_text(without_repeats(note for part in parts for note in part.notes))
    rows = to_rows(name, parts, is_split=False)
    codes = list(dict.fromkeys(code for row in rows for code in row["codes"]))
    return as_files(stem, files, notes, codes)


def as_files(stem: str, files: dict[str, bytes], notes: list[Note], codes: list[str]) -> Reply:
    """Several files, such as a plan's setups, go in a ZIP archive."""
    if len(files) == 1:
        ((own, content),) = files.items()
        return Reply(content, _MEDIA_TYPES[Path(own).suffix], own, notes, codes)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for own, content in files.items():
            archive.writestr(own, content)
    return Reply(stream.getvalue(), "application/zip", f"{stem}.zip", notes, codes)


def _read_library(name: str, content: bytes) -> list[Tool]:
    if (suffix := Path(name).suffix.lower()) not in LIBRARY_SUFFIXES:
        message = (
            f"{name}: here, a tool library's name ends in one of {', '.join(LIBRARY_SUFFIXES)}"
        )
        raise Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, message)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, f"library{suffix}")).write_bytes(content)
        try:
            return load_tools(path)
        except WayupError as error:
            message = str(error).replace(str(path), name)
            raise Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, message) from None
