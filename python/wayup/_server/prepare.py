"""This answers a request to prepare one model, one project or a ZIP archive of them."""

from __future__ import annotations

import json
from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from .. import io
from .._base.errors import InputError
from .._base.notes import Note, reworded
from .._batch.options import RunOptions
from .._jobs.flags import flags_of, from_text
from .._jobs.prepare.job import SUFFIX, Job, files_of, row_of
from .._jobs.prepare.options import PrepareOptions
from .._jobs.prepare.run import run_job
from .._jobs.prepare.sources import ARCHIVE, Source, models_in_archive
from .._project.printer import Printer, read_printer
from ..io.archive import Archive
from .query import Route, bad_request, file_name, split_query
from .work import Reply, as_files, refusal_for

ROUTE = Route(
    "prepare",
    {name: flag for name, flag in flags_of(PrepareOptions).items() if flag.over_http}
    | {"threads": flags_of(RunOptions)["threads"]},
    ("3mf",),
    "the project, or a ZIP archive with one for each plate",
    {"printer": "the member of the ZIP archive that has the printer's settings"},
)
_EMPTY = "every part was left out"


@dataclass(frozen=True)
class Preparation:
    """`printer` is the name of a member of the archive, and never that of a file on the server."""

    options: PrepareOptions
    name: str
    printer: str
    is_written: bool
    threads: int | None
    data: bytes = b""

    def __call__(self) -> Reply:
        try:
            job = run_job(
                replace(self.options, printer=self._printer()), self._read(), self.threads
            )
            if not job.plates:
                raise next((InputError(x.error) for x in job.parts if x.error), InputError(_EMPTY))
            if self.is_written:
                return self._project(job)
        except Exception as error:
            raise refusal_for(self.name, error) from None
        return Reply(f"{json.dumps(row_of(job), allow_nan=False)}\n".encode(), "application/json")

    def _read(self) -> list[Source]:
        if Path(self.name).suffix.lower() == ARCHIVE:
            return models_in_archive(self.name, self.data, but=self.printer)
        return [Source(self.name, self.data)]

    def _printer(self) -> Printer | None:
        if not self.printer:
            return None
        with io.naming(f"{self.name}/{self.printer}"):
            return read_printer(
                self.printer, Archive(self.data, "a ZIP archive").read(self.printer)
            )

    def _project(self, job: Job) -> Reply:
        stem = f"{Path(self.name).stem}-job"
        notes: list[Note] = [part.error for part in job.parts if part.error]
        notes += job.notes
        notes += (reworded(x, f"{part.name}: {x}") for part in job.parts for x in part.notes)
        codes = list[str](dict.fromkeys(note.code for note in notes))
        return as_files(stem, files_of(job, stem + SUFFIX), list(dict.fromkeys(notes)), codes)


def read_preparation(query: Iterable[tuple[str, str]]) -> Preparation:
    own, given = split_query(ROUTE, query)
    name = file_name(own["name"])
    if own["printer"] and Path(name).suffix.lower() != ARCHIVE:
        raise bad_request("printer names a member of a ZIP archive, so send the files in one")
    try:
        options, run = from_text(PrepareOptions, given), from_text(RunOptions, given)
    except InputError as error:
        raise bad_request(str(error)) from None
    return Preparation(options, name, own["printer"], bool(own["output"]), run.threads)
