"""A row carries a checksum of each cell that wayup wrote, so any other text in it is the user's.

A spreadsheet rewrites 10.0 as 10 and true as TRUE, so cells are compared as it would show them.
"""

from __future__ import annotations

import json
import re
import zlib
from collections.abc import Mapping
from contextlib import suppress

#: The list starts with a letter, so that no spreadsheet takes it for a number.
_START = "c"
#: Each checksum has this many hexadecimal digits. An edit goes unseen once in a million.
_DIGITS = 5
_FORM = re.compile(rf"{_START}(?:[0-9a-f]{{{_DIGITS}}})+")
#: Numbers are the same if they agree to this many digits, which is what a spreadsheet keeps.
_SIGNIFICANT = 6
#: Rows from before 0.2.0 have no checksums, but these cells of theirs always had these forms.
_RELEASED_FORMS = {
    "options": r"(info|orient|check|width|supports|heuristics|section|setups)( \w+=.*)?",
    "fingerprint": r"sha256:[0-9a-f]+",
    "verdict": r"none|maybe|needed",
    "printability.verdict": r"none|maybe|needed",
    "notes": r"\[.*\]",
    "codes": r"\[.*\]",
    "version": r"\d+\.\d+\.\d+\S*",
}


def checksums_of(cells: Mapping[str, str]) -> str:
    return _START + "".join(_checksum(key, cell) for key, cell in cells.items() if cell.strip())


def are_checksums(text: str) -> bool:
    return bool(_FORM.fullmatch(text))


def is_listed(key: str, cell: str, checksums: str) -> bool:
    """Say whether a cell is as wayup wrote it."""
    wanted, starts = _checksum(key, cell), range(len(_START), len(checksums), _DIGITS)
    return any(checksums.startswith(wanted, start) for start in starts)


def typed_over(cells: Mapping[str, str], successor: Mapping[str, str]) -> dict[str, str]:
    """Return the cells of wayup's own columns that it did not write.

    Without checksums, those are the ones of a wrong form, such as words where the row's `successor`
    has a number.
    """
    checksums = cells.get("checksums", "")
    filled = {key: cell for key, cell in cells.items() if cell.strip()}
    if are_checksums(checksums):
        del filled["checksums"]
        return {key: cell for key, cell in filled.items() if not is_listed(key, cell, checksums)}
    return {
        key: cell
        for key, cell in filled.items()
        if key == "checksums" or not _has_released_form(key, cell, successor.get(key, ""))
    }


def _has_released_form(key: str, cell: str, successor: str) -> bool:
    if key in _RELEASED_FORMS:
        return bool(re.fullmatch(_RELEASED_FORMS[key], cell.strip(), re.IGNORECASE | re.DOTALL))
    return _is_a_value(cell) or not _is_a_value(successor)


def _is_a_value(cell: str) -> bool:
    """Say whether it is a number, a truth value or a list, as opposed to words."""
    try:
        json.loads(_as_shown(cell))
    except (ValueError, RecursionError):
        return False
    return True


def _checksum(key: str, cell: str) -> str:
    text = f"{key}={_as_shown(cell)}".encode(errors="backslashreplace")
    return f"{zlib.crc32(text):08x}"[:_DIGITS]


def _as_shown(cell: str) -> str:
    text = " ".join(cell.lstrip("' ").lower().split())
    with suppress(ValueError):
        return f"{float(text.replace(',', '.')) + 0.0:.{_SIGNIFICANT}g}"
    return text
