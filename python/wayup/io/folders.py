"""This finds the models in folders."""

from __future__ import annotations

import os
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from .._base.types import PathLike


def expand(files: Iterable[PathLike], suffixes: Collection[str]) -> Iterator[str]:
    """Yield files as they are given, and for a folder its models in the order of their names.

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
