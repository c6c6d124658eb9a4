"""This module finds the three axes along which a part was drawn."""

from __future__ import annotations

import itertools

import numpy as np

from ..._base.checks import normalised
from ..._base.types import Floats
from ..._geometry.rotations import rotation_to_z
from ..rotary_arc import ON_ARC
from .job import SQUARE_COSINE, Job

#: This many of the part's first feature lines may each be an axis of its frame.
_LINES = 6
#: Another frame must have this share more of the area along its axes, to beat an earlier one.
_BETTER = 0.02


def across(direction: Floats, own: Floats) -> Floats:
    """Return the first of the part's feature directions that is square to this one, or else any."""
    found = np.vstack([own[np.abs(own @ direction) <= ON_ARC], rotation_to_z(direction)[0]])[0]
    return np.asarray(normalised((found - direction * (found @ direction))[None])[0])


def frame_about(line: Floats, own: Floats) -> Floats:
    """Return a frame as three rows, of which `line` is the first."""
    x = across(line, own)
    return np.asarray(np.array([line, x, np.cross(line, x)]) + 0.0)


def drawn_frame(job: Job) -> Floats:
    """Return the frame with most flats and cylinders along it.

    Its rows are nearest to x, y and z, in turn.
    """
    surfaces, own = job.surfaces, job.feature_directions
    fractions = np.where(surfaces.is_curved, 0, surfaces.area) / surfaces.area.sum()
    frame, most = np.eye(3), -1.0
    for other in (frame, *(frame_about(line, own) for line in own[: 2 * _LINES : 2])):
        fraction = float(fractions @ (np.abs(surfaces.axis @ other.T).max(axis=1) > SQUARE_COSINE))
        if fraction > most + _BETTER:
            frame, most = other, fraction
    frame = max(
        (frame[list(order)] for order in itertools.permutations(range(3))),
        key=lambda rows: float(np.abs(rows).trace()),
    )
    return np.asarray(frame * np.where(frame.diagonal() < 0, -1, 1)[:, None] + 0.0)
