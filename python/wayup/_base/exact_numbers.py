"""This module takes numbers in without rounding them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction
from numbers import Integral
from typing import Any

import numpy as np

from . import skgeom_objects
from .checks import as_rows
from .errors import InputError
from .types import Floats

#: This is a direction in lowest terms.
ExactDirection = tuple[int, int, int]

#: Doubles hold every whole number below this.
_WHOLE_DOUBLES = 2**53
#: A root is taken to this many bits, enough past a double's 53 to round it correctly.
_ROOT_BITS = 64


def exact_rows(values: Any, columns: int, name: str) -> Floats | list[tuple[Fraction, ...]]:
    """Return rows of finite numbers, as doubles if that loses nothing, or else as fractions."""
    if isinstance(values, Iterable) and not hasattr(values, "__array__"):
        values = [skgeom_objects.coordinates(row) for row in values]
    try:
        array = np.asarray(values)
    except ValueError:
        raise InputError(f"{name} must be rows of {columns} numbers, all of one length") from None
    if array.dtype.kind in "fiub" and array.dtype.itemsize <= 8:
        rows = as_rows(array, columns, name)
        was_doubles = array.dtype.kind == "f" and not isinstance(values, list)
        if was_doubles or not rows.size or max(-rows.min(), rows.max()) < _WHOLE_DOUBLES:
            return rows
    if array.ndim != 2 or array.shape[1] != columns:
        raise InputError(f"{name} must be rows of {columns} numbers, not of shape {array.shape}")
    given = values if isinstance(values, list) else array
    return [tuple(_fraction(x, name, i) for x in row) for i, row in enumerate(given)]


def _fraction(number: Any, name: str, row: int) -> Fraction:
    if isinstance(number, Integral):
        return Fraction(int(number))
    try:
        return Fraction(*skgeom_objects.number(number).as_integer_ratio())
    except AttributeError:
        cause = f"{number!r}, which is not a real number"
    except OverflowError:
        cause = "infinity"
    except ValueError:
        cause = "NaN"
    raise InputError(f"{name} must be finite, but row {row} holds {cause}")


def lowest_terms(vector: Sequence[Any] | Floats) -> ExactDirection:
    """Return the shortest whole vector along one of doubles or fractions."""
    ratios = [x.as_integer_ratio() for x in vector]
    scale = math.lcm(*(below for _, below in ratios))
    x, y, z = (above * (scale // below) for above, below in ratios)
    divisor = math.gcd(x, y, z) or 1
    return x // divisor, y // divisor, z // divisor


def as_exact_directions(values: Any, name: str) -> list[ExactDirection]:
    rows = exact_rows(values, 3, name)
    directions = [lowest_terms(row) for row in rows]
    if (0, 0, 0) in directions:
        row = directions.index((0, 0, 0))
        raise InputError(f"{name} must not hold the zero vector (row {row})")
    return directions


def to_unit(direction: ExactDirection) -> Floats:
    largest = max(map(abs, direction))
    scaled: Floats = np.array([x / largest for x in direction])
    return scaled / math.hypot(*scaled)


def square_root(square: Fraction) -> float:
    """Return the correctly rounded root, or infinity if no double can hold it."""
    above, below = square.as_integer_ratio()
    shift = max(0, _ROOT_BITS - (above.bit_length() - below.bit_length()) // 2)
    root = math.isqrt((above << 2 * shift) // below)
    inexact = root * root * below != above << 2 * shift
    try:
        return (root | inexact) / (1 << shift)
    except OverflowError:
        return math.inf
