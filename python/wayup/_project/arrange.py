"""This module shifts parts that were rotated in place, so that they are on a plate and apart."""

from __future__ import annotations

import numpy as np

from .._base.types import Bools, Floats, Ints
from .plate import Plate, boxes_within

#: Parts' boxes are this many mm apart: room for two brims, or on a full plate just for the nozzle.
_GAPS = (6.0, 2.0)
_ANYWHERE = np.array([[-np.inf, -np.inf], [np.inf, np.inf]])
#: Rounding may make boxes overlap by this many mm, though they were set exactly a gap apart.
_SLACK = 1e-6
#: On a plate that is no rectangle, this many more places are tried each way.
_STEPS = 61


def arrange(
    boxes: Floats, homes: Floats, plates: list[Plate], is_settled: Bools | None = None
) -> tuple[Floats, Bools]:
    """Return a shift in x and y for each part, and whether its plate has room for it.

    `boxes` are low and high corners. `homes` are the places where the parts were, which decide
    their plates. Parts that were on none are only kept apart. Those that are settled where their
    author put them move only if that makes room for the others. Those with no room go beside
    the plates.
    """
    plate_of = plate_numbers(homes, plates)
    is_settled = np.zeros(len(boxes), dtype=bool) if is_settled is None else is_settled
    sizes = boxes[:, 1] - boxes[:, 0]
    wishes, largest_first = homes - sizes / 2, np.argsort(-sizes.prod(axis=1), kind="stable")
    placed, fits = boxes.copy(), np.ones(len(boxes), dtype=bool)
    is_placed = is_settled.copy()
    for number in sorted(set(plate_of.tolist()), reverse=True):
        is_here = plate_of == number
        tries = [is_here & ~is_settled, is_here] if is_settled[is_here].any() else [is_here]
        for is_free in tries:
            parts, taken = largest_first[is_free[largest_first]], placed[is_placed & ~is_free]
            if number < 0:
                found = _place_all(sizes[parts], taken, wishes[parts], None, _GAPS[0])
            else:
                found = _place_on(plates[number].inner, sizes[parts], taken, wishes[parts])
            if found is not None:
                break
        else:
            found, fits[parts] = _fill(plates, number, sizes[parts], taken)
        placed[parts], is_placed[is_here] = found, True
    return placed[:, 0] - boxes[:, 0], fits


def plate_numbers(homes: Floats, plates: list[Plate]) -> Ints:
    """Return the plate under each point, or -1."""
    numbers = np.full(len(homes), -1)
    for number, plate in reversed(list(enumerate(plates))):
        numbers[((plate.box[0] <= homes) & (homes <= plate.box[1])).all(axis=1)] = number
    return numbers


def _fill(plates: list[Plate], number: int, sizes: Floats, taken: Floats) -> tuple[Floats, Bools]:
    """Pack what fits on one plate, and set the rest to the left of them all."""
    plate, first, fits = plates[number].inner, len(taken), []
    left = min(other.box[0, 0] for other in plates) - _GAPS[0]
    for size in sizes[:, None]:
        found = _place_all(size, taken, plate.box[:1], plate, max(_GAPS[-1], plate.clearance))
        fits.append(found is not None)
        if found is None:
            low = np.array([taken[:, 0, 0].min(initial=left) - _GAPS[0], plate.box[0, 1]])
            found = np.array([[low - size[0] * [1, 0], low + size[0] * [0, 1]]])
        taken = np.vstack([taken, found])
    return taken[first:], np.array(fits, dtype=bool)


def _place_on(plate: Plate, sizes: Floats, taken: Floats, wishes: Floats) -> Floats | None:
    """Place boxes near where they were or, failing that, pack them from a corner."""
    packed = np.tile(plate.box[0], (len(sizes), 1))
    for places, gap in (*((wishes, gap) for gap in _GAPS), (packed, _GAPS[-1])):
        if (
            found := _place_all(sizes, taken, places, plate, max(gap, plate.clearance))
        ) is not None:
            return found
    return None


def _place_all(
    sizes: Floats, taken: Floats, wishes: Floats, plate: Plate | None, gap: float
) -> Floats | None:
    """Place each box in turn, with its low corner as near to its wish as is free."""
    first, grown = len(taken), np.array([[-1], [1]])
    blocked = plate.blocked + grown * _GAPS[-1] if plate else taken[:0]
    for size, wish in zip(sizes, wishes, strict=True):
        corner = _nearest_free(size, wish, np.vstack([taken + grown * gap, blocked]), plate)
        if corner is None:
            return None
        taken = np.vstack([taken, [[corner, corner + size]]])
    return taken[first:]


def _nearest_free(size: Floats, wish: Floats, barred: Floats, plate: Plate | None) -> Floats | None:
    start, end = plate.box if plate else _ANYWHERE
    if (end - size < start - _SLACK).any():
        return None

    # A low corner within one of these is in the way. Only places at their sides need be tried.
    low, high = barred[:, 0] - size, barred[:, 1]
    places = np.vstack([wish, low, high])
    is_shaped = plate is not None and not plate.is_rectangle
    if is_shaped:
        places = np.vstack([places, np.linspace(start, end - size, _STEPS)])
    xs, ys = map(np.unique, np.clip(places, start, end - size).T)
    in_x, in_y = (
        ((v[:, None] > low[:, k] + _SLACK) & (v[:, None] < high[:, k] - _SLACK)).astype(np.float32)
        for k, v in enumerate((xs, ys))
    )
    is_free = in_x @ in_y.T == 0
    if plate and is_shaped:
        is_free &= boxes_within(plate, xs, ys, size)
    across, along = np.nonzero(is_free)
    free = np.column_stack([xs[across], ys[along]])
    return np.asarray(free[np.argmin(np.linalg.norm(free - wish, axis=1))]) if len(free) else None
