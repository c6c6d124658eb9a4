"""A task is what a worker does with one file. It writes nothing, and it can be pickled."""

from __future__ import annotations

import json
from collections.abc import Callable
from dataclasses import dataclass

from .._base import progress
from .._base.notes import without_repeats
from .._base.result import Result
from .._base.threads import thread_limit
from .._base.types import Row
from .._jobs import cam
from .._jobs.options import Options
from .._jobs.run import Outcome, run
from .._mesh.load import load, read_meshes
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import quietly
from .._mesh.units import unit_notes
from .rows import Part, Parts, to_row
from .targets import model_suffix
from .workers import describe


@dataclass(frozen=True, eq=False, repr=False)
class JobTask:
    """This runs a command. Its results stay in the worker, so they are put into words there.

    Attributes:
        output: The file or the folder that posed files are for.
        has_rows: Whether anybody reads the rows, whose values can be expensive.
        to_text: It gives an outcome's lines for the console.
        to_report: It gives an outcome's report, under a title.
        to_sheet: Likewise, it gives the sheet of a folder for CAM. Each part then gets that folder.
    """

    options: Options
    output: str | None = None
    has_rows: bool = True
    to_text: Callable[[Outcome], list[str]] | None = None
    to_report: Callable[[Outcome, str], bytes] | None = None
    to_sheet: Callable[[Outcome, str], bytes] | None = None

    def __call__(self, path: str, data: bytes | None, threads: int | None) -> list[Part]:
        is_split = self.options.is_split
        with quietly(), thread_limit(threads):
            meshes = read_meshes(path, data, self.options.unit, split=is_split)
            outcomes = run(self.options, meshes, self._suffixes([path] * len(meshes)))
            return [
                self.part_of(outcome, path, f"{path}, part {number}", number)
                if is_split
                else self.part_of(outcome, path, path)
                for number, outcome in enumerate(outcomes, 1)
            ]

    def together(self, paths: list[str], threads: int | None) -> list[tuple[str, Parts]]:
        """Run the files as one part. Each gets the same row, or else the same error."""
        try:
            with quietly(), thread_limit(threads):
                meshes = [load(path, unit=self.options.unit) for path in paths]
                first, *rest = run(self.options, meshes, self._suffixes(paths))
                parts = [self.part_of(first, paths[0], ", ".join(paths))]
                parts += (
                    self.part_of(x, path, None) for x, path in zip(rest, paths[1:], strict=True)
                )
        except Exception as error:
            return [(path, describe(path, error)) for path in paths]
        return [(path, [part]) for path, part in zip(paths, parts, strict=True)]

    def _suffixes(self, paths: list[str]) -> list[str]:
        return [model_suffix(self.output, path) for path in paths] if self.output else []

    def part_of(
        self, outcome: Outcome, path: str, title: str | None, number: int | None = None
    ) -> Part:
        """A part with no title is shown with another, and so gets no text and no report."""
        models: dict[str, bytes] = {}
        if self.to_sheet:
            models, notes = cam.cam_models(outcome.answer.result, outcome.mesh)
            outcome.notes = without_repeats([*outcome.notes, *notes])
        fields = outcome.fields() if self.has_rows or self.to_sheet else {}
        fields.pop("notes", None)  # The outcome has all of the result's, and perhaps more.
        part = Part(fields, list(outcome.notes), outcome.mesh.warnings, outcome.repairs)
        part.models = outcome.files
        if title and self.to_text:
            part.text = self.to_text(outcome)
        if title and self.to_report:
            part.report = outcome.label, self.to_report(outcome, title)
        if title and self.to_sheet:
            row = f"{json.dumps(to_row(path, part, number), allow_nan=False)}\n".encode()
            sheet = self.to_sheet(outcome, title)
            part.cam = outcome.label, models | {cam.SHEET: sheet, cam.ROW: row}
        return part


@dataclass(frozen=True, eq=False, repr=False)
class FunctionTask:
    """This calls a function that is no command, such as one of the user's own."""

    function: Callable[[Mesh], Result | Row]
    unit: str | None
    split: bool

    def __call__(self, path: str, data: bytes | None, threads: int | None) -> list[Part]:
        with quietly(), thread_limit(threads):
            return [self._part(x) for x in read_meshes(path, data, self.unit, split=self.split)]

    def _part(self, mesh: Mesh) -> Part:
        with progress.watching() as interruption:
            result = self.function(mesh)
        if interruption.is_set():
            raise KeyboardInterrupt
        notes = getattr(result, "notes", unit_notes(shape_of(mesh)))
        fields = result if isinstance(result, dict) else result.to_dict()
        return Part(fields, list(notes), mesh.warnings, mesh.repairs)
