"""This module has the Plotly figures of poses for printing."""

from __future__ import annotations

from functools import partial
from typing import Any

import numpy as np

from .. import _core
from .._base.types import Floats
from .._geometry.rotations import Z
from .._jobs.printers import estimator_for
from .._mesh.mesh import Mesh, shape_of
from .._mesh.shape import Shape
from .._printing.heuristics import Heuristics
from .._printing.orient.goals import Goals
from .._printing.orient.placement import rest_on_bed
from .._printing.orient.pose import Orientation
from .._printing.orient.resin import rough_resin_cost
from .._printing.orient.score import ContactScore
from .._printing.printability import Printability
from .._printing.rule import STRICT, SupportRule
from . import drawing
from .paint import colour
from .pose_view import MAIN_EFFORT, SIDE_EFFORT, pose_view

_FROM_BELOW, _FROM_ABOVE = (1.2, -2.0, -0.75), (1.2, -2.0, 1.1)
_ZOOM, _SMALL_ZOOM = 2.9, 2.1
_RAYS = 300
_LAYERS = 400
#: More alternatives than this would be too small to see.
_MOST_SHOWN = 6
_SECTIONS = "Area of each layer"
_COSTS = {
    "auto": ("Support cost", "mm³"),
    "support": ("Support cost", "mm³"),
    "contact": ("Contact area", "mm²"),
    "height": ("Height", "mm"),
    "time": ("Printing time", "min"),
    "strength": ("Stress from one newton", "MPa"),
}


def orientation(result: Orientation, mesh: Mesh, rule: SupportRule, objective: str) -> Any:
    shape, others = shape_of(mesh), result.alternatives[:_MOST_SHOWN]
    is_on_supports = rule.bed_tolerance is None
    is_resin = is_on_supports and objective == "auto"
    what, unit = _COSTS[objective]
    if is_resin:
        what = "Cost, cups, islands and lean aside,"
    goals = Goals(mesh, rule, estimator_for(mesh, mesh, rule, None))
    scores = {x.name: x for x in (*goals.scores, ContactScore(mesh, rule))}
    score = scores.get(objective, scores["support"])

    def estimate(ups: Floats) -> Floats:
        if is_resin:
            return rough_resin_cost(shape.proxy, rule, ups)[0]
        return score.rough_cost(ups, _RAYS)

    charts = [_SECTIONS] if is_on_supports else []
    charts.append(f"{what} for each direction that could point up (estimated)")
    figure = drawing.panels(
        ["As loaded, from below", "Best, from below"],
        small=[f"--pick {n}" for n in range(1, len(others) + 1)],
        charts=charts,
    )

    loaded = _resting(shape, Z), result.original_printability, result.original
    drawing.add_view(figure, 1, pose_view(shape, rule, *loaded), _ZOOM)
    for panel, pose in enumerate((result, *others), 2):
        effort, zoom = (MAIN_EFFORT, _ZOOM) if pose is result else (SIDE_EFFORT, _SMALL_ZOOM)
        posed = pose.transform, pose.printability, pose.supports
        drawing.add_view(figure, panel, pose_view(shape, rule, *posed, effort=effort), zoom)
    drawing.look_from(figure, _FROM_BELOW)

    last_row = 1 + bool(others) + len(charts)
    if is_on_supports:
        _add_sections(figure, last_row - 1, shape, {"as loaded": Z, "best": result.up})
    marks = {"<b>best</b>": result.up, "as loaded": Z}
    marks |= {f"--pick {n}": pose.up for n, pose in enumerate(result.alternatives, 1)}
    drawing.add_cost_map(figure, estimate, unit, marks, last_row)
    return figure


def printability(result: Printability, mesh: Mesh, rule: SupportRule, up: Floats) -> Any:
    shape, is_on_supports = shape_of(mesh), rule.bed_tolerance is None
    figure = drawing.panels(
        ["From below", "From above"], charts=[_SECTIONS] if is_on_supports else []
    )
    view = pose_view(shape, rule, rest_on_bed(shape, up, square=not is_on_supports), result)
    for panel, eye in enumerate((_FROM_BELOW, _FROM_ABOVE), 1):
        drawing.add_view(figure, panel, view, _ZOOM)
        drawing.look_from(figure, eye, panel)
    if is_on_supports:
        _add_sections(figure, 2, shape, {"this pose": up})
    return figure


def heuristics(result: Heuristics, mesh: Mesh) -> Any:
    marks = {row.name: row.up for row in result.rows if row.up is not None}
    best = min((row for row in result.rows if row.name in marks), key=lambda row: row.contact_area)
    figure = drawing.panels(
        ["As loaded, from below", f"By {best.name}, from below"],
        charts=["Overhang and front contact for each direction that could point up (estimated)"],
    )
    score = ContactScore(mesh, STRICT)
    for panel, up in enumerate((Z, marks[best.name]), 1):
        view = pose_view(score.shape, STRICT, _resting(score.shape, up))
        drawing.add_view(figure, panel, view, _ZOOM)
    drawing.look_from(figure, _FROM_BELOW)
    drawing.add_cost_map(figure, partial(score.rough_cost, rays=_RAYS), "mm²", marks)
    return figure


def _resting(shape: Shape, up: Floats) -> Floats:
    return rest_on_bed(shape, up, square=False)


def _add_sections(figure: Any, row: int, shape: Shape, ups: dict[str, Floats]) -> None:
    for number, (name, up) in enumerate(reversed(ups.items())):
        height = float(np.ptp(shape.hull_points @ up))
        figure.add_scatter(
            x=[0, *((np.arange(_LAYERS) + 0.5) * height / _LAYERS), height],
            y=[0, *_core.section_areas(shape.solid, up, _LAYERS), 0],
            name=name,
            line={"color": "#888" if number else colour(0)},
            row=row,
            col=1,
        )
    figure.update_xaxes(ticksuffix=" mm", row=row).update_yaxes(ticksuffix=" mm²", row=row)
