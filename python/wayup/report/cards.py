"""This makes the pictures of each command's answer, and what is said beside them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from typing import Any, Literal

import numpy as np

from .._base.notes import Note
from .._base.types import Floats
from .._base.wording import counted, direction, number
from .._geometry.rotations import Z
from .._geometry.width import Width
from .._jobs.check import CheckOptions
from .._jobs.options import Answer, Options
from .._jobs.orient import OrientOptions
from .._jobs.run import Outcome
from .._jobs.setups import SetupsOptions
from .._mesh.mesh import Mesh, shape_of
from .._mesh.part_result import mesh_in
from .._milling.results import Plan
from .._printing.estimate import Estimate
from .._printing.heuristics import Heuristics
from .._printing.orient.constraints import as_volume
from .._printing.orient.placement import rest_on_bed
from .._printing.orient.pose import Orientation
from .._printing.printability import Printability
from .._printing.rule import STRICT
from .._printing.supports import supports_when_read
from .._project.objects import loose_objects, plate_under
from .._project.plate import rectangle
from . import pose_text, setup_sheet
from .document import Card, Display, Document
from .messages import beside_the_text, relevant_warnings
from .plan_views import after_view, left_view, setup_view, stop_view
from .pose_view import MAIN_EFFORT, SIDE_EFFORT, pose_view
from .text import describe
from .view import View
from .width_view import slab_view, thinnest_up

#: More pictures than these, of poses, of setups and of indexed positions, would only slow the page.
_MOST_POSES, _MOST_SETUPS, _MOST_POSITIONS = 9, 12, 48
_LOADED = "As loaded"
_TONES: dict[str, Literal["good", "doubtful", "bad"]] = {
    "none": "good",
    "maybe": "doubtful",
    "needed": "bad",
}


def to_document(outcome: Outcome, title: str, word: Callable[[Note], str] = str) -> Document:
    """Return all that the viewer shows of an outcome. `word` gives the text of each note."""
    options = outcome.options
    warnings = relevant_warnings(options, outcome.mesh.warnings)
    remarks = [*map(word, beside_the_text(outcome.notes)), *warnings]
    display = _DISPLAYS[options.command](options, outcome.mesh, outcome.answer)
    return Document.of(title, display, describe(outcome), remarks)


def _pose_card(title: str, view: View, rotation: str, checks: Printability, **more: Any) -> Card:
    headline, *rest = pose_text.what_it_needs(checks) or [rotation]
    is_on_supports = checks.tip_margin is None  # Then needing them is no fault.
    tone: Any = "plain" if is_on_supports else _TONES[checks.verdict]
    return Card(title, view, headline, [rotation, *rest], tone=tone, **more)


def _orient(options: OrientOptions, mesh: Mesh, answer: Answer) -> Display:
    best: Orientation = answer.result
    shape, rule = shape_of(mesh_in(best)), options.support_rule
    volume = as_volume(options.build_volume)
    plate = plate_under(shape_of(mesh), volume, options.own_printer)
    own_bed = outline = plate.outline if plate else None
    if outline is None and volume is not None:
        outline = rectangle(np.zeros(2), volume[:2])

    cards, has_loaded = [], False
    for pick, pose in enumerate((best, *best.alternatives)):
        if pick >= _MOST_POSES and pick != options.pick:
            continue
        effort = MAIN_EFFORT if pick == options.pick else SIDE_EFFORT
        checks, supports, is_loaded = pose.printability, pose.supports, bool(pose.up[2] == 1)
        view = pose_view(
            shape, rule, pose.transform, checks, supports, outline=outline, effort=effort
        )
        if pick:
            named = pose_text.goals_won(pose).capitalize() or f"Alternative {pick}"
            title = _LOADED if is_loaded else named
        else:
            title = "Best, as loaded" if is_loaded else "Best"
        has_loaded |= is_loaded
        rotation = pose_text.how_to_rotate(pose.angles, supports.bed_area)
        values = list(pose_text.main_values(options, supports, checks, pose.estimate).items())
        cards.append(_pose_card(title, view, rotation, checks, values=values, pick=pick))

    if not has_loaded:
        checks, supports = best.original_printability, best.original
        resting = rest_on_bed(shape, Z, square=False)
        view = pose_view(
            shape, rule, resting, checks, supports, outline=own_bed, effort=SIDE_EFFORT
        )
        estimate = best.original_estimate
        values = list(pose_text.main_values(options, supports, checks, estimate).items())
        rotation = pose_text.how_to_rotate([0, 0, 0])
        cards.append(_pose_card(_LOADED, view, rotation, checks, values=values))
    first = [card.pick for card in cards].index(options.pick)
    if options.each:
        unused = "This is only to compare: each object of a plate is written in its first pose."
        cards = [
            x if n == first else replace(x, lines=[*x.lines, unused]) for n, x in enumerate(cards)
        ]
    is_plate = len(loose_objects(shape_of(mesh))) > 1
    return Display(
        cards, first, takes_clicks=None if is_plate or options.each else "orient", is_plate=is_plate
    )


def _check(options: CheckOptions, mesh: Mesh, answer: Answer) -> Display:
    checks: Printability = answer.result
    shape, rule = shape_of(mesh_in(checks)), options.support_rule
    supports = supports_when_read(shape, np.array(answer.added["up"]), rule)
    view = pose_view(shape, rule, answer.motions[0], checks, supports)
    rotation = pose_text.how_to_rotate(answer.added["angles"])
    values = list(pose_text.estimated(Estimate(**answer.added["estimate"])).items())
    card = _pose_card("This pose", view, rotation, checks, values=values)
    return Display([card], takes_clicks="orient")


def _heuristics(options: Options, mesh: Mesh, answer: Answer) -> Display:
    result: Heuristics = answer.result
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


def _width(options: Options, mesh: Mesh, answer: Answer) -> Display:
    result: Width = answer.result
    shape, up = shape_of(mesh), thinnest_up(result)
    way = f"No two parallel planes hold it more closely. These are normal to {direction(up)}."
    layers = f", or {counted(answer.added['layers'], 'layer')}" if "layers" in answer.added else ""
    thinnest = f"Width {result.value:.6g} mm{layers}."
    loaded = f"As loaded, it is {shape.extents[2]:.6g} mm high."
    views = slab_view(shape, up), slab_view(shape, Z)
    values = [[("Height mm", number(x))] for x in (result.value, float(shape.extents[2]))]
    return Display(
        [
            Card("Thinnest", views[0], thinnest, [way], values[0]),
            Card(_LOADED, views[1], loaded, values=values[1]),
        ]
    )


def _setups(options: SetupsOptions, mesh: Mesh, answer: Answer) -> Display:
    plan: Plan = answer.result
    headline, cards, positions_left = setup_sheet.headline(plan), [], _MOST_POSITIONS
    tone: Any = "bad" if plan.runnable is False else "plain"
    for index, setup in enumerate(plan.setups[:_MOST_SETUPS]):
        title, stops = f"Setup {index + 1}", setup.stops
        sits = [f"{title}: {setup_sheet.how_it_sits(setup, options)}."]
        sits += setup_sheet.how_it_is_held(plan, index)
        area = "Cut mm²", number(sum(stop.area for stop in stops))
        if len(stops) == 1:
            view, lines = stop_view(plan, index, 0), setup_sheet.work_at(stops[0], plan)
            stops = ()
        else:
            view, lines = setup_view(plan, index), [f"It has {len(stops)} indexed positions."]
        cards.append(Card(title, view, headline, [*sits, *lines], [area], tone, section=index))
        for place, stop in enumerate(stops[:positions_left]):
            name = f"{title}, {setup_sheet.index_of(stop, options)}"
            lines, area = [name, *setup_sheet.work_at(stop, plan)], ("Cut mm²", number(stop.area))
            cards.append(Card(name, stop_view(plan, index, place), headline, lines, [area], tone))
        positions_left = max(positions_left - len(stops), 0)
        if setup.removed is not None:
            lines = [f"This is what setup {index + 1} leaves.", *setup_sheet.afterwards(setup)]
            removed, view = [("Removed mm³", number(setup.removed))], after_view(plan, index)
            cards.append(Card(f"After {title.lower()}", view, headline, lines, removed, tone))

    left = {cause: area for cause, area in plan.left_area.items() if area}
    if left or not cards:
        lines = [f"{cause.capitalize()}: {number(area)} mm²" for cause, area in left.items()]
        total = [("Left mm²", number(sum(left.values())))]
        section = len(plan.setups)
        cards.append(Card("Left uncut", left_view(plan), headline, lines, total, section=section))
    return Display(cards, takes_clicks="setups" if plan.stock else None)


_DISPLAYS: dict[str, Callable[[Any, Mesh, Answer], Display]] = {
    "orient": _orient,
    "check": _check,
    "heuristics": _heuristics,
    "width": _width,
    "setups": _setups,
}
