"""This module finds the files that a row is about, wherever the run that wrote it was started."""

from __future__ import annotations

import hashlib
import os
from collections import defaultdict
from pathlib import Path

from ..io.paths import relative, resolved
from .results_formats import Entry

#: This many hexadecimal digits of a hash are kept: enough that no change goes unseen by chance.
_DIGITS = 16
_CHUNK = 1 << 20


def fingerprint(path: str) -> str | None:
    """Return a hash of a file's content, or None if it cannot be read."""
    digest = hashlib.sha256()
    try:
        if not Path(path).is_file():
            return None
        with Path(path).open("rb") as file:
            while chunk := file.read(_CHUNK):
                digest.update(chunk)
    except (OSError, ValueError):
        return None
    return f"sha256:{digest.hexdigest()[:_DIGITS]}"


def _listed(path: str | Path) -> str:
    """Return a path with no links among its folders. Two links to one model stay two files."""
    return os.path.normcase(Path(resolved(Path(path).parent), Path(path).name))


class RowFiles:
    """This matches the rows of a results file to the inputs of a run.

    Attributes:
        inputs: The inputs, less any that is only another spelling of one before it.
        folder: The way from the results file's folder to the current one, which new rows record.
    """

    def __init__(self, results_file: str, inputs: list[str]) -> None:
        self._home = Path(resolved(results_file)).parent
        self.folder = relative(os.curdir, self._home)
        self._by_listing: dict[str, str] = {}
        for name in inputs:
            self._by_listing.setdefault(_listed(name), name)
        self.inputs = list(self._by_listing.values())
        self._by_target = {resolved(name): name for name in reversed(self.inputs)}
        self._found: dict[tuple[str | None, ...], tuple[str | None, bool]] = {}

    def by_input(self, entries: list[Entry]) -> dict[str, list[Entry]]:
        """Return wayup's rows for each input. Those for a link to it count if it has no others."""
        direct: dict[str, list[Entry]] = defaultdict(list)
        linked: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            if entry.done or entry.void:
                name, is_direct = self._input_of(entry)
                if name is not None:
                    (direct if is_direct else linked)[name].append(entry)
        return defaultdict(list, linked | direct)

    def source(self, entry: Entry) -> Path:
        return self._start(entry) / (entry.file or "")

    def outputs(self, entry: Entry) -> list[str]:
        start = self._start(entry) if entry.written else Path()
        return [str(start / name) for name in entry.written]

    def _input_of(self, entry: Entry) -> tuple[str | None, bool]:
        if (key := (entry.file, entry.folder, entry.fingerprint)) not in self._found:
            name = self._by_listing.get(_listed(source := self.source(entry)))
            self._found[key] = name or self._by_target.get(resolved(source)), name is not None
        return self._found[key]

    def _start(self, entry: Entry) -> Path:
        """Return the folder that a row's names start from.

        Old rows do not record it, and a results file may have been moved away from its models.
        """
        if entry.folder == self.folder:
            return Path()
        recorded = Path() if entry.folder is None else self._home / entry.folder
        if os.path.lexists(recorded / (entry.file or "")):
            return recorded
        for start in (Path(), self._home):
            found = fingerprint(str(start / (entry.file or "")))
            if found and (entry.fingerprint in (None, found) or entry.folder is None):
                return start
        return recorded
