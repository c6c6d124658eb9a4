"""This module shifts parts that were rotated in place, so that they are on a plate and apart."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from .._base.types import Bools, Floats, Ints
from .bed import GAPS, Bed
from .plate import Plate, box_of


def arrange(
    outlines: Sequence[Floats], homes: Floats, plates: list[Plate], is_settled: Bools | None = None
) -> tuple[Floats, Bools]:
    """Return a shift in x and y for each part, and whether its plate has room for it.

    `outlines` are the parts' points, seen from above. `homes` are the places where the parts were,
    which decide their plates. Parts that were on none are only kept apart. Those that are settled
    where their author put them move only if that makes room for the others. Those with no room go
    beside the plates.
    """
    plate_of, count = plate_numbers(homes, plates), len(outlines)
    is_settled = np.zeros(count, dtype=bool) if is_settled is None else is_settled
    boxes = np.array([box_of(outline) for outline in outlines])
    wishes = homes - boxes.mean(axis=1)
    largest_first = np.argsort(-np.ptp(boxes, axis=1).prod(axis=1), kind="stable")
    shifts, fits, is_placed = np.zeros((count, 2)), np.ones(count, dtype=bool), is_settled.copy()
    for number in sorted(set(plate_of.tolist()), reverse=True):
        is_here = plate_of == number
        tries = [is_here & ~is_settled, is_here] if is_settled[is_here].any() else [is_here]
        for is_free in tries:
            parts = largest_first[is_free[largest_first]]
            free = [outlines[n] for n in parts]
            taken = [outlines[n] + shifts[n] for n in np.flatnonzero(is_placed & ~is_free).tolist()]
            if number < 0:
                found = _near_wishes(Bed(None, GAPS[0], taken), free, wishes[parts])
            else:
                found = _place_on(plates[number].inner, free, taken, wishes[parts])
            if found is not None:
                break
        else:
            found, fits[parts] = _fill(plates, number, free, taken)
        shifts[parts], is_placed[is_here] = found, True
    return shifts, fits


def plate_numbers(homes: Floats, plates: list[Plate]) -> Ints:
    """Return the plate under each point, or -1."""
    numbers = np.full(len(homes), -1)
    for number, plate in reversed(list(enumerate(plates))):
        numbers[((plate.box[0] <= homes) & (homes <= plate.box[1])).all(axis=1)] = number
    return numbers


def _place_on(
    plate: Plate, outlines: list[Floats], taken: list[Floats], wishes: Floats
) -> Floats | None:
    """Place outlines near where they were or, failing that, pack them from a corner."""
    for gap in GAPS:
        if (found := _near_wishes(Bed(plate, gap, taken), outlines, wishes)) is not None:
            return found
    return _near_wishes(Bed(plate, GAPS[-1], taken), outlines, [None] * len(outlines))


def _near_wishes(
    bed: Bed, outlines: list[Floats], wishes: Floats | Sequence[None]
) -> Floats | None:
    shifts = np.zeros((len(outlines), 2))
    for number, (outline, wish) in enumerate(zip(outlines, wishes, strict=True)):
        if (shift := bed.find(outline, wish=wish)) is None:
            return None
        bed.occupy(outline + shift)
        shifts[number] = shift
    return shifts


def _fill(
    plates: list[Plate], number: int, outlines: list[Floats], taken: list[Floats]
) -> tuple[Floats, Bools]:
    """Pack what fits on one plate, and set the rest in a row to the left of them all."""
    bed = Bed(plates[number].inner, GAPS[-1], taken)
    left = min([x.box[0, 0] - GAPS[0] for x in plates] + [x[:, 0].min() for x in taken])
    shifts, fits = np.zeros((len(outlines), 2)), np.ones(len(outlines), dtype=bool)
    for n, outline in enumerate(outlines):
        if (shift := bed.find(outline)) is None:
            low, high = box_of(outline)
            shift = np.array([left - GAPS[0] - high[0], plates[number].inner.box[0, 1] - low[1]])
            left, fits[n] = low[0] + shift[0], False
        else:
            bed.occupy(outline + shift)
        shifts[n] = shift
    return shifts, fits
