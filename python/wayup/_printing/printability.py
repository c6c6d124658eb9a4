"""This module says whether a pose prints: what hangs unsupported, whether it tips, and what resin
does to it.
"""

from __future__ import annotations

from dataclasses import dataclass, field
from operator import itemgetter
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from .. import _core
from .._base.lazy import Lazy
from .._base.notes import Note, from_release
from .._base.result import OUTERMOST_ONLY
from .._base.types import Floats
from .._base.upward import draw
from .._mesh.mesh import Mesh, shape_of
from .._mesh.part_result import PartResult, mesh_in
from .._mesh.shape import Shape
from . import advice
from .pre_supported import stands_on_posts
from .rule import SupportRule, kernel_rule, process_of
from .stability import Stability, footings
from .supports import survey
from .verdict import Troubles, Verdict, judge, turn_supports_on

if TYPE_CHECKING:
    from plotly.graph_objects import Figure

#: `needs_support` forgives this many mm² of unsupported overhang.
HARMLESS_AREA = 4
#: Designers draw chamfers at exactly the limit, and meshing tilts their facets by up to this many
#: degrees. They print.
CHAMFER_ALLOWANCE = 0.5
#: A raft that starts within this many mm of the plate is on it.
_ON_THE_PLATE = 0.1


@dataclass(frozen=True, eq=False, repr=False)
class Printability(PartResult):
    """Lengths are in mm, areas in mm² and volumes in mm³.

    Attributes:
        verdict: "none" if it needs no supports; "maybe" if it should print without them, a little
            rough; "needed" if it has an island, a patch that would fall, or over 100 mm²
            unsupported in all.
        unsupported_area: The overhang that no bridge, ledge or prop carries, from samples. When the
            part is lifted, all of it. A hanging edge counts as 0.4 mm wide.
        longest_bridge: The longest span that the pose relies on, or 0.
        islands: k × 3, in the part's coordinates: where a layer starts with nothing under it, nor
            within 0.3 mm. A lifted part's lowest point is one.
        needs_support: The verdict is "needed", or `unsupported_area` exceeds 4 mm².
        tip_margin: How far the centre of mass lies inside the convex hull of the feet; negative
            outside; None when lifted.
        trapped_volume: The water that the part would hold, sealed voids included, to 2%. In resin,
            that is a suction cup.
        peak_section: The greatest area of a level cross-section, to 1%. In resin, that sets the
            peel force.
        advice: Short sentences for the person at the printer.
        notes: What else to know, such as that the file seems to be in other units. The checks
            within an `Orientation` have none of their own.
    """

    unsupported_area: float
    longest_bridge: float
    islands: Floats
    needs_support: bool
    tip_margin: float | None
    trapped_volume: float
    peak_section: float
    advice: tuple[Note, ...]
    verdict: Verdict
    notes: tuple[Note, ...] = field(metadata=OUTERMOST_ONLY)
    _rule: SupportRule
    _up: Floats

    _names_facets: ClassVar = False

    def __setstate__(self, fields: dict[str, Any]) -> None:
        if "verdict" not in fields:  # The second release had none, but it kept the part.
            (today,) = assess(fields["_mesh"], fields["_up"][None], fields["_rule"])
            fields = fields | {"verdict": today.verdict}
        coded = {"advice": from_release(fields["advice"], "needs-supports")}
        super().__setstate__({"notes": ()} | fields | coded)

    def plot(self) -> Figure:
        """Return a Plotly figure of the pose, with what hangs, its islands and its centre of mass.

        >>> wayup.printability("clamp.stl", (0, 0, 1)).plot().write_html("figure.html")
        """
        return draw("printability", self, self._mesh, self._rule, self._up)


def is_all_clear(checks: Printability) -> bool:
    """Say whether a pose needs no supports, and stands by itself as well."""
    if checks.verdict != "none":
        return False
    up, rule = vars(checks)["_up"], vars(checks)["_rule"]
    return bool(footings(shape_of(mesh_in(checks)), up[None], rule).stands[0])


