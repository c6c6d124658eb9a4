"""This module draws a pose for printing, coloured by what happens to each piece of its surface."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from .. import _core
from .._base.types import Floats, Ints
from .._geometry.rotations import moved
from .._mesh.shape import Shape
from .._printing.advice import CUP_VOLUME
from .._printing.printability import Printability, chamfer_allowance
from .._printing.rule import SupportRule, kernel_rule
from .._printing.supports import Supports, piece_contact
from .paint import ALERT, PLAIN, Codes, Paint, Shade, colour, refined
from .view import FROM_ABOVE, FROM_BELOW, Mark, View, around, bed, rod

_LEGEND = (
    Shade("clean", PLAIN),
    Shade("overhang that needs support", ALERT),
    Shade("self-supporting overhang", colour(2)),
    Shade("touched by supports", colour(1)),
    Shade("on the bed", colour(0)),
    Shade("suction cup", colour(7)),
)
_CLEAN, _UNSUPPORTED, _SELF_SUPPORTING, _TOUCHED, _ON_BED, _CUP = range(len(_LEGEND))
_ANY_OVERHANG = Shade("overhang, of which some may be self-supporting", ALERT)
#: On a mesh of more facets, only the pose that is shown first gets all the colours.
_MANY_FACETS = 100_000
#: A round of painting may halve this many pieces for the pose that is shown first, and this many
#: for the others.
MAIN_EFFORT, SIDE_EFFORT = 500, 120
#: A facet is touched all over, or not at all, to within this fraction of its area.
_ALL_BUT = 0.02
#: Rays start this fraction of the diagonal off the surface.
_LIFT = 1e-5
#: A part with a cup is drawn this opaque, so that the cup shows from any side.
_SEE_THROUGH = 0.3
_ISLAND, _CENTRE = Shade("island", "#e000c0"), Shade("centre of mass", "#6b7280")
_EDGE = Shade("edge that hangs in the air", ALERT)
#: Hanging edges are drawn from this fraction of the diagonal long, this thick, and this many at
#: most.
_LONG_EDGE, _EDGE_RADIUS, _MOST_EDGES = 0.03, 0.003, 16
#: The plumb line ends this fraction of the diagonal under the bed.
_PLUMB = 0.04


def pose_view(
    shape: Shape,
    rule: SupportRule,
    transform: Floats,
    checks: Printability | None = None,
    supports: Supports | None = None,
    *,
    outline: Floats | None = None,
    effort: int = MAIN_EFFORT,
) -> View:
    """With `checks`, it shows islands, cups and the centre of mass. `outline` is the bed's."""
    is_rough = effort < MAIN_EFFORT and len(shape.faces) > _MANY_FACETS
    supports = supports if effort == MAIN_EFFORT else None  # Reading them may be expensive.
    painter = _Painter(shape, rule, transform[2, :3].copy(), checks, supports, is_rough=is_rough)
    paint = painter.paint(effort)
    outline = around(moved(shape.hull_points, transform)) if outline is None else outline
    marks = list(bed(outline, shape.diagonal))
    if checks is not None and len(checks.islands):
        marks.append(Mark(_ISLAND, "dots", moved(checks.islands, transform)))
    if checks is not None and checks.tip_margin is not None:
        for ends in (
            painter.long_hanging_edges() if checks.verdict != "none" and not is_rough else ()
        ):
            start, end = moved(ends, transform)
            marks.append(rod(start, end, _EDGE_RADIUS * shape.diagonal, _EDGE))
        # The centre itself is usually inside the part, so a plumb line brings it to the bed.
        centre = moved(np.array([shape.solid.centre_of_mass]), transform)[0]
        plumb = np.array([centre, [*centre[:2], -_PLUMB * shape.diagonal]])
        marks += [Mark(_CENTRE._replace(name=""), "lines", plumb), Mark(_CENTRE, "dots", plumb)]
    is_clean = checks is not None and checks.verdict == "none"
    return View(shape, paint, transform, tuple(marks), FROM_ABOVE if is_clean else FROM_BELOW)


