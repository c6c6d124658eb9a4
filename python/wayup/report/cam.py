"""This gives a folder for CAM its sheet, and writes the folder for `Plan.export`."""

from __future__ import annotations

import os
import warnings
from pathlib import Path

from .._base.errors import FileError, InputError, MeshWarning
from .._base.notes import Note
from .._base.types import PathLike
from .._batch.options import RunOptions
from .._batch.targets import Targets
from .._batch.tasks import JobTask
from .._jobs.run import Outcome
from .._jobs.setups import SetupsOptions
from .._mesh.mesh import shape_of
from .._mesh.part_result import mesh_in
from .._milling.results import Plan
from .cards import to_document

_FROM_A_PICKLE = Note(
    "only-triangles", "the part is written as STL, since the plan came from a pickle"
)
#: This stands for the file of a mesh that was made from arrays.
_NO_FILE = "model"


def to_sheet(outcome: Outcome, title: str) -> bytes:
    return to_document(outcome, title).as_report()


def export(plan: Plan, folder: PathLike, overwrite: bool) -> list[Path]:
    if not isinstance(folder, str | os.PathLike):
        raise InputError(f"folder must be a path, not {folder!r}")
    source, options = vars(plan)["_source"], SetupsOptions(**vars(plan)["_machine"])
    mesh = source or mesh_in(plan)
    path, notes = shape_of(mesh).repaired.origin.path, plan.notes
    steps = (x for setup in plan.setups for stop in setup.stops for x in stop.operations)
    if source is None and any(step.faces for step in steps):
        notes = (*notes, _FROM_A_PICKLE)

    run = RunOptions(files=[path] if path else [], cam=os.fspath(folder), overwrite=overwrite)
    targets, name = Targets(options, run), path or _NO_FILE
    outcome = Outcome(options, mesh, options.answer_of(plan), notes, mesh.repairs)
    part = JobTask(options, to_sheet=to_sheet).part_of(outcome, name, name)
    if isinstance(failure := targets.write(name, [part]), Note):
        raise FileError(failure)
    for note in (note for note in part.notes if note not in plan.notes):
        warnings.warn(note, MeshWarning, stacklevel=4)
    return [Path(written) for written in part.written]
