"""This is `wayup.batch`, which runs one workflow over many files from Python."""

from __future__ import annotations

import inspect
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from .. import io
from .._base import progress
from .._base.checks import as_count, require_choice
from .._base.errors import InputError
from .._base.result import Result
from .._base.types import PathLike, Row
from .._base.upward import call_report
from .._jobs.commands import COMMANDS, Command
from ..io.folders import expand
from .options import RunOptions
from .rows import Part, Parts, to_rows
from .targets import Targets
from .tasks import FunctionTask, JobTask
from .workers import Task, run_anywhere

if TYPE_CHECKING:
    from concurrent.futures import Executor


def batch(
    function: Callable[..., Result | Row],
    files: PathLike | Iterable[PathLike],
    *,
    executor: Executor | None = None,
    workers: int | None = None,
    unit: str | None = None,
    split: bool = False,
    threads: int | None = None,
    **options: object,
) -> Iterator[Row]:
    """Call `function(mesh, **options)` on each file, and yield a row for each, in order.

    A row is `file`, the result's `to_dict()`, `repairs`, `warnings`, `notes`, `codes` and
    `version`. A file that fails has `file`, `error`, `codes` and `version`. A folder stands for the
    models in and below it. With `split`, each part of a file gets a row, with its `part`.

    For a function that has a command, such as `orient`, the row is the one that `--json` prints.
    The options may then include `output`, `cam`, `overwrite` and `each`, as those flags do.

    By default the files run here, one by one, on every core. `workers` starts that many processes,
    which is faster for small parts; a script must then guard its body with `__name__`. `executor`
    is any `concurrent.futures.Executor`. It is sent each file's bytes, so it needs no shared disk.

    >>> [row.get("value") for row in wayup.batch(wayup.width, ["block.stl", "missing.stl"])]
    [30.0, None]
    """
    if not callable(function):
        raise InputError(f"function must be a workflow such as wayup.orient, not {function!r}")
    if executor is not None and workers is not None:
        raise InputError("give either executor or workers, not both")
    if unit is not None:
        require_choice(unit, "unit", io.MILLIMETRES)
    processes = 1 if workers is None else as_count(workers, "workers", 1)
    given = [files] if isinstance(files, str | os.PathLike) else files
    paths: Iterable[str] = expand(given, io.MESH_SUFFIXES)
    task: Task[list[Part]] = FunctionTask(partial(function, **options), unit, split)
    targets = None
    if command := _command_for(function, options):
        own: dict[str, Any] = dict(options)
        output, cam = (_as_path(own.pop(name, None), name) for name in ("output", "cam"))
        overwrite = bool(own.pop("overwrite", False))
        job = command.options(unit=unit, split=split, **own)
        if job.each and split:
            raise InputError("each writes one file, and split one for each part; give one of them")
        to_sheet = partial(call_report, "cam", "to_sheet") if cam else None
        task, split = JobTask(job, output, to_sheet=to_sheet), job.is_split
        if output or cam:
            names = [os.fspath(x) for x in given]
            run = RunOptions(files=names, output=output, cam=cam, overwrite=overwrite)
            targets = Targets(job, run)
            paths = targets.inputs
    return _rows(run_anywhere(task, paths, executor, processes, threads), targets, split)


def _as_path(value: object, name: str) -> str | None:
    if not isinstance(value, str | os.PathLike | None) or value == "":
        raise InputError(f"{name} must be a path, not {value!r}")
    return None if value is None else str(os.fspath(value))


def _command_for(function: Callable[..., object], options: dict[str, Any]) -> Command | None:
    """Return the command that does what one of wayup's functions would with these options."""
    command = next((x for x in COMMANDS.values() if x.function is function), None)
    if command is None:
        return None
    of_the_job = {"output", "overwrite"} if command.writes else set()
    if command.mills:
        of_the_job.add("cam")
    if command.options.command == "orient":
        of_the_job.add("each")
    try:
        own = {name: value for name, value in options.items() if name not in of_the_job}
        inspect.signature(function).bind(None, **own)
    except TypeError as error:
        if len(own) < len(options):
            raise InputError(f"{function.__name__}: {error}") from None
        return None  # Calling the function gives each file an error that names the option.
    return command


def _rows(done: Iterator[tuple[str, Parts]], targets: Targets | None, split: bool) -> Iterator[Row]:
    while True:
        # A search that was stopped by Ctrl-C gives its answer so far, and the batch stops with it.
        with progress.watching() as interruption:
            found = next(done, None)
        if interruption.is_set():
            raise KeyboardInterrupt
        if found is None:
            return
        path, parts = found
        yield from to_rows(path, targets.write(path, parts) if targets else parts, is_split=split)
