"""The stock is the block that a part is cut from."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from typing import Any, Literal

import numpy as np

from ..._base.checks import as_number
from ..._base.errors import InputError
from ..._base.types import Bools, Floats
from ..part.frame import drawn_frame
from ..part.job import Job

StockLike = Literal["auto"] | Iterable[float] | None

#: The jaws hold this many mm, unless the user says otherwise.
GRIP = 3.0
#: "auto" adds these mm all round, and on top; and its carrier stands this far clear of the jaws.
_AROUND, _ON_TOP, _CLEAR = 2.0, 1.0, 1.0
#: Of a given stock's spare height, at most this fraction is on top.
_TOP_FRACTION = 0.2
#: Jaws take at most this fraction of a height.
_MOST_DEPTH = 0.75
#: Stock with this many mm more than a carrier to spare should be cut down first.
_OVERSIZE = 20
#: A face within this many mm of a given stock's surface lies on it.
_ON_SURFACE = 0.01
#: No stock is longer than this many mm.
_LARGEST = 1e6


def as_size(stock: Any) -> Floats | None:
    """Return the three sides, or None for "auto"."""
    if isinstance(stock, str) and stock == "auto":
        return None
    sides = list(stock) if np.iterable(stock) and not isinstance(stock, str | bytes) else []
    if len(sides) != 3:
        raise InputError(f"stock must be 'auto' or three lengths in mm, not {stock!r}")
    return np.array([as_number(side, "each side of the stock", 0, _LARGEST) for side in sides])


class Stock:
    """The stock is a box in the part's own frame.

    Where it lies round the part depends on the side that is held.

    `stand_off` is the mm by which the part must stand clear of the jaws, for a holder to pass.
    """

    def __init__(self, job: Job, size: Floats | None, grip: float, stand_off: float) -> None:
        self._shape, self.frame = job.shape, drawn_frame(job)
        levels = job.shape.hull_points @ self.frame.T
        self._low, self._high = levels.min(axis=0), levels.max(axis=0)
        self._grip, self._carrier = grip, grip + stand_off + _CLEAR
        self._given = size
        self._spare = None if size is None else self._fitted(size)

    def _fitted(self, size: Floats) -> Floats:
        """Return the spare length along each axis. The block is rotated if it fits no other way."""
        part = self._high - self._low
        for order in itertools.permutations(range(3)):
            if ((spare := size[list(order)] - part) >= -2 * _ON_SURFACE).all():
                return np.where(spare > 2 * _ON_SURFACE, spare, 0)
        stock, needed = (" × ".join(f"{round(x, 2):g}" for x in sides) for sides in (size, part))
        raise InputError(f"the stock, {stock} mm, is smaller than the part, which is {needed} mm")

    @property
    def longest_first(self) -> Floats:
        """These are the axes of the frame, from the stock's longest side to its shortest."""
        return self.frame[np.argsort((self._low - self._high).round(2), kind="stable")]

    def on_surface(self) -> Bools:
        """Say, for each facet, whether it lies on the surface of a given stock."""
        shape = self._shape
        found = np.zeros(len(shape.faces), dtype=bool)
        for axis in () if self._spare is None else np.flatnonzero(self._spare == 0):
            levels = shape.vertices @ self.frame[axis]
            for side in (self._low[axis], self._high[axis]):
                found |= (np.abs(levels - side) <= _ON_SURFACE)[shape.faces].all(axis=1)
        return found

    def carrier(self, held: Floats) -> float:
        """Return the mm by which the stock goes past the part on the held side."""
        return float((self.corners(held) @ held).max() - (self._shape.hull_points @ held).max())

    def jaw_depth(self, held: Floats, height: float) -> float:
        """With no room for a carrier, the two sides must each cut half of the walls."""
        return min(self._grip, height * (_MOST_DEPTH if self.has_room(held) else 0.5))

    def has_room(self, held: Floats) -> bool:
        """Say whether a carrier on this side would fill the jaws."""
        return self._spare is None or float(self._spare @ np.abs(self.frame @ held)) >= self._grip

    @property
    def is_oversize(self) -> bool:
        return self._spare is not None and bool(self._spare.max() > self._carrier + _OVERSIZE)

    def corners(self, held: Floats) -> Floats:
        low, high = self._bounds(held)
        return np.asarray(np.where(np.indices((2, 2, 2)).reshape(3, -1).T, high, low) @ self.frame)

    def size(self, held: Floats) -> Floats:
        low, high = self._bounds(held)
        return high - low if self._given is None else self._given

    def _bounds(self, held: Floats) -> tuple[Floats, Floats]:
        along = np.rint(self.frame @ held)
        if self._spare is None:
            around, top, carrier = np.full(3, _AROUND), _ON_TOP, self._carrier
        else:
            spare = float(self._spare @ np.abs(along))
            top = min(_ON_TOP, _TOP_FRACTION * spare)
            around, carrier = self._spare / 2, spare - top
        below, above = (np.select([x > 0, x < 0], [carrier, top], around) for x in (-along, along))
        return self._low - below, self._high + above
