"""This carries out a request. Workers compute, and only this process prints and writes."""

from __future__ import annotations

import json
import sys
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING

from .._base import progress
from .._base.notes import ABOUT_THE_FILE, Note
from .._base.threads import core_count
from .._base.types import Row
from .._base.upward import call_report
from .._base.wording import counted, printable
from .._batch.lock import locked
from .._batch.results_file import ResultsFile
from .._batch.rows import Part, Parts, to_rows
from .._batch.tasks import JobTask
from .._batch.workers import run_anywhere
from .._jobs.options import Options
from .._jobs.run import Outcome
from ..report.messages import beside_the_text, relevant_warnings, with_remedy
from ..report.text import to_lines
from . import console
from .parser import Request
from .progress import ProgressBar

if TYPE_CHECKING:
    from concurrent.futures import Executor


def run(request: Request) -> int:
    """Return the exit status, which is 1 if any file failed."""
    if not (path := request.options.results_file):
        return _run(request, None)
    waiting = printable(f"wayup: waiting for another run, which is writing to {path}")
    with locked(path, partial(print, waiting, file=sys.stderr)):
        return _run(request, _results_file(request, path))


def _run(request: Request, results: ResultsFile | None) -> int:
    job, options, targets, _ = request
    paths, failed = results.to_do if results else targets.inputs, 0
    written: list[str] = []
    with ExitStack() as stack:
        bar = stack.enter_context(closing(ProgressBar(len(paths))))
        stack.callback(progress.listener.reset, progress.listener.set(bar.stage))
        interruption = stack.enter_context(progress.watching())
        executor = None
        if options.scheduler:
            from .._batch.cluster import connect

            executor = stack.enter_context(connect(options.scheduler, partial(_tell, bar)))
        if results:
            results.start()
            stack.callback(results.close)
        started = map(results.take, paths) if results else paths
        finished = stack.enter_context(closing(_work(request, started, len(paths), executor)))
        for done, (path, computed) in enumerate(finished, 1):
            if results and interruption.is_set():  # `--resume` would take it for finished.
                raise KeyboardInterrupt
            parts = targets.write(path, computed)
            rows = to_rows(path, parts, is_split=job.is_split)
            failed += isinstance(parts, Note)
            written += [name for row in rows for name in row.get("written", ())]
            if results:
                _record(results, rows, bar)
            _show(request, path, parts, rows, bar, is_repeat=job.together and done > 1)
            if interruption.is_set() and (done == len(paths) or not job.together):
                raise KeyboardInterrupt
            bar.files_done(done)
    if results:
        failures = f", of which {failed:,} failed" if failed else ""
        _tell(bar, f"added {counted(len(paths), 'file')} to {results.path}{failures}")
    if options.open is not None:
        console.open_written(written, options.open)
    return int(failed > 0)


def _results_file(request: Request, path: str) -> ResultsFile:
    job, options, targets, recorded = request
    results = ResultsFile(path, recorded, job, options, targets.inputs)
    targets.respect(results.outputs, results.replaceable)
    for cause, count in results.redone.items():
        print(f"wayup: redoing {counted(count, 'file')} {cause}", file=sys.stderr)
    return results


def _work(
    request: Request, paths: Iterable[str], count: int, executor: Executor | None
) -> Generator[tuple[str, Parts], None, None]:
    options = request.options
    has_rows = bool(options.json or options.results_file)
    task = JobTask(
        request.job,
        options.output,
        has_rows,
        to_text=None if has_rows else to_lines,
        to_report=_to_report if options.report else None,
        to_sheet=partial(call_report, "cam", "to_sheet") if options.cam else None,
    )
    if not request.job.together:
        workers = min(count, options.workers or options.threads or core_count())
        yield from run_anywhere(task, paths, executor, workers, options.threads)
    elif count:
        yield from task.together(list(paths), options.threads)


def _to_report(outcome: Outcome, title: str) -> bytes:
    from ..report.cards import to_document

    return to_document(outcome, title, with_remedy).as_report()


def _record(results: ResultsFile, rows: list[Row], bar: ProgressBar) -> None:
    was_held = results.is_held
    results.add(rows)
    if results.is_held and not was_held:
        _tell(bar, f"note: {results.path} is open in another program; rows wait until it is closed")


def _tell(bar: ProgressBar, message: str) -> None:
    bar.print([f"wayup: {message}"], sys.stderr)


def _show(
    request: Request, path: str, parts: Parts, rows: list[Row], bar: ProgressBar, *, is_repeat: bool
) -> None:
    """Print a file's messages and answers. A repeat is a further file of a part already shown."""
    job, options = request.job, request.options
    if isinstance(parts, Note):
        _tell(bar, f"error: {with_remedy(parts)}")
    else:
        told = set()
        for number, part in enumerate(parts, 1):
            name = f"{path}, part {number}" if job.is_split else path
            for message in _messages(job, path, name, part, is_repeat=is_repeat):
                if message not in told:
                    told.add(message)
                    _tell(bar, message)
            if not (options.json or options.results_file):
                bar.print([name, *_body(job, part, is_repeat=is_repeat), ""], sys.stdout)
    if options.json:
        bar.print([json.dumps(row, allow_nan=False) for row in rows], sys.stdout)


def _messages(job: Options, path: str, name: str, part: Part, *, is_repeat: bool) -> Iterator[str]:
    for warning in () if is_repeat else relevant_warnings(job, part.warnings):
        yield f"warning: {name}: {warning}"
    for note in beside_the_text(part.notes):
        is_about_the_file = note.code in ABOUT_THE_FILE
        if not (is_repeat and is_about_the_file):
            # With --each, a note names its own parts.
            yield f"note: {path if job.each or is_about_the_file else name}: {with_remedy(note)}"


def _body(job: Options, part: Part, *, is_repeat: bool) -> list[str]:
    lines = ["It is part of the above, and rotates with it."] if is_repeat else list(part.text)
    done = [f"Wrote {target}" for target in part.written]
    if part.repairs and job.command != "info":
        done.insert(0, f"Repaired: {'; '.join(part.repairs)}")
    if done:
        lines += ["", *done]
    return [f"  {line}".rstrip() for line in lines]
