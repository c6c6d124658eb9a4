"""Moving parts that were turned where they stood, so that they are on their plates and apart."""

from __future__ import annotations

import numpy as np

from .._base.types import Floats
from ..io.printers import Plate
from .plates import are_within

#: Millimetres between parts' boxes: room for two brims, or on a full plate just for the nozzle.
_GAPS = (6.0, 2.0)
_ANYWHERE = np.array([[-np.inf, -np.inf], [np.inf, np.inf]])
#: Millimetres by which rounding may make boxes overlap that were set exactly a gap apart.
_SLACK = 1e-6
#: On a plate that is no rectangle, this many more places are tried each way.
_STEPS = 61
_BOX_CORNERS = np.array([[0, 0], [1, 0], [1, 1], [0, 1]])


def arrange(boxes: Floats, homes: Floats, plates: list[Plate]) -> tuple[Floats, bool]:
    """A shift in x and y for each part, and whether they all fit.

    `boxes` are low and high corners. `homes` are the places where the parts were, which decide
    their plates. Parts that were on none are only kept apart.
    """
    plate_of = np.array([_plate_under(home, plates) for home in homes])
    sizes = boxes[:, 1] - boxes[:, 0]
    corners, all_fit = np.empty((len(boxes), 2)), True
    placed = np.empty((0, 2, 2))
    for number in sorted(set(plate_of.tolist()), reverse=True):
        parts = np.flatnonzero(plate_of == number)
        parts = parts[np.argsort(-sizes[parts].prod(axis=1), kind="stable")]
        wishes = homes[parts] - sizes[parts] / 2
        found = _place_on(plates[number], sizes[parts], placed, wishes) if number >= 0 else None
        if found is None:  # Over the edge of the plate, if there is one.
            all_fit &= number < 0
            found = _place_all(sizes[parts], placed, wishes, None, _GAPS[number >= 0])
        assert found is not None
        corners[parts], placed = found[:, 0], np.vstack([placed, found])
    return corners - boxes[:, 0], all_fit


def _plate_under(home: Floats, plates: list[Plate]) -> int:
    is_under = ((x.box[0] <= home).all() and (home <= x.box[1]).all() for x in plates)
    return next((number for number, found in enumerate(is_under) if found), -1)


def _place_on(plate: Plate, sizes: Floats, taken: Floats, wishes: Floats) -> Floats | None:
    """Near where they were; and failing that, packed from a corner."""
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
    """Each box in turn, with its low corner as near to its wish as is free."""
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
    is_shaped = (
        plate is not None and not are_within(plate, start + _BOX_CORNERS * (end - start)).all()
    )
    if is_shaped:
        places = np.vstack([places, np.linspace(start, end - size, _STEPS)])
    xs, ys = map(np.unique, np.clip(places, start, end - size).T)
    in_x, in_y = (
        ((v[:, None] > low[:, k] + _SLACK) & (v[:, None] < high[:, k] - _SLACK)).astype(np.float32)
        for k, v in enumerate((xs, ys))
    )
    corners, is_free = np.stack(np.meshgrid(xs, ys, indexing="ij"), axis=2), in_x @ in_y.T == 0
    if plate and is_shaped:
        is_free &= are_within(plate, corners[:, :, None] + _BOX_CORNERS * size).all(axis=2)
    free = corners[is_free]
    return np.asarray(free[np.argmin(np.linalg.norm(free - wish, axis=1))]) if len(free) else None