class _Painter:
    def __init__(
        self,
        shape: Shape,
        rule: SupportRule,
        up: Floats,
        checks: Printability | None,
        supports: Supports | None,
        *,
        is_rough: bool,
    ) -> None:
        """A rough one does not ask where supports stand, or which of the overhang is
        self-supporting.
        """
        self._shape, self._rule, self._up = shape, rule, up
        self._native = kernel_rule(rule, chamfer_allowance(rule))
        self._bed = float((shape.hull_points @ up).min())
        self._levels = shape.vertices @ up - self._bed
        self._kinds = np.zeros(len(shape.faces), dtype=np.uint8)
        self._is_mixed = np.zeros(len(shape.faces), dtype=bool)
        self._water: Floats | None = None

        self._legend = list(_LEGEND)
        is_all_self_supporting = checks is not None and not checks.unsupported_area
        if is_rough and not is_all_self_supporting:
            self._legend[_SELF_SUPPORTING] = _ANY_OVERHANG
        if not is_rough and (checks is None or checks.verdict == "needed"):
            self._add_contact(supports)
        self._add_overhang(is_all_self_supporting=is_all_self_supporting or is_rough)
        if rule.bed_tolerance is None and checks and checks.trapped_volume > CUP_VOLUME:
            self._add_cups()

    def _add_contact(self, supports: Supports | None) -> None:
        """Without exact supports, rays test every facet that a support could touch."""
        if supports is None:
            least = -self._native.wall_sine if self._rule.walls else self._native.wall_sine
            self._is_mixed = self._shape.normals @ self._up > least
            self._kinds[self._is_mixed] = _TOUCHED
            return
        contact, areas = piece_contact(supports), self._shape.areas
        is_touched = contact > _ALL_BUT * areas
        self._kinds[is_touched] = _TOUCHED
        self._is_mixed = is_touched & (contact < (1 - _ALL_BUT) * areas)

    def _add_overhang(self, *, is_all_self_supporting: bool) -> None:
        self._hangs = self._native.overhangs(self._shape.normals @ self._up)
        hanging, tolerance = np.flatnonzero(self._hangs), self._rule.bed_tolerance
        self._kinds[hanging], self._is_mixed[hanging] = _UNSUPPORTED, False
        if tolerance is not None:
            is_on_bed = self._levels[self._shape.faces[hanging]].max(axis=1) <= tolerance
            self._kinds[hanging] = np.where(is_on_bed, _ON_BED, _SELF_SUPPORTING)
            self._is_mixed[hanging] = ~is_on_bed & (not is_all_self_supporting)

    def _add_cups(self) -> None:
        shape = self._shape
        self._water = _core.wet_levels(shape.solid, shape.connectivity, self._up, self._native)
        wet = np.flatnonzero(self._water > -np.inf)
        is_drowned = self._levels[shape.faces[wet]].max(axis=1) <= self._water[wet]
        self._kinds[wet[is_drowned]], self._is_mixed[wet] = _CUP, ~is_drowned

    def paint(self, effort: int) -> Paint:
        codes = refined(self._shape, self._kinds, self._is_mixed, self._judge, effort)
        if self._water is None:
            return Paint(self._legend, codes)
        ghosts = [shade._replace(opacity=_SEE_THROUGH) for shade in _LEGEND[:_CUP]]
        return Paint([*ghosts, _LEGEND[_CUP]], codes)

    def long_hanging_edges(self) -> Floats:
        ends = self._shape.vertices[self._ceilings.hanging_edges().reshape(-1, 2)]
        lengths = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
        longest = np.argsort(-lengths)[:_MOST_EDGES]
        return np.asarray(ends[longest[lengths[longest] > _LONG_EDGE * self._shape.diagonal]])

    @cached_property
    def _ceilings(self) -> _core.Ceilings:
        solid, links, rule = self._shape.solid, self._shape.connectivity, self._rule
        return _core.Ceilings(solid, links, self._up, self._native, rule.bridge, rule.ledge)

    def _judge(self, facets: Ints, points: Floats) -> Codes:
        shape, kinds = self._shape, self._kinds[facets]
        if len(hung := np.flatnonzero(kinds == _SELF_SUPPORTING)):
            kinds[hung[~self._ceilings.are_self_supporting(facets[hung], points[hung])]] = (
                _UNSUPPORTED
            )

        # Supports stand on a point if the next thing above it is overhang.
        under = np.flatnonzero(kinds == _TOUCHED)
        starts = points[under] + shape.normals[facets[under]] * (_LIFT * shape.diagonal)
        above = shape.solid.facets_hit(starts, np.tile(self._up, (len(under), 1)))
        kinds[under[(above < 0) | ~self._hangs[above]]] = _CLEAN

        if self._water is not None:
            kinds[points @ self._up - self._bed < self._water[facets]] = _CUP
        return kinds
