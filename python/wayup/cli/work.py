"""What a worker does with one file. It writes nothing: it sends back rows and bytes."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass, field

import numpy as np

from .. import _core
from .._base.types import Floats, Row
from .._geometry.rotations import moved
from .._mesh.bodies import separate
from .._mesh.info import unit_hint
from .._mesh.mesh import Mesh, shape_of
from .._mesh.saving import encode
from .._printing.arrange import arrange
from ..io.geometry import BLOCKED, Geometry
from .commands import COMMANDS, Answer
from .targets import model_suffix

#: With more shells than this, finding the separate bodies takes too long for a hint.
_FEW_SHELLS = 30


@dataclass
class Outcome:
    """Of one part."""

    row: Row
    hints: list[str] = field(default_factory=list)
    #: What to add to the output's name, and the content.
    models: list[tuple[str, bytes]] = field(default_factory=list)
    report: tuple[str, bytes] | None = None


def work(options: Namespace, meshes: list[Mesh], path: str) -> list[Outcome]:
    command = COMMANDS[options.command]
    answers = [command.answer(mesh, options) for mesh in meshes]
    outcomes = [
        Outcome(answer.row | {"repairs": list(mesh.repairs), "warnings": list(mesh.warnings)})
        for mesh, answer in zip(meshes, answers, strict=True)
    ]
    outcomes[0].hints += _hints(options, meshes)
    labels = [f"-part{n}" * (len(meshes) > 1) for n in range(1, len(meshes) + 1)]

    def add_model(outcome: Outcome, label: str, posed: list[Mesh]) -> None:
        name = f"output{model_suffix(options.output, path)}"
        content, notes = encode(name, [shape_of(mesh) for mesh in posed])
        outcome.models.append((label, content))
        outcome.row["notes"] = list(dict.fromkeys([*outcome.row.get("notes", ()), *notes]))

    if options.each:
        motions = _arranged(options, meshes, answers, outcomes)
        if options.output:
            add_model(
                outcomes[-1], "", [m.transformed(x) for m, x in zip(meshes, motions, strict=True)]
            )
    for number, (mesh, answer, outcome, label) in enumerate(
        zip(meshes, answers, outcomes, labels, strict=True), 1
    ):
        for n, pose in enumerate(answer.poses if options.output and not options.each else (), 1):
            add_model(
                outcome,
                label + f"-setup{n}" * (options.command == "setups"),
                [mesh.transformed(pose)],
            )
        if options.report:
            from ..report import render

            title = f"{path}, part {number}" if options.split else path
            summary = [*command.describe(outcome.row), *mesh.warnings]
            outcome.report = label, render(title, summary, answer.result.plot())
    return outcomes


def _hints(options: Namespace, meshes: list[Mesh]) -> list[str]:
    shapes = [shape_of(mesh) for mesh in meshes]
    hints = []
    if not (options.unit or shapes[0].repaired.origin.has_unit):
        hints.append(unit_hint(max(meshes, key=lambda mesh: shape_of(mesh).diagonal)))
    is_posed = options.command in ("orient", "check") or options.output
    if is_posed and not options.split and (count := _count_objects(meshes[0])) > 1:
        remedy = "--each to turn" if options.command == "orient" else "--split to take"
        hints.append(f"its {count} objects were taken as one; add {remedy} each on its own")
    is_painted = any(BLOCKED in shape.repaired.marks for shape in shapes)
    if options.command == "orient" and options.protect_painted and not is_painted:
        hints.append("--protect-painted found no support blocker painted on it")
    if options.command == "orient" and options.gap is not None and _is_constrained(options):
        hints.append("the bound is over all poses, so constraints may keep the gap open")
    return [hint for hint in hints if hint]


def _is_constrained(options: Namespace) -> bool:
    protects = options.protect or options.protect_facing or options.protect_painted
    return bool(protects) or options.build_volume is not None or options.keep_level is not None


def _count_objects(mesh: Mesh) -> int:
    repaired = shape_of(mesh).repaired
    if repaired.origin.objects > 1 or not len(repaired.facet_shells):
        return repaired.origin.objects
    if _core.connected_shells(mesh.faces, len(mesh.vertices)).max() >= _FEW_SHELLS:
        return 1
    return len(separate([Geometry(mesh.vertices, mesh.faces, origin=repaired.origin)]))


def _arranged(
    options: Namespace, meshes: list[Mesh], answers: list[Answer], outcomes: list[Outcome]
) -> list[Floats]:
    """Each part's motion, shifted clear of the others. Its row gets the shifted one."""
    shapes, motions = (
        [shape_of(mesh) for mesh in meshes],
        [answer.poses[0].copy() for answer in answers],
    )
    outlines = [
        moved(shape.hull_points, x)[:, :2] for shape, x in zip(shapes, motions, strict=True)
    ]
    boxes = np.array([[outline.min(axis=0), outline.max(axis=0)] for outline in outlines])
    homes = np.array(
        [(mesh.vertices.min(axis=0) + mesh.vertices.max(axis=0))[:2] / 2 for mesh in meshes]
    )

    origin, beds = shapes[0].repaired.origin, []
    if origin.suffix == ".3mf" and origin.content:
        from ..io import archive, slicers

        beds = slicers.beds(archive.Archive(origin.content))
    if options.build_volume and len(beds) < 2:
        beds = [np.array([[0, 0], options.build_volume[:2]], dtype=np.float64)]
        homes = np.clip(homes, *beds[0])
    shifts, all_fit = arrange(boxes, homes, beds)
    if not all_fit:
        outcomes[-1].row["notes"] = ["in these poses the objects do not all fit on their plate"]
    for motion, shift, outcome in zip(motions, shifts, outcomes, strict=True):
        motion[:2, 3] += shift
        [outcome.row, *outcome.row["alternatives"]][options.pick]["transform"] = motion.tolist()
    return motions
