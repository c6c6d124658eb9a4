"""This module makes a Plotly figure for each kind of result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.types import Floats
from .._base.wording import direction
from .._geometry.rotations import Z, along_arc
from .._mesh.mesh import Mesh, shape_of
from . import drawing
from .paint import ALERT, colour
from .plan_views import access_view, left_view, setup_view
from .pose_figures import heuristics, orientation, printability
from .view import View
from .width_view import drawn_shape, slab_view, thinnest_up

if TYPE_CHECKING:
    from .._geometry.maximal_arc import Arc
    from .._geometry.maximal_segment import Segment
    from .._geometry.region import SphericalRegion
    from .._geometry.spanning_segments import SpanningSegments
    from .._geometry.width import Width
    from .._milling.results import Plan

__all__ = [
    "arcs",
    "heuristics",
    "orientation",
    "plan",
    "printability",
    "segment",
    "spanning",
    "tool_access",
    "width",
]

#: This many setups get a picture.
_DRAWN_SETUPS = 12
_EYES = (1.5, -2.2, 1.6), (-1.5, 2.2, -1.6)


def plan(result: Plan) -> Any:
    drawn = result.setups[:_DRAWN_SETUPS]
    titles = [
        f"Setup {n}"
        + ("" if setup.held is None else f", held by its {direction(setup.held.round(2))}")
        + (f" ({setup.holding})" if setup.holding else "")
        for n, setup in enumerate(drawn, 1)
    ]
    figure = drawing.grid([*titles, "Left uncut, from above", "Left uncut, from below"])
    first_colour = 0
    for number, setup in enumerate(drawn):
        drawing.add_view(figure, number + 1, setup_view(result, number, first_colour))
        first_colour += len(setup.stops)
    return _from_both_sides(figure, len(drawn) + 1, left_view(result))


def tool_access(cut: Floats, mesh: Mesh) -> Any:
    figure = drawing.grid(["From above", "From below"])
    return _from_both_sides(figure, 1, access_view(cut, shape_of(mesh)))


def _from_both_sides(figure: Any, first_panel: int, view: View) -> Any:
    for panel, eye in enumerate(_EYES, first_panel):
        drawing.add_view(figure, panel, view)
        drawing.look_from(figure, eye, panel)
    return figure


def width(result: Width) -> Any:
    shape = drawn_shape(result)
    corners = shape.hull_points
    figure = drawing.panels(
        ["As loaded", f"Thinnest: {result.value:.6g} mm"],
        charts=["Height for each direction that could point up"],
    )
    for panel, up in enumerate((Z, thinnest_up(result)), 1):
        drawing.add_view(figure, panel, slab_view(shape, up))
    marks = {f"thinnest {n}": up for n, up in enumerate(result.directions[:8], 1)}
    drawing.add_cost_map(
        figure, lambda ups: np.array([np.ptp(corners @ up) for up in ups]), "mm", marks
    )
    return figure


def arcs(found: Sequence[Arc], regions: Sequence[SphericalRegion]) -> Any:
    figure = drawing.panels(
        [f"{len({i for arc in found for i in arc.indices})} of {len(regions)} regions touched"]
    )
    figure.add_traces(drawing.globe())
    shades = {i: colour(n) for n, arc in reversed(list(enumerate(found))) for i in arc.indices}
    for i, region in enumerate(regions):
        ends, shade = region.edges, shades.get(i, "#999")
        figure.add_trace(
            drawing.lines(drawing.great_arcs(ends), f"region {i}", shade, 3, legend=False)
        )
        # The region is too small to show as a line.
        if len(ends) and np.ptp(ends, axis=1).max() < 0.01:
            figure.add_trace(drawing.dots(ends[:, 0], f"region {i}", shade))
    for n, arc in enumerate(found):
        path = along_arc(arc.start, arc.axis, np.linspace(0, arc.length, 97))
        figure.add_trace(drawing.lines([path], f"arc {n + 1}", colour(n), 9))
        figure.add_trace(drawing.dots(path[:1], f"arc {n + 1}", colour(n), 6))
        if n == 0:
            x, y, z = 2 * path[48] + 0.01
            drawing.look_from(figure, (x, y, z))
    return figure


def segment(result: Segment, outlines: Sequence[Sequence[Floats]]) -> Any:
    figure = drawing.go.Figure(
        layout={"template": "plotly_white", "yaxis": {"scaleanchor": "x"}, "showlegend": False}
    )
    for i, rings in enumerate(outlines):
        for ring in rings:
            x, y = np.vstack([ring, ring[:1]]).T
            shade = colour(0) if i in result.indices else "#999"
            figure.add_scatter(
                x=x, y=y, mode="lines+markers", marker_size=4, line_color=shade, name=f"polygon {i}"
            )
    x, y = np.array([result.start, result.end]).T
    return figure.add_scatter(x=x, y=y, line={"color": ALERT, "width": 4}, name="segment")


def spanning(result: SpanningSegments) -> Any:
    figure = drawing.panels([f"{len(result.segments)} spanning segments"])
    figure.add_trace(drawing.lines(result.segments, "segments", colour(0), 3, legend=False))
    return figure.add_trace(drawing.dots(result.segments.reshape(-1, 3), "ends", ALERT, 2))
