"""This gives one part of a job its pose, by the same search as `orient`, and its switches."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ... import _core
from ..._base.checks import as_direction
from ..._base.errors import InputError, NoPoseError
from ..._base.notes import Note, reworded, without_repeats
from ..._base.types import Floats
from ..._base.wording import rough
from ..._geometry.rotations import moved
from ..._mesh.mesh import Mesh, shape_of
from ..._mesh.part_result import mesh_in
from ..._mesh.printed import SPECK
from ..._mesh.saving import watertight
from ..._printing.orient.pose import Pose
from ..._project.assembly.sheet import Native, Triangles
from ..._project.keeping import COLOURS_ROTATED, has_colours
from ..._project.objects import plate_number
from ..._project.printer import Printer, plate_of, project_in
from ..._project.profile import FilamentProfile
from ..._project.project import project_of
from ..._project.slicers.settings import BAMBU, ORCA, PRUSA, Fixed
from ...io.geometry import NEGATIVE_VOLUMES
from ..orient import Neighbours, OrientOptions
from ..scaling import scaled
from .parts import Part

#: The switches say what advice with these codes does, or the job has dealt with it.
_DEALT_WITH = ("needs-supports", "needs-brim", "debris", "several-objects", "project-unread")
#: Nobody misses these of a file's extras in a project that has its own.
_NOT_MISSED = ("names", "print settings", "metadata such as the title and the licence")
#: It matters if supports stand on the part under this fraction of the overhang.
_ON_THE_PART = 0.1
#: A slicer may find no line to print in a first layer, of this height, with fewer mm² than this.
_FIRST_LAYER, _LEAST_FIRST_LAYER = 0.2, 1.0
_ON_A_FACE = Note(
    "why-rotated", "its best pose stands on points, which a slicer refuses, so it has the next"
)
_BED_ONLY = Note(
    "needs-supports",
    "some of its supports must stand on the part, but the printer's are on the build plate only",
)


@dataclass(frozen=True)
class Posed:
    """`bodies` has each object that is written for it, and the matrix that gives it the pose."""

    pose: Pose
    supports: bool
    brim: bool
    notes: tuple[Note, ...]
    bodies: list[tuple[Triangles | Native, Floats]]

    @cached_property
    def points(self) -> Floats:
        return moved(shape_of(mesh_in(self.pose)).hull_points, self.pose.transform)


def pose_part(part: Part, shared: OrientOptions, choices: dict[str, Any]) -> Posed:
    """`choices` are the part's own options. Raises a WayupError if it cannot be printed."""
    assert part.mesh
    printer, own = shared.own_printer, dict(choices)
    assert printer
    mesh = scaled([part.mesh], own.pop("scale"))[0][0] if "scale" in own else part.mesh
    up = as_direction(own.pop("up"), "up") if "up" in own else None
    options = replace(shared, **own).for_file(mesh)
    answer = options.answer(mesh, among=Neighbours(up=up))
    pose: Pose = (answer.result, *answer.result.alternatives)[options.pick]
    moved_on: list[Note] = []
    if up is None and not options.pick and _lacks_first_layer(pose):
        others = replace(options, top=1).answer(mesh).result.alternatives
        pose, moved_on = (others[0], [_ON_A_FACE]) if others else (pose, [])
    if misfit := next((note for note in answer.notes if note.code == "does-not-fit"), None):
        raise NoPoseError(_too_large(misfit, mesh, printer, is_held=up is not None))

    if pose.supports.height < _FIRST_LAYER / 2 or shape_of(mesh).extents.max() < SPECK:
        text = f"at {_size(shape_of(mesh).extents)} mm, it is too small to print"
        raise InputError(
            Note("units", text, option="scale", value="NAME=SIZE", purpose="to resize it")
        )

    advice = pose.printability.advice
    supports = pose.printability.verdict == "needed" or _lacks_first_layer(pose)
    bodies, lost = _bodies(part, mesh, pose, printer)
    notes = [x for x in (*answer.notes, *moved_on, *advice) if x.code not in _DEALT_WITH]
    if isinstance(bodies[0][0], Triangles):
        notes = [note for note in notes if note != COLOURS_ROTATED]
    profile = project_in(printer).profile
    if supports and isinstance(profile, FilamentProfile) and profile.is_support_on_bed_only:
        notes += [_BED_ONLY] if _stands_on_the_part(pose) else []
    brim = any(note.code == "needs-brim" for note in advice)
    return Posed(pose, supports, brim, without_repeats([*mesh.warnings, *notes, *lost]), bodies)


def _lacks_first_layer(pose: Pose) -> bool:
    """A slicer refuses a whole plate if one object stands on points, with nothing under it."""
    checks, shape = pose.printability, shape_of(mesh_in(pose))
    if checks.verdict == "needed" or checks.tip_margin is None:
        return False
    levels = max(round(pose.supports.height / _FIRST_LAYER), 1)
    return bool(_core.section_areas(shape.solid, pose.up, levels)[0] < _LEAST_FIRST_LAYER)


def _stands_on_the_part(pose: Pose) -> bool:
    return bool(pose.supports.front_area > _ON_THE_PART * pose.supports.overhang_area)


def _size(sides: Floats) -> str:
    return " × ".join(map(rough, sides))


def _too_large(misfit: Note, mesh: Mesh, printer: Printer, *, is_held: bool) -> Note:
    own, room = _size(shape_of(mesh).extents), _size(plate_of(printer).size)
    how = "that way up" if is_held else "in any pose"
    return reworded(misfit, f"at {own} mm, it does not fit the printer's {room} {how}")


def _bodies(
    part: Part, mesh: Mesh, pose: Pose, printer: Printer
) -> tuple[list[tuple[Triangles | Native, Floats]], list[Note]]:
    """An object of the printer's own slicer is copied whole. Any other gives only its triangles."""
    origin = shape_of(mesh).repaired.origin
    project, lost = project_of(origin), []
    if project.fixed.get(plate_number(shape_of(mesh)) or 0) not in (None, Fixed.LOCKED):
        lost.append("pauses and colour changes")
    # A slicer sets each object on the bed by itself, so several can be copied only as they lie.
    may_copy = part.objects and (len(part.items) == 1 or pose.up[2] == 1)
    if may_copy and _family(project.slicer) == _family(printer.slicer or PRUSA):
        assert part.objects
        if all(part.objects.can_copy(item) for item in part.items):
            motion = pose.transform @ origin.motion
            natives: list[tuple[Triangles | Native, Floats]] = [
                (Native(part.objects, item), motion @ origin.items[item][1]) for item in part.items
            ]
            return natives, _lost([*lost, *part.objects.made_for_one_pose])

    vertices, faces = watertight(shape_of(mesh_in(pose)))
    vertices, place = moved(vertices, pose.transform), np.eye(4)
    place[:3, 3] = (vertices.min(axis=0) + vertices.max(axis=0)) / 2
    lost += ["colours, so it prints in one"] * has_colours(shape_of(mesh))
    lost += [x for x in origin.extras if x not in (*_NOT_MISSED, NEGATIVE_VOLUMES)]
    return [(Triangles(vertices - place[:3, 3], faces), place)], _lost(lost)


def _family(slicer: str | None) -> str | None:
    return BAMBU if slicer == ORCA else slicer


def _lost(extras: list[str]) -> list[Note]:
    text = f"the job lacks its file's {'; '.join(dict.fromkeys(extras))}"
    return [Note("only-triangles", text)] if extras else []
