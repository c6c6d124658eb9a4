"""A results file is JSON lines or CSV. Each is read back with every line that a user added."""

from __future__ import annotations

import csv
import json
import locale
import os
import re
from collections.abc import Callable, Collection, Iterator, Sequence
from contextlib import suppress
from io import StringIO
from itertools import product, zip_longest
from pathlib import Path
from typing import Any, NamedTuple

from .._base.errors import InputError
from .._base.types import Row
from .._jobs.commands import Command
from ..io.text import wide_encoding
from .checksums import are_checksums, checksums_of, is_listed, typed_over
from .columns import BOOKKEEPING, MESSAGE_KEYS, PROVENANCE, Columns, title_for

#: These are the keys that a row of any command may have.
_SHARED_KEYS = (
    *("file", "part", "scale", "repairs", "warnings", "error"),
    *BOOKKEEPING,
    *MESSAGE_KEYS,
    *PROVENANCE,
)
#: When a row is done again, what the user typed over its cells moves to a column with this title.
_TYPED_OVER = "typed over"
#: This is one of the names in a cell of written files, which may have semicolons in them.
_WRITTEN = re.compile(
    r"(.+?\.(?:stl|3mf|obj|ply|ste?p|json|html?))(?:; |$)", re.IGNORECASE | re.DOTALL
)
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
    part: str = ""
    folder: str | None = None  #: This is where its names start from, if it records that.
    values: str = ""  #: This stands for its results, which tell one part from another.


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


#: These are one file's new rows, and the old ones that they replace.
Update = tuple[list[Row], list[Entry]]


def _paired(
    updates: list[Update], values_of: Callable[[Row], str]
) -> Iterator[tuple[str, Row | None, Entry | None]]:
    """Pair each new row with the old one of its part, which is the one with the same values.

    The rest go by their numbers, unless parts have come or gone, which may have renumbered them.
    """
    for rows, replaced in updates:
        name, rest, pairs = rows[0]["file"], list(replaced), {}
        keys: list[Callable[[Row, Entry], bool]] = [
            lambda row, x: x.values == values_of(row) and x.part == str(row.get("part", "")),
            lambda row, x: x.values == values_of(row),
        ]
        if len(rows) == len(rest) or "error" in rows[0] or all(x.void for x in rest):
            keys += [lambda row, x: x.part == str(row.get("part", "")), lambda row, x: True]
        for is_same, (number, row) in product(keys, enumerate(rows)):
            same = (i for i, entry in enumerate(rest) if is_same(row, entry))
            if number not in pairs and (place := next(same, None)) is not None:
                pairs[number] = rest.pop(place)
        yield from ((name, row, pairs.get(number)) for number, row in enumerate(rows))
        yield from ((name, None, entry) for entry in rest)


def _with_edits(earlier: object, edits: dict[str, str]) -> str:
    return " | ".join(filter(None, [str(earlier or ""), *(f"{k}: {x}" for k, x in edits.items())]))


