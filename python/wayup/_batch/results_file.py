"""A batch keeps its rows in a results file, which also says what --resume may skip."""

from __future__ import annotations

import hashlib
import itertools
import os
import time
from collections import Counter, defaultdict
from contextlib import suppress
from pathlib import Path

from .. import io
from .._base.errors import FileError, InputError
from .._base.types import Row
from .._jobs.commands import COMMANDS
from .._jobs.flags import flags_of
from .._jobs.measuring import SectionOptions
from .._jobs.options import Options
from .options import RunOptions
from .results_formats import Entry, JsonLines, Table

#: These are hexadecimal digits of a hash that are kept: enough that no change goes unseen by
#: chance.
_DIGITS = 16
_CHUNK = 1 << 20
#: A results file that takes over this many seconds to rewrite is rewritten for several files at
#: once, so that it takes at most this fraction of the run.
_SLOW_REWRITE, _REWRITING_FRACTION = 0.02, 0.1
#: A results file that another program holds is tried again after this many seconds.
_WHILE_HELD = 5
#: An option's value that is longer than this is recorded by its hash.
_LONGEST_VALUE = 60


def recorded_options(job: Options, run: RunOptions) -> str:
    """Return the options that shape a row, as text. Released files hold it, so it cannot change.

    Defaults are left out, so that a new option adds nothing.
    """
    given = {
        flag.field: value
        for flag in flags_of(type(job)).values()
        if (value := getattr(job, flag.field)) != flag.default
    }
    if isinstance(job, SectionOptions):
        given["planes"] = job.all_planes.tolist()
    for name, path in (("output", run.output), ("report", run.report)):
        if path is not None:
            given[name] = path and os.path.normpath(path)
    words = [job.command]
    for name, value in sorted(given.items()):
        text = str(value).replace(" ", "")
        if len(text) > _LONGEST_VALUE or not text.isascii():
            text = hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:12]
        words.append(f"{name}={text}")
    return " ".join(words)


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


def _place(name: str) -> str:
    return os.path.normcase(os.path.normpath(Path.cwd() / name))


def _is_missing(output: str) -> bool:
    try:
        return not Path(output).exists()
    except OSError:
        return False


def _without(entries: list[Entry], groups: list[list[Entry]]) -> list[Entry]:
    gone = {id(entry) for group in groups for entry in group}
    return [entry for entry in entries if id(entry) not in gone]


def _is_replaceable(data: bytes) -> bool:
    """Say whether it is a results file of any command, with nothing in it that a person added."""
    for command in COMMANDS.values():
        for file_format in (Table(command), JsonLines(command)):
            with suppress(InputError):
                if file_format.is_as_written(data):
                    return True
    return False


