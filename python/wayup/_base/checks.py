"""This module has the checks that arguments pass before they reach a kernel."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import skgeom_objects
from .errors import InputError
from .types import Floats, Ints


def as_rows(values: Any, columns: int, name: str) -> Floats:
    """Return a contiguous n × `columns` array of finite doubles; n may be 0."""
    try:
        if np.iscomplexobj(values):
            raise TypeError
        rows = np.ascontiguousarray(values, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(f"{name} must be rows of {columns} real numbers") from None
    if rows.size == 0:
        return rows.reshape(0, columns)
    if rows.ndim != 2 or rows.shape[1] != columns:
        raise InputError(f"{name} must be rows of {columns} numbers, not of shape {rows.shape}")
    require_finite(rows, name)
    return rows


def as_one_or_rows(values: object, columns: int, name: str) -> tuple[Floats, bool]:
    """Return rows as `as_rows` does, and whether the value was one row on its own."""
    single = is_one_row(values)
    return as_rows([values] if single else values, columns, name), single


def is_one_row(values: object) -> bool:
    """Say whether it is a row of numbers, and not a list of rows or of scikit-geometry's points."""
    if isinstance(values, np.ndarray):
        return values.ndim == 1 and values.size > 0
    if not isinstance(values, list | tuple) or not values:
        return False
    first = skgeom_objects.coordinates(values[0])
    return not isinstance(first, list | tuple) and np.ndim(first) == 0


def require_finite(rows: NDArray[np.floating[Any]], name: str) -> None:
    """Name the first row that holds NaN or infinity."""
    if rows.size and not (math.isfinite(rows.min()) and math.isfinite(rows.max())):
        row = int(np.argmin(np.isfinite(rows).all(axis=1)))
        cause = "NaN" if np.isnan(rows[row]).any() else "infinity"
        raise InputError(f"{name} must be finite, but row {row} holds {cause}")


def normalised(rows: Floats, name: str = "directions") -> Floats:
    """Return unit vectors along the rows, however long or short they are."""
    largest = np.abs(rows).max(axis=1, keepdims=True, initial=0)
    if not largest.all():
        raise InputError(f"{name} must not hold the zero vector (row {int(np.argmin(largest))})")
    scaled = rows / largest
    units: Floats = scaled / np.linalg.norm(scaled, axis=1, keepdims=True) + 0.0
    return units


def as_direction(value: object, name: str) -> Floats:
    """Return one unit vector."""
    if isinstance(value, str):
        raise InputError(f"{name} must be three numbers, such as (0, 0, 1), not {value!r}")
    rows, single = as_one_or_rows(skgeom_objects.coordinates(value), 3, name)
    if not single or not rows.any():
        raise InputError(f"{name} must be three numbers, not all zero")
    direction: Floats = normalised(rows)[0]
    return direction


def as_facets(value: object, count: int, name: str) -> Ints:
    """Return distinct facet numbers, ascending, from one number, several, or a mask."""
    if isinstance(value, Iterable) and not isinstance(value, np.ndarray | str):
        value = list(value)
    try:
        facets = np.atleast_1d(np.asarray(value))
    except ValueError:
        raise InputError(f"{name} must be a flat list of facet numbers") from None
    if facets.dtype == bool and facets.shape == (count,):
        return np.flatnonzero(facets)
    if facets.size and (facets.ndim != 1 or facets.dtype.kind not in "iu"):
        raise InputError(f"{name} must be facet numbers, or a mask with one entry per facet")
    outside = facets[(facets < 0) | (facets >= count)] if facets.size else facets
    if len(outside):
        raise InputError(f"{name} names facet {outside[0]}, but the facets are 0 to {count - 1}")
    return np.unique(facets.astype(np.int64))


def as_number(value: Any, name: str, low: float = 0, high: float = math.inf) -> float:
    """Return a finite number from `low` to `high`."""
    try:
        number = math.nan if isinstance(value, str | bytes) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not (math.isfinite(number) and low <= number <= high):
        span = f"from {low:g} to {high:g}" if math.isfinite(high) else f"of at least {low:g}"
        raise InputError(f"{name} must be a finite number {span}, not {value!r}")
    return number


def as_seconds(time_limit: float | None) -> float:
    """None is no limit."""
    is_endless = time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf)
    return math.inf if is_endless else as_number(time_limit, "time_limit")


def as_count(value: object, name: str, low: int = 0, high: float = math.inf) -> int:
    """Return a whole number from `low` to `high`."""
    number = as_number(value, name, low, high)
    if not number.is_integer():
        raise InputError(f"{name} must be a whole number, not {value!r}")
    return int(number)


def require_choice(value: object, name: str, choices: Collection[str]) -> None:
    if not isinstance(value, str) or value not in choices:
        raise InputError(f"{name} must be one of {', '.join(choices)}, not {value!r}")
