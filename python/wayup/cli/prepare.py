"""This carries out `wayup prepare`, which makes one answer of all its files."""

from __future__ import annotations

import json
import sys
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from .._base import progress
from .._base.blocks import as_lines
from .._base.errors import InputError
from .._batch.options import RunOptions
from .._jobs.flags import Flag, flags_of, from_text
from .._jobs.prepare.job import SUFFIX, Job, require_project_name, row_of
from .._jobs.prepare.options import PrepareOptions
from .._jobs.prepare.run import find_sources, run_job
from ..report.job_text import describe_job
from ..report.messages import warnings_for, with_remedy
from . import console
from .progress import ProgressBar

_OWN_HELP = {
    "output": f"write the project to this {SUFFIX} file, or one for each plate if it must",
    "open": "start your slicer, or this program, on the project",
    "json": "print the job as one JSON object",
}


class PrepareRequest(NamedTuple):
    job: PrepareOptions
    options: RunOptions


def flags() -> list[Flag]:
    of_a_run = flags_of(RunOptions)
    taken = (of_a_run[name] for name in (*_OWN_HELP, "overwrite", "threads"))
    reworded = (replace(flag, help=_OWN_HELP.get(flag.name, flag.help)) for flag in taken)
    return [*reworded, *flags_of(PrepareOptions).values()]


def read_request(given: list[tuple[str, str]], files: list[str]) -> PrepareRequest:
    options = from_text(RunOptions, given, files=files)
    if options.output is not None:
        try:
            require_project_name(options.output)
        except InputError as error:
            raise InputError(f"-o: {error}, not {options.output!r}") from None
    return PrepareRequest(from_text(PrepareOptions, given), options)


def run_prepare(request: PrepareRequest) -> int:
    """Return the exit status, which is 1 if any part was left out."""
    options, output = request.options, request.options.output
    with closing(ProgressBar(1)) as bar:
        token = progress.listener.set(bar.stage)
        try:
            job = run_job(request.job, find_sources(request.job, options.files), options.threads)
        finally:
            progress.listener.reset(token)
        bar.print(_messages(job), sys.stderr)
        if output is None and options.open is not None:
            import tempfile

            # The slicer reads the file after this program has ended, so the folder must stay.
            output = str(Path(tempfile.mkdtemp(prefix="wayup-"), f"job{SUFFIX}"))
        written = job.save(output, overwrite=options.overwrite) if output and job.plates else []
        if options.json:
            bar.print([json.dumps(row_of(job) | {"written": written}, allow_nan=False)], sys.stdout)
        else:
            done = [f"Wrote {name}" for name in written] or [f"Add -o job{SUFFIX} to write it."]
            bar.print([*as_lines(describe_job(job)), *(["", *done] * bool(job.plates))], sys.stdout)
    if options.open is not None and written:
        console.open_written(written[:1], options.open)
    return int(any(part.error for part in job.parts))


def _messages(job: Job) -> list[str]:
    kind = "fdm" if job.millilitres is None else "resin"
    lines = []
    for part in job.parts:
        lines += [f"error: {with_remedy(part.error)}"] if part.error else []
        lines += (f"note: {part.name}: {with_remedy(x)}" for x in warnings_for(kind, part.notes))
    lines += (f"note: {with_remedy(note)}" for note in job.notes if job.plates)
    return [f"wayup: {line}" for line in dict.fromkeys(lines)]
