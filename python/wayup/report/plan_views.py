"""This module draws a milling plan: each setup in its jaws, what is left, and what one tool
reaches.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from .._base.types import Floats, Ints
from .._geometry.rotations import moved, rotation_to_z
from .._mesh.mesh import Mesh, shape_of
from .._mesh.part_result import mesh_in
from .._mesh.shape import Shape
from .._milling.results import waste_in
from .paint import ALERT, PLAIN, SPLIT, Codes, Paint, Shade, colour, refined
from .view import Mark, View, block, box, edges, rod

if TYPE_CHECKING:
    from .._milling.results import Plan, Setup, Stop

_CAUSE_COLOURS = {
    "inside corners": "#ff7f0e",
    "too narrow": "#e000c0",
    "too deep": "#7c3aed",
    "undercut": ALERT,
    "in the grip": "#555555",
}
_JAWS, _STOCK = Shade("jaws", "#66707c"), Shade("stock", "#c8a165", 0.12)
#: Real jaws may hide most of the part, so they can be seen through.
_FIXTURE, _BEFORE = _JAWS._replace(opacity=0.45), _STOCK._replace(opacity=0.22)
_AFTER = Shade("stock that is left", _STOCK.colour)
#: A jaw's thickness, the tool's length and its least radius are these fractions of the part's
#: diagonal.
_JAW, _TOOL, _THINNEST_TOOL = 0.1, 0.25, 0.006
#: A facet is cut whole, or not at all, to within this fraction of its area.
_ALL_BUT = 0.02
#: The part is drawn this opaque around what is left, which may be deep inside it.
_SEE_THROUGH = 0.3
#: A facet of at least this fraction of the surface, which faces the tool by at least this cosine,
#: is coloured only where the tool sees it. Rays start this many mm off it.
_LARGE, _FACING, _LIFT = 1e-3, 0.05, 0.02
_EFFORT = 200
_ELEVATION = 30


def setup_view(plan: Plan, number: int, first_colour: int = 0) -> View:
    """Return a view of all a setup's positions, in the machine's frame at the first.

    Setups count from 0.
    """
    stops = plan.setups[number].stops[: SPLIT - 1]
    shades = [Shade(_name(number, stop), colour(n)) for n, stop in enumerate(stops, first_colour)]
    return _held(plan, number, stops, shades, with_stock=True)


def after_view(plan: Plan, number: int) -> View:
    """Return a view of what a setup from stock leaves in its jaws."""
    setup, shape = plan.setups[number], shape_of(mesh_in(plan))
    marks = [*_fixture(setup), *_solid(waste_in(setup, "after"), setup, _AFTER)]
    paint = Paint([Shade("part", PLAIN)], np.zeros(len(shape.faces), dtype=np.uint8))
    return View(shape, paint, setup.transform, tuple(marks), _ELEVATION)


def stop_view(plan: Plan, number: int, place: int) -> View:
    """Return the view of one indexed position, rotated so that the tool comes from above."""
    setup = plan.setups[number]
    stop, rotation = setup.stops[place], setup.transform[:3, :3]
    view = _held(
        plan, number, [stop], [Shade("cut here", colour(place))], with_stock=len(setup.stops) == 1
    )
    way = rotation @ stop.direction
    if stop.tilt is not None:
        return view.turned(rotation_to_z(way))
    axis, (x, y, z) = rotation @ setup.axis, np.eye(3)
    level, upright = (
        (x, y)[bool(abs(axis[1]) > abs(axis[0]))],
        np.array([axis, np.cross(way, axis), way]),
    )
    return view.turned(np.column_stack([level, np.cross(z, level), z]) @ upright)


def _name(number: int, stop: Stop) -> str:
    tilt = "" if stop.tilt is None else f", tilted {stop.tilt:.5g}°"
    return f"setup {number + 1} at {stop.angle:.5g}°{tilt}"


def _held(
    plan: Plan, number: int, stops: Sequence[Stop], shades: list[Shade], *, with_stock: bool
) -> View:
    setup, shape = plan.setups[number], shape_of(mesh_in(plan))
    corners, marks = moved(shape.hull_points, setup.transform), list[Mark]()
    if setup.mount is not None:
        before = _solid(waste_in(setup, "before") if with_stock else None, setup, _BEFORE)
        corners = np.vstack([corners, *(mark.points for mark in before)])
        marks += [*_fixture(setup), *before]
    elif setup.held is not None:
        # A plan that was stored before 0.2.0 has only a box for its stock.
        stock = vars(plan).get("_stock_corners") if number == 0 else None
        held = shape.vertices if stock is None else stock
        marks += _vise(setup, held, vars(plan)["_jaws"][number], shape)
        if stock is not None:
            corners = moved(stock, setup.transform)
            marks += [block(corners, _STOCK), edges(corners, Shade("", _STOCK.colour))]
    for stop, shade in zip(stops, shades, strict=True):
        way = setup.transform[:3, :3] @ stop.direction
        tip = way * ((corners @ way).max() + _JAW / 2 * shape.diagonal)
        radius = max([_THINNEST_TOOL * shape.diagonal, *(x.diameter / 2 for x in stop.tools[:1])])
        marks.append(rod(tip, tip + way * _TOOL * shape.diagonal, radius, Shade("", shade.colour)))
    paint = Paint([Shade("part", PLAIN), *shades], _cut_by(shape, stops))
    return View(shape, paint, setup.transform, tuple(marks), _ELEVATION)


def _fixture(setup: Setup) -> list[Mark]:
    """The picture makes no room for it, since a vise may dwarf the part."""
    return [x._replace(is_framed=False) for x in _solid(setup.fixture, setup, _FIXTURE)]


def _solid(mesh: Mesh | None, setup: Setup, shade: Shade) -> list[Mark]:
    if mesh is None:
        return []
    return [Mark(shade, "solid", moved(mesh.vertices, setup.transform)[mesh.faces.ravel()])]


def _cut_by(shape: Shape, stops: Sequence[Stop]) -> Codes:
    """Each piece has the number, from 1, of the first position that cuts its facet and sees it."""
    cuts = np.zeros((len(stops), len(shape.faces)), dtype=bool)
    for row, stop in zip(cuts, stops, strict=True):
        row[shape.pieces_of(stop.facets, "facets")] = True
    kinds = np.where(cuts.any(axis=0), cuts.argmax(axis=0) + 1, 0).astype(np.uint8)
    ways = np.array([stop.direction for stop in stops])
    faces_tool = np.einsum("fk,fk->f", shape.normals, ways[kinds.astype(np.int64) - 1]) > _FACING

    def judge(facets: Ints, points: Floats) -> Codes:
        found = np.zeros(len(facets), dtype=np.uint8)
        for number, way in enumerate(ways):
            tried = np.flatnonzero(cuts[number, facets] & (found == 0))
            starts = points[tried] + shape.normals[facets[tried]] * _LIFT
            is_seen = shape.solid.facets_hit(starts, np.tile(way, (len(tried), 1))) < 0
            found[tried[is_seen]] = number + 1
        return found

    is_large = shape.areas > _LARGE * shape.solid.area
    return refined(shape, kinds, (kinds > 0) & faces_tool & is_large, judge, _EFFORT)


def _vise(setup: Setup, held: Floats, level: float | None, shape: Shape) -> list[Mark]:
    """Return two jaws across the narrower side of what is held, which is along an axis of the
    machine.
    """
    assert setup.held is not None
    points, way = moved(held, setup.transform), setup.transform[:3, :3] @ setup.held
    depth = 0 if level is None else max(float((held @ setup.held).max()) - level, 0)
    axis, end, jaw = int(np.argmax(np.abs(way))), (points @ way).max(), _JAW * shape.diagonal
    low, high = points.min(axis=0), points.max(axis=0)
    across = min((k for k in range(3) if k != axis), key=lambda k: high[k] - low[k])

    def slab(first: float, last: float, near: float, far: float) -> Mark:
        ends = np.array([low, high])
        ends[:, across] = first, last
        ends[:, axis] = np.array([near, far]) * math.copysign(1, way[axis])
        return box(ends.min(axis=0), ends.max(axis=0), _JAWS)

    return [
        slab(low[across] - jaw, low[across], end - depth, end + jaw / 2),
        slab(high[across], high[across] + jaw, end - depth, end + jaw / 2),
        slab(low[across] - jaw, high[across] + jaw, end + jaw / 2, end + jaw),
        slab(low[across], high[across], end + jaw / 100, end + jaw / 2),
    ]


def left_view(plan: Plan) -> View:
    """Return a view of the facets that are left whole, with dots where others are left in part."""
    shape = shape_of(mesh_in(plan))
    left: dict[str, tuple[Ints, Floats]] = vars(plan)["_left"]
    legend, marks = [Shade("part", PLAIN, _SEE_THROUGH)], []
    codes = np.zeros(len(shape.faces), dtype=np.uint8)
    for cause, (facets, points) in left.items():
        codes[facets] = len(legend)
        legend.append(Shade(cause, _CAUSE_COLOURS[cause]))
        if len(points):
            marks.append(Mark(legend[-1], "dots", points))
    return View(shape, Paint(legend, codes), np.eye(4), tuple(marks), _ELEVATION)


def access_view(cut: Floats, shape: Shape) -> View:
    """`cut` has the mm² that the tool reaches of each facet."""
    legend = Shade("part", PLAIN), Shade("cut in part", colour(1)), Shade("cut", colour(0))
    fractions = [cut > fraction * shape.areas for fraction in (_ALL_BUT, 1 - _ALL_BUT)]
    return View(shape, Paint(legend, np.sum(fractions, axis=0, dtype=np.uint8)), np.eye(4))
