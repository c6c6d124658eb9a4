"""This module formats numbers and directions for people to read."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable

#: Values from here up get an exponent, and those from here down are rounding noise.
_HUGE, _NOISE = 1e12, 1e-9
#: A unit vector with a coordinate over this is an axis, to the six decimals that are shown.
_AXIS = 1 - 1e-10
_NEAR_AXIS = 0.99
#: A terminal obeys these characters: controls, line separators, and marks that reorder text.
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069]")


def printable(line: str) -> str:
    """Spell out control characters, since names and messages come from anybody's files."""
    return _CONTROLS.sub(lambda found: found[0].encode("unicode_escape").decode(), line)


def number(value: float) -> str:
    """Format a value to about four digits, with no exponent at the sizes of real parts."""
    size = abs(value)
    if size >= _HUGE or size < 0.1:
        return f"{value + 0.0:.3g}" if size > _NOISE else "0"
    return f"{value:,.{0 if size >= 1000 else 1 if size >= 100 else 2}f}"


def rough(value: float) -> str:
    """Format a value for a sentence, as a whole number from 10 up."""
    return f"{value:,.0f}" if 10 <= abs(value) < _HUGE else f"{value + 0.0:.2g}"


def counted(count: int, noun: str) -> str:
    return f"1 {noun}" if count == 1 else f"{count:,} {noun}s"


def direction(vector: Iterable[float]) -> str:
    """Return a unit vector as the command line takes it."""
    values = list(vector)
    for axis, value in zip("xyz", values, strict=True):
        if abs(value) > _AXIS:
            return f"{'+' if value > 0 else '-'}{axis}"
    return ",".join(f"{round(value, 6) + 0.0:g}" for value in values)


def rough_direction(vector: Iterable[float]) -> str:
    """Format a direction to about a degree, or as an axis if it is within about 8° of one."""
    return direction(math.copysign(1, x) if abs(x) > _NEAR_AXIS else round(x, 2) for x in vector)


def place(point: Iterable[float]) -> str:
    return f"({', '.join(f'{round(x, 1) + 0.0:g}' for x in point)})"
