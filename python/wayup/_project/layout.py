"""This keeps a file's objects on their plates and apart, once each has been given its own pose."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from .._base.types import Bools, Floats
from .._geometry.rotations import moved
from .._mesh.mesh import Mesh, shape_of
from .arrange import arrange, plate_numbers
from .objects import filaments_of
from .plate import (
    NOTHING_BLOCKED,
    Plate,
    box_of,
    overlaps,
    rectangle,
    resized,
    without_blocks_under,
)
from .printer import Printer, plate_of
from .project import project_of

#: A motion that is this near to none leaves an object where its author put it.
_UNMOVED = 1e-3
#: Each round sends back one part and this fraction of those before it, so that rounds are few.
_MORE_EACH_ROUND = 0.25


class Layout(NamedTuple):
    """It has one entry for each part."""

    motions: Floats
    fits: Bools  #: A part that does not fit on its plate has been set beside the plates.
    lacks_room: Bools  #: Such a part went back to its author's pose, to make room.


def lay_out(
    parts: list[Mesh],
    best: Floats,
    volume: Floats | None,
    printer: Printer | None,
    as_laid: Callable[[int], dict[int, Floats]] | None,
) -> Layout:
    """Shift the parts, under their `best` motions, clear of each other.

    While a plate is too full, the parts that spread most go back to their author's pose, and so do
    their copies. `as_laid` gives their motions. Without it, every part keeps its new pose.
    """
    plates = _Plates(parts, volume, printer)
    motions, lacks_room = best.copy(), np.zeros(len(parts), dtype=bool)
    gone_back: list[list[int]] = []
    while True:
        placed, fits, growth = plates.place(motions)
        is_crowded = np.isin(plates.numbers, plates.numbers[~fits])
        may_go_back = plates.fits_as_laid & ~lacks_room & is_crowded & np.isfinite(growth)
        if as_laid is None or not may_go_back.any():
            break
        widest_first = np.flatnonzero(may_go_back)[np.argsort(-growth[may_go_back], kind="stable")]
        for widest in widest_first[: 1 + int(_MORE_EACH_ROUND * len(gone_back))].tolist():
            if not lacks_room[widest]:
                gone_back.append(list(own := as_laid(widest)))
                motions[list(own)], lacks_room[list(own)] = list(own.values()), True

    # On a plate where going back did not help, the best poses are as good.
    if (lacks_room & is_crowded).any():
        for copies in (x for x in gone_back if is_crowded[x].all()):
            motions[copies], lacks_room[copies] = best[copies], False
        placed, fits, _ = plates.place(motions)
    if not fits.all():
        plates.give_up_margins()
        placed, fits, _ = plates.place(motions)
    return Layout(placed, fits, lacks_room)


class _Plates:
    """This knows which plate each part belongs on, and where on it the author put the part."""

    def __init__(self, parts: list[Mesh], volume: Floats | None, printer: Printer | None) -> None:
        plates = list(project_of(shape_of(parts[0]).repaired.origin).plates)
        is_project = bool(plates)
        plates = [plate_of(printer)] if printer else plates
        self._corners = [shape_of(part).hull_points for part in parts]
        self._loaded = np.array([box_of(points) for points in self._corners])
        self._homes = self._loaded.mean(axis=1)
        self._are_authors = is_project and volume is None and printer is None
        if volume is not None:
            whole = Plate(rectangle(np.zeros(2), volume[:2]), volume[2], NOTHING_BLOCKED)
            plates = resized(plates, volume) or [whole]
        if plates:
            # Each part goes to the nearest plate, unless its author parked it beside them all.
            places = np.array([np.clip(self._homes, *plate.box) for plate in plates])
            nearest = np.linalg.norm(places - self._homes, axis=2).argmin(axis=0)
            touches = overlaps(self._loaded, np.array([plate.box for plate in plates]))
            is_printed = touches | (not self._are_authors)
            self._homes[is_printed] = places[nearest, range(len(parts))][is_printed]
        self._plates = [without_blocks_under(plate, self._loaded) for plate in plates]

        self.numbers = numbers = plate_numbers(self._homes, plates)
        for number, plate in enumerate(self._plates):
            if plate.nozzles and len(own := np.flatnonzero(numbers == number)):
                filaments = {x for n in own for x in filaments_of(shape_of(parts[n]))}
                corners = np.vstack([self._corners[n] for n in own])
                self._plates[number] = plate.for_nozzles(filaments, corners)
                self._homes[own] = np.clip(self._homes[own], *self._plates[number].box)
        # The pose search has already placed a part that has a project's plate to itself.
        self._is_alone = (numbers >= 0) & (np.bincount(numbers + 1)[numbers + 1] == 1)
        self.fits_as_laid = np.array(
            [
                is_project and n >= 0 and (np.ptp(points, axis=0) <= plates[n].size).all()
                for n, points in zip(numbers, self._corners, strict=True)
            ]
        )

    def give_up_margins(self) -> None:
        self._plates = [replace(plate, margin=0) for plate in self._plates]

    def place(self, motions: Floats) -> tuple[Floats, Bools, Floats]:
        """Return the motions shifted clear of each other, and whether each part has room.

        Last come the mm² by which each footprint grew, or -inf for a part that was not moved.
        """
        outlines = [moved(*x)[:, :2] for x in zip(self._corners, motions, strict=True)]
        boxes = np.array([box_of(outline) for outline in outlines])
        is_unmoved = np.abs(motions - np.eye(4))[:, :2].max(axis=(1, 2)) < _UNMOVED
        is_settled = (is_unmoved | self._is_alone) & self._are_authors
        shifts, fits = arrange(outlines, self._homes, self._plates, is_settled)
        placed = motions.copy()
        placed[:, :2, 3] += shifts
        before, after = (np.ptp(x, axis=1).prod(axis=1) for x in (self._loaded, boxes))
        return placed, fits, np.where(is_unmoved, -np.inf, after - before)
