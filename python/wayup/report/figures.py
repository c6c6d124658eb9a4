"""A figure for each kind of result."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from .._base.checks import as_rows
from .._base.types import Floats
from .._geometry.rotations import Z, along_arc, moved, resting, turn_to_z
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import Points
from . import drawing
from .drawing import ALERT, PLAIN, colour
from .plans import plan, tool_access
from .poses import heuristics, orientation, printability

if TYPE_CHECKING:
    from .._geometry.maximal_arc import Arc
    from .._geometry.maximal_segment import Segment
    from .._geometry.region import SphericalRegion
    from .._geometry.spanning_segments import SpanningSegments
    from .._geometry.width import Width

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


def width(result: Width, drawn: Mesh | Points) -> Any:
    mesh = drawn if isinstance(drawn, Mesh) else Mesh(as_rows(drawn, 3, "points"), [])
    corners = shape_of(mesh).hull_points
    figure = drawing.panels(
        ["As loaded", f"Thinnest: {result.value:.6g} mm"],
        charts=["Height for each direction that could point up"],
    )
    for column, up in enumerate((Z, result.directions[np.argmax(result.directions[:, 2])]), 1):
        points = moved(mesh.vertices, resting(corners, turn_to_z(up)))
        body = (
            drawing.surface(points, mesh.faces, "part", PLAIN, legend=False)
            if len(mesh.faces)
            else drawing.dots(points[:: len(points) // 50_000 + 1], "points", colour(0), 2)
        )
        figure.add_traces([body, drawing.bed_outline(points)], 1, column)
        drawing.frame(figure, column, points)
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
        if len(ends) and np.ptp(ends, axis=1).max() < 0.01:  # Too small to show as a line.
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