def chamfer_allowance(rule: SupportRule) -> float:
    return 0 if rule.bed_tolerance is None else CHAMFER_ALLOWANCE


def assess(mesh: Mesh, ups: Floats, rule: SupportRule) -> list[Printability]:
    """Return the printability of each unit direction."""
    shape, ups = shape_of(mesh), ups.copy()
    native = kernel_rule(rule, chamfer_allowance(rule))
    found = _core.printability(
        shape.solid, shape.connectivity, ups, native, rule.bridge, rule.ledge
    )
    peaks = Lazy(lambda: _core.peak_sections(shape.solid, ups, 0).tolist())
    cups = Lazy(lambda: [pose.cups for pose in found])
    if rule.bed_tolerance is not None:  # They say nothing of a print on the bed.
        cups = Lazy(lambda: _core.cups(shape.solid, shape.connectivity, ups, native))
    trapped = Lazy(lambda: [float(sum(cup.volume for cup in own)) for own in cups()])
    feet = None if rule.bed_tolerance is None else footings(shape, ups, rule)
    surveyed = survey(shape, ups if feet is None else ups[:0], rule)

    results = []
    for i, pose in enumerate(found):
        if feet is not None:
            judged = _on_the_bed(shape, ups[i], pose, feet.stability[i])
            sentences = [*judged.sentences, *advice.brim(feet, i)]
        elif process_of(rule) == "resin" and stands_on_posts(shape, ups[i]):
            judged = _on_its_own_posts(shape, ups[i], pose)
            sentences = [*judged.sentences, *advice.drains(pose.cups, shape.solid.volume)]
        else:
            judged = _on_supports(pose, float(surveyed.overhang_area[i]))
            sentences = [*judged.sentences, *advice.drains(pose.cups, shape.solid.volume)]
            sentences += advice.level_layer(shape, ups[i], peaks()[i])
        sentences += advice.debris(shape.repaired.debris)
        results.append(
            Printability(
                unsupported_area=judged.area,
                longest_bridge=pose.longest_bridge,
                islands=judged.islands,
                needs_support=judged.verdict == "needed" or judged.area > HARMLESS_AREA,
                tip_margin=None if feet is None else float(feet.tip_margin[i]),
                trapped_volume=trapped.then(itemgetter(i)),
                peak_section=peaks.then(itemgetter(i)),
                advice=tuple(sentences),
                verdict=judged.verdict,
                notes=(),
                _mesh=mesh,
                _rule=rule,
                _up=ups[i].copy(),
            )
        )
    return results


class _Judged(NamedTuple):
    verdict: Verdict
    sentences: list[Note]
    area: float
    islands: Floats


def _heights(shape: Shape, up: Floats, points: Floats) -> Floats:
    return np.asarray(points @ up - (shape.hull_points @ up).min())


def _on_the_bed(shape: Shape, up: Floats, pose: _core.Printability, stability: int) -> _Judged:
    troubles = Troubles(*pose.troubles.T)
    verdict, sentences = judge(troubles, _heights(shape, up, pose.islands))
    if stability == Stability.BALANCED and verdict != "needed":
        verdict, sentences = "needed", []  # The advice on a brim says why.
    return _Judged(verdict, sentences, float(troubles.area.sum()), pose.islands)


def _on_supports(pose: _core.Printability, overhang_area: float) -> _Judged:
    area = overhang_area + pose.hanging_area
    return _Judged("needed", [turn_supports_on(area, len(pose.islands))], area, pose.islands)


def _on_its_own_posts(shape: Shape, up: Floats, pose: _core.Printability) -> _Judged:
    """The author's posts are trusted with the overhang. Only an island is sure to lack one."""
    heights = _heights(shape, up, pose.islands)
    is_aloft = heights > _ON_THE_PLATE
    islands = pose.islands[is_aloft]
    if not len(islands):
        return _Judged("maybe", [advice.OWN_SUPPORTS], 0.0, islands)
    sentence = turn_supports_on(0, len(islands), island_levels=heights[is_aloft])
    return _Judged("needed", [sentence], 0.0, islands)
