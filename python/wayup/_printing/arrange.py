"""Moving parts that were turned where they stood, so that they are on their plates and apart."""

from __future__ import annotations

import numpy as np

from .._base.types import Floats

#: Millimetres between parts' boxes: room for two brims, or on a full plate just for the nozzle.
_GAPS = (6.0, 2.0)
_ANYWHERE = np.array([[-np.inf, -np.inf], [np.inf, np.inf]])
#: Millimetres by which rounding may make boxes overlap that were set exactly a gap apart.
_SLACK = 1e-6


def arrange(boxes: Floats, homes: Floats, beds: list[Floats]) -> tuple[Floats, bool]:
    """A shift in x and y for each part, and whether they all fit.

    `boxes` and `beds` are low and high corners. `homes` are the places where the parts were, which
    decide their beds. Parts that were on none are only kept apart.
    """
    bed_of = np.array([_bed_under(home, beds) for home in homes])
    sizes = boxes[:, 1] - boxes[:, 0]
    corners, all_fit = np.empty((len(boxes), 2)), True
    placed = np.empty((0, 2, 2))
    for number in sorted(set(bed_of.tolist()), reverse=True):
        parts = np.flatnonzero(bed_of == number)
        parts = parts[np.argsort(-sizes[parts].prod(axis=1), kind="stable")]
        bed, wishes = beds[number] if number >= 0 else _ANYWHERE, homes[parts] - sizes[parts] / 2
        # Near where they were; then packed from a corner; and at last over the edge of the bed.
        attempts = [(wishes, bed, gap) for gap in _GAPS]
        attempts += [(np.tile(bed[0], (len(parts), 1)), bed, _GAPS[-1])] * (number >= 0)
        found = next(
            (
                x
                for attempt in attempts
                if (x := _place_all(sizes[parts], placed, *attempt)) is not None
            ),
            None,
        )
        if found is None:
            all_fit, found = False, _place_all(sizes[parts], placed, wishes, _ANYWHERE, _GAPS[-1])
        assert found is not None
        corners[parts], placed = found[:, 0], np.vstack([placed, found])
    return corners - boxes[:, 0], all_fit


def _bed_under(home: Floats, beds: list[Floats]) -> int:
    return next(
        (n for n, bed in enumerate(beds) if (bed[0] <= home).all() and (home <= bed[1]).all()), -1
    )


def _place_all(
    sizes: Floats, taken: Floats, wishes: Floats, bed: Floats, gap: float
) -> Floats | None:
    """Each box in turn, with its low corner as near to its wish as is free."""
    first = len(taken)
    for size, wish in zip(sizes, wishes, strict=True):
        last = bed[1] - size
        if (last < bed[0] - _SLACK).any():
            return None
        # A low corner within one of these is too near to a part.
        low, high = taken[:, 0] - size - gap, taken[:, 1] + gap
        xs, ys = (
            np.unique(np.clip([wish[k], *low[:, k], *high[:, k]], bed[0, k], last[k]))
            for k in (0, 1)
        )
        in_x, in_y = (
            ((v[:, None] > low[:, k] + _SLACK) & (v[:, None] < high[:, k] - _SLACK)).astype(
                np.float32
            )
            for k, v in enumerate((xs, ys))
        )
        distances = np.where(
            in_x @ in_y.T > 0, np.inf, np.hypot(xs[:, None] - wish[0], ys - wish[1])
        )
        i, j = np.unravel_index(np.argmin(distances), distances.shape)
        if np.isinf(distances[i, j]):
            return None
        corner = np.array([xs[i], ys[j]])
        taken = np.vstack([taken, [[corner, corner + size]]])
    return taken[first:]
