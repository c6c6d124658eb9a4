"""Rigid motions."""

from __future__ import annotations

import math

import numpy as np

from .._base.types import Floats

Z = np.array([0.0, 0.0, 1.0])


def turn_to_z(up: Floats) -> Floats:
    """The least rotation that takes the unit vector `up` to +z. It is exact for the six axes."""
    x, y, z = up
    sine = math.hypot(x, y)
    u, v = (x / sine, y / sine) if sine else (0.0, 1.0)
    k = 1 - z
    return np.array([[1 - k * u * u, -k * u * v, -x], [-k * u * v, 1 - k * v * v, -y], up]) + 0.0


def turn_about_z(degrees: float) -> Floats:
    """Exact at quarter turns."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    if degrees % 90 == 0:
        c, s = round(c), round(s)
    return np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]], dtype=float)


def along_arc(start: Floats, axis: Floats, angles: Floats) -> Floats:
    """`start`, which is normal to `axis`, turned right-handedly by each angle in radians."""
    points: Floats = np.outer(np.cos(angles), start)
    return points + np.outer(np.sin(angles), np.cross(axis, start))


def motion(rotation: Floats, shift: Floats) -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = rotation, shift
    return matrix + 0.0


def resting(points: Floats, rotation: Floats, centre: Floats | None = None) -> Floats:
    """The motion that turns `points` and sets them on z = 0, over `centre` or where they were."""
    turned = points @ rotation.T
    low, high = turned.min(axis=0), turned.max(axis=0)
    if centre is None:
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
    x, y = centre[:2] - (low + high)[:2] / 2
    return motion(rotation, np.array([x, y, -low[2]]))
