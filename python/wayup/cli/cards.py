"""The pictures of each command's answer, and what is said beside them."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from .._base.types import Floats, Row
from .._base.wording import counted, direction, number
from .._geometry.rotations import Z
from .._geometry.width import Width
from .._mesh.bodies import loose_objects
from .._mesh.mesh import Mesh, shape_of
from .._milling.results import Plan
from .._printing.heuristics import Heuristics
from .._printing.orient import Orientation
from .._printing.orient.placement import rest_on_bed
from .._printing.orient.pose import objective_of
from .._printing.plates import plate_under
from .._printing.printability import Printability, printed_shape
from .._printing.rule import STRICT
from .._printing.supports import supports_when_read
from ..io.plate import rectangle
from ..report.document import Card, Display
from ..report.plan_views import left_view, setup_view, stop_view
from ..report.pose_view import MAIN_EFFORT, SIDE_EFFORT, pose_view
from ..report.view import View
from ..report.width_view import slab_view, thinnest_up
from . import pose_text, setup_sheet
from .answers import rule_of

#: More pictures than these would only slow the page: of poses, of setups, and of their stops.
_MOST_POSES, _MOST_SETUPS, _MOST_STOPS = 9, 12, 48
_LOADED = "As loaded"
_TONES: dict[str, Literal["good", "doubtful", "bad"]] = {
    "none": "good",
    "maybe": "doubtful",
    "needed": "bad",
}


def display(options: Namespace, mesh: Mesh, result: Any, row: Row) -> Display:
    return _DISPLAYS[options.command](options, mesh, result, row)


def _pose_card(title: str, view: View, pose: Row, checks: Row, **more: Any) -> Card:
    turn, *advice = pose_text.what_to_do(pose, checks)
    headline, *rest = advice or [turn]
    is_lifted = checks["tip_margin"] is None  # Then supports are no fault.
    tone: Any = "plain" if is_lifted else _TONES[checks["verdict"]]
    return Card(title, view, headline, [turn, *rest], tone=tone, **more)


def _orient(options: Namespace, mesh: Mesh, result: Orientation, row: Row) -> Display:
    shape, rule = objective_of(result).shape, objective_of(result).rule
    volume = None if options.build_volume is None else np.array(options.build_volume)
    plate = plate_under(shape_of(mesh), volume)
    own_bed = outline = plate.outline if plate else None
    if outline is None and volume is not None:
        outline = rectangle(np.zeros(2), volume[:2])

    cards, has_loaded = [], False
    poses = zip((result, *result.alternatives), (row, *row["alternatives"]), strict=True)
    for pick, (pose, own) in enumerate(poses):
        if pick >= _MOST_POSES and pick != options.pick:
            continue
        effort = MAIN_EFFORT if pick == options.pick else SIDE_EFFORT
        posed = np.array(own["transform"]), pose.printability, pose.supports
        view = pose_view(shape, rule, *posed, outline=outline, effort=effort)
        titles = (f"Alternative {pick}", _LOADED) if pick else ("Best", "Best, as loaded")
        title, has_loaded = titles[bool(pose.up[2] == 1)], has_loaded or pose.up[2] == 1
        figures = pose_text.main_figures(row, own["supports"], own["printability"])
        cards.append(_pose_card(title, view, own, own["printability"], figures=figures, pick=pick))

    if not has_loaded:
        loaded = rest_on_bed(shape, Z, square=False), result.original_printability, result.original
        view = pose_view(shape, rule, *loaded, outline=own_bed, effort=SIDE_EFFORT)
        checks = row["original_printability"]
        figures = pose_text.main_figures(row, row["original"], checks)
        cards.append(_pose_card(_LOADED, view, {"angles": [0, 0, 0]}, checks, figures=figures))
    first = [card.pick for card in cards].index(options.pick)
    if options.each:
        unused = "This is only to compare: each object of a plate is written in its first pose."
        cards = [
            x if n == first else replace(x, lines=[*x.lines, unused]) for n, x in enumerate(cards)
        ]
    is_plate = len(loose_objects(shape_of(mesh))) > 1
    return Display(cards, first, takes_clicks=not (is_plate or options.each), is_plate=is_plate)


def _check(options: Namespace, mesh: Mesh, result: Printability, row: Row) -> Display:
    shape, rule = printed_shape(result), rule_of(options)
    supports = supports_when_read(shape, np.array(row["up"]), rule)
    view = pose_view(shape, rule, np.array(row["transform"]), result, supports)
    return Display([_pose_card("This pose", view, row, row)], takes_clicks=True)


def _heuristics(options: Namespace, mesh: Mesh, result: Heuristics, row: Row) -> Display:
    shape = shape_of(mesh).united
    best = min((x for x in result.rows if x.up is not None), key=lambda x: x.contact_area)
    assert best.up is not None

    def view(up: Floats) -> View:
        return pose_view(shape, STRICT, rest_on_bed(shape, up, square=False))

    least = f"The least contact is {number(best.contact_area)} mm², by {best.name}."
    return Display(
        [
            Card(f"By {best.name}", view(best.up), least, [f"Up is {direction(best.up)}."]),
            Card(_LOADED, view(Z), "This is the pose that it was loaded in."),
        ]
    )


def _width(options: Namespace, mesh: Mesh, result: Width, row: Row) -> Display:
    shape, up = shape_of(mesh), thinnest_up(result)
    way = f"No two parallel planes hold it more closely. These are normal to {direction(up)}."
    layers = f", or {counted(row['layers'], 'layer')}" if "layers" in row else ""
    thinnest = f"Width {result.value:.6g} mm{layers}."
    loaded = f"As loaded, it is {shape.extents[2]:.6g} mm high."
    views = slab_view(shape, up), slab_view(shape, Z)
    figures = [[("Height mm", number(x))] for x in (result.value, float(shape.extents[2]))]
    return Display(
        [
            Card("Thinnest", views[0], thinnest, [way], figures[0]),
            Card(_LOADED, views[1], loaded, figures=figures[1]),
        ]
    )


def _setups(options: Namespace, mesh: Mesh, result: Plan, row: Row) -> Display:
    headline, cards, stops_left = setup_sheet.headline(row), [], _MOST_STOPS
    for index, setup in enumerate(row["setups"][:_MOST_SETUPS]):
        title, stops = f"Setup {index + 1}", setup["stops"]
        sits = f"{title}: {setup_sheet.how_it_sits(setup, row)}."
        area = "Cut mm²", number(sum(stop["area"] for stop in stops))
        if len(stops) == 1:
            view = stop_view(result, index, 0)
            lines = [sits, *setup_sheet.work_at(stops[0], row)]
            cards.append(Card(title, view, headline, lines, [area], section=index))
            continue
        view, lines = setup_view(result, index), [sits, f"It has {counted(len(stops), 'stop')}."]
        cards.append(Card(title, view, headline, lines, [area], section=index))
        for place, stop in enumerate(stops[:stops_left]):
            name, view = (
                f"{title}, {setup_sheet.index_of(stop, row)}",
                stop_view(result, index, place),
            )
            lines, area = [name, *setup_sheet.work_at(stop, row)], ("Cut mm²", number(stop["area"]))
            cards.append(Card(name, view, headline, lines, [area]))
        stops_left = max(stops_left - len(stops), 0)

    left = {cause: area for cause, area in row["left_area"].items() if area}
    if left or not cards:
        lines = [f"{cause.capitalize()}: {number(area)} mm²" for cause, area in left.items()]
        total = [("Left mm²", number(sum(left.values())))]
        section = len(row["setups"])
        cards.append(Card("Left uncut", left_view(result), headline, lines, total, section=section))
    return Display(cards)


_DISPLAYS: dict[str, Callable[[Namespace, Mesh, Any, Row], Display]] = {
    "orient": _orient,
    "check": _check,
    "heuristics": _heuristics,
    "width": _width,
    "setups": _setups,
}
