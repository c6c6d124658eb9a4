"""This settles a job's printer and its rule, and says what the user should know of them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from ..._base.errors import InputError
from ..._base.notes import Note
from ..._mesh.mesh import shape_of
from ..._printing.rule import FDM
from ..._project.assembly.prusa import settings_of
from ..._project.printer import Printer, project_in, read_printer, typical_printer
from ..._project.project import project_of
from ..._project.slicers.settings import CURA, PRUSA
from ..orient import OrientOptions
from ..printers import as_printer
from .job import JobPart
from .options import PrepareOptions
from .parts import Part

_NO_PRINTER = Note(
    "no-printer",
    "no printer was given, so the plates are a typical one's, and the project has no settings",
    option="printer",
    value="FILE",
    purpose="with any project that your slicer saved",
)
_VERSION_3 = Note(
    "no-printer",
    "the project is in the layout of PrusaSlicer 2, without the print settings of version 3; "
    "choose your printer after opening it",
)
_ONE_BRIM = Note("needs-brim", "Cura has one brim setting for a plate, so all its parts get one")


def choose_printer(options: PrepareOptions, parts: Sequence[Part]) -> Printer:
    """It is the one that was given, or the first project's own, or else a typical one."""
    process = options.process
    if options.rule:
        process = "resin" if options.rule.bed_tolerance is None else "fdm"
    if printer := as_printer(options.printer):
        if process not in (None, printer.process):
            raise InputError(f"the printer's process is {printer.process}, and not {process}")
        return printer
    for part in parts:
        origin = shape_of(part.mesh).repaired.origin if part.mesh else None
        if origin and origin.content and project_of(origin).profile:
            own = read_printer(origin.path, origin.content)
            if process in (None, own.process):
                return own
    return typical_printer(process == "resin")


def shared_options(options: PrepareOptions, printer: Printer) -> OrientOptions:
    return OrientOptions(
        printer=printer,
        rule=options.rule,
        overhang_angle=options.overhang_angle,
        bridge=options.bridge,
        ledge=options.ledge,
        top=0,
    )


def notes_on_the_job(
    options: PrepareOptions, printer: Printer, parts: Sequence[Part], listed: Sequence[JobPart]
) -> Iterator[Note]:
    if printer.slicer is None:
        yield _NO_PRINTER
    elif printer.slicer == PRUSA and settings_of(printer) is None:
        yield _VERSION_3
    if unread := project_in(printer).unread:
        yield Note("project-unread", f"of the printer, {' and '.join(unread)} could not be read")
    if printer.slicer == CURA and any(part.brim for part in listed):
        yield _ONE_BRIM
    if not options.printer and len(_printers_of(parts)) > 1:
        text = f"its projects are for different printers, and {printer.name} was taken"
        yield Note("no-printer", text, option="printer", value="FILE", purpose="to choose")

    # Designers draw to the usual angle, so a stricter printer finds overhangs all over their parts.
    angle = printer.overhang_angle or FDM.overhang_angle
    is_own = options.rule is None and options.overhang_angle is None and printer.process == "fdm"
    if is_own and angle < FDM.overhang_angle and any(part.supports for part in listed):
        yield Note(
            "overhang-threshold",
            f"the printer supports what leans over {angle:g}°, and most parts are designed for "
            f"{FDM.overhang_angle:g}°",
            option="overhang-angle",
            value=f"{FDM.overhang_angle:g}",
            purpose="to support fewer of them",
        )


def _printers_of(parts: Sequence[Part]) -> set[str]:
    projects = (project_of(shape_of(part.mesh).repaired.origin) for part in parts if part.mesh)
    return {project.printer for project in projects if project.profile}
