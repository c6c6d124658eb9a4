"""This module reads a table of tools. One that could be read in two ways is refused."""

from __future__ import annotations

import csv
import math
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

from ... import io
from ..._base.errors import InputError
from .entries import SIZES, Contents, Entry, decoded
from .quantities import INCH, UNITS, length_of, names_a_collet, number_and_unit, unit_named
from .titles import Column, column_titled

#: A table's header is among this many of its first lines.
_TITLE_LINES = 20
_SEPARATORS = ",;\t"
#: A cell that holds one of these is empty.
_BLANKS = ("", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "n/a", "na")
#: No tool in a common shop measures more inches than this, and none stands out so few mm.
_MOST_INCHES = 6
#: A column titled "Flute" that holds only these is a count, and no length.
_FLUTE_COUNTS = tuple("123456")
#: A tool that stands out fewer mm than this, with no unit stated, may be in inches.
_LEAST_MM = 3
#: Two columns of one size agree if they are within this many mm, as rounded conversions are.
_SAME_SIZE = 0.03
#: Unused columns are named in this order, so that those which might hide a collision come first.
_WEIGHTY = re.compile(r"holder|nut|collet|chuck|length|dia", re.IGNORECASE)

_Row = list[str]


def read(path: Path) -> Contents:
    """A spreadsheet may have titles above its header, and a total below its rows."""
    columns, rows = _split(decoded(io.read_file(path)))
    if rows and all(
        unit_named(cell.strip("()[]")) or cell in ("°", "deg") for cell in rows[0] if cell
    ):
        units = (unit_named(cell.strip("()[]")) for cell in rows.pop(0))
        columns = [x._replace(unit=unit or x.unit) for x, unit in zip(columns, units, strict=True)]
    columns = _settled(columns, rows)
    entries = [_entry(number, columns, row) for number, row in enumerate(rows, 1)]
    _refuse_doubtful_units(columns, entries)
    unused = [
        column.title or f"column {i + 1}"
        for i, column in enumerate(columns)
        if column.field is None and any(row[i] for row in rows)
    ]
    unused.sort(key=lambda title: not _WEIGHTY.search(title))
    is_exported = any("(tool_" in column.title for column in columns)
    return Contents(entries, unused, is_typed_by_hand=not is_exported)


def _split(text: str) -> tuple[list[Column], list[_Row]]:
    """Return the columns, and the rows of tools with a cell for each."""
    lines = text.splitlines(keepends=True)
    start, separator = _find_header(lines)
    reader = csv.reader(lines[start:], delimiter=separator)
    columns, rows = [column_titled(title) for title in next(reader)], []
    titled = max(i for i, column in enumerate(columns) if column.title) + 1
    for row in reader:
        cells = ["" if cell.strip().lower() in _BLANKS else cell.strip() for cell in row]
        if not any(cells) or cells[0].lower().rstrip(":") in ("total", "totals", "sum"):
            continue
        if any(cells[len(columns) :]) or (
            separator == "," and any(map(str.isdigit, cells[titled:]))
        ):
            raise InputError(
                f"line {start + reader.line_num} has {len(cells)} cells under {titled} titles; "
                "with decimal commas, separate the cells by semicolons"
            )
        rows.append((cells + [""] * len(columns))[: len(columns)])
    return columns, rows


def _find_header(lines: list[str]) -> tuple[int, str]:
    """Return the header's line, and the separator that makes most sense of it."""
    for start in range(min(len(lines), _TITLE_LINES)):
        fields = {}
        for separator in _SEPARATORS:
            titles = next(csv.reader(lines[start:], delimiter=separator))
            fields[separator] = {column_titled(title).field for title in titles} - {None}
        best = max(fields, key=lambda separator: len(fields[separator]))
        if "diameter" in fields[best]:
            return start, best
    raise InputError("a line must name the columns, such as diameter,length,holder")


def _settled(columns: list[Column], rows: list[_Row]) -> list[Column]:
    """Return the columns with the fields that depend on what else the table has."""
    fields = [column.field for column in columns]
    stick_outs = [i for i, field in enumerate(fields) if field == "length"]
    settled = []
    for i, column in enumerate(columns):
        field, cells = column.field, [row[i] for row in rows if row[i]]
        if field == "bare_length":
            field = "length" if not stick_outs else None if "total" in fields else "total"
        if column.title.lower() == "flute" and all(cell in _FLUTE_COUNTS for cell in cells):
            field = None
        if field == "total" and stick_outs and all(row[stick_outs[0]] for row in rows):
            field = None
        is_of_collets = field is None and cells and all(map(names_a_collet, cells))
        if is_of_collets and "holder" not in fields:
            field = fields[i] = "holder"
        settled.append(column._replace(field=field))
    return settled


def _entry(number: int, columns: list[Column], row: _Row) -> Entry:
    entry: Entry = {}
    given = defaultdict(list)
    for column, cell in zip(columns, row, strict=True):
        if column.field and cell:
            has_own_unit = not cell[-1].isdigit() or column.field not in SIZES
            text = cell if has_own_unit else f"{cell} {column.unit}".strip()
            given[column.field].append((column.title, text))
    for field, cells in given.items():
        texts = [text for _, text in cells]
        entry[field] = texts[0] if field not in ("name", "description", "type") else " ".join(texts)
    for field in given.keys() - {"name", "description", "type"}:
        (title, text), *others = given[field]
        for other_title, other in others:
            if not _agree(text, other, field, entry.get("unit", "")):
                raise InputError(
                    f'tool {number}: the columns "{title}" and "{other_title}" disagree; keep one'
                )
    return entry


def _agree(first: str, second: str, field: str, unit: str) -> bool:
    with suppress(InputError):
        sizes = [length_of(text, unit, field) for text in (first, second)]
        return math.isclose(*sizes, abs_tol=_SAME_SIZE)
    return first == second


def _refuse_doubtful_units(columns: list[Column], entries: list[Entry]) -> None:
    """Bare numbers are mm. Small ones are in doubt as lengths, or beside others in inches."""
    bare, has_inches = defaultdict(list), False
    for field, value, unit in _sizes(entries):
        has_inches |= UNITS.get(unit_named(unit) or "") == INCH
        if value and not unit:
            bare[field].append(value)
    for column in columns:
        values = bare[column.field or ""]
        is_a_length = column.field in ("length", "total")
        are_small = values and max(values) <= _MOST_INCHES and (has_inches or is_a_length)
        if are_small or (is_a_length and values and min(values) < _LEAST_MM):
            raise InputError(
                f'the column "{column.title}" could be in inches or in mm; '
                f'state its unit, as in "{column.title} (in)"'
            )


def _sizes(entries: list[Entry]) -> Iterator[tuple[str, float, str]]:
    """Yield the field, the number and the stated unit of each size that can be read."""
    for entry in entries:
        for field in entry.keys() & SIZES:
            with suppress(InputError):
                yield field, *number_and_unit(entry[field], field, entry.get("unit", ""))
