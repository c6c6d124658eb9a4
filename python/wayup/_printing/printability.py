"""Whether a pose prints: what hangs unsupported, whether it tips, and what resin does to it."""

from __future__ import annotations

from dataclasses import dataclass
from operator import itemgetter
from typing import TYPE_CHECKING, Any

from .. import _core
from .._base.checks import as_direction
from .._base.lazy import Lazy
from .._base.plotting import draw
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Floats, VectorLike
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import MeshLike, as_mesh, as_solid
from .._mesh.printed import as_printed
from .._mesh.shape import Shape
from .._mesh.sunk import is_sunk
from . import advice
from .rule import FDM, SupportRule, kernel_rule, require_rule
from .supports import footings, survey
from .verdict import Troubles, Verdict, judge, turn_supports_on

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: `needs_support` forgives this many mm² of unsupported overhang.
HARMLESS_AREA = 4
#: Designers draw chamfers at exactly the limit, and meshing tilts their facets by up to this many
#: degrees. They print.
CHAMFER_ALLOWANCE = 0.5


@dataclass(frozen=True, eq=False, repr=False)
class Printability(Result):
    """Lengths are in mm, areas in mm² and volumes in mm³.

    Attributes:
        verdict: "none" if it needs no supports; "maybe" if it should print without them, a little
            rough; "needed" if it has an island, or a patch that would fall.
        unsupported_area: The overhang that no bridge, ledge or prop carries, from samples. When the
            part is lifted, all of it. A hanging edge counts as 0.4 mm wide.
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
    verdict: Verdict
    _mesh: Mesh
    _rule: SupportRule
    _up: Floats

    def __setstate__(self, fields: dict[str, Any]) -> None:
        if "verdict" not in fields:  # The second release had none, but it kept the part.
            (today,) = assess(fields["_mesh"], fields["_up"][None], fields["_rule"])
            fields = fields | {"verdict": today.verdict}
        super().__setstate__(fields)

    def plot(self) -> Figure:
        """A Plotly figure of the pose, with what hangs, its islands and its centre of mass.

        >>> wayup.printability("clamp.stl", (0, 0, 1)).plot().write_html("figure.html")
        """
        return draw("printability", self, self._mesh, self._rule, self._up)


def printability(
    mesh: MeshLike, up: VectorLike, rule: SupportRule = FDM, *, threads: int | None = None
) -> Printability:
    """Say whether `mesh` prints with the direction `up` pointing up, and what it needs.

    >>> wayup.printability("clamp.stl", (0, 0, 1)).verdict
    'needed'
    >>> wayup.printability("clamp.stl", (0, 1, 0)).advice
    ()
    """
    require_rule(rule)
    direction = as_direction(up, "up")
    with thread_limit(threads):
        given = as_mesh(mesh)
        stays_sunk = direction[2] == 1 and is_sunk(shape_of(given))
        return assess(as_printed(as_solid(given), is_sunk=stays_sunk), direction[None], rule)[0]


def printed_shape(result: Printability) -> Shape:
    """What was judged: the solid, without its specks or what is sunk into the bed."""
    return shape_of(vars(result)["_mesh"])


def chamfer_allowance(rule: SupportRule) -> float:
    return 0 if rule.bed_tolerance is None else CHAMFER_ALLOWANCE


def assess(mesh: Mesh, ups: Floats, rule: SupportRule) -> list[Printability]:
    """The printability of each unit direction."""
    shape, ups = shape_of(mesh), ups.copy()
    native = kernel_rule(rule, chamfer_allowance(rule))
    found = _core.printability(
        shape.solid, shape.connectivity, ups, native, rule.bridge, rule.ledge
    )
    peaks = Lazy(lambda: _core.peak_sections(shape.solid, ups, 0).tolist())
    cups = Lazy(lambda: [figures.cups for figures in found])
    if rule.bed_tolerance is not None:  # They say nothing of a print on the bed.
        cups = Lazy(lambda: _core.cups(shape.solid, shape.connectivity, ups, native))
    trapped = Lazy(lambda: [float(sum(cup.volume for cup in own)) for own in cups()])
    feet = None if rule.bed_tolerance is None else footings(shape, ups, rule)
    lifted = survey(shape, ups if feet is None else ups[:0], rule)

    results = []
    for i, figures in enumerate(found):
        islands = figures.islands
        verdict: Verdict = "needed"
        if feet is None:
            area = float(lifted.overhang_area[i]) + figures.hanging_area
            sentences = [turn_supports_on(area, len(islands))]
            sentences += advice.drains(figures.cups, shape.solid.volume)
            sentences += advice.level_layer(lifted.level_area[i], peaks()[i])
        else:
            troubles = Troubles(*figures.troubles.T)
            area, bed = float(troubles.area.sum()), (shape.hull_points @ ups[i]).min()
            verdict, sentences = judge(troubles, islands @ ups[i] - bed)
            footing = feet.tip_margin[i], feet.height[i], feet.bed_area[i]
            if advice.cannot_stand(*footing) and verdict != "needed":
                verdict, sentences = "needed", []
            sentences += advice.brim(*footing)
        sentences += advice.debris(shape.repaired.debris)
        results.append(
            Printability(
                unsupported_area=area,
                longest_bridge=figures.longest_bridge,
                islands=islands,
                needs_support=len(islands) > 0 or area > HARMLESS_AREA,
                tip_margin=None if feet is None else float(feet.tip_margin[i]),
                trapped_volume=trapped.then(itemgetter(i)),
                peak_section=peaks.then(itemgetter(i)),
                advice=tuple(sentences),
                verdict=verdict,
                _mesh=mesh,
                _rule=rule,
                _up=ups[i].copy(),
            )
        )
    return results
