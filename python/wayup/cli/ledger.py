"""The file of rows that a batch keeps, as JSON lines or CSV. It holds only whole rows."""

from __future__ import annotations

import csv
import json
import os
from io import StringIO
from pathlib import Path
from typing import Any

from .. import io
from .._base.errors import InputError

Row = dict[str, Any]


def json_line(row: Row) -> str:
    return json.dumps(row, allow_nan=False) + "\n"


def _cell(value: Any) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""
    if isinstance(value, list) and all(isinstance(item, str) for item in value):
        value = "; ".join(value)
    if not isinstance(value, str):
        return "" if value is None else json.dumps(value)
    value = value.encode(errors="backslashreplace").decode()
    return f"'{value}" if value.lstrip(" ").startswith(tuple("=+-@\t\r\n'")) else value


class Ledger:
    def __init__(
        self,
        path: str,
        columns: tuple[str, ...],
        added: tuple[str, ...],
        *,
        is_csv: bool,
        resume: bool,
    ) -> None:
        """On `resume`, failed files lose their rows, to be tried again."""
        self._path = path
        self._released = ("file", "part", *columns, "warnings", "error")
        self._columns = (*self._released, *added) if is_csv else ()
        self._done: set[str] = set()
        kept = ""
        if resume and Path(path).exists():
            with io.naming(path):
                text = io.read_file(path).decode("utf-8-sig", errors="replace")
                whole = text[: text.rfind("\n") + 1]  # A power cut may have torn the last line.
                kept = self._keep_csv(whole) if self._columns else self._keep_json(whole, columns)
        header = _csv_lines([self._columns]) if self._columns else ""
        io.write_file(path, (header + kept).encode())

    def has(self, path: str) -> bool:
        return (_cell(path) if self._columns else path) in self._done

    def add(self, rows: list[Row]) -> None:
        """One write for all of a file's rows, undone if it fails part way."""
        if self._columns:
            text = _csv_lines([[_cell(_lookup(row, key)) for key in self._columns] for row in rows])
        else:
            text = "".join(map(json_line, rows))
        with io.naming(self._path), Path(self._path).open("ab", buffering=0) as file:
            size, content = file.seek(0, os.SEEK_END), text.encode()
            if file.write(content) != len(content):
                file.truncate(size)
                raise InputError("the disk is full")

    def _keep_json(self, text: str, columns: tuple[str, ...]) -> str:
        try:
            rows = [
                row
                for line in text.splitlines()
                if line and "error" not in (row := json.loads(line))
            ]
            self._done = {row["file"] for row in rows}
            if not all(
                key.partition(".")[0] in row for row in rows for key in (columns[0], columns[-1])
            ):
                raise KeyError
            return "".join(map(json_line, rows))
        except (ValueError, KeyError, TypeError):
            raise InputError("cannot resume: it is not JSON lines from this command") from None

    def _keep_csv(self, text: str) -> str:
        csv.field_size_limit(1 << 30)
        header, *rows = list(csv.reader(StringIO(text, newline=""))) or [list(self._columns)]
        if tuple(header) != self._columns[: max(len(header), len(self._released))]:
            raise InputError("cannot resume: its columns are not those of this command")
        error, blanks = header.index("error"), [""] * (len(self._columns) - len(header))
        whole = [row + blanks for row in rows if len(row) == len(header) and not row[error]]
        self._done = {row[0] for row in whole}
        return _csv_lines(whole)


def _lookup(row: Row, key: str) -> Any:
    outer, _, inner = key.partition(".")
    return row.get(outer, {}).get(inner) if inner else row.get(key)


def _csv_lines(rows: Any) -> str:
    stream = StringIO()
    csv.writer(stream).writerows(rows)
    return stream.getvalue()
