"""Cross-sections and trapped water, by cutting the solid with manifold3d. +z is up."""

import numpy as np
from manifold3d import Manifold


def peak_section(solid, count=300):
    """Even levels, and then ever finer ones around the best few."""
    low, high = solid.bounding_box()[2::3]
    step = (high - low) / count
    levels = low + step * (np.arange(count) + 0.437)
    for _ in range(4):
        areas = np.array([solid.slice(level).area() for level in levels])
        step /= 5
        levels = (levels[np.argsort(-areas)[:4], None] + step * np.arange(-5, 6)).ravel()
    return areas.max()


def trapped_volume(solid, count=120):
    """Raise a level, and follow each pocket of air below it until it opens to the outside."""
    box = np.reshape(solid.bounding_box(), (2, 3))
    air = Manifold.cube((box[1] - box[0] + 2).tolist()).translate((box[0] - 1).tolist()) - solid

    def pockets(level):
        """The volume of each, by its lowest point. What floats in one has a negative volume."""
        found = []
        for piece in air.trim_by_plane((0, 0, -1), -level).decompose():
            corners = np.asarray(piece.to_mesh64().vert_properties)[:, :3]
            if corners[:, 2].min() > box[0, 2] - 0.5 and piece.volume() > 0:
                found.append((piece.volume(), {tuple(p) for p in corners}, corners))
        return [(volume, points, tuple(c[np.argmin(c[:, 2])])) for volume, points, c in found]

    def between(low, lower, high, higher, depth):
        """The water that spills between two levels, given the pockets at each."""
        gone = [v for v, _, bottom in lower if not any(bottom in points for _, points, _ in higher)]
        if not gone or depth == 0:
            return sum(gone)
        middle = (low + high) / 2
        there = pockets(middle)
        return between(low, lower, middle, there, depth - 1) + between(
            middle, there, high, higher, depth - 1
        )

    levels = np.linspace(box[0, 2] + 1e-3, box[1, 2] + 0.5, count)
    found = [pockets(level) for level in levels]
    spilt = (between(levels[i], found[i], levels[i + 1], found[i + 1], 8) for i in range(count - 1))
    return sum(spilt) + sum(volume for volume, *_ in found[-1])
