"""These read the values of options from text. Each raises InputError for text that is wrong."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from string import ascii_lowercase
from typing import NamedTuple

import numpy as np

from .. import io
from .._base.errors import InputError, WayupError
from .._base.threads import MOST_THREADS
from .._base.types import Floats
from .._milling.stock.request import BAR_SIGNS, as_bar
from .._milling.tools.tool import Tool
from .._project.printer import Printer
from .printers import load_printer
from .tool_libraries import load_tools

_TIMES = r"[,xX×\s]+"
#: A smaller scale than this, or a larger one than its inverse, is a typing mistake.
_LEAST_SCALE = 1e-9
_NAMED = {
    f"{sign}{axis}": [(-1.0 if sign == "-" else 1.0) * (axis == k) + 0.0 for k in "xyz"]
    for axis in "xyz"
    for sign in ("", "+", "-")
}


def _numbers(text: str, count: int, example: str, separators: str = r"[,\s]+") -> list[float]:
    try:
        numbers = [float(word) for word in re.split(separators, text.strip())]
    except ValueError:
        numbers = []
    if len(numbers) != count or not all(map(math.isfinite, numbers)):
        raise InputError(f"expected {example}, not {text!r}")
    return numbers


def direction(text: str) -> list[float]:
    vector = _NAMED.get(text.lower()) or _numbers(text, 3, "a direction such as 0,0,1 or -z")
    if not any(vector):
        raise InputError("a direction cannot be zero")
    return vector


def size(text: str) -> list[float]:
    sides = _numbers(text, 3, "three lengths such as 250x210x220", _TIMES)
    if min(sides) <= 0:
        raise InputError("each length must be more than 0")
    return sides


class Scale(NamedTuple):
    value: float
    is_length: bool  #: If so, the value is the longest side in mm, and otherwise a factor.


def scale(text: str) -> Scale:
    number = text.strip().lower().rstrip(f"{ascii_lowercase}%")
    unit = text.strip().lower().removeprefix(number)
    units = io.MILLIMETRES | {"": 1, "%": 0.01}
    try:
        value = float(number) * units[unit]
    except (ValueError, KeyError):
        value = math.nan
    if not _LEAST_SCALE <= value <= 1 / _LEAST_SCALE:
        raise InputError(
            f"expected a factor such as 0.5, or a longest side such as 80mm, not {text!r}"
        )
    return Scale(value, unit in io.MILLIMETRES)


def tool(text: str) -> Tool:
    example = "the cutter's diameter, its length and the holder's diameter, such as 6x25x30"
    diameter, length, holder = _numbers(text, 3, example, _TIMES)
    return Tool(diameter, length, holder)


def tools(path: str) -> list[Tool]:
    try:
        return load_tools(path)
    except WayupError as error:
        raise InputError(str(error)) from None


def printer(path: str) -> Printer:
    try:
        return load_printer(path)
    except WayupError as error:
        raise InputError(str(error)) from None


def stock(text: str) -> str | list[float]:
    if (word := text.strip().lower()) in ("auto", "bar"):
        return word
    if word.startswith(BAR_SIGNS):
        as_bar(text)
        return word
    return _numbers(text, 3, "auto, bar, a block such as 84x54x9, or a bar such as d20x140", _TIMES)


def plane(text: str) -> tuple[Floats, None]:
    return _with_normals(np.array([_numbers(text, 4, "a,b,c,d, as in ax + by + cz + d = 0")])), None


def plane_file(path: str) -> tuple[Floats, str]:
    """Return the planes, and the path, which is an input that nothing may replace."""
    from ..io.table import read_table

    try:
        with io.naming(path):
            return _with_normals(read_table(io.read_file(path), "abcd").values), path
    except WayupError as error:
        raise InputError(str(error)) from None


def _with_normals(planes: Floats) -> Floats:
    if not (valid := planes[:, :3].any(axis=1)).all():
        raise InputError(f"plane {np.argmin(valid) + 1} has a, b and c all zero")
    return planes


def number(low: float, high: float = math.inf, *, above: bool = False) -> Callable[[str], float]:
    def convert(text: str) -> float:
        span = f"above {low:g}" if above else f"from {low:g}"
        if math.isfinite(high):
            span += f" to {high:g}"
        (value,) = _numbers(text, 1, f"a number {span}")
        if not low <= value <= high or (above and value == low):
            raise InputError(f"expected a number {span}, not {text!r}")
        return value

    return convert


def count(low: int, high: int = MOST_THREADS) -> Callable[[str], int]:
    def convert(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,9}", text) or not low <= int(text) <= high:
            raise InputError(f"expected a whole number from {low} to {high}, not {text!r}")
        return int(text)

    return convert


class FacetRange(tuple[int, int]):
    """It runs from its first facet to its last, and is listed only once the mesh is known."""


def facet_ranges(text: str) -> list[FacetRange]:
    found = [
        re.fullmatch(r"([0-9]{1,9})(?:-([0-9]{1,9}))?", word.strip()) for word in text.split(",")
    ]
    ranges = [FacetRange((int(match[1]), int(match[2] or match[1]))) for match in found if match]
    if len(ranges) < len(found) or any(first > last for first, last in ranges):
        raise InputError(f"expected facet numbers such as 3,10-19, not {text!r}")
    return ranges
