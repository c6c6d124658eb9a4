"""What a worker does for one request: the command line's work, on bytes in place of a path."""

from __future__ import annotations

import io
import json
import tempfile
import zipfile
from argparse import Namespace
from dataclasses import dataclass, field
from functools import partial
from http import HTTPStatus
from pathlib import Path

from ..._base.errors import WayupError
from ..._batch.batch import PartTask, to_rows
from ..._batch.workers import describe
from ..._milling.tools.libraries import load_tools
from ..._milling.tools.tool import Tool
from ..work import Outcome, work
from .limits import Refusal

#: A FreeCAD library is left out, since it names other files.
LIBRARY_SUFFIXES = (".tools", ".json", ".csv")
_MEDIA_TYPES = {".stl": "model/stl", ".3mf": "model/3mf"}


@dataclass(frozen=True)
class Reply:
    content: bytes
    media_type: str
    name: str | None = None  #: To save it under.
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Job:
    options: Namespace
    data: bytes
    library: tuple[str, bytes] | None = None  #: A tool library's name and content.

    def __call__(self) -> Reply:
        """The posed file or the pictures, if the options ask for them; and otherwise the rows."""
        options, (name,) = self.options, self.options.files
        if self.library:
            options.tools = _read_library(*self.library)
        task = PartTask(partial(work, options), options.unit, options.split)
        try:
            outcomes: list[Outcome] = task(name, self.data, options.threads)
        except Exception as error:
            is_theirs = isinstance(error, WayupError)
            status = (
                HTTPStatus.UNPROCESSABLE_ENTITY if is_theirs else HTTPStatus.INTERNAL_SERVER_ERROR
            )
            raise Refusal(status, describe(name, error)) from None

        if options.output:
            return _posed(name, Path(options.output).suffix, outcomes)
        if options.report:
            results = ", ".join(x.report[1].data for x in outcomes if x.report)
            return Reply(f'{{"results": [{results}]}}\n'.encode(), "application/json")
        rows = to_rows(name, [outcome.row for outcome in outcomes], options.split)
        lines = "".join(f"{json.dumps(row, allow_nan=False)}\n" for row in rows)
        return Reply(
            lines.encode(), "application/json" if len(rows) == 1 else "application/x-ndjson"
        )


def _posed(name: str, suffix: str, outcomes: list[Outcome]) -> Reply:
    """Several files, such as a plan's setups, go in a ZIP archive."""
    stem = Path(name).stem
    files = {f"{stem}{label}{suffix}": content for x in outcomes for label, content in x.models}
    notes = list(dict.fromkeys(note for x in outcomes for note in x.row.get("notes", ())))
    if len(files) == 1:
        ((own, content),) = files.items()
        return Reply(content, _MEDIA_TYPES[suffix], own, notes)
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for own, content in files.items():
            archive.writestr(own, content)
    return Reply(stream.getvalue(), "application/zip", f"{stem}.zip", notes)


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
