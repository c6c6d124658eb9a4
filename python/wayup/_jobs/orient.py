"""The command `orient` chooses which way up to print a part. The function of that name is here."""

from __future__ import annotations

import time
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import ClassVar, Literal, NamedTuple

import numpy as np

from .._base.checks import as_count, as_number, as_seconds, require_choice
from .._base.errors import InputError, NoPoseError
from .._base.lazy import lazy
from .._base.marks import BLOCKED
from .._base.notes import Note, ignored, reworded, without_repeats
from .._base.result import with_fields
from .._base.threads import thread_limit
from .._base.types import FacetsLike, Floats, VectorLike
from .._base.wording import counted
from .._geometry.rotations import Z
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import MeshLike, as_mesh, as_solid, warn
from .._mesh.printed import as_printed
from .._printing.orient.choice import NEEDS_REPAIR, OBJECTIVES, Proof, choose, is_exact, score_for
from .._printing.orient.constraints import Constraints, as_volume
from .._printing.orient.goals import Goals
from .._printing.orient.pose import Orientation
from .._printing.pre_supported import find_raft
from .._printing.rule import SupportRule, process_of, require_rule
from .._project.keeping import (
    COLOURS_ROTATED,
    PRE_SUPPORTED,
    ReasonToKeep,
    has_colours,
    reason_to_keep,
)
from .._project.objects import is_sunk, loose_objects, plate_under
from .._project.printer import Printer
from .._project.project import project_of
from . import values
from .file_notes import notes_for_printing, several_objects
from .flags import Flag, option
from .options import (
    USUAL_RULE,
    Answer,
    Facets,
    PrintOptions,
    chosen_facets,
    facets_option,
    facing_option,
    given_rule,
)
from .printers import PrinterLike, estimator_for

_USUAL_TIME_LIMIT = 60
#: Of all the formats, only glTF says which way is up.
_UP_IN_FILE = dict.fromkeys((".glb", ".gltf"), np.array([0.0, 1, 0]))
_DOES_NOT_FIT = Note("does-not-fit", "no pose was found that fits the project's printer")
_TOO_LARGE = reworded(_DOES_NOT_FIT, "no pose was found that fits the printer")


class Neighbours(NamedTuple):
    """This is what the other objects of a file demand of one.

    Attributes:
        keep: Why they hold it as it lies.
        up: The direction that gives it the tilt of its copy.
        shares_plate: Whether another is on its plate, so that a gantry may have to pass over it.
    """

    keep: ReasonToKeep | None = None
    up: Floats | None = None
    shares_plate: bool = False


_ALONE = Neighbours()


def _direction_option(text: str) -> VectorLike | None:
    once: VectorLike | None = option(None, Flag(text, values.direction, "DIRECTION", repeat="once"))
    return once


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class OrientOptions(PrintOptions):
    command: ClassVar = "orient"

    objective: str = option(
        "auto",
        Flag(
            "the pose that an operator would choose (default); or just the least support "
            "material, the least scarred surface, the fewest layers, the least time, or the "
            "strongest layers",
            str,
            choices=OBJECTIVES,
        ),
    )
    build_volume: VectorLike | None = option(
        None, Flag("the printer's size in mm", values.size, "XxYxZ")
    )
    protect: Facets = facets_option("facets that supports must not touch")
    protect_facing: list[VectorLike] = facing_option("protect", "+x")
    protect_painted: bool = option(
        False,
        Flag("protect the facets that have a support blocker painted on them in a 3MF project"),
    )
    off_bed: Facets = facets_option("facets that must not rest on the bed")
    off_bed_facing: list[VectorLike] = facing_option("keep off the bed", "+z")
    keep_level: VectorLike | None = _direction_option(
        "keep this direction of the part within the layers, for strength"
    )
    upright: VectorLike | None = _direction_option(
        "the part's top, such as +z: stand it so, or at least keep it within 60° of that"
    )
    front: VectorLike | None = _direction_option(
        "the side that is seen, such as -y: it never faces down, and in resin it leans up"
    )
    each: bool = option(
        False,
        Flag("rotate each object on its own, and write them all to one file, clear of each other"),
    )
    pick: int = option(
        0, Flag("take alternative N in place of the best pose", values.count(0), "N")
    )
    gap: float | None = option(
        None,
        Flag(
            "for resin or strict, go on until the cost is proven within this fraction of the "
            "least, such as 0.1; it closes soonest with --objective contact",
            values.number(0),
            "FRACTION",
        ),
    )
    time_limit: float | None = option(
        _USUAL_TIME_LIMIT,
        Flag(
            f"stop closing the gap after this long (default {_USUAL_TIME_LIMIT}); "
            "Ctrl-C does the same",
            values.number(0),
            "SECONDS",
        ),
    )
    top: int = option(5, Flag("alternatives to list (default 5)", values.count(0), "N"))

    def check(self) -> None:
        super().check()
        if self.gap is not None and self.process == "fdm":
            raise InputError("--gap needs --process resin or strict: nothing is proven on the bed")

    def answer(self, mesh: Mesh, *, is_written: bool = False, among: Neighbours = _ALONE) -> Answer:
        result, on_the_pose = _orient(mesh, as_solid(mesh), self, among)
        result.original_printability  # noqa: B018  This has all the poses checked in one batch.
        poses = (result, *result.alternatives)
        if self.pick >= len(poses):
            count = counted(len(poses) - 1, "alternative")
            only = f"cannot pick pose {self.pick}: it has only {count}"
            if not on_the_pose:
                raise InputError(only)
            raise InputError(reworded(on_the_pose[0], "; ".join([only, *on_the_pose])))
        process = process_of(self.support_rule)
        added = {"objective": self.objective, "process": process, "pick": self.pick}
        if self.gap is not None:
            added["gap"] = float(self.gap)
        return Answer(result, result.notes, added, (poses[self.pick].transform,))


