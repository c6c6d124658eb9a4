"""This packs parts onto as few plates as it can, by first fit in order of decreasing size."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from .._base.types import Floats
from .._geometry.rotations import rotation_about_z
from .bed import GAPS, Bed
from .plate import Plate, box_of

#: Each part is tried under these rotations about z. Rounding makes them exact.
_TURNS = [np.rint(rotation_about_z(degrees)) for degrees in (0, 90, 180, 270)]
#: A part is rotated only if it then reaches this many mm less far back.
_WORTH_TURNING = 0.01
#: An outline is tested for symmetry by its reach along these columns.
_SLANTS = np.array([[1, 1, 2, 2, 1, 1], [1, -1, 1, -1, 2, -2]])


class Piece(NamedTuple):
    """This is a posed part, which fits the plate where it is.

    Attributes:
        points: Its hull's corners.
        margin: How far its brim and its supports reach past it.
    """

    points: Floats
    margin: float
    copies: int


class Room(Enum):
    """This says what a plate has room for, besides its parts."""

    ALL = auto()
    NO_SKIRT = auto()
    NO_MARGIN = auto()  #: Its one part has no room for a brim either.


@dataclass
class Packed:
    """This is one plate. `places` has each piece's number and its motion, in printing order."""

    room: Room
    places: list[tuple[int, Floats]] = field(default_factory=list)


def pack(pieces: Sequence[Piece], plate: Plate, *, one_each: bool = False) -> list[Packed]:
    """Return the plates. Parts are as far apart as they can be on that number of plates."""
    best = _pack(pieces, plate, GAPS[0], one_each)
    if len(best) > 1 and not one_each:
        best = min(best, _pack(pieces, plate, GAPS[-1], one_each), key=len)
    return best


def _pack(pieces: Sequence[Piece], plate: Plate, gap: float, one_each: bool) -> list[Packed]:
    fillings: list[_Filling] = []
    sizes = [np.prod(np.ptp(x.points[:, :2], axis=0) + 2 * x.margin) for x in pieces]
    for number in np.argsort(np.negative(sizes), kind="stable").tolist():
        piece, first_open = pieces[number], len(fillings) if one_each else 0
        for _ in range(piece.copies):
            # A plate that had no room for one copy has none for the next.
            while first_open < len(fillings) and not fillings[first_open].add(number, piece):
                first_open += 1
            if first_open == len(fillings):
                fillings.append(_new_plate(plate, gap, number, piece))
                first_open += one_each
    return [filling.finished(pieces) for filling in fillings]


def _new_plate(plate: Plate, gap: float, number: int, piece: Piece) -> _Filling:
    for room, area in ((Room.ALL, plate.inner), (Room.NO_SKIRT, replace(plate, margin=0))):
        if (filling := _Filling(area, gap, room)).add(number, piece):
            return filling
    filling = _Filling(plate, gap, Room.NO_MARGIN)
    filling.packed.places.append((number, np.eye(4)))
    return filling


def _is_symmetric(points: Floats) -> bool:
    """Say whether half a turn leaves an outline as it was, to the precision that matters here."""
    levels = (points[:, :2] - box_of(points).mean(axis=0)) @ _SLANTS
    return bool(np.abs(levels.max(axis=0) + levels.min(axis=0)).max() < _WORTH_TURNING)


class _Filling:
    def __init__(self, plate: Plate, gap: float, room: Room) -> None:
        self._plate, self._bed, self.packed = plate, Bed(plate, gap), Packed(room)
        #: Where parts are printed one at a time, only the last may be higher than the gantry.
        self._has_tall_part = False

    def add(self, number: int, piece: Piece) -> bool:
        """Place a piece as near the front as it will go, and say whether there was room."""
        is_tall = piece.points[:, 2].max() > self._plate.gantry
        if self.packed.room is Room.NO_MARGIN or (is_tall and self._has_tall_part):
            return False
        best, least_back = None, np.inf
        for turn in _TURNS[: 2 if _is_symmetric(piece.points) else None]:
            outline = piece.points[:, :2] @ turn[:2, :2].T
            shift = self._bed.find(outline, piece.margin)
            if shift is not None and (back := outline[:, 1].max() + shift[1]) < least_back:
                best, least_back = (turn, outline, shift), back - _WORTH_TURNING
        if best is None:
            return False
        turn, outline, shift = best
        motion = np.eye(4)
        motion[:3, :3], motion[:2, 3] = turn, shift
        self._bed.occupy(outline + shift, piece.margin)
        self.packed.places.append((number, motion))
        self._has_tall_part |= is_tall
        return True

    def finished(self, pieces: Sequence[Piece]) -> Packed:
        """Move the parts, all together, as near to the middle of the plate as they can go."""
        places = self.packed.places
        if self._plate.clearance:
            places.sort(key=lambda place: pieces[place[0]].points[:, 2].max())
        points = np.vstack([pieces[n].points[:, :2] @ x[:2, :2].T + x[:2, 3] for n, x in places])
        wish = self._plate.box.mean(axis=0) - box_of(points).mean(axis=0)
        margin = max(pieces[number].margin for number, _ in places)
        shift = Bed(self._plate, GAPS[-1]).find(points, margin, wish)
        if shift is not None and self.packed.room is not Room.NO_MARGIN:
            for _, motion in places:
                motion[:2, 3] += shift
        return self.packed
