"""This module has rigid motions."""

from __future__ import annotations

import math

import numpy as np

from .._base.types import Floats

Z = np.array([0.0, 0.0, 1.0])
#: Below this cosine of the rotation about y, the rotations about x and z are about one line.
_GIMBAL_LOCK = 1e-7
#: Angles are rounded to this many digits of a degree, so that 90 is not 89.99999999999999.
ANGLE_DIGITS = 10


def rotation_to_z(up: Floats) -> Floats:
    """Return the least rotation that takes the unit vector `up` to +z.

    It is exact for the six axes.
    """
    x, y, z = up
    sine = math.hypot(x, y)
    u, v = (x / sine, y / sine) if sine else (0.0, 1.0)
    k = 1 - z
    rows: Floats = np.array([[1 - k * u * u, -k * u * v, -x], [-k * u * v, 1 - k * v * v, -y], up])
    return rows + 0.0


def tilt_to_z(up: Floats) -> Floats:
    """Return the rotation about x and then y that takes the unit vector `up` to +z: two angles to
    type.
    """
    x, y, z = up
    level = math.hypot(y, z)
    sine, cosine = (y / level, z / level) if level else (0.0, 1.0)
    rows: Floats = np.array([[level, -x * sine, -x * cosine], [0, cosine, -sine], up])
    return rows + 0.0


def rotation_about_z(degrees: float) -> Floats:
    """Exact at quarter turns."""
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    if degrees % 90 == 0:
        c, s = round(c), round(s)
    return np.array([[c, -s, 0], [s, c, 0], [0, 0, 1]], dtype=float)


def fixed_angles(rotation: Floats) -> Floats:
    """Return the degrees about the fixed x, then y, then z, that make this rotation."""
    level = math.hypot(rotation[0, 0], rotation[1, 0])
    y = math.atan2(-rotation[2, 0], level)
    z = math.atan2(rotation[1, 0], rotation[0, 0]) if level > _GIMBAL_LOCK else 0.0
    # With the rotation about z undone, the middle row holds the rotation about x alone.
    middle = math.cos(z) * rotation[1] - math.sin(z) * rotation[0]
    degrees = np.degrees([math.atan2(-middle[2], middle[1]), y, z]).round(ANGLE_DIGITS)
    return np.where(degrees == -180, 180.0, degrees) + 0.0


def along_arc(start: Floats, axis: Floats, angles: Floats) -> Floats:
    """Rotate `start` right-handedly about `axis`, its normal, by each angle in radians."""
    points: Floats = np.outer(np.cos(angles), start)
    return points + np.outer(np.sin(angles), np.cross(axis, start))


def motion(rotation: Floats, shift: Floats) -> Floats:
    matrix = np.eye(4)
    matrix[:3, :3], matrix[:3, 3] = rotation, shift
    return matrix + 0.0


def moved(points: Floats, transform: Floats) -> Floats:
    return points @ transform[:3, :3].T + transform[:3, 3]


def resting(points: Floats, rotation: Floats, centre: Floats | None = None) -> Floats:
    """Return the motion that rotates `points` onto z = 0, over `centre` or where they were."""
    rotated = points @ rotation.T
    low, high = rotated.min(axis=0), rotated.max(axis=0)
    if centre is None:
        centre = (points.min(axis=0) + points.max(axis=0)) / 2
    x, y = centre[:2] - (low + high)[:2] / 2
    return motion(rotation, np.array([x, y, -low[2]]))
