"""A results file is JSON lines or CSV. Each is read back with every line that a user added."""

from __future__ import annotations

import csv
import json
import locale
import os
import re
from collections.abc import Collection, Sequence
from contextlib import suppress
from io import StringIO
from itertools import zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from .._base.errors import InputError
from .._base.types import Row
from .._jobs.commands import Command
from ..io.text import wide_encoding

#: These are what a row records so that --resume can trust it.
BOOKKEEPING = ("written", "options", "fingerprint")
#: These are the keys that a row of any command may have.
_SHARED_KEYS = ("file", "part", "scale", "repairs", "warnings", "error", *BOOKKEEPING)
#: Rows have had these since 0.2.0. In an older file, the user may have given the same names to
#: columns or keys of their own.
_MESSAGE_KEYS = ("notes", "codes", "version")
_OURS = "wayup "
_VERSION = re.compile(r"\d+\.\d+\.\d+\S*")
#: This is one of the names in a cell of written files, which may have semicolons in them.
_WRITTEN = re.compile(r"(.+?\.(?:stl|3mf|obj|ply|html?))(?:; |$)", re.IGNORECASE | re.DOTALL)
_SEPARATORS = ",;\t|"
#: These are the code pages that spreadsheets save in, commonest first.
_CODE_PAGES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp932",
    "gbk",
    "cp949",
    "big5",
    "cp1253",
    "cp1254",
    "mac_roman",
    "cp850",
)
#: The header has at most this many lines above it, which fit in this many bytes.
_TITLE_LINES, _HEAD_BYTES = 20, 8192


class Entry(NamedTuple):
    """An entry is one line of the file.

    One that is neither `done` nor `void` is the user's, and always stays.
    """

    kept: Any  #: This is what the form writes back.
    file: str | None = None
    done: bool = False
    void: bool = False  #: It records an error, or was torn by a power cut.
    fingerprint: str | None = None
    options: str | None = None
    written: Sequence[str] = ()
    is_annotated: bool = True  #: The user typed it, or some of it.


def is_results_file(path: str) -> bool:
    with suppress(OSError, InputError), Path(path).open("rb") as file:
        return _find_header(_decode(file.read(_HEAD_BYTES), (), "ignore").splitlines()) is not None
    return False


def _decode(data: bytes, names: Collection[str], errors: str = "strict") -> str:
    """A legacy code page is not marked, so take the one that spells most of the files' names."""
    wide = wide_encoding(data)
    with suppress(UnicodeDecodeError):
        return data.decode(wide or "utf-8-sig", errors)
    if wide:
        raise InputError("cannot resume: its UTF-16 text is damaged")
    with suppress(UnicodeDecodeError):  # A power cut may have torn a character of the last line.
        whole = data[: data.rfind(b"\n") + 1]
        if not whole.isascii():
            return whole.decode("utf-8-sig") + data[len(whole) :].decode(errors="replace")
    readings = []
    for page in (locale.getpreferredencoding(False), *_CODE_PAGES):
        with suppress(UnicodeDecodeError, LookupError):
            readings.append(data.decode(page))
    foreign = [name for name in names if not name.isascii()]
    return max(readings, key=lambda text: sum(name in text for name in foreign))


