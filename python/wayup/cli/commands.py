"""What each command takes, and the workflow that it calls."""

from __future__ import annotations

import math
from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._arrays import Floats, as_direction
from .._heuristics import heuristics
from .._info import info
from .._mesh import Mesh
from .._orient import orient
from .._rotations import resting, turn_to_z
from .._rule import FDM, RESIN, STRICT, SupportRule
from .._setups import plan_setups
from .._setups.faces import facing
from .._spanning import spanning_segments
from .._supports import supports
from .._visibility import GRAZING
from .._width import width
from . import text, values

_RULES = {"fdm": FDM, "resin": RESIN, "strict": STRICT}
_FIGURES = (
    "overhang_area",
    "front_area",
    "wall_area",
    "contact_area",
    "bed_area",
    "volume",
    "height",
)


@dataclass(frozen=True)
class Answer:
    result: Any
    row: dict[str, Any]
    poses: tuple[Floats, ...] = ()  #: The motions of the copies that -o writes.


@dataclass(frozen=True)
class Command:
    summary: str
    answer: Callable[[Mesh, Namespace], Answer]
    describe: Callable[[dict[str, Any]], list[str]]
    columns: tuple[str, ...]  #: Of a CSV file: keys of the row, with a dot for a nested one.
    add_options: Callable[[ArgumentParser], None] = lambda parser: None
    writes: str | None = None  #: What -o writes.
    has_report: bool = False
    takes_points: bool = False


def _rule_options(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--process",
        choices=_RULES,
        default="fdm",
        help="fdm: on the bed (default); resin: lifted on supports; strict: lifted, with support "
        "under every facet that faces down",
    )
    parser.add_argument(
        "--overhang-angle",
        type=values.number(0, 90),
        metavar="DEGREES",
        help="support facets that lean more than this from the VERTICAL, as in Cura (default 45). "
        "PrusaSlicer and OrcaSlicer measure from the horizontal: use 90 minus theirs",
    )


def _rule(options: Namespace) -> SupportRule:
    rule = _RULES[options.process]
    return (
        rule
        if options.overhang_angle is None
        else replace(rule, overhang_angle=options.overhang_angle)
    )


def _info(mesh: Mesh, options: Namespace) -> Answer:
    result = info(mesh)
    return Answer(result, result.to_dict())


def _orient_options(parser: ArgumentParser) -> None:
    _rule_options(parser)
    add = parser.add_argument
    add(
        "--objective",
        choices=("support", "contact", "height"),
        default="support",
        help="least support material (default), least scarred surface, or fewest layers",
    )
    add("--build-volume", type=values.size, metavar="XxYxZ", help="the printer's size in mm")
    add(
        "--protect",
        type=values.facet_ranges,
        action="extend",
        default=[],
        metavar="FACETS",
        help="facets that supports must not touch, counted from 0, such as 3,10-19",
    )
    add(
        "--protect-facing",
        type=values.direction,
        action="append",
        default=[],
        metavar="DIRECTION",
        help="protect the outermost flat face that looks this way, such as +x",
    )
    add(
        "--top",
        type=values.count(0),
        default=5,
        metavar="N",
        help="alternatives to list (default 5)",
    )


def _chosen_facets(
    mesh: Mesh, ranges: list[tuple[int, int]], directions: list[Any], name: str
) -> Any:
    faces = [facing(mesh, as_direction(direction, name)) for direction in directions]
    return np.concatenate([values.facets_in(ranges, len(mesh.faces), name), *faces])


def _orient(mesh: Mesh, options: Namespace) -> Answer:
    result = orient(
        mesh,
        rule=_rule(options),
        objective=options.objective,
        build_volume=options.build_volume,
        protect=_chosen_facets(mesh, options.protect, options.protect_facing, "--protect"),
        top=options.top,
    )
    return Answer(result, result.to_dict() | {"objective": options.objective}, (result.transform,))


def _width_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--layer-height",
        type=values.number(0, math.inf, above=True),
        metavar="MM",
        help="count the layers too",
    )
    add(
        "--method",
        choices=("walk", "sweep"),
        default="walk",
        help="both give the same answer; walk is faster",
    )


def _width(mesh: Mesh, options: Namespace) -> Answer:
    result = width(mesh, method=options.method)
    layers = {"layers": result.layers(options.layer_height)} if options.layer_height else {}
    up = result.directions[np.argmax(result.directions[:, 2])]
    if options.output is None:
        return Answer(result, result.to_dict() | layers)
    if len(mesh.faces):  # Either side may go down; the one that needs less support does.
        up = min(up, -up, key=lambda side: round(supports(mesh, side).volume, 6))
    return Answer(result, result.to_dict() | layers, (resting(mesh.vertices, turn_to_z(up)),))