class JsonLines:
    def __init__(self, command: Command) -> None:
        self._required = [command.columns[k].partition(".")[0] for k in (0, -1)]
        self._own = {*_SHARED_KEYS, *command.keys}

    def is_as_written(self, data: bytes) -> bool:
        """Say whether it holds this command's rows and nothing else."""
        return all(
            (entry.done or entry.void) and not self._typed(json.loads(entry.kept), {})
            for entry in self.read(data, ())
        )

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
        has_values = all(key in row for key in self._required)
        void = "error" in row and not has_values
        if not (has_values or void) and {"repairs", "warnings"} <= row.keys():
            raise InputError("cannot resume: it is not JSON lines from this command")
        written = row.get("written", ())
        return Entry(
            line,
            row["file"],
            has_values,
            void,
            str(row.get("fingerprint") or "") or None,
            str(row.get("options") or "") or None,
            [str(name) for name in written] if isinstance(written, list) else [],
            str(row.get("part", "")),
            str(row.get("folder", os.curdir)) if "checksums" in row else None,
            self._values(row),
        )

    def _values(self, row: Row) -> str:
        return checksums_of({k: x for k, x in self._cells(row).items() if k not in _SHARED_KEYS})

    def _cells(self, row: Row) -> dict[str, str]:
        return {
            key: value if isinstance(value, str) else json.dumps(value, sort_keys=True)
            for key, value in row.items()
            if key in self._own
        }

    def _typed(self, old: Row, new: Row) -> Row:
        """Return the keys that the user added to a row, and the values that they typed over."""
        typed = {key: value for key, value in old.items() if key not in self._own}
        if edits := typed_over(self._cells(old), self._cells(new)):
            typed[_TYPED_OVER] = _with_edits(typed.get(_TYPED_OVER), edits)
        return typed

    def opening(self, entries: list[Entry]) -> bytes:
        return "".join(f"{entry.kept}\n" for entry in entries).encode(errors="backslashreplace")

    def lines(self, updates: list[Update]) -> bytes:
        """What the user typed moves to the rows that take the place, or to a line of theirs."""
        lines = []
        for name, row, entry in _paired(updates, self._values):
            typed = self._typed(json.loads(entry.kept), row or {}) if entry else {}
            if row:
                lines.append(row | {"checksums": checksums_of(self._cells(row))} | typed)
            elif typed:
                lines.append({"file": name} | typed)
        return "".join(f"{json.dumps(line)}\n" for line in lines).encode()


