"""A batch keeps its rows in a results file, which also says what --resume may skip."""

from __future__ import annotations

import hashlib
import itertools
import os
import time
from collections import Counter
from contextlib import suppress
from functools import partial
from pathlib import Path

from .. import io
from .._base.errors import FileError, InputError
from .._base.types import Row
from .._jobs.commands import COMMANDS
from .._jobs.flags import flags_of
from .._jobs.measuring import SectionOptions
from .._jobs.options import Options
from ..io import output_marker
from ..io.paths import resolved
from .options import RunOptions
from .results_formats import Entry, JsonLines, Table
from .row_files import RowFiles, fingerprint

#: A results file that takes over this many seconds to rewrite is rewritten for several files at
#: once, so that it takes at most this fraction of the run.
_SLOW_REWRITE, _REWRITING_FRACTION = 0.02, 0.1
#: A results file that another program holds is tried again after this many seconds.
_WHILE_HELD = 5
#: A file that another program has changed is read once it has been still for this many seconds.
_SETTLING = 0.05
#: An option's value that is longer than this is recorded by its hash.
_LONGEST_VALUE = 60


class _UnreadableError(FileError):
    """The file was changed during the run, and is no longer a results file."""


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
    for name, path in (("output", run.output), ("report", run.report), ("cam", run.cam)):
        if path is not None:
            given[name] = path and os.path.normpath(path)
    words = [job.command]
    for name, value in sorted(given.items()):
        text = str(value).replace(" ", "")
        if len(text) > _LONGEST_VALUE or not text.isascii():
            text = hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:12]
        words.append(f"{name}={text}")
    return " ".join(words)


def _is_lost(output: str, source: Path, entry: Entry) -> bool:
    """Say whether an output is gone, or was replaced for another file or by a run with no rows."""
    try:
        if not (path := Path(output)).exists():
            return True
        was_tagged = entry.folder is not None and path.suffix.lower() in io.OUTPUT_SUFFIXES
        if was_tagged and output_marker.tag_in(path) == b"":
            return True
        return output_marker.is_another_s(path, str(source))
    except (OSError, ValueError):
        return False


