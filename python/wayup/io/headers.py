"""This module works out what the header of a table says of its columns."""

from __future__ import annotations

import re
from typing import NamedTuple

from .._base.errors import InputError
from .geometry import MILLIMETRES

#: These words mark a column as a position, and as something else that may have an x, a y and a z.
_POSITION = {
    "p",
    "pos",
    "position",
    "point",
    "points",
    "coord",
    "coords",
    "coordinate",
    "coordinates",
    "location",
    "vertex",
}
_OTHER = {
    *("n", "nx", "ny", "nz", "norm", "normal", "normals", "i", "j", "k", "dir", "direction"),
    *("id", "ids", "index", "no", "nr", "number", "label", "name", "unnamed", "time"),
    *("r", "g", "b", "red", "green", "blue", "alpha", "color", "colour", "intensity"),
    *("vel", "velocity", "force", "dev", "deviation", "error", "sigma", "std"),
}
_UNITS = MILLIMETRES | {f"{name}s": size for name, size in MILLIMETRES.items() if len(name) > 2}
_UNITS |= {"inches": 25.4, "feet": 304.8, "µm": 0.001, "μm": 0.001}
_UNITS |= {"nm": 1e-6, "km": 1e6, "mil": 0.0254, "mils": 0.0254, "thou": 0.0254, "yd": 914.4}


class Columns(NamedTuple):
    places: list[int]
    #: These are the millimetres in each column's unit, if the header states any.
    scales: list[float] | None = None


def named_columns(fields: list[str], names: str) -> Columns | None:
    """Return the columns with these one-letter names, or None if the header has none of them."""
    words = [re.findall(r"[^\W\d_]+|\d+", field) for field in fields]
    found = [_best_column(words, name, number) for number, name in enumerate(names)]
    places = [place for place in found if place is not None]
    if len(set(places)) < len(names):
        if len(set(places)) == len(places) == len(names) - 1:
            raise InputError(f"its header names no {names[found.index(None)]} column")
        return None
    units = [
        next((_UNITS[w] for w in reversed(words[place]) if w in _UNITS), None) for place in places
    ]
    stated = [unit for unit in units if unit]
    return Columns(places, [unit or stated[0] for unit in units] if stated else None)


def with_units(columns: Columns, fields: list[str]) -> Columns:
    """Takes the units from a line that has nothing else in those columns."""
    units = [fields[i].strip("()[] ") if i < len(fields) else "" for i in columns.places]
    if not all(unit in _UNITS for unit in units):
        return columns
    return Columns(columns.places, [_UNITS[unit] for unit in units])


def is_other(field: str) -> bool:
    """Say whether a column's title rules it out as a coordinate. An index often has no title."""
    return not field.strip("# ") or bool(_OTHER.intersection(re.findall(r"[a-z]+", field)))


def _best_column(words: list[list[str]], name: str, number: int) -> int | None:
    """The name alone is best; then with a word for a position; then with any harmless word."""
    ranks = {}
    for place, title in enumerate(words):
        rest = set(title) - {name} - _UNITS.keys()
        is_numbered = str(number) in title and rest - {str(number)} <= _POSITION and len(rest) > 1
        if (name in title or (is_numbered and name in "xyz")) and not rest & _OTHER:
            ranks[place] = 0 if not rest else 1 if rest & _POSITION else 2
    best = [place for place, rank in ranks.items() if rank == min(ranks.values())]
    if len(best) > 1:
        titles = " and ".join(repr(" ".join(words[place])) for place in best[:2])
        raise InputError(f"its columns {titles} could each be {name}; rename or remove one")
    return best[0] if best else None
