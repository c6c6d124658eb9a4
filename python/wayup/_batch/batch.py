"""One workflow over many files."""

from __future__ import annotations

import os
from collections.abc import Callable, Collection, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from .. import io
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
    models in and below it. With `split`, each build item of a 3MF file gets a row, with its `part`.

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
    task = PartTask(partial(_to_row, partial(function, **options)), unit, split)
    processes = 1 if workers is None else as_count(workers, "workers", 1)
    outcomes = run(task, paths, executor, processes, threads)
    return (row for path, parts in outcomes for row in to_rows(path, parts, split))


def _to_row(function: Callable[[Mesh], Result | Row], mesh: Mesh, path: str, part: int) -> Row:
    result = function(mesh)
    row: Row = result if isinstance(result, dict) else result.to_dict()
    return row | {"warnings": list(mesh.warnings)}


def to_rows(path: str, parts: list[Row] | str, split: bool) -> list[Row]:
    """A file's rows, from those of its parts or from its error."""
    if isinstance(parts, str):
        return [{"file": path, "error": parts}]
    return [{"file": path} | ({"part": n} if split else {}) | row for n, row in enumerate(parts, 1)]


@dataclass(frozen=True)
class PartTask:
    """Loads a file, and calls work(mesh, path, part number) on each part. It can be pickled."""

    work: Callable[[Mesh, str, int], Any]
    unit: str | None
    split: bool

    def __call__(self, path: str, data: bytes | None, threads: int | None) -> list[Any]:
        token = quiet.set(True)
        try:
            with thread_limit(threads):
                meshes = read_meshes(path, data, self.unit, split=self.split)
                return [self.work(mesh, path, number) for number, mesh in enumerate(meshes, 1)]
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
    """Files as given, and for a folder its models by name. A folder with none stands for itself."""
    for name in (os.fspath(file) for file in files):
        found = []
        for folder, below, names in os.walk(name):
            below[:] = sorted(n for n in below if not n.startswith("."))
            found += [
                str(Path(folder, n))
                for n in sorted(names)
                if Path(n).suffix.lower() in suffixes and n[0] != "."
            ]
        yield from found or [name]
