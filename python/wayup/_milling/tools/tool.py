"""A real cutter in its holder, and what it reaches from one direction."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import IntEnum
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from ... import _core
from ..._base.checks import as_direction, as_number
from ..._base.errors import InputError
from ..._base.plotting import draw
from ..._base.result import PER_FACET, Result
from ..._base.stored import Stored
from ..._base.sums import sums
from ..._base.threads import thread_limit
from ..._base.types import Floats, Ints, VectorLike
from ..._mesh.mesh import Mesh, shape_of
from ..._mesh.mesh_like import MeshLike, as_solid
from ..part.surfaces import Surfaces
from ..visibility import GRAZING, grazing_sine

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: The tool is shrunk by 0.01 mm on each side, so one much thinner than this would vanish.
_THINNEST = 0.05
#: No machine has a tool of more mm than this, and squares of far more would overflow.
_LARGEST = 1e6


@dataclass(frozen=True)
class Tool(Stored):
    """A flat-ended cutter that stands `length` out of an endless holder. All three are in mm.

    >>> wayup.Tool(6, 25, 30)
    Tool(diameter=6, length=25, holder=30)
    """

    diameter: float
    length: float
    holder: float

    def __post_init__(self) -> None:
        diameter = as_number(self.diameter, "the tool's diameter", _THINNEST, _LARGEST)
        as_number(self.length, "the tool's length", _THINNEST, _LARGEST)
        if as_number(self.holder, "the holder's diameter", 0, _LARGEST) < diameter:
            raise InputError(
                f"the holder, {self.holder} mm across, is narrower than the "
                f"{self.diameter} mm cutter"
            )


class Outcome(IntEnum):
    """What becomes of a point, from nearest to being cut to furthest."""

    CUT = 0
    CORNER = 1
    DEEP = 2
    NARROW = 3
    UNDERCUT = 4
    HELD = 5


#: The causes, as users read them.
CAUSES = {
    Outcome.CORNER: "inside corners",
    Outcome.NARROW: "too narrow",
    Outcome.DEEP: "too deep",
    Outcome.UNDERCUT: "undercut",
    Outcome.HELD: "in the grip",
}


class Shares(NamedTuple):
    """Pieces of facets, each with the approach that cuts it or comes nearest, or -1."""

    facets: Ints
    points: Floats
    approaches: Ints
    outcomes: Ints
    areas: Floats


@dataclass(frozen=True, eq=False, repr=False)
class ToolAccess(Result):
    """What a tool cuts from one direction, to 2% + 1 mm².

    Attributes:
        cut_area: In all, in mm².
        facet_cut: Of each facet.
    """

    cut_area: float
    facet_cut: Floats = field(metadata=PER_FACET)
    _mesh: Mesh
    _piece_cut: Floats  #: For each facet of the united bodies.

    def plot(self) -> Figure:
        """A Plotly figure of the facets that are cut whole, in part, or not at all.

        >>> found = wayup.tool_access("block.stl", (0, 0, 1), tool=wayup.Tool(6, 25, 30))
        >>> found.plot().write_html("figure.html")
        """
        return draw("tool_access", self._piece_cut, self._mesh)


def tool_access(
    mesh: MeshLike, direction: VectorLike, *, tool: Tool, threads: int | None = None
) -> ToolAccess:
    """Measure what `tool` cuts when it comes from `direction`.

    A point is cut if some position touches it while the tool, shrunk by 0.01 mm, misses the part.
    A hole along `direction` is drilled, so the cutter need not fit in it.

    >>> short = wayup.tool_access("block.stl", (0, 0, 1), tool=wayup.Tool(6, 10, 30))
    >>> long = wayup.tool_access("block.stl", (0, 0, 1), tool=wayup.Tool(6, 40, 30))
    >>> short.cut_area < long.cut_area
    True
    """
    require_tool(tool)
    toward = as_direction(direction, "direction")
    with thread_limit(threads):
        part = as_solid(mesh)
        surfaces = Surfaces(shape_of(part))
        work = workpiece(surfaces, grazing_sine(GRAZING), along=toward)
        facets, first = np.arange(len(part.faces)), np.zeros(len(part.faces), dtype=np.int64)
        found = work.coverage(toward[None], [None], kernel_tool(tool), facets, first, first[:1])
    shares = Shares(*found[:-1])
    cut = sums(shares.facets, shares.areas * (shares.outcomes == Outcome.CUT), len(facets))
    cut = np.minimum(cut, surfaces.shape.areas)  # The pieces add up to a facet only to rounding.
    return ToolAccess(float(cut.sum()), surfaces.shape.per_given_facet(cut), part, cut)


def require_tool(tool: object) -> None:
    if not isinstance(tool, Tool):
        raise InputError(f"tool must be a wayup.Tool(diameter, length, holder), not {tool!r}")


def kernel_tool(tool: Tool | None) -> _core.Tool:
    """No tool is a line."""
    if tool is None:
        return _core.Tool(0, math.inf, 0)
    return _core.Tool(float(tool.diameter) / 2, float(tool.length), float(tool.holder) / 2)


def workpiece(surfaces: Surfaces, sine: float, along: Floats | None = None) -> _core.Workpiece:
    """With `along`, the holes that run any other way are taken as plain surface."""
    shape, holes, hole_of = surfaces.shape, surfaces.holes, surfaces.hole_of
    if along is not None:
        hole_of = np.where(
            np.linalg.norm(np.cross(surfaces.hole_axes, along), axis=1) <= sine, hole_of, -1
        )
    cylinders = np.column_stack(
        [surfaces.point[holes], surfaces.axis[holes], surfaces.inner_radius[holes]]
    )
    is_closed = not shape.repaired.open_edges
    return _core.Workpiece(
        shape.solid, is_closed, sine, surfaces.normals, surfaces.sags, hole_of, cylinders
    )
