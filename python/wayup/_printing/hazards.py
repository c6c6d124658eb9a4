"""This finds what makes a resin print fail, besides overhang: islands, hanging edges and cups."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .. import _core
from .._base.types import Floats
from .._mesh.shape import Shape
from .rule import SupportRule, kernel_rule

#: The part hangs this many mm from the plate, and its columns run on to it.
LIFT = 5.0
#: An island needs a column of its own, of this many mm². A level hanging edge needs a row of
#: columns, this many mm apart.
COLUMN_SECTION, COLUMN_SPACING = 1.0, 3.0


class Hazards(NamedTuple):
    """It has one entry for each direction. Sealed voids are the same in all, and are left out.

    Attributes:
        island_levels: The sum of the islands' heights.
        edge_length: The length of the rows of columns under hanging edges.
        edge_levels: The integral of the height along those rows.
    """

    islands: Floats
    island_levels: Floats
    edge_length: Floats
    edge_levels: Floats
    trapped: Floats
    largest_cup: Floats

    @property
    def columns(self) -> Floats:
        return self.islands + self.edge_length / COLUMN_SPACING

    @property
    def column_volume(self) -> Floats:
        levels = self.island_levels + self.edge_levels / COLUMN_SPACING
        return COLUMN_SECTION * (levels + LIFT * self.columns)


def hazards(shape: Shape, rule: SupportRule, ups: Floats) -> Hazards:
    return Hazards(*_core.hazards(shape.solid, shape.connectivity, ups, kernel_rule(rule)).T)


def landing_area(shape: Shape, up: Floats, contact: Floats) -> float:
    """Return the section of the columns that reach the plate, given each facet's contact area.

    Seen from above, that is the area that hangs, less the area that columns stand on.
    """
    touched = np.flatnonzero(contact)
    slopes = np.einsum("fk,k->f", shape.area_vectors[touched], up) / shape.areas[touched]
    return max(0.0, -float((contact[touched] * slopes).sum()))
