"""This module gives a part as the kernel's tools meet it, and what becomes of its points."""

from __future__ import annotations

from enum import IntEnum
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.marks import CYLINDER
from ..._base.types import Bools, Floats, Ints
from ..part.surfaces import Surfaces


class Outcome(IntEnum):
    """These are what can become of a point, from the nearest to being cut to the furthest."""

    CUT = 0
    CORNER = 1
    DEEP = 2
    NARROW = 3
    UNDERCUT = 4
    HELD = 5


#: These are the causes, as users read them.
CAUSES = {
    Outcome.CORNER: "inside corners",
    Outcome.NARROW: "too narrow",
    Outcome.DEEP: "too deep",
    Outcome.UNDERCUT: "undercut",
    Outcome.HELD: "in the grip",
}


class Fragments(NamedTuple):
    """Each is a piece of a facet, with the approach that cuts it or comes nearest, or -1."""

    facets: Ints
    points: Floats
    approaches: Ints
    outcomes: Ints
    areas: Floats

    @classmethod
    def none(cls) -> Fragments:
        numbers = np.empty(0, dtype=np.int64)
        return cls(numbers, np.empty((0, 3)), numbers, numbers, np.empty(0))

    def among(self, kept: Bools) -> Fragments:
        return Fragments._make(column[kept] for column in self)


class Coverage(NamedTuple):
    """This is what some approaches cut, as the kernel measures it.

    Attributes:
        tools: For each fragment, the kit's row of the tool that cuts it, or -1.
        lengths: For each approach and each tool, the least stick-out that it needs.
        lowest: Likewise, the level of its lowest cut.
    """

    fragments: Fragments
    tools: Ints
    lengths: Floats
    lowest: Floats

    @classmethod
    def of(
        cls, arrays: tuple[Ints, Floats, Ints, Ints, Floats, Ints, Floats, Floats], count: int
    ) -> Coverage:
        facets, points, approaches, outcomes, areas, tools, lengths, lowest = arrays
        fragments = Fragments(facets, points, approaches, outcomes, areas)
        return cls(fragments, tools, lengths.reshape(-1, count), lowest.reshape(-1, count))


def workpiece(
    surfaces: Surfaces, sine: float, hole_of: Ints, bends: Floats | None = None
) -> _core.Workpiece:
    """`hole_of` says which facets are cut as holes. Without `bends`, a flat end may cut fillets."""
    shape, holes = surfaces.shape, surfaces.holes
    bores = [surfaces.point, surfaces.axis, surfaces.inner_radius, surfaces.radius]
    return _core.Workpiece(
        shape.solid,
        not shape.repaired.open_edges,
        sine,
        surfaces.normals,
        surfaces.sags,
        hole_of,
        np.column_stack([column[holes] for column in bores]),
        surfaces.of_facet,
        np.empty((0, 9)) if bends is None else bends.reshape(-1, 9),
        (surfaces.kind == CYLINDER).astype(np.int32),
    )
