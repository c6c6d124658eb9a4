"""The workflow that each command calls, and the row that it makes."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .._base.checks import as_direction
from .._base.errors import InputError
from .._base.result import row_of
from .._base.types import Floats, Row
from .._base.wording import counted
from .._geometry.flat_faces import facing
from .._geometry.rotations import Z, fixed_angles, moved, resting, turn_to_z
from .._geometry.spanning_segments import spanning_segments
from .._geometry.width import width
from .._mesh.bodies import loose_objects
from .._mesh.info import info
from .._mesh.mesh import Mesh, shape_of
from .._mesh.shape import Shape
from .._mesh.sunk import is_sunk
from .._milling.plan import plan_setups
from .._printing.heuristics import heuristics
from .._printing.orient import orient
from .._printing.orient.pins import RAISED
from .._printing.orient.placement import place_on, rest_on_bed
from .._printing.orient.pose import Orientation, notes_of, objective_of
from .._printing.orient.resin import volumes_to_plate
from .._printing.plates import holds, plate_under
from .._printing.printability import printability, printed_shape
from .._printing.rule import SupportRule
from .._printing.supports import supports
from ..io.geometry import BLOCKED
from . import flags, values

#: Volumes are compared to this many decimals, so that noise does not choose between equal sides.
_VOLUME_DIGITS = 6
#: The expensive figures that the text of `orient` does not need for every pose, by process.
_UNSAID = {
    "fdm": ("front_area", "wall_area", "contact_area", "volume", "trapped_volume", "peak_section"),
    "resin": ("lower_bound",),
    "strict": (),
}


@dataclass(frozen=True)
class Answer:
    result: Any
    row: dict[str, Any]
    poses: tuple[Floats, ...] = ()  #: The motions of the copies that -o writes.
    notes: tuple[str, ...] = ()


def rule_of(options: Namespace) -> SupportRule:
    given = {name: vars(options).get(name) for name in ("overhang_angle", "bridge", "ledge")}
    changes = {name: value for name, value in given.items() if value is not None}
    return replace(flags.RULES[options.process], **changes)


def for_info(mesh: Mesh, options: Namespace) -> Answer:
    result = info(mesh)
    return Answer(result, result.to_dict())


def _chosen_facets(
    mesh: Mesh, ranges: list[tuple[int, int]], directions: list[Any], name: str
) -> Any:
    faces = [facing(shape_of(mesh), as_direction(direction, name)) for direction in directions]
    return np.concatenate([values.facets_in(ranges, len(mesh.faces), name), *faces])


def for_orient(mesh: Mesh, options: Namespace) -> Answer:
    protected = _chosen_facets(mesh, options.protect, options.protect_facing, "--protect")
    painted = np.flatnonzero(
        options.protect_painted and shape_of(mesh).repaired.marks.get(BLOCKED, False)
    )
    result = orient(
        mesh,
        rule=rule_of(options),
        objective=options.objective,
        build_volume=options.build_volume,
        protect=np.concatenate([protected, painted]),
        keep_level=options.keep_level,
        off_bed=_chosen_facets(mesh, options.off_bed, options.off_bed_facing, "--off-bed"),
        upright=options.upright,
        front=options.front,
        top=max(options.top, options.pick),
        gap=options.gap,
        time_limit=options.time_limit,
    )
    poses = (result, *result.alternatives)
    if options.pick >= len(poses):
        only = f"--pick {options.pick}: it has only {counted(len(poses) - 1, 'alternative')}"
        raise InputError("; ".join([only, *notes_of(result)]))
    added = {"objective": options.objective, "process": options.process, "pick": options.pick}
    added |= {} if options.gap is None else {"gap": options.gap}
    row = _orient_row(result, options) | added
    if options.process == "resin":
        _add_plate_volumes(objective_of(result).shape, rule_of(options), result, row)
    return Answer(result, row, (poses[options.pick].transform,), notes_of(result))


def _orient_row(result: Orientation, options: Namespace) -> Row:
    """If the row is only to be put into words, figures that those leave out are not worked out."""
    result.original_printability  # noqa: B018  Then all the poses are checked in one batch.
    is_read = options.json or options.jsonl or options.csv
    if is_read or options.objective != "auto" or options.gap is not None:
        return result.to_dict()
    row = row_of(result, _UNSAID[options.process])
    pose = (result, *result.alternatives)[options.pick]
    own = (row, *row["alternatives"])[options.pick]
    for supports_row, found, checks in (
        (own["supports"], pose.supports, pose.printability),
        (row["original"], result.original, result.original_printability),
    ):
        if checks.verdict == "needed":
            supports_row["volume"] = found.volume
    return row


def _add_plate_volumes(shape: Shape, rule: SupportRule, result: Orientation, row: Row) -> None:
    poses = [(pose.up, pose.supports) for pose in (result, *result.alternatives)]
    rows = [row["original"], *(own["supports"] for own in (row, *row["alternatives"]))]
    volumes = volumes_to_plate(shape, rule, [(Z, result.original), *poses])
    for own, volume in zip(rows, volumes, strict=True):
        own["plate_volume"] = volume


def for_check(mesh: Mesh, options: Namespace) -> Answer:
    up, rule = as_direction(options.up, "up"), rule_of(options)
    result = printability(mesh, up, rule)
    transform = rest_on_bed(printed_shape(result), up, square=rule.bed_tolerance is not None)
    transform, notes = _within_printer(mesh, printed_shape(result), transform)
    pose = {"up": up, "angles": fixed_angles(transform), "transform": transform}
    row = {key: value.tolist() for key, value in pose.items()} | result.to_dict()
    return Answer(result, row, (transform,), notes)


def for_width(mesh: Mesh, options: Namespace) -> Answer:
    result = width(mesh, method=options.method)
    layers = {"layers": result.layers(options.layer_height)} if options.layer_height else {}
    up = result.directions[np.argmax(result.directions[:, 2])]
    if options.output is None:
        return Answer(result, result.to_dict() | layers)
    if len(mesh.faces):  # Either side may go down; the one that needs less support does.
        up = min(up, -up, key=lambda side: round(supports(mesh, side).volume, _VOLUME_DIGITS))
    transform, notes = _within_printer(mesh, shape_of(mesh), resting(mesh.vertices, turn_to_z(up)))
    return Answer(result, result.to_dict() | layers, (transform,), notes)


def _within_printer(mesh: Mesh, printed: Shape, pose: Floats) -> tuple[Floats, tuple[str, ...]]:
    """A pose that `orient` did not choose, moved onto its project's plate; and any notes on it."""
    shape, notes = shape_of(mesh), []
    if is_sunk(shape) and (pose[2, 2] < 1 or pose[2, 3]):
        notes.append(RAISED)
    plate = plate_under(shape, None)
    if (
        plate
        and not holds(plate, moved(printed.resting_points, pose))
        and len(loose_objects(shape)) == 1
    ):
        placed = place_on(printed, pose[2, :3], plate, square=True, centred=False)
        if placed is not None:
            return placed, tuple(notes)
        notes.append("in this pose it does not fit the project's printer")
    return pose, tuple(notes)