def orient(
    mesh: MeshLike,
    *,
    rule: SupportRule = USUAL_RULE,
    objective: Literal["auto", "support", "contact", "height", "time", "strength"] = "auto",
    printer: PrinterLike = None,
    build_volume: VectorLike | None = None,
    protect: FacetsLike | None = None,
    keep_level: VectorLike | None = None,
    off_bed: FacetsLike | None = None,
    upright: VectorLike | None = None,
    front: VectorLike | None = None,
    top: int = 5,
    gap: float | None = None,
    time_limit: float | None = _USUAL_TIME_LIMIT,
    threads: int | None = None,
) -> Orientation:
    """Choose which way up to print a part.

    On the bed, the part rests on a facet of its hull. A part on supports may point anywhere. A
    project is left as it lies, with a note and a MeshWarning, if it is a plate of loose objects, is
    sunk into the bed, or has pauses or colours that change by layer. So is a pre-supported model.

    Args:
        rule: The default is `FDM`, or `RESIN` for a project that was made for a resin printer.
        objective: "auto" is the pose that an experienced operator would choose: on the bed, one
            that stands well and needs no supports; in resin, one with no suction cup and small
            layers. "support" is support volume plus 1 mm times contact area, with facets up to 3°
            short of the overhang limit charged half. "contact" is contact area. "time" is the
            fastest pose that stands, and "strength" the one whose weakest layer best resists
            bending.
        printer: What `load_printer` gives, or its file. The part is centred on its bed, and judged
            by its process and its overhang angle, unless there is a `rule`. Estimates are for
            it, or else for a project's own printer, or else for a typical one.
        build_volume: The printer's x, y and z. The part is rotated about z to fit, and centred.
            The default is the printer that a slicer's project names, where the part stays put if
            it can.
        protect: Facets that supports must not touch.
        keep_level: A direction of the part that must lie within the layers, for strength.
        off_bed: Facets that must not rest on the bed.
        upright: The part's top. `up` is within 60° of it, and on the bed is that direction if the
            part stands so.
        front: The side that is seen. It never faces down, and on supports leans at least 15° up.
        top: The most alternatives to return.
        gap: For a part on supports, go on until `cost <= (1 + gap) * lower_bound`.
        time_limit: The seconds after which that stops, as it does on Ctrl-C, with a true bound.

    Values that the choice did not need are worked out when they are first read.

    Raises NoPoseError if no pose is found that meets the constraints.

    >>> best = wayup.orient("clamp.stl")
    >>> best.angles.tolist(), best.printability.needs_support
    ([90.0, 0.0, 0.0], False)
    """
    options = OrientOptions(
        rule=given_rule(rule),
        objective=objective,
        printer=printer,
        build_volume=build_volume,
        protect=protect,
        keep_level=keep_level,
        off_bed=off_bed,
        upright=upright,
        front=front,
        top=top,
        gap=gap,
        time_limit=time_limit,
    )
    with thread_limit(threads):
        given = as_mesh(mesh)
        result, on_the_pose = _orient(given, as_solid(given), options.for_file(given))
    for note in on_the_pose:
        warn(note)
    return result


