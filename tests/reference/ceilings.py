"""The unsupported area of a solid made of grid cells, from its cells alone. +z is up.

Every overhang is level, so lines are walked in small steps until they leave the ceiling.
"""

import numpy as np

_STEP = 0.02
_ANGLES = np.radians(np.arange(0, 360, 2.5))


def unsupported_area(planes, filled, bridge, ledge):
    """Cells must be more than 0.3 tall, so that nothing is propped."""
    padded, total = np.pad(filled, 1), 0.0
    random = np.random.default_rng(0)
    ways = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
    distances = np.arange(1, max(bridge, ledge) / _STEP + 2) * _STEP - _STEP / 2
    lowest = np.flatnonzero(filled.any(axis=(0, 1)))[0]
    for layer in range(lowest + 2, padded.shape[2] - 1):
        below = padded[:, :, layer - 1]
        ceiling = padded[:, :, layer] & ~below
        for i, j in np.argwhere(ceiling):
            low, high = (np.array([planes[0][i - k], planes[1][j - k]]) for k in (1, 0))
            grid = (np.argwhere(np.ones((7, 7))) + random.random((49, 2))) / 7
            for point in low + grid * (high - low):
                steps = point + ways[:, None] * distances[:, None]
                cells = tuple(np.searchsorted(planes[k], steps[..., k]) for k in (0, 1))
                first_out = np.argmin(ceiling[cells], axis=1)
                ends = tuple(cell[np.arange(len(ways)), first_out] for cell in cells)
                reach = np.where(below[ends] & ~ceiling[ends], distances[first_out], np.inf)
                spans = reach + np.roll(reach, len(ways) // 2)
                if reach.min() > ledge and spans.min() > bridge:
                    total += np.prod(high - low) / len(grid)
    return total