def for_supports(mesh: Mesh, options: Namespace) -> Answer:
    result = supports(mesh, options.up, rule=rule_of(options), method=options.method)
    return Answer(result, {"up": as_direction(options.up, "up").tolist()} | result.to_dict())


def for_heuristics(mesh: Mesh, options: Namespace) -> Answer:
    result = heuristics(mesh)
    return Answer(result, result.to_dict())


def for_section(mesh: Mesh, options: Namespace) -> Answer:
    result, planes = spanning_segments(mesh), np.vstack([planes for planes, _ in options.planes])
    return Answer(
        result,
        {"planes": planes.tolist(), "intersects": np.asarray(result.intersects(planes)).tolist()},
    )


def for_setups(mesh: Mesh, options: Namespace) -> Answer:
    result = plan_setups(
        mesh,
        travel=options.travel,
        tool=options.tool,
        tools=options.tools,
        stock=options.stock,
        grip=options.grip,
        tilt=options.tilt,
        groups="planar" if options.group else None,
        skip=_chosen_facets(mesh, options.skip, options.skip_facing, "--skip"),
        rotary=options.rotary,
        grazing=options.grazing,
    )
    row = result.to_dict() | {"rotary": options.rotary, "setup_count": len(result.setups)}
    row["axes"] = 5 if options.tilt is not None else 4 if options.travel else 3
    return Answer(result, row, tuple(setup.transform for setup in result.setups))