class Table:
    """Columns go by name, so they may be moved, and others added."""

    def __init__(self, command: Command) -> None:
        self._columns = Columns(command)
        self._header, self._titles, self._separator, self._mark = [*self._columns.own], "", ",", ""
        self._keys: list[str | None] = [*self._header]

    def is_as_written(self, data: bytes) -> bool:
        """Say whether it holds this command's rows and nothing else."""
        entries = self.read(data, ())
        if self._titles or any(self._typed(self._header)):
            return False
        return all(
            (entry.done or entry.void)
            and not any(self._typed(entry.kept))
            and not typed_over(self._cells(entry.kept), {})
            for entry in entries
        )

    def read(self, data: bytes, names: Collection[str]) -> list[Entry]:
        text = _decode(data, names)
        if not text.strip():
            return []
        lines = StringIO(text, newline="").readlines()
        found = _find_header(lines)
        if found is None:
            raise InputError("cannot resume: its columns are not those of this command")
        start, separator = found
        csv.field_size_limit(1 << 30)
        try:
            header, *rows = csv.reader(lines[start:], delimiter=separator)
        except csv.Error as error:
            raise InputError(f"cannot resume: {error}") from None
        is_torn = rows and not text.endswith(("\n", "\r")) and 0 < len(rows[-1]) < len(header)
        width = max(map(len, [header, *rows]))
        header, *rows = (_padded(row, width) for row in [header, *filter(any, rows)])
        keys = self._columns.keys_of(header, rows)
        if not set(self._columns.required) <= set(keys):
            raise InputError("cannot resume: its columns are not those of this command")

        # New columns go after everything that is there, under a title or not.
        added = [key for key in self._columns.own if key not in keys]
        self._keys, self._header = keys + added, header + [title_for(key, header) for key in added]
        self._titles, self._separator = "".join(lines[:start]), separator
        # A spreadsheet takes a file for UTF-8 only if it is marked.
        self._mark = "\ufeff" if not data.isascii() and data != text.encode() else ""
        cells = {_cell(name): name for name in names} | {name: name for name in names}
        entries = [self._entry(row, cells) for row in rows]
        if entries and is_torn:
            entries[-1] = self._torn(entries[-1], cells)
        return entries

    def _torn(self, entry: Entry, names: dict[str, str]) -> Entry:
        """A row of ours that was cut short says so, or it would later pass for whole."""
        cells = self._cells(entry.kept)
        if not (any(cells[key] for key in self._columns.required[2:]) and entry.file):
            return entry
        if entry.file not in names and not os.path.lexists(entry.file):
            return entry._replace(done=False)
        cells |= {"error": _cell(f"{entry.file}: its row was cut short"), "checksums": ""}
        return self._entry(self._row(cells, self._typed(entry.kept)), names)

    def _cells(self, row: list[str]) -> dict[str, str]:
        return {key: cell for key, cell in zip_longest(self._keys, row, fillvalue="") if key}

    def _typed(self, row: list[str]) -> list[str]:
        """Return the cells in the user's own columns, with ours left empty."""
        return ["" if key else cell for key, cell in zip_longest(self._keys, row, fillvalue="")]

    def _row(self, cells: dict[str, str], typed: list[str]) -> list[str]:
        """Return a row of wayup's cells, with its checksums, and of the user's."""
        if "checksums" in cells:
            cells = cells | {"checksums": checksums_of(cells | {"checksums": ""})}
        pairs = zip_longest(self._keys, typed, fillvalue="")
        return [cells.get(key, "") if key else cell for key, cell in pairs]

    def _entry(self, row: list[str], names: dict[str, str]) -> Entry:
        cells, name = self._cells(row), row[self._keys.index("file")]
        cells = {key: cell.strip() for key, cell in cells.items()}
        name = names.get(name, names.get(name.strip(), name))
        if has_checksums := are_checksums(cells["checksums"]):
            void = bool(cells["error"]) and is_listed("error", cells["error"], cells["checksums"])
            # An error's row has no options, even if the user has typed over its error.
            void |= not (cells["options"] or cells["fingerprint"])
            done = not void
        else:
            is_filled = [bool(cells[key]) for key in self._columns.required[2:-2]]
            void = cells["error"].removeprefix("'").startswith(name.removeprefix("'") + ": ")
            # A row that the user typed has few values.
            done = 2 * sum(is_filled) > len(is_filled) and not void
        return Entry(
            row,
            name,
            done,
            void,
            cells["fingerprint"].lower() or None,
            cells["options"] or None,
            _WRITTEN.findall(cells["written"].removeprefix("'")),
            cells["part"],
            (cells["folder"].removeprefix("'") or os.curdir) if has_checksums else None,
            checksums_of({key: cells[key] for key in self._columns.required[2:-2]}),
        )

    def _values(self, row: Row) -> str:
        return checksums_of({key: _cell(_lookup(row, key)) for key in self._columns.required[2:-2]})

    def opening(self, entries: list[Entry]) -> bytes:
        rows = [self._header, *(entry.kept for entry in entries)]
        return (self._mark + self._titles).encode() + self._encode(rows)

    def lines(self, updates: list[Update]) -> bytes:
        """What the user typed moves to the new rows, or to a row of theirs.

        That may add a column, so call `opening` after this.
        """
        table = []
        for name, row, entry in _paired(updates, self._values):
            cells = {key: _cell(_lookup(row, key)) for key in self._columns.own} if row else {}
            typed = self._typed(entry.kept if entry else [])
            if entry and (edits := typed_over(self._cells(entry.kept), cells)):
                place = self._place_for_edits()
                typed = _padded(typed, len(self._header))
                typed[place] = _with_edits(typed[place], edits)
            if row or any(typed):
                table.append(self._row(cells or {"file": _cell(name)}, typed))
        return self._encode(table)

    def _place_for_edits(self) -> int:
        if _TYPED_OVER not in self._header:
            self._header.append(_TYPED_OVER)
            self._keys.append(None)
        return self._header.index(_TYPED_OVER)

    def _encode(self, rows: list[list[str]]) -> bytes:
        stream = StringIO()
        writer = csv.writer(stream, delimiter=self._separator)
        writer.writerows(_padded(row, len(self._header)) for row in rows)
        return stream.getvalue().encode(errors="backslashreplace")


def _padded(row: list[str], width: int) -> list[str]:
    return row + [""] * (width - len(row))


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
