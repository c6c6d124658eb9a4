"""This module reads text as people's tools save it: any common encoding, line ending and decimal
mark.
"""

from __future__ import annotations

import codecs
import re
from collections.abc import Sequence

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def wide_encoding(data: bytes) -> str | None:
    """Return the name of a UTF-16 or UTF-32 file's encoding, with or without a byte-order mark."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    even, odd = data[0:16:2], data[1:16:2]
    if len(data) >= 16 and all(even) != all(odd) and not (any(even) and any(odd)):
        return "utf-16-le" if any(even) else "utf-16-be"
    return None


def decode(data: bytes) -> str:
    """Lower-case text with plain line ends, spaces and minus signs.

    Only names and comments go beyond ASCII, so any legacy code page may be read as Windows-1252.
    """
    try:
        text = data.decode(wide_encoding(data) or "utf-8-sig")
    except UnicodeDecodeError:
        if wide_encoding(data):
            raise InputError("its UTF-16 or UTF-32 text is damaged or cut short") from None
        text = data.decode("cp1252", errors="replace")
    text = text.rstrip("\0\x1a")
    if "\0" in text:
        raise InputError("it holds binary data where text was expected")
    return plain(text)


def plain(text: str) -> str:
    if not text.isascii():
        text = text.replace("\u2212", "-").replace("\xa0", " ").replace("\ufeff", "")
    return text.replace("\r\n", "\n").replace("\r", "\n").lower()


def to_floats(words: Sequence[str]) -> Floats:
    """Convert numbers that were separated by something other than commas, so that a comma is a
    decimal mark.
    """
    try:
        return np.array(list(map(float, words)), dtype=np.float64)
    except ValueError:
        return np.array([_to_float(word) for word in words], dtype=np.float64)


def _to_float(word: str) -> float:
    try:
        if not word.endswith(","):
            return float(word.replace(",", "."))
    except ValueError:
        pass
    raise InputError(f"{word[:40]!r} is not a number")


def to_ints(words: Sequence[str]) -> Ints:
    try:
        return np.array(list(map(int, words)), dtype=np.int64)
    except (ValueError, OverflowError):
        bad = next(word for word in words if not re.fullmatch(r"[+-]?[0-9]{1,18}", word))
        raise InputError(f"{bad[:40]!r} is not a vertex number or a count") from None
