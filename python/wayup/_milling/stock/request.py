"""This module checks what the user asks of the stock."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..._base.checks import as_direction, as_number
from ..._base.errors import InputError
from ..._base.types import Floats, VectorLike

#: This is "auto", "bar", a bar such as "d20x140", or the three sides of a block.
StockLike = str | Iterable[float] | None

BOX, BAR = "box", "bar"
#: Stock of up to this many mm across turns on a rotary, unless the user says otherwise.
SWING = 150.0
#: The size of a bar starts with one of these.
BAR_SIGNS = ("d", "ø", "⌀")
_BAR = re.compile(r"\s*.\s*([\d.]+)\s*[x×*]\s*([\d.]+)\s*(?:mm)?\s*", re.IGNORECASE)
_BLOCK = re.compile("[x×]".join([r"\s*(\d+\.?\d*)\s*"] * 3), re.IGNORECASE)
#: No stock is smaller than the first of these, or larger than the second, in mm.
_SMALLEST, _LARGEST = 0.01, 1e6


class Request(NamedTuple):
    """What is None is left to the planner. A bar's `size` is its diameter and its length."""

    shape: str | None
    size: Floats | None
    hold: Floats | None
    swing: float


def as_request(
    stock: Any, grip: float | None, hold: VectorLike | None, swing: float
) -> Request | None:
    widest = as_number(swing, "swing (in mm)", _SMALLEST)
    side = None if hold is None else as_direction(hold, "hold")
    if stock is None:
        if hold is not None:
            raise InputError("hold names a side of the stock, so it needs stock")
        return None
    if grip == 0:
        raise InputError("stock cannot be held with a grip of 0")
    if isinstance(stock, str) and stock in ("auto", BAR):
        return Request(BAR if stock == BAR else None, None, side, widest)
    if isinstance(stock, str) and stock.lower().startswith(BAR_SIGNS):
        return Request(BAR, as_bar(stock), side, widest)
    if isinstance(stock, str) and (block := _BLOCK.fullmatch(stock)):
        stock = [float(side) for side in block.groups()]
    sides = list(stock) if np.iterable(stock) and not isinstance(stock, str | bytes) else []
    if len(sides) != 3:
        raise InputError(
            "stock must be 'auto' or three lengths in mm, or else 'bar' or a bar such as "
            f"'d20x140', not {stock!r}"
        )
    size = [as_number(side, "each side of the stock", 0, _LARGEST) for side in sides]
    return Request(BOX, np.array(size), side, widest)


def as_bar(text: str) -> Floats:
    """Return the diameter and the length.

    >>> as_bar("d20x140").tolist()
    [20.0, 140.0]
    """
    try:
        diameter, length = map(float, found.groups() if (found := _BAR.fullmatch(text)) else ())
    except ValueError:
        raise InputError(
            f"a bar's size is its diameter and its length in mm, such as d20x140, not {text!r}"
        ) from None
    sizes = {"diameter": diameter, "length": length}
    return np.array([as_number(x, f"the bar's {k}", _SMALLEST, _LARGEST) for k, x in sizes.items()])
