"""This runs a whole job: it reads the parts, poses each, and sets them on plates."""

from __future__ import annotations

import os
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import Any, TypeAlias, TypeVar

import numpy as np

from ..._base import progress
from ..._base.checks import as_count, require_choice
from ..._base.errors import InputError, WayupError, note_of
from ..._base.lazy import lazy
from ..._base.notes import Note, reworded
from ..._base.threads import thread_limit
from ..._base.types import FacetsLike, VectorLike
from ..._mesh.mesh_like import MeshLike, is_mesh_like, quietly
from ..._printing.estimate import rounded
from ..._printing.orient.choice import OBJECTIVES
from ..._printing.rule import SupportRule
from ..._project.assembly import write_projects
from ..._project.printer import Printer, path_of
from .. import values
from ..options import USUAL_RULE, given_rule
from ..printers import PrinterLike, as_printer
from .formats import in_one_format
from .job import Job, JobPart
from .options import MOST_COPIES, PrepareOptions, as_choices
from .parts import Part, named_apart, parts_in
from .plates import Plates
from .posing import Posed, pose_part
from .setting import choose_printer, notes_on_the_job, shared_options
from .sources import Source, sources_in

T = TypeVar("T")
#: This is one value for all the parts, or values for some by their names.
ForParts: TypeAlias = T | Mapping[str, T] | None
_NOWHERE = np.empty((0, 4, 4))


def prepare(
    files: MeshLike | Iterable[MeshLike],
    printer: PrinterLike = None,
    *,
    copies: ForParts[int] = None,
    scale: ForParts[float] = None,
    up: ForParts[VectorLike] = None,
    objective: ForParts[str] = None,
    pick: ForParts[int] = None,
    keep_level: ForParts[VectorLike] = None,
    upright: ForParts[VectorLike] = None,
    front: ForParts[VectorLike] = None,
    protect: ForParts[FacetsLike] = None,
    off_bed: ForParts[FacetsLike] = None,
    rule: SupportRule = USUAL_RULE,
    unit: str | None = None,
    whole: bool = False,
    threads: int | None = None,
) -> Job:
    """Pose some parts, arrange them on plates, and switch on supports and brims where needed.

    A part that cannot be read or does not fit has an `error`, and the others go on. From `copies`
    to `off_bed`, each argument is one value for all the parts, or a dictionary by their names or
    their files' names. A name may have * in it.

    Args:
        files: Models, folders, ZIP archives, projects or meshes.
        printer: What `load_printer` gives, or its file. The default is the first project's own
            printer, or else a typical one.
        copies: How many to print. 0 leaves a part out.
        up: The direction that is to point up, in place of a search.
        pick: The number of the alternative of `orient` to take, from 1.
        rule: The default has the printer's process and its overhang angle.
        whole: Take each file as one part, though it has separate bodies.

    The other arguments are those of `orient` and `load`.

    >>> job = wayup.prepare(["clamp.stl", "block.stl"], "printer.ini", copies={"clamp": 4})
    >>> [(part.name, part.copies, part.plate, part.supports) for part in job.parts]
    [('clamp', 4, 1, False), ('block', 1, 1, False)]
    """
    named: dict[str, object] = {"copies": copies, "up": up, "objective": objective, "pick": pick}
    named |= {"keep_level": keep_level, "upright": upright, "front": front}
    named |= {"protect": protect, "off_bed": off_bed}
    choices: dict[str, Any] = {key: as_choices(value) for key, value in named.items()}
    choices["scale"] = [x._replace(value=values.scale(str(x.value))) for x in as_choices(scale)]
    options = PrepareOptions(
        printer=as_printer(printer), rule=given_rule(rule), unit=unit, whole=whole, **choices
    )
    if not (is_mesh_like(files) or isinstance(files, Iterable)):
        raise InputError(f"files must be a path or a mesh, or a list of them, not {files!r}")
    is_a_list = isinstance(files, list | tuple) and all(map(is_mesh_like, files))
    given: Any = [files] if is_mesh_like(files) and not is_a_list else files
    return run_job(options, find_sources(options, given), threads)


