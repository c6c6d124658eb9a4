"""Guessing a part's top and its front, which resin needs and a file does not say."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._base.types import Floats
from ..._geometry.directions import shared_edges
from ..._geometry.rotations import Z
from ..._mesh.shape import Shape
from ..rule import FDM
from ..supports import footings, survey
from . import standing
from .constraints import Constraints
from .objective import Objective

#: A part has a side to stand on if this fraction of its surface lies flat on the bed there.
_BASE = 0.002
#: A face is an underside within 2°.
_UNDERSIDE_COSINE = 0.9994
#: glTF alone says which way is up.
_UP_IN_FILE = {".glb": np.array([0.0, 1, 0]), ".gltf": np.array([0.0, 1, 0])}
#: An edge counts as detail by the square of its bend, up to this many radians.
_SHARPEST = 0.5
#: Detail marks a front if its normals add up to this fraction of what they would if all were alike.
_ONE_SIDED = 0.015
#: A part with more than this fraction of its surface upright or level is not a sculpture.
_MOSTLY_SQUARE = 0.5


class Bearings(NamedTuple):
    """Unit directions in the part. It may have no front."""

    top: Floats
    front: Floats | None
    base_area: float  #: Of the flat faces that look straight away from the top.


def find_bearings(support: Objective, constraints: Constraints) -> Bearings:
    """What the user said, and a guess at the rest."""
    top = _guess_top(support) if constraints.upright is None else constraints.upright
    shape = support.shape.proxy
    front = _guess_front(shape, top) if constraints.front is None else constraints.front
    return Bearings(top, front, float(shape.areas @ (shape.normals @ top < -_UNDERSIDE_COSINE)))


def _guess_top(support: Objective) -> Floats:
    """The side on which it would stand goes down. Failing that, the file's up is taken."""
    shape, on_bed = support.shape, replace(support, rule=FDM)
    up = standing.choose(standing.Standing(on_bed), Constraints(support.mesh, FDM), 1).best.up
    feet = footings(shape, up[None], FDM)
    if feet.tip_margin[0] >= 0 and feet.flat_area[0] >= _BASE * shape.solid.area:
        return up
    return _UP_IN_FILE.get(shape.repaired.origin.suffix, Z).copy()


def _guess_front(shape: Shape, top: Floats) -> Floats | None:
    """Fine detail faces the front."""
    if survey(shape, top[None], FDM).square_area[0] > _MOSTLY_SQUARE * shape.solid.area:
        return None
    left, right, _ = shared_edges(shape)
    bends = np.linalg.norm(shape.normals[left] - shape.normals[right], axis=1)
    weights = np.minimum(bends, _SHARPEST) ** 2
    facing = weights @ (shape.normals[left] + shape.normals[right]) / 2
    level = facing - top * (facing @ top)
    length = float(np.linalg.norm(level))
    return level / length if length > _ONE_SIDED * weights.sum() else None