class JsonLines:
    def __init__(self, command: Command) -> None:
        self._required = [command.columns[k].partition(".")[0] for k in (0, -1)]
        self._own = {*_SHARED_KEYS, *_MESSAGE_KEYS, *command.keys}

    def is_as_written(self, data: bytes) -> bool:
        """Say whether it holds this command's rows and nothing else."""
        return not any(entry.is_annotated for entry in self.read(data, ()))

    def read(self, data: bytes, names: Collection[str]) -> list[Entry]:
        *lines, last = re.split(r"\r\n|\r|\n", _decode(data, names))
        entries = [self._entry(line) for line in [*lines, last] if line.strip()]
        is_torn = last.strip() and entries[-1].file is None and '{"file": "'.startswith(last[:10])
        if not is_torn and entries and not any(entry.done or entry.void for entry in entries):
            raise InputError("cannot resume: it is not JSON lines from this command")
        return entries[:-1] if is_torn else entries

    def _entry(self, line: str) -> Entry:
        try:
            row = json.loads(line)
        except (ValueError, RecursionError):
            return Entry(line)
        if not isinstance(row, dict) or not isinstance(row.get("file"), str):
            return Entry(line)
        done = "error" not in row and all(key in row for key in self._required)
        if not done and {"repairs", "warnings"} <= row.keys():
            raise InputError("cannot resume: it is not JSON lines from this command")
        written = row.get("written", ())
        written = [str(name) for name in written] if isinstance(written, list) else []
        return Entry(
            line,
            row["file"],
            done,
            "error" in row,
            row.get("fingerprint"),
            row.get("options"),
            written,
            is_annotated=bool(self._typed(row)) or not (done or "error" in row),
        )

    def _typed(self, row: Row) -> Row:
        """Return the keys that the user added. Theirs are told from ours by their values' form."""
        own = self._own - set(_MESSAGE_KEYS)
        if isinstance(row.get("notes"), list):
            own.add("notes")
        if isinstance(row.get("codes"), list) and "version" in row:
            own.add("codes")
            if _VERSION.fullmatch(str(row["version"])):
                own.add("version")
        return {key: value for key, value in row.items() if key not in own}

    def opening(self, entries: list[Entry]) -> bytes:
        return "".join(f"{entry.kept}\n" for entry in entries).encode(errors="backslashreplace")

    def lines(self, rows: list[Row], replaced: list[Entry]) -> bytes:
        """Keys that the user added move to the rows that take the place, or to a line of theirs."""
        lines = []
        for row, entry in zip_longest(rows, replaced):
            old = json.loads(entry.kept) if entry else {}
            typed = self._typed(old)
            if row or typed:
                lines.append(json.dumps((row or {"file": old["file"]}) | typed) + "\n")
        return "".join(lines).encode()


class Table:
    """Columns go by name, so they may be moved, and others added."""

    def __init__(self, command: Command) -> None:
        self._required = ["file", "part", *command.columns, "warnings", "error"]
        self._own = [
            *self._required,
            *command.added_columns,
            *BOOKKEEPING,
            *command.later_columns,
            *_MESSAGE_KEYS,
        ]
        self._header, self._titles, self._separator, self._mark = list(self._own), "", ",", ""

    def is_as_written(self, data: bytes) -> bool:
        """Say whether it holds this command's rows and nothing else."""
        entries = self.read(data, ())
        has_only_ours = set(self._keys) <= {"", *self._own}
        return has_only_ours and not self._titles and not any(x.is_annotated for x in entries)

    def read(self, data: bytes, names: Collection[str]) -> list[Entry]:
        text = _decode(data, names)
        if not text.strip():
            return []
        lines = StringIO(text, newline="").readlines()
        found = _find_header(lines)
        if found is None:
            raise InputError("cannot resume: its columns are not those of this command")
        start, self._separator = found
        csv.field_size_limit(1 << 30)
        try:
            header, *rows = csv.reader(lines[start:], delimiter=self._separator)
        except csv.Error as error:
            raise InputError(f"cannot resume: {error}") from None
        titles = _keys_of(header)
        if not set(self._required) <= set(titles):
            raise InputError("cannot resume: its columns are not those of this command")

        # New columns go after everything that is there, under a title or not.
        width = max(map(len, [header, *rows]))
        added = [_title_for(key, header) for key in self._own if key not in titles]
        self._header = header + [""] * (width - len(header)) + added
        self._titles = "".join(lines[:start])
        # A spreadsheet takes a file for UTF-8 only if it is marked.
        self._mark = "\ufeff" if not data.isascii() and data != text.encode() else ""
        cells = {_cell(name): name for name in names} | {name: name for name in names}
        entries = [self._entry(row, cells) for row in rows if any(row)]
        if entries and not text.endswith(("\n", "\r")) and len(rows[-1]) < len(header):
            entries[-1] = self._torn(entries[-1], cells)
        return entries

    def _torn(self, entry: Entry, names: dict[str, str]) -> Entry:
        """A row of ours that was cut short says so, or it would later pass for whole."""
        if not (any(self._cells(entry.kept)[key] for key in self._required[2:]) and entry.file):
            return entry
        if entry.file not in names and not os.path.lexists(entry.file):
            return entry._replace(done=False)
        row = list(entry.kept)
        row[self._keys.index("error")] = _cell(f"{entry.file}: its row was cut short")
        return self._entry(row, names)

    @property
    def _keys(self) -> list[str]:
        return _keys_of(self._header)

    def _cells(self, row: list[str]) -> dict[str, str]:
        return {key: cell.strip() for key, cell in zip(self._keys, row, strict=True)}

    def _typed(self, row: list[str]) -> list[str]:
        """Return the cells in the user's own columns, with ours left empty."""
        cells = zip_longest(self._keys, row, fillvalue="")
        return ["" if key in self._own else cell for key, cell in cells]

    def _entry(self, row: list[str], names: dict[str, str]) -> Entry:
        row = row + [""] * (len(self._header) - len(row))
        cells, name = self._cells(row), row[self._keys.index("file")]
        name = names.get(name, names.get(name.strip(), name))
        is_filled = [bool(cells[key]) for key in self._required[2:-2]]
        has_values = 2 * sum(is_filled) > len(is_filled)  # A row that the user typed has few.
        written = _WRITTEN.findall(cells["written"].removeprefix("'"))
        void = cells["error"].removeprefix("'").startswith(name.removeprefix("'") + ": ")
        done = has_values and not cells["error"]
        return Entry(
            row,
            name,
            done,
            void,
            cells["fingerprint"].lower() or None,
            cells["options"] or None,
            written,
            is_annotated=any(self._typed(row)) or not (done or void),
        )

    def opening(self, entries: list[Entry]) -> bytes:
        return (self._mark + self._titles).encode() + self._encode(
            [self._header, *(e.kept for e in entries)]
        )

    def lines(self, rows: list[Row], replaced: list[Entry]) -> bytes:
        """What the user typed in their own columns moves to the new rows, or to a row of theirs."""
        keys, table = self._keys, []
        for row, entry in zip_longest(rows, replaced):
            typed = self._typed(entry.kept if entry else [])
            if row or any(typed):
                own = row or {"file": rows[0]["file"]}
                table.append(
                    [
                        _cell(_lookup(own, key)) if key in self._own else cell
                        for key, cell in zip(keys, typed, strict=True)
                    ]
                )
        return self._encode(table)

    def _encode(self, rows: list[list[str]]) -> bytes:
        stream = StringIO()
        csv.writer(stream, delimiter=self._separator).writerows(rows)
        return stream.getvalue().encode(errors="backslashreplace")


