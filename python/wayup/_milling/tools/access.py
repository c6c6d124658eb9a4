"""This module measures what one tool reaches from one direction."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from ..._base.checks import as_direction
from ..._base.result import OUTERMOST_ONLY
from ..._base.sums import sums
from ..._base.threads import thread_limit
from ..._base.types import Floats, VectorLike
from ..._base.upward import draw
from ..._mesh.mesh import shape_of
from ..._mesh.mesh_like import MeshLike, as_solid
from ..._mesh.part_result import PartResult
from ..part.surfaces import Surfaces
from ..visibility import GRAZING, grazing_sine
from .kit import Kit
from .tool import Tool, require_tool
from .workpiece import Coverage, Outcome, workpiece

if TYPE_CHECKING:
    from plotly.graph_objects import Figure


@dataclass(frozen=True, eq=False, repr=False)
class ToolAccess(PartResult):
    """This is what a tool cuts from one direction, to 2% + 1 mm².

    Attributes:
        cut_area: In all, in mm².
        facet_cut: Of each facet.
    """

    cut_area: float
    facet_cut: Floats = field(metadata=OUTERMOST_ONLY)
    _piece_cut: Floats  #: This has an entry for each facet of the united bodies.

    def plot(self) -> Figure:
        """Return a Plotly figure of the facets that are cut whole, in part, or not at all.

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
        sine, facets = grazing_sine(GRAZING), np.arange(len(part.faces))
        work = workpiece(surfaces, sine, surfaces.holes_along(toward, sine))
        first = np.zeros(len(facets), dtype=np.int64)
        kernels = Kit([tool]).kernels
        every = np.ones(len(kernels), dtype=bool)
        found = work.coverage(toward[None], [None], kernels, facets, first, first, every)
    fragments = Coverage.of(found, len(kernels)).fragments
    cut = sums(fragments.facets, fragments.areas * (fragments.outcomes == Outcome.CUT), len(facets))
    cut = np.minimum(cut, surfaces.shape.areas)  # The pieces add up to a facet only to rounding.
    return ToolAccess(float(cut.sum()), surfaces.shape.per_given_facet(cut), cut, _mesh=part)
