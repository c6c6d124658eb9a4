"""This module reads lengths and angles as they are written in a shop: 6,35 or Ø6 or 1-1/4"."""

from __future__ import annotations

import math
import re
import unicodedata

from ... import io
from ..._base.errors import InputError

INCH = 25.4
#: These are the millimetres in each unit.
UNITS = {
    **io.MILLIMETRES,
    **dict.fromkeys(("µm", "μm", "um"), 0.001),
    **dict.fromkeys(("millimeter", "millimeters", "millimetre", "millimetres", "metric"), 1.0),
    **dict.fromkeys(("in", "inch", "inches", "imperial", '"', "''", "”", "″"), INCH),
    "thou": INCH / 1000,
}
#: These are the mm across the widest standard nut for each size of ER collet.
_COLLET_NUTS = {8: 12, 11: 19, 16: 32, 20: 35, 25: 42, 32: 50, 40: 63, 50: 78}
_COLLET = re.compile(rf"(?<![a-z])er[ -]?({'|'.join(map(str, _COLLET_NUTS))})(?!\d)", re.IGNORECASE)
#: Lengths are kept to this many decimals of a mm, so that an eighth of an inch is 3.175.
_DIGITS = 6
_DECIMAL = r"(?P<decimal>[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d+)?)"
_FRACTION = r"(?:(?P<whole>\d+)[ -]+)?(?P<above>\d+)[/\N{FRACTION SLASH}](?P<below>[1-9]\d*)"
_QUANTITY = re.compile(rf"[ø⌀φr]?\s*(?:{_FRACTION}|{_DECIMAL})\s*(?P<unit>[^\s\d]*)")


def unit_named(text: str) -> str | None:
    """Return the key in `UNITS` that a text is, if it is one."""
    word = text.strip().lower().removesuffix(".")
    return word if word in UNITS else None


def names_a_collet(text: str) -> bool:
    return bool(_COLLET.search(text))


def number_and_unit(text: str, key: str, unit: str = "") -> tuple[float, str]:
    """Return the number, and its own unit or else `unit`. A bare fraction is in inches."""
    spelt = re.sub(r"[¼-¾⅛-⅞]", lambda x: f" {unicodedata.normalize('NFKC', x[0])}", text)
    value, found = math.nan, _QUANTITY.fullmatch(spelt.strip().lower())
    if found and found["decimal"]:
        value = float(found["decimal"].replace(",", "."))
    elif found:
        value = float(found["whole"] or 0) + float(found["above"]) / float(found["below"])
    if not (found and 0 <= value < math.inf):
        raise InputError(f"its {key} must be a number of at least 0, not {text!r}")
    return value, found["unit"] or unit or ("in" if found["above"] else "")


def length_of(text: str, unit: str, key: str) -> float:
    """Return a length in mm. `unit` holds unless the text has its own."""
    value, unit = number_and_unit(text, key, unit)
    if (known := unit_named(unit or "mm")) is None:
        raise InputError(f"its {key} is in {unit!r}, which is no unit of length")
    return round(value * UNITS[known], _DIGITS)


def holder_of(text: str, unit: str, key: str) -> float:
    """Return the mm across a holder, which may be given by its collet, as in ER32."""
    collet = _COLLET.search(text)
    return float(_COLLET_NUTS[int(collet[1])]) if collet else length_of(text, unit, key)


def angle_of(text: str, key: str) -> float:
    return number_and_unit(text, key)[0]
