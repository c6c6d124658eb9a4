"""The unsupported area of a solid made of grid cells, from its cells alone. +z is up.

Every overhang is level, so lines are followed from cell to cell until they leave the ceiling.
"""

import numpy as np

_ANGLES = np.radians(np.arange(0, 360, 2.5))


def unsupported_area(planes, filled, bridge, ledge):
    """Cells must be more than 0.3 tall, so that nothing is propped."""
    padded, total = np.pad(filled, 1), 0.0
    random = np.random.default_rng(0)
    ways = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
    lowest = np.flatnonzero(filled.any(axis=(0, 1)))[0]
    for layer in range(lowest + 2, padded.shape[2] - 1):
        below = padded[:, :, layer - 1]
        ceiling = padded[:, :, layer] & ~below
        for i, j in np.argwhere(ceiling):
            low, high = (np.array([planes[0][i - k], planes[1][j - k]]) for k in (1, 0))
            grid = (np.argwhere(np.ones((7, 7))) + random.random((49, 2))) / 7
            points = low + grid * (high - low)
            reach = _reach(planes, ceiling, below, points, ways, max(bridge, ledge))
            spans = reach + np.roll(reach, len(ways) // 2, axis=1)
            hangs = (reach.min(axis=1) > ledge) & (spans.min(axis=1) > bridge)
            total += np.prod(high - low) * hangs.mean()
    return total


def _reach(planes, ceiling, below, points, ways, limit):
    """From each point along each way, the distance to an anchor; infinite if it meets air first."""
    with np.errstate(divide="ignore"):
        stops = [(planes[k] - points[:, k, None, None]) / ways[:, k, None] for k in (0, 1)]
    stops = np.concatenate(stops, axis=2)
    stops = np.sort(np.where(stops > 0, np.minimum(stops, 2 * limit), 2 * limit), axis=2)
    beyond = [points[:, k, None, None] + ways[:, k, None] * (stops + 1e-9) for k in (0, 1)]
    cells = tuple(np.searchsorted(planes[k], beyond[k]) for k in (0, 1))
    first_out = np.argmin(ceiling[cells], axis=2)[..., None]
    is_anchor = np.take_along_axis(below[cells] & ~ceiling[cells], first_out, axis=2)
    return np.where(is_anchor, np.take_along_axis(stops, first_out, axis=2), np.inf)[..., 0]
