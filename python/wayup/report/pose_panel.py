"""One pose in a 3D panel, coloured by what happens to each piece of its surface."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .. import _core
from .._base.types import Bools, Floats, Ints
from .._geometry.rotations import moved
from .._mesh.shape import Shape
from .._printing.advice import CUP_VOLUME
from .._printing.printability import Printability, chamfer_allowance
from .._printing.rule import SupportRule, kernel_rule
from .._printing.supports import exact_supports, piece_contact
from . import drawing
from .drawing import ALERT, PLAIN, colour

#: A facet that may change colour within itself is cut into pieces this share of the diagonal long,
#: until there are this many.
_PIECE, _MOST_PIECES = 1 / 120, 30_000
#: A facet counts as touched by supports from this share of its area.
_TOUCHED = 0.1
#: A part with a cup is drawn this opaque, so that the cup shows from any side.
_SEE_THROUGH = 0.3
_MARK = "#000"
_SHADES = {
    "overhang that needs support": ALERT,
    "overhang that is carried": colour(2),
    "touched by supports": colour(1),
    "on the bed": colour(0),
    "suction cup": colour(7),
    "clean": PLAIN,
}


class _Pieces(NamedTuple):
    vertices: Floats
    triangles: Ints
    facets: Ints  #: That each triangle is part of.


def add_pose(
    figure: Any,
    panel: int,
    shape: Shape,
    rule: SupportRule,
    transform: Floats,
    checks: Printability | None = None,
    *,
    small: bool = False,
) -> None:
    """With `checks`, its islands, centre of mass and cups are shown too."""
    up = np.ascontiguousarray(transform[2, :3])
    pieces, kinds = _classify(shape, rule, up, checks)
    points = moved(pieces.vertices, transform)
    shown = {trace.name for trace in figure.data if trace.showlegend}
    for name, chosen in kinds.items():
        if chosen.any():
            hides_a_cup = name != "suction cup" and kinds["suction cup"].any()
            trace = drawing.surface(
                points,
                pieces.triangles[chosen],
                name,
                _SHADES[name],
                legend=name not in shown,
                opacity=_SEE_THROUGH if hides_a_cup else 1,
            )
            drawing.add(
                figure, panel, drawing.clickable(trace, shape.given_numbers[pieces.facets[chosen]])
            )

    if checks is not None and len(checks.islands):
        islands = moved(checks.islands, transform)
        mark = drawing.dots(
            islands,
            "island",
            _MARK,
            3 if small else 5,
            legend="island" not in shown,
            symbol="diamond",
        )
        drawing.add(figure, panel, mark)
    if checks is not None and checks.tip_margin is not None:
        # The centre itself is usually inside the part, so a plumb line brings it to the bed.
        centre = moved(np.array([shape.solid.centre_of_mass]), transform)[0]
        plumb, name = np.array([centre, [*centre[:2], -0.04 * shape.diagonal]]), "centre of mass"
        drawing.add(
            figure,
            panel,
            drawing.lines([plumb], name, _MARK, 3, legend=False),
            drawing.dots(plumb, name, _MARK, 4, legend=name not in shown),
        )
    drawing.add(figure, panel, drawing.bed_outline(points))
    drawing.frame(figure, panel, points, 2.1 if small else 2.9)


def _classify(
    shape: Shape, rule: SupportRule, up: Floats, checks: Printability | None
) -> tuple[_Pieces, dict[str, Bools]]:
    """The surface in pieces, and which of them take each colour."""
    native, is_lifted = kernel_rule(rule, chamfer_allowance(rule)), rule.bed_tolerance is None
    hangs = native.overhangs(shape.normals @ up)
    water = np.full(len(shape.faces), -np.inf)
    if is_lifted and checks is not None and checks.trapped_volume > CUP_VOLUME:
        water = _core.wet_levels(shape.solid, shape.connectivity, up, native)
    levels = shape.vertices @ up
    tops = levels[shape.faces].max(axis=1) - levels.min()
    on_bed = hangs & (tops <= (-1 if rule.bed_tolerance is None else rule.bed_tolerance))

    may_be_carried = hangs & ~on_bed & (not is_lifted)
    pieces = _subdivide(shape, may_be_carried | (np.isfinite(water) & (tops > water)))
    middles, facets = pieces.vertices[pieces.triangles].mean(axis=1), pieces.facets
    carried = may_be_carried[facets]
    carried[carried] = _core.are_carried(
        shape.solid,
        shape.connectivity,
        up,
        native,
        rule.bridge,
        rule.ledge,
        facets[carried],
        middles[carried],
    )
    touched = np.zeros(len(shape.faces), dtype=bool)
    if checks is None or checks.verdict == "needed":
        touched = piece_contact(exact_supports(shape, up, rule)) > _TOUCHED * shape.areas

    kinds: dict[str, Bools] = {}
    left = np.ones(len(facets), dtype=bool)
    for name, claimed in {
        "suction cup": middles @ up - levels.min() < water[facets],
        "on the bed": on_bed[facets],
        "overhang that is carried": carried,
        "overhang that needs support": hangs[facets],
        "touched by supports": touched[facets],
        "clean": left,
    }.items():
        kinds[name] = claimed & left
        left = left & ~claimed
    return pieces, kinds


def _subdivide(shape: Shape, chosen: Bools) -> _Pieces:
    """Halve the longest sides of the chosen facets. The others stay whole."""
    vertices, triangles, facets = shape.vertices, shape.faces[chosen], np.flatnonzero(chosen)
    while 0 < len(triangles) < _MOST_PIECES:
        corners = vertices[triangles]
        sides = np.linalg.norm(corners - np.roll(corners, -1, axis=1), axis=2)
        long = sides.max(axis=1) > max(_PIECE * shape.diagonal, sides.max() / 2)
        if not long.any():
            break
        order = (sides[long].argmax(axis=1)[:, None] + np.arange(3)) % 3
        a, b, c = np.take_along_axis(triangles[long], order, axis=1).T
        middle = len(vertices) + np.arange(len(a))
        vertices = np.vstack([vertices, (vertices[a] + vertices[b]) / 2])
        halves = np.column_stack([a, middle, c]), np.column_stack([middle, b, c])
        triangles = np.vstack([triangles[~long], *halves])
        facets = np.concatenate([facets[~long], facets[long], facets[long]])
    whole = np.flatnonzero(~chosen)
    return _Pieces(vertices, np.vstack([shape.faces[whole], triangles]), np.append(whole, facets))