def find_sources(options: PrepareOptions, given: Iterable[object]) -> list[Source]:
    printer = options.printer
    return sources_in(given, [path_of(printer)] if isinstance(printer, Printer) else [])


def run_job(options: PrepareOptions, sources: list[Source], threads: int | None) -> Job:
    """Every front end comes here. Nothing is written."""
    if not sources:
        raise InputError("there are no files to prepare")
    for choice in options.objective:
        require_choice(choice.value, "objective", OBJECTIVES)
    with quietly(), thread_limit(threads):
        parts = named_apart(list(in_one_format(sources, list(_read(options, sources)))))
        options.require_known([part.names for part in parts])
        printer = choose_printer(options, parts)
        parts, posed = _posed(options, parts, printer)
        return _assembled(options, parts, posed, printer, sources)


def _read(options: PrepareOptions, sources: list[Source]) -> Iterator[list[Part]]:
    for done, source in enumerate(sources):
        progress.report("Reading the models", done, len(sources))
        yield parts_in(source, options.unit, is_split=not options.whole)


def _posed(
    options: PrepareOptions, parts: list[Part], printer: Printer
) -> tuple[list[Part], dict[str, Posed]]:
    """Return the parts that are wanted, with their copies and errors, and the poses by name."""
    shared, wanted, posed = shared_options(options, printer), [], {}
    for done, part in enumerate(parts):
        progress.report("Posing the parts", done, len(parts))
        choices = options.for_part(part.names)
        own = replace(part, copies=part.copies * as_count(choices.pop("copies", 1), "copies"))
        if own.copies > MOST_COPIES:
            raise InputError(f"copies: a job takes at most {MOST_COPIES:,} of one part")
        if own.copies and not own.error:
            try:
                if "scale" in choices:
                    choices["scale"] = options.scale_for(own, choices["scale"])
                with progress.unheard():
                    posed[own.name] = pose_part(own, shared, choices)
            except WayupError as error:
                where = own.file if own.names[0] == own.names[1] else f"{own.file}, {own.name}"
                own = replace(own, error=reworded(note_of(error), f"{where}: {error}"))
        wanted += [own] * bool(own.copies)
    return wanted, posed


def _assembled(
    options: PrepareOptions,
    parts: list[Part],
    posed: dict[str, Posed],
    printer: Printer,
    sources: list[Source],
) -> Job:
    progress.report("Arranging the plates")
    good = [part for part in parts if not part.error]
    plates = Plates([posed[x.name] for x in good], [x.copies for x in good], printer)
    entries = {x.name: [_failed(x, x.error)] if x.error else [] for x in parts}
    for number, on_the_plate in enumerate(plates.placed, 1):
        for placed in on_the_plate:
            part, own = good[placed.part], posed[good[placed.part].name]
            entry = JobPart(
                name=part.name,
                file=part.file,
                copies=len(placed.motions),
                plate=number,
                pose=own.pose,
                transforms=np.array(placed.motions) @ own.pose.transform,
                supports=own.supports,
                brim=placed.brim,
                notes=(*part.notes, *own.notes, *placed.notes),
                error=None,
            )
            entries[part.name].append(entry)

    listed = tuple(entry for own in entries.values() for entry in own)
    totals = tuple(map(plates.summary, plates.placed))
    resin = rounded(sum(plate.millilitres or 0 for plate in totals))
    sheets = plates.sheets([part.name for part in good])
    read = [source.on_disk for source in sources] + [path_of(printer)]
    return Job(
        parts=listed,
        plates=totals,
        grams=rounded(sum(plate.grams for plate in totals)),
        minutes=rounded(sum(plate.minutes for plate in totals)),
        millilitres=resin if printer.process == "resin" else None,
        printer=printer.name,
        notes=tuple(notes_on_the_job(options, printer, good, listed)),
        _projects=lazy(lambda: write_projects(sheets, printer) if sheets else {}),
        _inputs=tuple(os.path.abspath(path) for path in read if path),  # noqa: PTH100
    )


def _failed(part: Part, error: Note) -> JobPart:
    return JobPart(part.name, part.file, part.copies, None, None, _NOWHERE, False, False, (), error)
