"""What to tell the user on standard error about a file and the options that it was given."""

from __future__ import annotations

from argparse import Namespace

import numpy as np

from .. import _core
from .._base.wording import rough
from .._mesh.bodies import loose_objects, separate
from .._mesh.info import unit_hint
from .._mesh.mesh import Mesh, shape_of
from .._mesh.printed import SPECK
from .._printing.rule import FDM
from ..io.geometry import BLOCKED, Geometry
from ..io.printers import Project, project_of

#: With more shells than this, finding the separate bodies takes too long for a hint.
_FEW_SHELLS = 30
#: Hardly a printer takes a part of more mm than this.
_LARGEST_PRINT = 1000
_PRINTING = ("orient", "check", "supports", "heuristics")

#: What each defect means for the figures of a kind of command. One that is absent here is told in
#: the mesh's own words, and one with no entry for a kind does not affect it.
_EFFECTS = {
    "the mesh is open": {
        "fdm": "a flat open underside counts as a foot, but other holes may skew the figures",
        "resin": "resin runs out of its holes, so cups and supports may be missed",
        "supports": "supports pass through its holes, so contact and volume may be off",
        "setups": "tools pass through its holes, so the plan may be off",
        "info": "it has no volume",
    },
}
_BURIED = {
    **dict.fromkeys(("fdm", "resin"), "surfaces inside it count, so the overhang may be too high"),
    "supports": "surfaces inside it count, so contact may be too high",
    "setups": "surfaces inside it count, and may be listed as out of reach",
    "info": "surfaces inside it count, so the area may be too high",
}
_EFFECTS |= dict.fromkeys(
    ("the mesh is non-manifold", "the mesh has shells that", "the mesh passes through"), _BURIED
)


def warning_for(options: Namespace, warning: str) -> str | None:
    """A mesh's warning, cut down to what this command gives. None if it gives nothing affected."""
    kind = {"heuristics": "supports"}.get(options.command, options.command)
    if kind in ("orient", "check"):
        kind = "supports" if options.process == "strict" else options.process
    for start, effects in _EFFECTS.items():
        if warning.startswith(start):
            return f"{warning.partition(': ')[0]}: {effects[kind]}" if kind in effects else None
    return warning


def hints(options: Namespace, meshes: list[Mesh]) -> list[str]:
    shapes = [shape_of(mesh) for mesh in meshes]
    found = _size_hints(options, max(meshes, key=lambda mesh: shape_of(mesh).diagonal))
    is_posed = options.command in ("orient", "check") or options.output
    is_divided = options.split or options.together
    project = project_of(shapes[0].repaired.origin)
    # The notes of `orient` speak of a plate, and a project's objects that touch are never parted.
    is_told = options.command == "orient" and (project.slicer or len(loose_objects(shapes[0])) > 1)
    if is_posed and not (is_divided or is_told) and (count := _count_objects(meshes[0])) > 1:
        remedy = "--each to turn" if options.command == "orient" else "--split to take"
        found.append(f"its {count} objects were taken as one; add {remedy} each on its own")
    if options.command in ("orient", "check") and options.process == "fdm":
        found += _threshold_hints(options, project)
    is_painted = any(BLOCKED in shape.repaired.marks for shape in shapes)
    if options.command == "orient" and options.protect_painted and not is_painted:
        found.append("--protect-painted found no support blocker painted on it")
    if options.command == "orient" and options.gap is not None and _is_constrained(options):
        found.append("the bound is over all poses, so constraints may keep the gap open")
    return found


def _threshold_hints(options: Namespace, project: Project) -> list[str]:
    theirs = project.overhang_angle
    if theirs in (None, FDM.overhang_angle) or options.overhang_angle is not None:
        return []
    return [
        f"the project's overhang threshold is {theirs:g}° from the vertical, and wayup's is "
        f"{FDM.overhang_angle:g}°; add --overhang-angle {theirs:g} to judge it as the slicer will"
    ]


def _size_hints(options: Namespace, mesh: Mesh) -> list[str]:
    shape, found = shape_of(mesh), []
    has_unit, longest = shape.repaired.origin.has_unit, float(shape.extents.max())
    if options.unit and has_unit:
        found.append(
            "--unit has no effect, since the file states its own; use --scale to resize it"
        )
    if not (options.unit or options.scale or has_unit) and (hint := unit_hint(mesh)):
        found.append(hint)
    if longest > _LARGEST_PRINT and options.command in _PRINTING and not options.scale:
        found.append(
            f"the part is {rough(longest / 1000)} m across; to print it smaller, add --scale with "
            "a factor or a size, such as --scale 80mm"
        )
    return found


def _is_constrained(options: Namespace) -> bool:
    protects = options.protect or options.protect_facing or options.protect_painted
    others = options.build_volume, options.keep_level, options.upright, options.front
    return bool(protects) or any(value is not None for value in others)


def _count_objects(mesh: Mesh) -> int:
    repaired = shape_of(mesh).repaired
    if repaired.origin.objects > 1 or not len(repaired.facet_shells):
        return repaired.origin.objects
    proxy = shape_of(mesh).proxy
    if _core.connected_shells(proxy.faces, len(proxy.vertices)).max() >= _FEW_SHELLS:
        return 1
    bodies = separate([Geometry(proxy.vertices, proxy.faces, origin=repaired.origin)])
    return sum(np.ptp(body.points, axis=0).max() >= SPECK for body in bodies)
