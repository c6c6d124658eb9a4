"""Tables of numbers, as spreadsheets and scanners save them."""

from __future__ import annotations

import csv
import re
from collections.abc import Iterator

from .._base.checks import require_finite
from .._base.errors import InputError
from .._base.types import Floats
from . import text

_NUMBER = re.compile(r"[-+]?((\d+([.,]\d+|\.)?|[.,]\d+)(e[-+]?\d+)?|nan|inf|infinity)")
_GROUPED = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}")
_SEPARATORS = (";", "\t", "|", " ", ",")

_Row = tuple[int, list[str]]  # A line's number and its fields.


def read_table(data: bytes, names: str) -> Floats:
    """The columns with these one-letter names, or the first ones where that is not in doubt.

    Titles and a header may come first. Empty rows and lines that start with # are skipped.
    """
    lines = [
        (number, line)
        for number, line in enumerate(text.decode(data).split("\n"), 1)
        if line.strip(' \t,;|"')
    ]
    separator, start = _find_data(lines, len(names))
    rows = [row for row in _split(lines[start:], separator) if not _is_comment(row[1])]
    columns = _choose_columns(list(_split(lines[:start], separator)), rows, names, separator)
    words = []
    for number, fields in rows:
        if len(fields) != len(rows[0][1]) and (len(fields) <= max(columns) or separator in ", "):
            raise InputError(
                f"line {number} has {len(fields)} fields, "
                f"but line {rows[0][0]} has {len(rows[0][1])}"
            )
        for column in columns:
            if not _NUMBER.fullmatch(fields[column]):
                raise InputError(f"line {number}: {fields[column][:40]!r} is not a number")
            words.append(fields[column])
    _check_commas(words)
    values = text.to_floats(words).reshape(-1, len(names))
    require_finite(values, "its numbers")
    return values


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


def _count_numbers(fields: list[str]) -> int:
    return sum(bool(_NUMBER.fullmatch(field)) for field in fields)


def _find_data(lines: list[tuple[int, str]], width: int) -> tuple[str, int]:
    """The separator, and the first line that it splits into enough numbers."""
    for start, (_, line) in enumerate(lines[:200]):
        if line.lstrip().startswith(("#", "//")):
            continue
        for separator in _SEPARATORS:
            if _count_numbers(next(_split([(0, line)], separator))[1]) >= width:
                return separator, start
    raise InputError(f"it has no rows of {width} numbers, apart by commas, semicolons or spaces")


def _choose_columns(
    preamble: list[_Row], rows: list[_Row], names: str, separator: str
) -> list[int]:
    for number, fields in preamble:
        # A first row with a gap or a typing error must not pass for a title.
        if len(fields) > 1 and 2 * _count_numbers(fields) > len(fields) and not _is_comment(fields):
            raise InputError(f"line {number} does not hold {len(names)} numbers")
    number, first = rows[0]
    for _, fields in preamble[::-1]:
        if separator == " " or len(fields) == 1:
            fields = [
                word
                for word in " ".join(fields).split()
                if word not in ("#", "//") and word[:1] not in "(["
            ]
        words = [set(re.findall(r"[a-z]+", field)) for field in fields]
        found = [next((i for i, w in enumerate(words) if name in w), -1) for name in names]
        if min(found) >= 0 and len(set(found)) == len(names):
            if max(found) >= len(first) or (len(first) > len(fields) and separator in ", "):
                raise InputError(
                    f"line {number} has {len(first)} fields under a header of {len(fields)}; "
                    "with decimal commas, separate the fields by semicolons"
                )
            return found
    numeric = [i for i, field in enumerate(first) if _NUMBER.fullmatch(field)]
    # Scanners append normals or colours in threes. Among commas, those may be decimal parts.
    whole = separator == "," and not any("." in field for _, row in rows[:100] for field in row)
    if len(numeric) == len(names) or (len(names) == 3 and len(numeric) in (6, 9) and not whole):
        return numeric[: len(names)]
    raise InputError(
        f"line {number} has {len(numeric)} numbers, and which are {', '.join(names)} is not clear; "
        "add a header that names them (with decimal commas, separate the fields by semicolons)"
    )


def _check_commas(words: list[str]) -> None:
    commas = [word for word in words if "," in word]
    if commas and (any("." in word for word in words) or all(map(_GROUPED.fullmatch, commas))):
        raise InputError(
            f"the comma in {commas[0]!r} could mark decimals or thousands; "
            "save the numbers with decimal points and no thousands separators"
        )
