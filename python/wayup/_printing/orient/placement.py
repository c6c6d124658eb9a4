"""This module turns a direction that points up into the motion that sets the part on the bed."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ..._base.types import Floats
from ..._geometry.rotations import moved, resting, rotation_about_z, tilt_to_z
from ..._mesh.shape import Shape
from ..._project.arrange import arrange
from ..._project.plate import Plate, box_of, holds, rectangle

#: A part as large as the volume fits, though rounding to float32 made it larger by this fraction.
_FIT_SLACK = 1e-7
#: Turns about z are first tried this many degrees apart, and are refined down to the last figure.
_FIRST_STEP, _LAST_STEP = 3.0, 1e-7
#: Each round refines this many of the most promising angles.
_REFINED_ANGLES = 64
#: For squaring, a facet is a wall if its normal rises by less than this, and walls are gathered in
#: bins of this many degrees.
_WALL_SINE = 0.01
_BIN = 0.1
#: An `up` with a coordinate over this is an axis, so the part is as square as it was loaded.
_AXIS = 1 - 1e-9


def room_in(volume: Floats) -> Floats:
    return volume * (1 + _FIT_SLACK)


def rest_on_bed(shape: Shape, up: Floats, *, square: bool) -> Floats:
    """Return the motion that rests a part over the place where it was.

    With `square`, its walls are set along x and y.
    """
    rotation = tilt_to_z(up)
    if square and np.abs(up).max() < _AXIS:
        rotation = rotation_about_z(_squaring_angle(shape.proxy, rotation)) @ rotation
    return resting(shape.resting_points, rotation)


def place(shape: Shape, up: Floats, volume: Floats | None, *, square: bool) -> Floats | None:
    """Return the motion that centres a part in the build volume, if there is one.

    Return None if no rotation about z makes it fit.
    """
    motion = rest_on_bed(shape, up, square=square)
    if volume is None:
        return motion
    rotation = motion[:3, :3]
    room, rotated = room_in(volume), shape.resting_points @ rotation.T
    angle = _fitting_angle(rotated[:, :2], room[:2]) if np.ptp(rotated[:, 2]) <= room[2] else None
    if angle is None:
        return None
    return resting(shape.resting_points, rotation_about_z(angle) @ rotation, volume / 2)


def place_on(
    shape: Shape, up: Floats, plate: Plate, *, square: bool, centred: bool
) -> Floats | None:
    """Place a part on a project's plate: in its middle, or else as near as may be to where it was.

    It leaves room for the skirt if it can.
    """
    if plate.margin:
        roomy = place_on(shape, up, plate.inner, square=square, centred=centred)
        if roomy is not None:
            return roomy
    points, motion = shape.resting_points, rest_on_bed(shape, up, square=square)
    if not centred and holds(plate, moved(points, motion)):
        return motion
    if (fitted := place(shape, up, plate.size, square=square)) is None:
        return None
    box, middle = box_of(moved(points, fitted)), plate.box.mean(axis=0)
    home = middle if centred else np.clip(box_of(points).mean(axis=0), *plate.box)
    (shift,), (fits,) = arrange([rectangle(*box)], home[None], [replace(plate, margin=0)])
    # Its box may be too large for a round bed that the part itself would fit.
    fitted[:2, 3] += shift if fits else middle - box.mean(axis=0)
    return fitted if holds(plate, moved(points, fitted)) else None


def _squaring_angle(shape: Shape, rotation: Floats) -> float:
    """Return the fewest degrees about z that set the most wall area along x and y."""
    walls = np.flatnonzero(np.abs(np.einsum("fk,k->f", shape.normals, rotation[2])) < _WALL_SINE)
    if not len(walls):
        return 0.0
    x, y = rotation[:2] @ shape.normals[walls].T
    skews, areas = (np.degrees(np.arctan2(y, x)) + 45) % 90 - 45, shape.areas[walls]
    bins = np.rint(skews / _BIN).astype(np.int64) % round(90 / _BIN)
    fullest = bins == np.argmax(np.bincount(bins, areas))
    # Rounding has tilted the largest facet least.
    return -float(skews[np.argmax(areas * fullest)])


def _fitting_angle(points: Floats, room: Floats) -> float | None:
    """Return the degrees about z that fit: 0 or 90 if they will do, or else the angle that leaves
    most room.
    """

    def fill(degrees: Floats) -> Floats:
        c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        across, along = np.ptp(points @ [c, -s], axis=0), np.ptp(points @ [s, c], axis=0)
        return np.asarray(np.maximum(across / room[0], along / room[1]))

    for angle in (0.0, 90.0):
        if fill(np.array([angle]))[0] <= 1:
            return angle
    # An extent changes by at most the diameter per radian, which rules intervals out.
    slope = np.radians(np.linalg.norm(np.ptp(points, axis=0))) / room.min()
    angles, step = np.arange(0.0, 180, _FIRST_STEP), _FIRST_STEP
    while len(angles) and step > _LAST_STEP:
        filled = fill(angles)
        if filled.min() <= 1:
            return float(angles[np.argmin(filled)])
        best = np.argsort(filled)[:_REFINED_ANGLES]
        hopeful = angles[best[filled[best] - slope * step / 2 <= 1]]
        step /= 3
        angles = (hopeful[:, None] + [-step, 0, step]).ravel()
    return None