def _orient(
    given: Mesh, solid: Mesh, options: OrientOptions, among: Neighbours = _ALONE
) -> tuple[Orientation, tuple[Note, ...]]:
    """Return the result, and those of its notes that say why it is not simply the best pose."""
    rule, objective, shape = options.support_rule, options.objective, shape_of(given)
    require_rule(rule)
    require_choice(objective, "objective", OBJECTIVES)
    wanted, proof = max(as_count(options.top, "top"), options.pick) + 1, _proof(options)
    volume = as_volume(options.build_volume)
    printer = options.own_printer
    plate = plate_under(shape, volume, printer)
    if plate and among.shares_plate:
        plate = plate.under_gantry(float(shape.extents[2]))
    protected = chosen_facets(given, options.protect, options.protect_facing, "protect")
    if options.protect_painted:
        protected = np.append(protected, np.flatnonzero(shape.repaired.marks.get(BLOCKED, False)))
    off_bed = chosen_facets(given, options.off_bed, options.off_bed_facing, "off_bed")
    constrain = partial(
        Constraints,
        rule=rule,
        volume=volume,
        protect=protected,
        keep_level=options.keep_level,
        off_bed=off_bed,
        upright=options.upright,
        front=options.front,
        is_centred=printer is not None,
    )

    # 1. Settle what is printed, and whether it may be rotated. A bound over all directions is of
    # the mesh as it is, specks and all.
    is_bounded = rule.bed_tolerance is None and is_exact(objective, rule)
    whole = solid if is_bounded else as_printed(solid)
    keep, notes = reason_to_keep(shape) or among.keep, []
    if keep and among.up is not None and among.up[2] != 1:
        notes += [keep.if_rotated] if keep.if_rotated else []
        keep = None
    part = as_printed(solid, is_sunk=True) if keep and is_sunk(shape) else whole
    may_have_raft = not keep and among.up is None and process_of(rule) != "strict"
    if may_have_raft and (up := find_raft(shape_of(whole))) is not None:
        keep = PRE_SUPPORTED._replace(up=up)
    if keep and (fault := constrain(part, plate=plate).forbids(keep.up)):
        if keep.if_rotated is None:
            raise NoPoseError(reworded(keep.why, f"as loaded, {fault}, but {keep.why}"))
        notes.append(keep.if_rotated)
        keep, part = None, whole
    if keep:
        notes.append(keep.note)
    if keep and keep.stays_put and volume is None:
        plate = None

    # 2. Choose. The project's own printer is given up if nothing fits it, but the user's is not.
    constraints = constrain(part, plate=plate)
    goals = Goals(part, rule, estimator_for(part, given, rule, printer))
    drawn_up = _UP_IN_FILE.get(shape.repaired.origin.suffix, Z)
    score, only = score_for(objective, goals, constraints, drawn_up), keep.up if keep else among.up
    find = partial(choose, score, source=given, goals=goals, wanted=wanted, only=only, proof=proof)
    try:
        result = find(constraints)
    except NoPoseError:
        if plate is None or volume is not None:
            raise
        result = find(constrain(part))
        notes.append(_TOO_LARGE if printer else _DOES_NOT_FIT)
    if result.up[2] != 1 and has_colours(shape):
        notes.append(COLOURS_ROTATED)

    on_the_pose = without_repeats([*notes, *(x for x in result.notes if x is NEEDS_REPAIR)])
    known = (*_ignored(given, options, len(off_bed)), *notes, *result.notes)
    every = lazy(lambda: without_repeats([*_on_the_file(given, rule, printer), *known]))
    return with_fields(result, notes=every), on_the_pose


def _proof(options: OrientOptions) -> Proof | None:
    deadline = time.monotonic() + as_seconds(options.time_limit)
    if options.gap is None:
        return None
    if options.support_rule.bed_tolerance is not None:
        raise InputError(
            "gap needs a lifted rule, such as RESIN or STRICT: nothing is proven on the bed"
        )
    return Proof(as_number(options.gap, "gap"), deadline)


def _on_the_file(mesh: Mesh, rule: SupportRule, printer: Printer | None) -> Iterator[Note]:
    shape = shape_of(mesh)
    yield from notes_for_printing(shape, rule, printer)
    # A plate gets a note of its own, and a project's objects that touch are never parted.
    if not project_of(shape.repaired.origin).slicer and len(loose_objects(shape)) == 1:
        yield from several_objects(shape, "each")


def _ignored(mesh: Mesh, options: OrientOptions, off_bed_count: int) -> Iterator[Note]:
    if options.gap is None and options.time_limit not in (None, _USUAL_TIME_LIMIT):
        yield ignored("the time limit", "no gap was asked for")
    if off_bed_count and options.support_rule.bed_tolerance is None:
        yield ignored("keeping facets off the bed", "the part is built wholly on supports")
    if options.protect_painted and BLOCKED not in shape_of(mesh).repaired.marks:
        yield ignored("protecting what is painted", "no support blocker is painted on it")