class ResultsFile:
    """The file on disk is whole at every moment, and nothing is written until `start`.

    New rows are added in one write. A row that is to be redone stays until its successor is ready,
    and both changes are then made at once, through a temporary file. While another program holds
    the file, rows wait.

    Attributes:
        is_held: Whether another program held the file when it was last tried.
        to_do: The files that have no row that still holds.
        redone: How many of those have an old row, by cause.
        outputs: The files that the rows which stay have written.
        replaceable: On resuming, what each file to do wrote before.
    """

    def __init__(
        self, path: str, recorded: str, job: Options, options: RunOptions, inputs: list[str]
    ) -> None:
        """`recorded` is what `recorded_options` gave for the request."""
        self.path, self._options = path, recorded
        self._format = (Table if options.csv else JsonLines)(COMMANDS[job.command])
        # A file goes by its place, however its name is spelt.
        self._given = {_place(name): name for name in inputs}
        if job.together:  # Each row then depends on which files there are.
            names = os.fsencode("\n".join(sorted(map(os.path.normpath, inputs))))
            self._options += f" files={hashlib.sha256(names).hexdigest()[:12]}"
        self._fingerprints: dict[str, str | None] = {}
        self._waiting: dict[str, list[Row]] = {}
        self._next_rewrite, self.is_held = 0.0, False

        is_resumed = options.resume and Path(path).exists()
        if not (is_resumed or options.overwrite):
            self._refuse_to_wipe()
        self._found = self._read() if is_resumed else []
        own = self._by_file(self._found)
        causes = {name: self._why_redo(name, own[name]) for name in inputs}
        if job.together and any(cause is not None for cause in causes.values()):
            causes = {name: cause or "" for name, cause in causes.items()}
        self.to_do = [name for name in inputs if causes[name] is not None]
        self.redone = Counter(filter(None, causes.values()))
        self._has_old_rows = {name for name in self.to_do if own[name]}
        staying = _without(self._found, [own[name] for name in self.to_do])
        self.outputs = [name for entry in staying for name in entry.written]
        before = {name: [x for entry in own[name] for x in entry.written] for name in self.to_do}
        self.replaceable = before if is_resumed else None

    def _refuse_to_wipe(self) -> None:
        with io.naming(self.path):
            io.require_writable(self.path)
            data = io.read_file(self.path) if Path(self.path).exists() else b""
        if not _is_replaceable(data):
            raise FileError(
                f"{self.path} holds something that wayup did not write; add --resume to go on "
                "with a results file that you added to, or --overwrite to replace the file"
            )

    def _read(self) -> list[Entry]:
        with io.naming(self.path):
            return self._format.read(io.read_file(self.path), set(self._given.values()))

    def _by_file(self, entries: list[Entry]) -> dict[str, list[Entry]]:
        """Return our own rows for each of the inputs."""
        own: dict[str, list[Entry]] = defaultdict(list)
        for entry in entries:
            if (entry.done or entry.void) and (name := self._given.get(_place(entry.file or ""))):
                own[name].append(entry)
        return own

    def _why_redo(self, name: str, entries: list[Entry]) -> str | None:
        """Return why a file must be done again.

        That is None if its rows still hold, and empty if it has none. Old rows may record neither
        cause.
        """
        if not entries or any(entry.void for entry in entries):
            return ""
        if any(entry.options not in (None, self._options) for entry in entries):
            return "whose options have changed"
        recorded = {entry.fingerprint for entry in entries} - {None}
        # A file that is gone cannot be done again, so its rows are all that is left of it.
        if recorded and (now := fingerprint(name)) is not None and recorded != {now}:
            return "whose content has changed"
        outputs = (output for entry in entries for output in entry.written)
        if os.path.lexists(name) and any(map(_is_missing, outputs)):
            return "whose output is missing"
        return None

    def start(self) -> None:
        io.write_file(self.path, self._format.opening(self._found))
        self._found = []

    def take(self, name: str) -> str:
        """Note a file's content just before it is read, so that a later change is seen."""
        self._fingerprints[name] = fingerprint(name)
        return name

    def add(self, rows: list[Row]) -> None:
        """Record all of one file's rows."""
        name = rows[0]["file"]
        record = {"options": self._options, "fingerprint": self._fingerprints.pop(name)}
        is_in_place = _place(name) in {_place(x) for row in rows for x in row.get("written", ())}
        if is_in_place:
            record["fingerprint"] = fingerprint(name)  # Or its own output would be done again.
        recorded = [row if "error" in row else row | record for row in rows]
        can_append = not (self._waiting or name in self._has_old_rows)
        self._waiting[name] = recorded
        try:
            if can_append:
                self._append(self._format.lines(recorded, []))
                self._waiting.clear()
            elif is_in_place or time.monotonic() >= self._next_rewrite:
                self._flush()
        except io.HeldError:
            self._next_rewrite, self.is_held = time.monotonic() + _WHILE_HELD, True

    def close(self) -> None:
        """Write the rows that wait. If the file is still held, they go to a new one beside it."""
        try:
            self._flush()
        except io.HeldError as error:
            own = Path(self.path)
            names = (own.with_stem(f"{own.stem}-more{n or ''}") for n in itertools.count())
            spare = next(name for name in names if not os.path.lexists(name))
            lines = (self._format.lines(rows, []) for rows in self._waiting.values())
            io.write_file(spare, b"".join([self._format.opening([]), *lines]))
            raise FileError(f"{error}; the rows that it lacks are in {spare}") from None

    def _flush(self) -> None:
        """Swap the waiting rows for their old ones. The file is read again, as it may be edited."""
        if not self._waiting:
            return
        started, entries = time.monotonic(), self._read()
        own = self._by_file(entries)
        staying = _without(entries, [own[name] for name in self._waiting])
        new = [self._format.lines(rows, own[name]) for name, rows in self._waiting.items()]
        io.write_file(self.path, b"".join([self._format.opening(staying), *new]))
        self._waiting.clear()
        self.is_held = False
        if (seconds := time.monotonic() - started) > _SLOW_REWRITE:
            self._next_rewrite = started + seconds / _REWRITING_FRACTION

    def _append(self, content: bytes) -> None:
        with io.naming(self.path), Path(self.path).open("ab", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            if file.write(content) != len(content):
                file.truncate(size)
                raise InputError("the disk is full")
