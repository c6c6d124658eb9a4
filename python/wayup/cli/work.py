"""What a worker does with one file. It writes nothing: it sends back rows and bytes."""

from __future__ import annotations

from argparse import Namespace
from dataclasses import dataclass, field

import numpy as np

from .._base.types import Floats, Row
from .._batch.batch import in_batch
from .._batch.workers import describe
from .._geometry.rotations import moved
from .._mesh.load import joined, load
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import as_solid
from .._mesh.printed import as_printed, without_sunken_debris
from .._mesh.saving import encode
from .._printing.arrange import arrange
from .._printing.orient.search import NO_FIT
from .._printing.plates import box_of, holds, plate_under, project_plates, without_blocks_under
from ..io.printers import Plate, rectangle
from .commands import COMMANDS, Answer
from .hints import hints, warning_for
from .scaling import scaled
from .targets import model_suffix


@dataclass
class Outcome:
    """Of one part."""

    row: Row
    hints: list[str] = field(default_factory=list)
    #: What to add to the output's name, and the content.
    models: list[tuple[str, bytes]] = field(default_factory=list)
    report: tuple[str, bytes] | None = None


def work(options: Namespace, meshes: list[Mesh], path: str) -> list[Outcome]:
    """One outcome for each of a file's parts."""
    meshes, added = _resized(options, meshes)
    answers = [COMMANDS[options.command].answer(mesh, options) for mesh in meshes]
    outcomes = [_outcome(x.row | added, mesh) for mesh, x in zip(meshes, answers, strict=True)]
    outcomes[0].hints += hints(options, meshes)
    for mesh, answer, outcome in zip(meshes, answers, outcomes, strict=True):
        if options.command == "orient" and _overflows(options, mesh, answer.poses[0]):
            outcome.row["notes"] = [NO_FIT]

    if options.each:
        motions = _arranged(options, meshes, answers, outcomes)
        posed = [mesh.transformed(motion) for mesh, motion in zip(meshes, motions, strict=True)]
        _add_model(options, path, outcomes[-1], "", posed)
    for number, (mesh, answer, outcome) in enumerate(
        zip(meshes, answers, outcomes, strict=True), 1
    ):
        label = f"-part{number}" * (len(meshes) > 1)
        for n, pose in enumerate(answer.poses if options.output and not options.each else (), 1):
            setup = f"-setup{n}" * (options.command == "setups")
            _add_model(options, path, outcome, label + setup, [mesh.transformed(pose)])
        _add_report(
            options, f"{path}, part {number}" if options.split else path, label, answer, outcome
        )
    return outcomes


def work_together(options: Namespace, paths: list[str]) -> list[tuple[str, list[Outcome] | str]]:
    """The files as one part. Each gets the same row, or else the same error."""
    name = ", ".join(paths)
    try:
        with in_batch(options.threads):
            meshes, added = _resized(options, [load(path, unit=options.unit) for path in paths])
            whole = joined(meshes)
            answer = COMMANDS[options.command].answer(whole, options)
            outcomes = [_outcome(answer.row | added, mesh, whole) for mesh in meshes]
            outcomes[0].hints += hints(options, [whole])
            for path, mesh, outcome in zip(paths, meshes, outcomes, strict=True):
                _add_model(options, path, outcome, "", [mesh.transformed(answer.poses[0])])
            _add_report(options, name, "", answer, outcomes[0])
    except Exception as error:
        return [(path, describe(path, error)) for path in paths]
    return [(path, [outcome]) for path, outcome in zip(paths, outcomes, strict=True)]


def _overflows(options: Namespace, mesh: Mesh, pose: Floats) -> bool:
    """Whether it is out of its project's printer. A build volume that the user gave is never."""
    plate = None if options.build_volume else plate_under(shape_of(mesh), None)
    if plate is None:
        return False
    return not holds(plate, moved(shape_of(as_printed(as_solid(mesh))).resting_points, pose))


def _resized(options: Namespace, meshes: list[Mesh]) -> tuple[list[Mesh], Row]:
    """And what that adds to a row."""
    if not options.scale:
        return meshes, {}
    meshes, factor = scaled(meshes, options.scale)
    return meshes, {"scale": factor}


def _outcome(row: Row, mesh: Mesh, whole: Mesh | None = None) -> Outcome:
    return Outcome(
        row | {"repairs": list(mesh.repairs), "warnings": list((whole or mesh).warnings)}
    )


def _add_model(
    options: Namespace, path: str, outcome: Outcome, label: str, posed: list[Mesh]
) -> None:
    if not options.output:
        return
    kept = [without_sunken_debris(mesh) for mesh in posed]
    name = f"output{model_suffix(options.output, path)}"
    content, notes = encode(name, [shape_of(mesh) for mesh in kept])
    if any(new is not old for new, old in zip(kept, posed, strict=True)):
        notes.append("its loose specks were left out, since one would lie below the bed")
    outcome.models.append((label, content))
    outcome.row["notes"] = list(dict.fromkeys([*outcome.row.get("notes", ()), *notes]))


def _add_report(
    options: Namespace, title: str, label: str, answer: Answer, outcome: Outcome
) -> None:
    if not options.report:
        return
    from ..report import render

    warnings = (warning_for(options, warning) for warning in outcome.row["warnings"])
    summary = [*COMMANDS[options.command].describe(outcome.row), *filter(None, warnings)]
    outcome.report = label, render(title, summary, answer.result.plot())


def _arranged(
    options: Namespace, meshes: list[Mesh], answers: list[Answer], outcomes: list[Outcome]
) -> list[Floats]:
    """Each part's motion, shifted clear of the others. Its row gets the shifted one."""
    shapes, motions = (
        [shape_of(mesh) for mesh in meshes],
        [answer.poses[0].copy() for answer in answers],
    )
    boxes = np.array(
        [box_of(moved(x.hull_points, y)) for x, y in zip(shapes, motions, strict=True)]
    )
    loaded = np.array([box_of(mesh.vertices) for mesh in meshes])
    homes = loaded.mean(axis=1)

    volume = None if options.build_volume is None else np.array(options.build_volume)
    plates = project_plates(shapes[0], volume)
    if volume is not None and not plates:
        plates = [Plate(rectangle(np.zeros(2), volume[:2]), volume[2], np.empty((0, 2, 2)))]
    if volume is not None:  # Each goes to the nearest plate, which may have shrunk.
        nearest = np.array([np.clip(homes, *plate.box) for plate in plates])
        homes = nearest[np.linalg.norm(nearest - homes, axis=2).argmin(axis=0), range(len(homes))]
    shifts, all_fit = arrange(boxes, homes, [without_blocks_under(x, loaded) for x in plates])
    if not all_fit:
        notes = outcomes[-1].row.setdefault("notes", [])
        notes.append("in these poses the objects do not all fit on their plate")
    for motion, shift, outcome in zip(motions, shifts, outcomes, strict=True):
        motion[:2, 3] += shift
        [outcome.row, *outcome.row["alternatives"]][options.pick]["transform"] = motion.tolist()
    return motions
