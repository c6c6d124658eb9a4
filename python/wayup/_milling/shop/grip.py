"""This module finds the end of a part that a vise or a chuck holds."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from ... import _core
from ..._base.types import Floats
from ..._mesh.shape import Shape
from ..part.job import SQUARE_COSINE


class Grip:
    """All that lies past `level` along `held` is in the jaws.

    Attributes:
        last: Nothing past this level is cut.
    """

    def __init__(self, shape: Shape, held: Floats, depth: float) -> None:
        self._shape, self._depth, self.held = shape, depth, held
        levels = shape.hull_points @ held
        self.level = self.last = float(levels.max()) - depth
        self.leaves_some = bool(levels.min() < self.level - shape.solid.rounding)

    def distances(self, points: Floats) -> Floats:
        """Return how far each point is from what holds the part, along `held`."""
        return np.asarray(self.level - points @ self.held)

    @cached_property
    def kernel(self) -> _core.Grip:
        return _core.Grip(self._shape.solid, self.held, self._depth)

    @cached_property
    def flat_area(self) -> float:
        """Return the area of the faces that the part sits on in the jaws."""
        shape = self._shape
        facets = np.flatnonzero(shape.normals @ self.held > SQUARE_COSINE)
        is_held = (
            shape.vertices[shape.faces[facets, 0]] @ self.held >= self.level - shape.solid.rounding
        )
        return float(shape.areas[facets] @ is_held)
