"""The file of rows that a batch keeps, and what --resume may skip because of it."""

from __future__ import annotations

import hashlib
import os
from argparse import Namespace
from collections import Counter, defaultdict
from pathlib import Path

from .. import io
from .._base.errors import InputError
from .._base.types import Row
from .commands import COMMANDS
from .ledger_forms import Entry, JsonLines, Table

#: Hexadecimal digits of a hash that are kept: enough that no change goes unseen by chance.
_DIGITS = 16
_CHUNK = 1 << 20


def fingerprint(path: str) -> str | None:
    """None if the file cannot be read."""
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


def _place(name: str) -> str:
    return os.path.normpath(Path.cwd() / name)


class Ledger:
    """It holds only whole rows. Nothing is written until `start`.

    Attributes:
        to_do: The files that have no row that still holds.
        redone: How many of those have an old row, by cause.
        outputs: The files that the rows which stay have written.
        replaceable: On resuming, what each file to do wrote before.
    """

    def __init__(self, path: str, options: Namespace, inputs: list[str]) -> None:
        command = COMMANDS[options.command]
        self._path, self._options = path, options.settings
        self._form = (
            Table(command.columns, command.added_columns)
            if options.csv
            else JsonLines(command.columns)
        )
        self._fingerprints: dict[str, str | None] = {}
        entries, is_resumed = [], options.resume and Path(path).exists()
        if is_resumed:
            with io.naming(path):
                entries = self._form.read(io.read_file(path), set(inputs))

        # A file goes by its place, however its name is spelt.
        given = {_place(name): name for name in inputs}
        own: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            if (entry.done or entry.void) and (name := given.get(_place(entry.file or ""))):
                own[name].append(entry)
        causes = {name: self._why_redo(name, own[name]) for name in inputs}
        self.to_do = [name for name in inputs if causes[name] is not None]
        self.redone = Counter(filter(None, causes.values()))
        self._replaced = {name: own[name] for name in self.to_do}
        gone = {id(entry) for old in self._replaced.values() for entry in old}
        self._kept = [entry for entry in entries if id(entry) not in gone]
        self.outputs = [name for entry in self._kept for name in entry.written]
        before = {name: [x for e in old for x in e.written] for name, old in self._replaced.items()}
        self.replaceable = before if is_resumed else None

    def _why_redo(self, name: str, entries: list[Entry]) -> str | None:
        """None if its rows hold, and empty if it has none. Old rows may record neither cause."""
        if not entries or any(entry.void for entry in entries):
            return ""
        if any(entry.options not in (None, self._options) for entry in entries):
            return "whose options have changed"
        recorded = {entry.fingerprint for entry in entries} - {None}
        # A file that is gone cannot be done again, so its rows are all that is left of it.
        if recorded and (now := fingerprint(name)) is not None and recorded != {now}:
            return "whose content has changed"
        return None

    def start(self) -> None:
        io.write_file(self._path, self._form.opening(self._kept))

    def take(self, name: str) -> str:
        """Note a file's content just before it is read, so that a later change is seen."""
        self._fingerprints[name] = fingerprint(name)
        return name

    def add(self, rows: list[Row]) -> None:
        """One write for all of a file's rows, undone if it fails part way."""
        name = rows[0]["file"]
        record = {"options": self._options, "fingerprint": self._fingerprints.pop(name)}
        if _place(name) in {_place(x) for row in rows for x in row.get("written", ())}:
            record["fingerprint"] = fingerprint(name)  # Or its own output would be done again.
        recorded = [row if "error" in row else row | record for row in rows]
        self._append(self._form.lines(recorded, self._replaced.get(name, [])))
        self._replaced.pop(name, None)

    def close(self) -> None:
        """Put back the old rows of files that were not reached, with whatever the user typed."""
        left = [entry for old in self._replaced.values() for entry in old if not entry.is_torn]
        if left:
            self._append(self._form.as_they_were(left))

    def _append(self, content: bytes) -> None:
        with io.naming(self._path), Path(self._path).open("ab", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            if file.write(content) != len(content):
                file.truncate(size)
                raise InputError("the disk is full")
