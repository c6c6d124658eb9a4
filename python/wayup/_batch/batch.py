"""One workflow over many files."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import io
from .._base import progress
from .._base.checks import as_count, require_choice
from .._base.errors import InputError
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import PathLike, Row
from .._mesh.load import read_meshes
from .._mesh.mesh import Mesh
from .._mesh.mesh_like import quiet
from .workers import run_here, run_on_executor, run_on_processes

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

    A row is `file` and the result's `to_dict()`, or `file` and `error`. A folder stands for the
    models in and below it. With `split`, each part of a file gets a row, with its `part`.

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
    paths = expand([files] if isinstance(files, str | os.PathLike) else files, io.MESH_SUFFIXES)
    task = PartTask(partial(_to_rows, partial(function, **options)), unit, split)
    processes = 1 if workers is None else as_count(workers, "workers", 1)
    outcomes = run(task, paths, executor, processes, threads)
    return (row for path, parts in outcomes for row in to_rows(path, parts, split))


def _to_rows(function: Callable[[Mesh], Result | Row], meshes: list[Mesh], path: str) -> list[Row]:
    rows = []
    for mesh in meshes:
        with progress.watching() as interruption:
            result = function(mesh)
        if interruption.is_set():
            raise KeyboardInterrupt
        row = result if isinstance(result, dict) else result.to_dict()
        rows.append(row | {"warnings": list(mesh.warnings)})
    return rows


def to_rows(path: str, parts: list[Row] | str, split: bool) -> list[Row]:
    """A file's rows, from those of its parts or from its error."""
    if isinstance(parts, str):
        return [{"file": path, "error": parts}]
    return [{"file": path} | ({"part": n} if split else {}) | row for n, row in enumerate(parts, 1)]


@dataclass(frozen=True)
class PartTask:
    """Loads a file, and calls work(its parts, its path). It can be pickled."""

    work: Callable[[list[Mesh], str], list[Any]]
    unit: str | None
    split: bool

    def __call__(self, path: str, data: bytes | None, threads: int | None) -> list[Any]:
        with in_batch(threads):
            return self.work(read_meshes(path, data, self.unit, split=self.split), path)


@contextmanager
def in_batch(threads: int | None) -> Iterator[None]:
    """Within it, warnings are left for the rows to carry."""
    token = quiet.set(True)
    try:
        with thread_limit(threads):
            yield
    finally:
        quiet.reset(token)


def run(
    task: PartTask,
    paths: Iterable[str],
    executor: Executor | None,
    workers: int,
    threads: int | None,
) -> Iterator[tuple[str, list[Any] | str]]:
    if executor is not None:
        return run_on_executor(task, paths, executor, threads)
    if workers > 1:
        return run_on_processes(task, paths, workers, threads)
    return run_here(task, paths, threads)


def expand(files: Iterable[PathLike], suffixes: Collection[str]) -> Iterator[str]:
    """Files as given, and for a folder its models by name.

    A folder with none, or one that cannot be listed, stands for itself, and so gets an error.
    """
    for file in files:
        name = os.fspath(file)
        yield from list(_models_in(name, suffixes)) or [name]


def _models_in(top: str, suffixes: Collection[str]) -> Iterator[str]:
    unreadable: list[OSError] = []
    visited = set()
    for folder, below, names in os.walk(top, onerror=unreadable.append, followlinks=True):
        is_new = (place := os.path.realpath(folder)) not in visited  # Links may make a circle.
        visited.add(place)
        below[:] = sorted(name for name in below if is_new and not name.startswith("."))
        for name in sorted(names) if is_new else ():
            if Path(name).suffix.lower() in suffixes and not name.startswith("."):
                yield str(Path(folder, name))
    yield from (os.fspath(error.filename) for error in unreadable)
