"""This guesses a part's top and its front, which resin needs and a file does not say."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.types import Floats
from ..._geometry.directions import shared_edges
from ..._mesh.mesh import Mesh, shape_of
from ..._mesh.shape import Shape
from ..rule import FDM
from ..stability import footings
from ..supports import survey
from .constraints import Constraints
from .filament import FilamentScore
from .score import Given, Measured
from .search import search

#: A part has a side to stand on if this fraction of its surface lies flat on the bed there.
_BASE = 0.002
#: So it has if it stands on round feet, and is then this fraction of its diameter tall.
_TALL = 0.8
#: Of this many even layers, this many of the lowest make up its feet.
_LAYERS, _LOWEST_LAYERS = 40, 3
#: Feet are only tips if their section is under this fraction of the largest, and they span under
#: this fraction of the part's bounding circle.
_SPINDLY, _HUDDLED = 0.25, 0.08
#: A face is an underside within 2°.
_UNDERSIDE_COSINE = 0.9994
#: An edge counts as detail by the square of its bend, up to this many radians.
_SHARPEST = 0.5
#: Detail marks a front if its normals add up to this fraction of what they would if all were alike.
_ONE_SIDED = 0.015
#: A part with more than this fraction of its surface upright or level is not a sculpture.
_MOSTLY_SQUARE = 0.5


class TopAndFront(NamedTuple):
    """These are unit directions in the part, which may have no front."""

    top: Floats
    front: Floats | None
    base_area: float  #: This is the area of the flat faces that look straight away from the top.


def find_top_and_front(mesh: Mesh, constraints: Constraints, drawn_up: Floats) -> TopAndFront:
    """Take what the user said, and guess the rest. The part was drawn with `drawn_up` up."""
    top = _guess_top(mesh, drawn_up) if constraints.upright is None else constraints.upright
    shape = shape_of(mesh).proxy
    front = _guess_front(shape, top) if constraints.front is None else constraints.front
    return TopAndFront(top, front, float(shape.areas @ (shape.normals @ top < -_UNDERSIDE_COSINE)))


class _BaseScore(FilamentScore):
    """A pose that is kept only because supports would hold it says nothing of the part's base."""

    def is_held_as_well(self, given: Given, best: Measured) -> bool:
        return False


def _guess_top(mesh: Mesh, drawn_up: Floats) -> Floats:
    """The side on which the part would stand goes down, if it has one."""
    shape = shape_of(mesh)
    up = search(_BaseScore(mesh, FDM), Constraints(mesh, FDM), 1).best.up
    feet = footings(shape, up[None], FDM)
    if not feet.stands[0]:
        return drawn_up.copy()
    sections = _core.section_areas(shape.proxy.solid, up, _LAYERS)
    is_spindly = sections[:_LOWEST_LAYERS].max() < _SPINDLY * sections.max()
    if is_spindly and feet.footprint[0] < _HUDDLED * np.pi * shape.radius**2:
        # Those are the prongs of a ring or the like, unless the author stood it on them.
        return drawn_up.copy() if up @ drawn_up > _UNDERSIDE_COSINE else -up + 0.0
    has_flat = feet.flat_area[0] >= _BASE * shape.solid.area
    is_upright = feet.height[0] >= _TALL * 2 * shape.radius
    return up if has_flat or is_upright else drawn_up.copy()


def _guess_front(shape: Shape, top: Floats) -> Floats | None:
    """Guess the front, as the side that most of the fine detail faces."""
    if survey(shape, top[None], FDM).square_area[0] > _MOSTLY_SQUARE * shape.solid.area:
        return None
    left, right, _ = shared_edges(shape)
    bends = np.linalg.norm(shape.normals[left] - shape.normals[right], axis=1)
    weights = np.minimum(bends, _SHARPEST) ** 2
    facing = weights @ (shape.normals[left] + shape.normals[right]) / 2
    level = facing - top * (facing @ top)
    length = float(np.linalg.norm(level))
    return level / length if length > _ONE_SIDED * weights.sum() else None