def _title_for(key: str, header: list[str]) -> str:
    """Return the title for a new column of ours, which must not be one of the user's."""
    return f"{_OURS}{key}" if key in (title.strip().lower() for title in header) else key


def _keys_of(header: list[str]) -> list[str]:
    """Return the key that each column holds. A user's own "notes" column gets none of ours.

    Our columns of messages come all three together, and each has a prefix if its name was taken.
    """
    titles = [title.strip() for title in header]
    places = {}
    for key in _MESSAGE_KEYS:
        own = f"{_OURS}{key}" if f"{_OURS}{key}" in titles else key
        places[key] = [i for i, title in enumerate(titles) if title == own]
    keys = [f"the user's {x}" if x.lower() in _MESSAGE_KEYS else x.lower() for x in titles]
    for key, found in places.items():
        # A column that the user added later may have the same title, but is further from the rest.
        if all(places.values()):
            keys[min(found, key=lambda i: abs(i - places["codes"][0]))] = key
        elif found and titles[found[0]] != key:
            keys[found[0]] = key
    return keys


def _find_header(lines: list[str]) -> tuple[int, str] | None:
    """Return the number of the header's line, and its separator."""
    for number, line in enumerate(lines[:_TITLE_LINES]):
        for separator in _SEPARATORS:
            titles = {title.strip(' "\r\n').lower() for title in line.split(separator)}
            if {"file", "part", "warnings", "error"} <= titles:
                return number, separator
    return None


def _cell(value: object) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        value = "; ".join(value)
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    value = value.encode(errors="backslashreplace").decode()
    return f"'{value}" if value.lstrip(" ").startswith(tuple("=+-@\t\r\n'")) else value


def _lookup(row: Row, key: str) -> object:
    if key == "notes":  # A note may have a semicolon in it.
        return " | ".join(row.get(key, ()))
    outer, _, inner = key.partition(".")
    return row.get(outer, {}).get(inner) if inner else row.get(key)
