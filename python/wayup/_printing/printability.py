"""Whether a pose prints: what hangs unsupported, whether it tips, and what resin does to it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from .. import _core
from .._base.checks import as_direction
from .._base.plotting import draw
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Floats, VectorLike
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from . import advice
from .rule import FDM, SupportRule, kernel_rule, require_rule
from .supports import footings, survey

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: A filament printer gets away with this many mm² of unsupported overhang.
HARMLESS_AREA = 4
#: Designers draw chamfers at exactly the limit, and meshing tilts their facets by up to this many
#: degrees. They print.
CHAMFER_ALLOWANCE = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Printability(Result):
    """Lengths are in mm, areas in mm² and volumes in mm³.

    Attributes:
        unsupported_area: The overhang that no bridge, ledge or prop carries, to 5% + 1 mm². When
            the part is lifted, all of it.
        longest_bridge: The longest span that the pose relies on, or 0.
        islands: k × 3, in the part's coordinates: where a layer starts with nothing under it, nor
            within 0.3 mm. A lifted part's lowest point is one.
        needs_support: There is an island, or `unsupported_area` exceeds 4 mm².
        tip_margin: How far the centre of mass lies inside the convex hull of the feet; negative
            outside; None when lifted.
        trapped_volume: The water that the part would hold, sealed voids included, to 2%. In resin,
            that is a suction cup.
        peak_section: The greatest area of a level cross-section, to 1%. In resin, that sets the
            peel force.
        advice: Short sentences for the person at the printer.
    """

    unsupported_area: float
    longest_bridge: float
    islands: Floats
    needs_support: bool
    tip_margin: float | None
    trapped_volume: float
    peak_section: float
    advice: tuple[str, ...]
    _mesh: Mesh
    _rule: SupportRule
    _up: Floats

    def plot(self) -> Figure:
        """A Plotly figure of the pose, with what hangs, its islands and its centre of mass.

        >>> wayup.printability("clamp.stl", (0, 0, 1)).plot().write_html("figure.html")
        """
        return draw("printability", self, self._mesh, self._rule, self._up)


def printability(
    mesh: MeshLike, up: VectorLike, rule: SupportRule = FDM, *, threads: int | None = None
) -> Printability:
    """Say whether `mesh` prints with the direction `up` pointing up, and what it needs.

    >>> wayup.printability("clamp.stl", (0, 0, 1)).needs_support
    True
    >>> wayup.printability("clamp.stl", (0, 1, 0)).advice
    ()
    """
    require_rule(rule)
    direction = as_direction(up, "up")
    with thread_limit(threads):
        return assess(as_solid(mesh), direction[None], rule)[0]


def chamfer_allowance(rule: SupportRule) -> float:
    return 0 if rule.bed_tolerance is None else CHAMFER_ALLOWANCE


def assess(mesh: Mesh, ups: Floats, rule: SupportRule) -> list[Printability]:
    """The printability of each unit direction."""
    shape = shape_of(mesh)
    native = kernel_rule(rule, chamfer_allowance(rule))
    found = _core.printability(
        shape.solid, shape.connectivity, ups, native, rule.bridge, rule.ledge
    )
    is_lifted = rule.bed_tolerance is None
    areas = (
        survey(shape, ups, rule).overhang_area if is_lifted else [x.unsupported_area for x in found]
    )
    feet = None if is_lifted else footings(shape, ups, rule)

    results = []
    for i, figures in enumerate(found):
        area, islands = float(areas[i]), figures.islands
        needs_support = len(islands) > 0 or area > HARMLESS_AREA
        sentences = [advice.supports(area, len(islands))] if needs_support else []
        if feet is None:
            sentences += advice.drains(figures.cups, shape.solid.volume)
        else:
            sentences += advice.brim(feet.tip_margin[i], feet.height[i], feet.bed_area[i])
        results.append(
            Printability(
                unsupported_area=area,
                longest_bridge=figures.longest_bridge,
                islands=islands,
                needs_support=needs_support,
                tip_margin=None if feet is None else float(feet.tip_margin[i]),
                trapped_volume=float(sum(cup.volume for cup in figures.cups)),
                peak_section=figures.peak_section,
                advice=tuple(sentences),
                _mesh=mesh,
                _rule=rule,
                _up=ups[i].copy(),
            )
        )
    return results
