"""This module reads tables of numbers, as spreadsheets and scanners save them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from .._base.checks import require_finite
from .._base.errors import InputError
from .._base.types import Floats
from . import headers, text
from .headers import Columns

_NUMBER = re.compile(r"[-+]?((\d+([.,]\d+|\.)?|[.,]\d+)(e[-+]?\d+)?|nan|inf|infinity)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_TOTAL = re.compile(r"((grand|sub) ?-?)?totals?|sums?|mean|average|avg", re.IGNORECASE)
_SEPARATORS = (";", "\t", "|", " ", ",")

_Row = tuple[int, list[str]]  # A row is a line's number and its fields.

#: Vectors that were typed to three decimals have a length this near to 1.
_UNIT_SLACK = 0.01
#: This many rows are looked at to tell what a column holds.
_SAMPLE = 100


class Table(NamedTuple):
    values: Floats
    #: This says whether its header states a unit. If so, the values are in millimetres.
    has_unit: bool
    has_other_columns: bool
    #: These are the lines that sum up the rest, and were left out.
    totals: list[int]


def read_table(data: bytes, names: str) -> Table:
    """Read the columns with these one-letter names, or the first ones where that is not in doubt.

    Titles and a header may come first. Empty rows and lines that start with # are skipped.
    """
    lines = [
        (number, line)
        for number, line in enumerate(text.decode(data).split("\n"), 1)
        if line.strip(' \t,;|"')
    ]
    separator, start = _find_data(lines, names)
    preamble, rows = list(_split(lines[:start], separator)), list(_split(lines[start:], separator))
    uncommented = [row for row in rows if not _is_comment(row[1])] or rows
    if len(names) == 3 and _is_numbered_header(uncommented, separator):
        has_index = not uncommented[0][1][0]
        rows, uncommented = rows[1:], uncommented[1:]
        columns = _choose_columns([], uncommented, names, separator, skipped=int(has_index))
    else:
        columns = _choose_columns(preamble, uncommented, names, separator)
        if preamble:
            columns = headers.with_units(columns, preamble[-1][1])
    # Where the first column is a label, "#3" is one too, and does not make its row a comment.
    width = len(uncommented[0][1])
    rows = [
        row
        for row in rows
        if not _is_comment(row[1])
        or (0 not in columns.places and len(row[1]) == width and _is_labelled(row[1], names))
    ]
    totals = [number for number, fields in rows if _is_total(fields, columns.places)]
    rows = [row for row in rows if row[0] not in totals]
    words = []
    for number, fields in rows:
        if len(fields) != len(rows[0][1]) and (
            len(fields) <= max(columns.places) or separator in ", "
        ):
            raise InputError(
                f"line {number} has {len(fields)} fields, "
                f"but line {rows[0][0]} has {len(rows[0][1])}"
            )
        for column in columns.places:
            if not _NUMBER.fullmatch(fields[column]):
                raise InputError(f"line {number}: {fields[column][:40]!r} is not a number")
            words.append(fields[column])
    _check_commas(words)
    values = text.to_floats(words).reshape(-1, len(names))
    require_finite(values, "its numbers")
    scaled = values * columns.scales if columns.scales else values
    return Table(scaled, columns.scales is not None, width > len(names), totals)


def _split(lines: list[tuple[int, str]], separator: str) -> Iterator[_Row]:
    for number, line in lines:
        if '"' in line:
            try:
                fields = next(
                    csv.reader([line.strip(" ")], delimiter=separator, skipinitialspace=True)
                )
            except csv.Error:
                raise InputError(f"line {number} is not a row of a table") from None
        else:
            fields = line.split(None if separator == " " else separator)
        fields = [field.strip() for field in fields]
        while fields and not fields[-1]:
            fields.pop()
        yield number, fields or [""]


def _is_comment(fields: list[str]) -> bool:
    """A spreadsheet's error cell, such as #DIV/0!, does not make its row a comment."""
    is_error_cell = re.fullmatch(r"#[^\s\d#+.-]\S*", fields[0]) and _count_numbers(fields) >= 2
    return fields[0].startswith(("#", "//")) and not is_error_cell


def _is_total(fields: list[str], places: Sequence[int]) -> bool:
    labels = fields[: min(places)] or fields[max(places) + 1 :]
    return any(_TOTAL.fullmatch(label.rstrip(":")) for label in labels)


def _is_labelled(fields: list[str], names: str) -> bool:
    return bool(re.fullmatch(r"#\w+", fields[0])) and _count_numbers(fields[1:]) >= len(names)


def _is_numbered_header(rows: list[_Row], separator: str) -> bool:
    """pandas writes 0,1,2 above columns that have no names, after an empty title for its index."""
    first = rows[0][1]
    titles = first if first[0] else first[1:]
    if len(rows) < 2 or titles != [str(number) for number in range(max(3, len(titles)))]:
        return False
    if separator == " ":  # People type points like this, but they do not then put decimals on all.
        return all("." in field for _, row in rows[1:] for field in row[:3])
    if first[0] and all(re.fullmatch(r"[-+]?\d+", x) for _, row in rows for x in row):
        raise InputError(
            f"line {rows[0][0]}, 0 1 2, could be a header or a point; put a header x,y,z first"
        )
    return True