def _are_for(entries: list[Entry], row: Row) -> bool:
    """Say whether the entries come from the same content and options as a row does."""
    records = {(entry.options, entry.fingerprint) for entry in entries}
    return records == {(row.get("options"), row.get("fingerprint"))}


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

    The caller holds the file's lock. While the file is as this run left it, new rows are added to
    its end in one write. Otherwise it is read again, merged with them and replaced through a
    temporary file. A row that is to be redone stays until its successor is ready. While another
    program holds the file, rows wait.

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
        self._new_format = partial(Table if options.csv else JsonLines, COMMANDS[job.command])
        self._format, self._files = self._new_format(), RowFiles(path, inputs)
        if job.together:  # Each row then depends on which files there are.
            names = os.fsencode("\n".join(sorted(map(os.path.normpath, inputs))))
            self._options += f" files={hashlib.sha256(names).hexdigest()[:12]}"
        self._fingerprints: dict[str, str | None] = {}
        #: These are this run's rows for each file, and the files whose rows are not yet written.
        self._rows: dict[str, list[Row]] = {}
        self._waiting: set[str] = set()
        self._next_rewrite, self.is_held = 0.0, False
        self._as_left: tuple[int, ...] | None = None

        self._is_resumed = options.resume and Path(path).exists()
        if not (self._is_resumed or options.overwrite):
            self._refuse_to_wipe()
        found, inputs = self._read() if self._is_resumed else [], self._files.inputs
        own = self._files.by_input(found)
        causes = {name: self._why_redo(name, own[name]) for name in inputs}
        if job.together and any(cause is not None for cause in causes.values()):
            causes = {name: cause or "" for name, cause in causes.items()}
        self.to_do = [name for name in inputs if causes[name] is not None]
        self.redone = Counter(filter(None, causes.values()))
        self._has_old_rows = {name for name in self.to_do if own[name]}
        self.outputs = self._outputs(_without(found, [own[name] for name in self.to_do]))
        before = {name: self._outputs(own[name]) for name in self.to_do}
        self.replaceable = before if self._is_resumed else None

    def _outputs(self, entries: list[Entry]) -> list[str]:
        return [output for entry in entries for output in self._files.outputs(entry)]

    def _refuse_to_wipe(self) -> None:
        with io.naming(self.path):
            io.require_writable(self.path)
            data = io.read_file(self.path) if Path(self.path).exists() else b""
        if not _is_replaceable(data):
            raise FileError(
                f"{self.path} holds something that wayup did not write; add --resume to go on "
                "with a results file that you added to, or --overwrite to replace the file"
            )

    def _state(self) -> tuple[int, ...]:
        """Return what changes whenever the file is written. A missing file has none."""
        with suppress(FileNotFoundError):
            status = Path(self.path).stat()
            return status.st_ino, status.st_size, status.st_mtime_ns
        return ()

    def _read(self) -> list[Entry]:
        with io.naming(self.path):
            data = io.read_file(self.path) if self._state() else b""
            return self._format.read(data, set(self._files.inputs))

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
        source = self._files.source(entries[0])
        outputs = self._outputs(entries)
        if os.path.lexists(name) and any(_is_lost(x, source, entries[0]) for x in outputs):
            return "whose output is missing"
        return None

    def start(self) -> None:
        self._replace(self._format.opening(self._read() if self._is_resumed else []))

    def take(self, name: str) -> str:
        """Note a file's content just before it is read, so that a later change is seen."""
        self._fingerprints[name] = fingerprint(name)
        return name

    def add(self, rows: list[Row]) -> None:
        """Record all of one file's rows."""
        name = rows[0]["file"]
        record = {"options": self._options, "fingerprint": self._fingerprints.pop(name)}
        is_in_place = resolved(name) in {
            resolved(x) for row in rows for x in row.get("written", ())
        }
        if is_in_place:
            record["fingerprint"] = fingerprint(name)  # Or its own output would be done again.
        folder = {} if self._files.folder == os.curdir else {"folder": self._files.folder}
        self._rows[name] = [(row if "error" in row else row | record) | folder for row in rows]
        can_append = not (self._waiting or name in self._has_old_rows)
        self._waiting.add(name)
        try:
            if can_append and self._state() == self._as_left:
                self._append(self._format.lines([(self._rows[name], [])]))
            elif is_in_place or time.monotonic() >= self._next_rewrite:
                self._merge()
        except io.HeldError:
            self._next_rewrite, self.is_held = time.monotonic() + _WHILE_HELD, True
        except _UnreadableError:  # It may be half saved, so it is tried again later.
            self._next_rewrite = time.monotonic() + _WHILE_HELD

    def close(self) -> None:
        """Write the rows that wait. If that cannot be done, they go to a new file beside it."""
        try:
            if self._waiting or self._state() != self._as_left:
                self._merge()
        except (io.HeldError, _UnreadableError) as error:
            if not self._waiting:
                return
            own, fresh = Path(self.path), self._new_format()
            names = (own.with_stem(f"{own.stem}-more{n or ''}") for n in itertools.count())
            spare = next(name for name in names if not os.path.lexists(name))
            lines = fresh.lines(
                [(x, []) for name, x in self._rows.items() if name in self._waiting]
            )
            io.write_file(spare, fresh.opening([]) + lines)
            raise FileError(f"{error}; the rows that it lacks are in {spare}") from None

    def _merge(self) -> None:
        """Read the file again, and swap the waiting rows for their old ones."""
        started, content = time.monotonic(), None
        state = self._state()
        while content is None or state != self._state():
            if state != self._as_left:
                time.sleep(_SETTLING)
            if state == (state := self._state()):
                content = self._merged(is_edited=state != self._as_left)
            else:
                content = None
        self._replace(content)
        self.is_held = False
        if (seconds := time.monotonic() - started) > _SLOW_REWRITE:
            self._next_rewrite = started + seconds / _REWRITING_FRACTION

    def _merged(self, *, is_edited: bool) -> bytes:
        try:
            entries = self._read()
        except io.HeldError:
            raise
        except FileError as error:
            raise _UnreadableError(str(error).replace("cannot resume: ", "")) from None
        own = self._files.by_input(entries)
        if is_edited:
            # A spreadsheet saves the rows that it opened, which may lack those added since.
            self._waiting |= {x for x, rows in self._rows.items() if not _are_for(own[x], rows[0])}
            self._has_old_rows = {name for name, found in own.items() if found}
        due = [name for name in self._rows if name in self._waiting]
        new = self._format.lines([(self._rows[name], own[name]) for name in due])
        return self._format.opening(_without(entries, [own[x] for x in due])) + new

    def _replace(self, content: bytes) -> None:
        io.write_file(self.path, content)
        self._as_left = self._state()
        self._waiting.clear()

    def _append(self, content: bytes) -> None:
        with io.naming(self.path), Path(self.path).open("ab", buffering=0) as file:
            size = file.seek(0, os.SEEK_END)
            if file.write(content) != len(content):
                file.truncate(size)
                raise InputError("the disk is full")
        self._as_left = self._state()
        self._waiting.clear()