def _supports_options(parser: ArgumentParser) -> None:
    _rule_options(parser)
    add = parser.add_argument
    add(
        "--up",
        type=values.direction,
        default=[0, 0, 1],
        metavar="DIRECTION",
        help="the direction that points up, such as 1,2,3 or -y (default +z)",
    )
    add(
        "--method",
        choices=("exact", "rays"),
        default="exact",
        help="clip polygons (default), or estimate by rays",
    )


def _supports(mesh: Mesh, options: Namespace) -> Answer:
    result = supports(mesh, options.up, rule=_rule(options), method=options.method)
    return Answer(result, {"up": as_direction(options.up, "up").tolist()} | result.to_dict())


def _heuristics(mesh: Mesh, options: Namespace) -> Answer:
    result = heuristics(mesh)
    return Answer(result, result.to_dict())


def _section_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--plane",
        type=values.plane,
        action="append",
        dest="planes",
        metavar="A,B,C,D",
        help="the plane ax + by + cz + d = 0; may be repeated",
    )
    add(
        "--planes",
        type=values.plane_file,
        action="append",
        metavar="FILE",
        help="a table with a plane on each row",
    )


def _section(mesh: Mesh, options: Namespace) -> Answer:
    result, planes = spanning_segments(mesh), np.vstack(options.planes)
    return Answer(
        result,
        {"planes": planes.tolist(), "intersects": np.asarray(result.intersects(planes)).tolist()},
    )


def _setups_options(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--travel",
        type=values.number(0, 360),
        default=360,
        metavar="DEGREES",
        help="how far the rotary axis turns (default 360); 0 is a 3-axis machine",
    )
    add(
        "--rotary",
        choices=("a", "b"),
        type=str.lower,
        default="a",
        help="a turns about x (default), b about y; the tool is along z",
    )
    add(
        "--grazing",
        type=values.number(0.001, 2),
        default=GRAZING,
        metavar="DEGREES",
        help="how far the tool's side may lean into a wall (default 0.01); "
        "try 1 if a straight hole gets tilted stops",
    )
    add("--group", action="store_true", help="cut each connected flat face from one direction")
    add(
        "--skip",
        type=values.facet_ranges,
        action="extend",
        default=[],
        metavar="FACETS",
        help="facets not to cut, counted from 0, such as 3,10-19",
    )
    add(
        "--skip-facing",
        type=values.direction,
        action="append",
        default=[],
        metavar="DIRECTION",
        help="do not cut the outermost flat face that looks this way, such as -z",
    )


def _setups(mesh: Mesh, options: Namespace) -> Answer:
    result = plan_setups(
        mesh,
        travel=options.travel,
        groups="planar" if options.group else None,
        skip=_chosen_facets(mesh, options.skip, options.skip_facing, "--skip"),
        rotary=options.rotary,
        grazing=options.grazing,
    )
    row = result.to_dict() | {"rotary": options.rotary, "setup_count": len(result.setups)}
    return Answer(result, row, tuple(setup.transform for setup in result.setups))


COMMANDS = {
    "info": Command(
        "describe a model, and what was repaired on loading",
        _info,
        text.info,
        ("facets", "vertices", "shells", "extents", "area", "volume", "closed", "repairs"),
        takes_points=True,
    ),
    "orient": Command(
        "choose which way up to print",
        _orient,
        text.orient,
        (
            "up",
            "cost",
            "lower_bound",
            *(f"{side}.{name}" for side in ("supports", "original") for name in _FIGURES),
            "transform",
        ),
        _orient_options,
        "the part turned and resting on z = 0",
        has_report=True,
    ),
    "width": Command(
        "find the exact least thickness, and so the fewest layers",
        _width,
        text.width,
        ("value", "layers", "directions", "squared", "hull_facets", "edge_pairs"),
        _width_options,
        "the part lying in its thinnest pose",
        has_report=True,
        takes_points=True,
    ),
    "supports": Command(
        "measure the supports of one pose",
        _supports,
        text.supports,
        ("up", *_FIGURES),
        _supports_options,
    ),
    "heuristics": Command(
        "compare published heuristics for least contact area",
        _heuristics,
        text.heuristics,
        ("lower_bound", "rows"),
        has_report=True,
    ),
    "section": Command(
        "tell which planes cut the part",
        _section,
        text.section,
        ("intersects",),
        _section_options,
        takes_points=True,
    ),
    "setups": Command(
        "plan set-ups for a 4-axis mill",
        _setups,
        text.setups,
        ("setup_count", "lower_bound", "optimal", "unreachable_area", "note"),
        _setups_options,
        "each set-up's posed part, as NAME-setup1 and so on",
        has_report=True,
    ),
}