def _count_numbers(fields: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(field)) for field in fields)


def _find_data(lines: list[tuple[int, str]], names: str) -> tuple[str, int]:
    """Return the separator, and the first line that it splits into enough numbers."""
    width, has_title = len(names), False
    for start, (_, line) in enumerate(lines[:200]):
        is_comment = line.lstrip().startswith(("#", "//"))
        for separator in _SEPARATORS:
            fields = next(_split([(0, line)], separator))[1]
            if (
                (has_title and _is_labelled(fields, names))
                if is_comment
                else _count_numbers(fields) >= width
            ):
                return separator, start
        has_title |= not is_comment
    raise InputError(f"it has no rows of {width} numbers, apart by commas, semicolons or spaces")


def _choose_columns(
    preamble: list[_Row], rows: list[_Row], names: str, separator: str, skipped: int = 0
) -> Columns:
    """The first `skipped` columns are known to hold something else."""
    number, first = rows[0]
    _refuse_gaps(preamble, len(first), names)
    numeric = [i for i in range(skipped, len(first)) if _NUMBER.fullmatch(first[i])]
    for _, line in preamble[::-1]:
        fields = _titles(line) if separator == " " or len(line) == 1 else line
        try:
            found = headers.named_columns(fields, names)
        except InputError:
            if len(fields) == len(first):
                raise
            continue  # It is a title that happens to hold the letters.
        if found:
            if max(found.places) >= len(first) or (len(first) > len(fields) and separator in ", "):
                raise InputError(
                    f"line {number} has {len(first)} fields under a header of {len(fields)}; "
                    "with decimal commas, separate the fields by semicolons"
                )
            return found
    titles = preamble[-1][1] if preamble else []
    if has_header := len(titles) == len(first) and not _is_comment(titles):
        numeric = [i for i in numeric if not headers.is_other(titles[i])]
    if len(numeric) == len(names):
        return Columns(numeric)
    if (
        len(names) == 3
        and not has_header
        and (found := _scanner_columns(rows[:_SAMPLE], numeric, separator))
    ):
        return found
    raise InputError(
        f"line {number} has {len(numeric)} numbers, and which are {', '.join(names)} is not clear; "
        "add a header that names them (with decimal commas, separate the fields by semicolons)"
    )


def _refuse_gaps(preamble: list[_Row], width: int, names: str) -> None:
    """A first row with a gap or a typing error must not pass for a title."""
    is_under_header = False
    for number, fields in preamble:
        count = 0 if _is_comment(fields) else _count_numbers(fields)
        is_mostly_numbers = len(fields) > 1 and 2 * count > len(fields)
        is_like_a_row = len(fields) == width and count >= len(names) - 1
        if is_mostly_numbers or is_like_a_row or (is_under_header and count and len(fields) > 1):
            raise InputError(f"line {number} does not hold {len(names)} numbers")
        with suppress(InputError):
            is_under_header |= len(fields) == width and bool(headers.named_columns(fields, names))


def _titles(fields: list[str]) -> list[str]:
    """Return the titles of a header that is separated by spaces.

    A unit in brackets belongs to the title before it.
    """
    titles = re.findall(r"[^\s(\[]+(?:\s*[(\[][^)\]]*[)\]])?", " ".join(fields))
    return [title for title in titles if title not in ("#", "//")]


def _scanner_columns(rows: list[_Row], numeric: list[int], separator: str) -> Columns | None:
    """Scanners append normals or colours in threes, and colours may have a fourth number."""
    # Among commas, more whole numbers may be decimal parts.
    if separator == "," and not any("." in field for _, row in rows for field in row):
        return None
    if len(numeric) not in (6, 7, 9, 10):
        return None
    whole = [row for _, row in rows if len(row) == len(rows[0][1]) == _count_numbers(row)]
    values = text.to_floats([row[i] for row in whole for i in numeric]).reshape(-1, len(numeric))
    first, second = (
        len(values) and np.abs(np.linalg.norm(values[:, k : k + 3], axis=1) - 1).max() < _UNIT_SLACK
        for k in (0, 3)
    )
    is_numbered = (
        len(values) > 2 and (np.diff(values[:, 0]) > 0).all() and not (values[:, 0] % 1).any()
    )
    if is_numbered and not second:
        return None
    if len(numeric) in (7, 10):
        colours = values[:, 4:7]
        is_coloured = len(values) and ((colours % 1 == 0) & (colours >= 0) & (colours <= 255)).all()
        return Columns(numeric[:3]) if is_coloured else None
    if first and not second:
        raise InputError(
            "its first three columns could be normals; add a header that names x, y and z"
        )
    return Columns(numeric[:3])


def _check_commas(words: list[str]) -> None:
    commas = [word for word in words if "," in word]
    if commas and (any("." in word for word in words) or all(map(_GROUPED.fullmatch, commas))):
        raise InputError(
            f"the comma in {commas[0]!r} could mark decimals or thousands; "
            "save the numbers with decimal points and no thousands separators"
        )
