"""Carrying out a request: workers compute, and this process alone prints and writes."""

from __future__ import annotations

import json
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import io
from .._base import progress
from .._base.blocks import as_lines
from .._base.errors import WayupError
from .._base.threads import core_count
from .._base.types import Row
from .._base.wording import counted, printable
from .._batch import batch
from .._mesh.saving import missing_companions
from .commands import COMMANDS
from .hints import warning_for
from .ledger import Ledger
from .progress import ProgressBar
from .targets import Targets
from .work import Outcome, work, work_together

if TYPE_CHECKING:
    from concurrent.futures import Executor


def run(options: Namespace, targets: Targets) -> int:
    failed, paths, ledger = 0, targets.inputs, None
    written: list[str] = []
    if name := options.csv or options.jsonl:
        ledger = Ledger(name, options, paths)
        paths = ledger.to_do
        targets.respect(ledger.outputs, ledger.replaceable)
        for cause, count in ledger.redone.items():
            print(f"wayup: redoing {counted(count, 'file')} {cause}", file=sys.stderr)

    with ExitStack() as stack:
        bar = stack.enter_context(closing(ProgressBar(len(paths))))
        stack.callback(progress.listener.reset, progress.listener.set(bar.stage))
        interruption = stack.enter_context(progress.watching())
        executor = None
        if options.scheduler:
            from .cluster import connect

            executor = stack.enter_context(connect(options.scheduler, partial(_tell, bar)))
        if ledger:
            ledger.start()
            stack.callback(ledger.close)
        started = map(ledger.take, paths) if ledger else paths
        outcomes: Any = _outcomes(options, started, len(paths), executor)
        for done, (path, parts) in enumerate(stack.enter_context(closing(outcomes)), 1):
            if ledger and interruption.is_set():  # `--resume` would take it for finished.
                raise KeyboardInterrupt
            rows = batch.to_rows(path, _write(targets, path, parts, bar), options.split)
            failed += "error" in rows[0]
            written += [name for row in rows for name in row.get("written", ())]
            if ledger:
                was_held = ledger.is_held
                ledger.add(rows)
                if ledger.is_held and not was_held:
                    _tell(
                        bar,
                        f"note: {name} is open in another program; rows wait until it is closed",
                    )
            for row in rows:
                _show(options, row, bar, is_repeat=options.together and done > 1)
            if interruption.is_set() and (done == len(paths) or not options.together):
                raise KeyboardInterrupt
            bar.files_done(done)
    if ledger:
        failures = f", of which {failed:,} failed" if failed else ""
        _tell(bar, f"added {counted(len(paths), 'file')} to {name}{failures}")
    if options.open is not None:
        from .opening import open_in_slicer

        models = [name for name in written if name.lower().endswith(io.WRITABLE_SUFFIXES)]
        for program in open_in_slicer(models, options.open):
            print(printable(f"wayup: started {program}"), file=sys.stderr)
    return int(failed > 0)


def _outcomes(
    options: Namespace, paths: Iterable[str], count: int, executor: Executor | None
) -> Iterator[tuple[str, list[Outcome] | str]]:
    if options.together:
        yield from work_together(options, list(paths)) if count else ()
        return
    task = batch.PartTask(partial(work, options), options.unit, options.split)
    workers = min(count, options.workers or options.threads or core_count())
    yield from batch.run(task, paths, executor, workers, options.threads)


def _tell(bar: ProgressBar, message: str) -> None:
    bar.print([f"wayup: {message}"], sys.stderr)


def _write(
    targets: Targets, path: str, parts: list[Outcome] | str, bar: ProgressBar
) -> list[Row] | str:
    """Write each part's models and report; returns the rows, or else an error's text."""
    if isinstance(parts, str):
        return parts
    for hint in parts[0].hints:
        _tell(bar, f"hint: {path}: {hint}")
    try:
        # Every name is settled before any file is written.
        files = [(part, *targets.model(path, *model)) for part in parts for model in part.models]
        for part in parts:
            if part.report:
                label, document = part.report
                files.append((part, *targets.report(path, label, document.as_report())))
        for part, target, content in files:
            io.write_file(target, content)
            part.row.setdefault("written", []).append(str(target))
            part.row.setdefault("notes", []).extend(missing_companions(target, content))
    except WayupError as error:
        return f"{path}: cannot write {error}"
    return [part.row for part in parts]


def _show(options: Namespace, row: Row, bar: ProgressBar, *, is_repeat: bool) -> None:
    """A repeat is a further file of a part whose figures have been shown."""
    name = f"{row['file']}, part {row['part']}" if "part" in row else row["file"]
    for warning in () if is_repeat else row.get("warnings", ()):
        if told := warning_for(options, warning):
            _tell(bar, f"warning: {name}: {told}")
    for note in row.get("notes", ()):
        _tell(bar, f"note: {row['file'] if options.each else name}: {note}")
    if "error" in row:
        _tell(bar, f"error: {row['error']}")
    if options.json:
        bar.print([json.dumps(row, allow_nan=False)], sys.stdout)
    elif "error" not in row and not (options.csv or options.jsonl):
        lines = list(as_lines(COMMANDS[options.command].describe(row)))
        lines = ["It is part of the above, and turns with it."] if is_repeat else lines
        notes = [f"Repaired: {'; '.join(row['repairs'])}"] * bool(
            row["repairs"] and options.command != "info"
        )
        notes += [f"Wrote {target}" for target in row.get("written", ())]
        body = [f"  {line}".rstrip() for line in lines + [""] * bool(notes) + notes]
        bar.print([name, *body, ""], sys.stdout)
