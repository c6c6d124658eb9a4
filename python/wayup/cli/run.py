"""Carrying out a request: workers compute, and this process alone prints and writes."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import io
from .._base import progress
from .._base.errors import WayupError, import_extra
from .._base.threads import core_count
from .._batch import batch
from .._mesh.info import unit_hint
from .._mesh.mesh import Mesh
from .commands import COMMANDS
from .ledger import Ledger, json_line
from .progress import ProgressBar
from .targets import Targets, model_suffix

if TYPE_CHECKING:
    from concurrent.futures import Executor


@dataclass(frozen=True)
class _Outcome:
    """What a worker sends back for one part."""

    row: dict[str, Any]
    hint: str | None
    models: list[bytes]
    report: bytes | None


def _work(options: Namespace, mesh: Mesh, path: str, number: int) -> _Outcome:
    command = COMMANDS[options.command]
    answer = command.answer(mesh, options)
    row = answer.row | {"repairs": list(mesh.repairs), "warnings": list(mesh.warnings)}
    models, page = [], None
    for pose in answer.poses if options.output else ():
        posed = mesh.transformed(pose)
        models.append(
            io.encode(f"posed{model_suffix(options.output, path)}", posed.vertices, posed.faces)
        )
    if options.report:
        from ..report import render

        title = f"{path}, part {number}" if options.split else path
        page = render(title, [*command.describe(row), *mesh.warnings], answer.result.plot())
    return _Outcome(
        row, None if options.unit or io.states_unit(path) else unit_hint(mesh), models, page
    )


def run(options: Namespace, paths: list[str], targets: Targets) -> int:
    if options.report:
        import_extra("plotly", "report", "--report")
    failed = False
    with ExitStack() as stack:
        executor = stack.enter_context(_cluster(options.scheduler)) if options.scheduler else None
        ledger = None
        if name := options.csv or options.jsonl:
            command = COMMANDS[options.command]
            ledger = Ledger(
                name,
                command.columns,
                command.added_columns,
                is_csv=bool(options.csv),
                resume=options.resume,
            )
            paths = [path for path in paths if not ledger.has(path)]
        bar = stack.enter_context(closing(ProgressBar(len(paths))))
        stack.callback(progress.listener.reset, progress.listener.set(bar.stage))
        task = batch.PartTask(partial(_work, options), options.unit, options.split)
        workers = min(len(paths), options.workers or options.threads or core_count())
        outcomes: Any = batch.run(task, paths, executor, workers, options.threads)
        for done, (path, parts) in enumerate(stack.enter_context(closing(outcomes)), 1):
            rows = batch.to_rows(path, _write(options, targets, path, parts, bar), options.split)
            failed |= "error" in rows[0]
            if ledger:
                ledger.add(rows)
            for row in rows:
                _show(options, row, bar)
            bar.files_done(done)
        if ledger:
            bar.print(
                f"wayup: added {len(paths)} file{'s' * (len(paths) != 1)} to {name}\n", sys.stderr
            )
    return int(failed)


def _write(
    options: Namespace, targets: Targets, path: str, parts: list[_Outcome] | str, bar: ProgressBar
) -> list[dict[str, Any]] | str:
    """Write each part's models and report; returns the rows, or else an error's text."""
    if isinstance(parts, str):
        return parts
    try:
        for number, part in enumerate(parts, 1):
            if part.hint:
                bar.print(f"wayup: hint: {path}: {part.hint}\n", sys.stderr)
            label = f"-part{number}" if len(parts) > 1 else ""
            files = [
                (targets.model(path, label + f"-setup{n}" * (options.command == "setups")), model)
                for n, model in enumerate(part.models, 1)
            ]
            files += [(targets.report(path, label), part.report)] if part.report else []
            for target, content in files:
                io.write_file(target, content)
            if files:
                part.row["written"] = [str(target) for target, _ in files]
    except WayupError as error:
        return f"{path}: cannot write {error}"
    return [part.row for part in parts]


def _show(options: Namespace, row: dict[str, Any], bar: ProgressBar) -> None:
    name = f"{row['file']}, part {row['part']}" if "part" in row else row["file"]
    for warning in row.get("warnings", ()):
        bar.print(f"wayup: warning: {name}: {warning}\n", sys.stderr)
    if "error" in row:
        bar.print(f"wayup: error: {row['error']}\n", sys.stderr)
    if options.json:
        bar.print(json_line(row), sys.stdout)
    elif "error" not in row and not (options.csv or options.jsonl):
        lines = COMMANDS[options.command].describe(row)
        notes = [f"Repaired: {'; '.join(row['repairs'])}"] * bool(
            row["repairs"] and options.command != "info"
        )
        notes += [f"Wrote {target}" for target in row.get("written", ())]
        body = "".join(f"  {line}".rstrip() + "\n" for line in lines + [""] * bool(notes) + notes)
        bar.print(f"{name}\n{body}\n", sys.stdout)


@contextmanager
def _cluster(address: str) -> Iterator[Executor]:
    distributed = import_extra("distributed", "dask", "--scheduler")
    try:
        client = distributed.Client(address, timeout=10, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        raise WayupError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        yield client.get_executor(pure=False)
