"""These are the results of `prepare`."""

from __future__ import annotations

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from ... import io
from ..._base.errors import FileError, InputError
from ..._base.notes import Note
from ..._base.result import Result
from ..._base.types import Floats, PathLike, Row
from ..._base.version import VERSION
from ..._printing.orient.pose import Pose
from ...io import output_marker
from ...io.paths import identity

SUFFIX = ".3mf"


@dataclass(frozen=True, eq=False, repr=False)
class JobPart(Result):
    """This is one part of a job. If its copies are on several plates, each plate has its own entry.

    Attributes:
        name: That of its file, or of its object in a project.
        file: Where it came from.
        copies: How many are on this plate.
        plate: Its plate, counted from 1. None if it has an error.
        pose: Its pose, with the estimate for one copy alone. None if it has an error.
        transforms: copies × 4 × 4, the motions that take it to its places on the plate.
        supports, brim: Whether they are switched on for it.
        notes: What else to know of it.
        error: Why it is not in the job, or None.
    """

    name: str
    file: str
    copies: int
    plate: int | None
    pose: Pose | None
    transforms: Floats
    supports: bool
    brim: bool
    notes: tuple[Note, ...]
    error: Note | None


@dataclass(frozen=True, eq=False, repr=False)
class JobPlate(Result):
    """This is one plate of a job, and what it takes to print it.

    Attributes:
        objects: How many are on it, with copies.
        fullness: The fraction of the bed that their outlines cover. An outline is convex.
        millilitres: None for filament.
    """

    objects: int
    fullness: float
    grams: float
    minutes: float
    millilitres: float | None


@dataclass(frozen=True, eq=False, repr=False)
class Job(Result):
    """This is a set of parts, posed and arranged on plates.

    Attributes:
        parts: In the order of their files, with those that failed.
        grams, minutes, millilitres: The estimates for all the plates. `millilitres` is None for
            filament.
        printer: Its name, or "a typical printer".
        notes: What else to know of the whole job.
    """

    parts: tuple[JobPart, ...]
    plates: tuple[JobPlate, ...]
    grams: float
    minutes: float
    millilitres: float | None
    printer: str
    notes: tuple[Note, ...]
    #: This has each project under what is added to its name.
    _projects: dict[str, bytes]
    _inputs: tuple[str, ...]

    def save(self, path: PathLike, *, overwrite: bool = False) -> list[str]:
        """Write a project for the printer's slicer, and return the names of the files.

        Where a format has no plates, several become job-plate1.3mf and so on. Plates that an
        earlier job left under that name are removed. Without `overwrite`, no input is replaced, and
        nor is a plate's file that wayup did not write.

        >>> wayup.prepare("clamp.stl", "printer.ini").save("job.3mf")
        ['job.3mf']
        """
        with io.naming(path):
            require_project_name(path := Path(path))
            if not self.plates:
                raise InputError("the job has no part that can be printed")
        files = {path.with_name(name): x for name, x in files_of(self, path.name).items()}
        inputs = set(map(identity, self._inputs))
        for target in files:
            with io.naming(target):
                io.require_writable(target)
            if target.exists() and not overwrite:
                _require_replaceable(target, identity(target) in inputs, is_typed=target == path)
        for target, content in files.items():
            io.write_file(target, content)
        _remove_old_plates(path, inputs | set(map(identity, files)))
        return list(map(str, files))


def row_of(job: Job) -> Row:
    """Return what `--json` prints. As in every command's row, `codes` has those of the notes."""
    row = job.to_dict()
    for part, own in zip(job.parts, row["parts"], strict=True):
        own["codes"] = [note.code for note in (*part.notes, part.error) if note]
    return row | {"codes": [note.code for note in job.notes], "version": VERSION}


def require_project_name(path: PathLike) -> None:
    if Path(path).suffix.lower() != SUFFIX:
        raise InputError(f"a job is written as a {SUFFIX} file")


def files_of(job: Job, name: str) -> dict[str, bytes]:
    stem, suffix = Path(name).stem, Path(name).suffix
    return {
        f"{stem}{label}{suffix}": output_marker.marked(suffix, content, output_marker.JOB)
        for label, content in job._projects.items()  # noqa: SLF001
    }


def _require_replaceable(target: Path, is_input: bool, *, is_typed: bool) -> None:
    with io.naming(target):
        is_own = is_typed or output_marker.tag_in(target) == output_marker.JOB
    if is_input or not is_own:
        cause = "it is an input" if is_input else "it is not the plate of an earlier job"
        note = Note("bad-file", f"{target}: {cause}", option="overwrite", purpose="to replace it")
        raise FileError(note)


def _remove_old_plates(path: Path, kept: set[object]) -> None:
    """A person would take an earlier job's spare plates for this one's, and print them."""
    own_name = re.compile(rf"{re.escape(path.stem)}(-plate\d+)?{re.escape(path.suffix)}")
    for other in path.parent.iterdir():
        if own_name.fullmatch(other.name) and identity(other) not in kept:
            with suppress(InputError, OSError):
                io.require_writable(other)
                if output_marker.tag_in(other) == output_marker.JOB:
                    other.unlink()
