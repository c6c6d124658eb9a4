"""These are the notes that a part's file calls for, whatever pose it is given."""

from __future__ import annotations

from collections.abc import Iterator

from .._base.notes import Note, ignored
from .._mesh.shape import Shape
from .._mesh.units import unit_notes
from .._printing.rule import FDM, SupportRule
from .._project.objects import count_objects
from .._project.printer import Printer, project_in
from .._project.project import project_of


def notes_for_printing(shape: Shape, rule: SupportRule, printer: Printer | None) -> Iterator[Note]:
    """Yield the notes on a file's size, and on where the rule does not suit the file or itself."""
    yield from unit_notes(shape, is_printed=True)
    project = project_in(printer) if printer else project_of(shape.repaired.origin)
    if project.unread:
        yield Note("project-unread", f"{' and '.join(project.unread)} could not be read")
    if project.is_resin and rule.bed_tolerance is not None:
        text = "the project is for a resin printer, but it was judged for filament"
        yield Note("other-process", text, option="process", value="resin", purpose="to suit it")
    if rule.bed_tolerance is None:
        for name in ("bridge", "ledge"):
            if getattr(rule, name) != getattr(FDM, name):
                yield ignored(f"the {name} length", "the part is built wholly on supports")
        return
    ours, theirs = rule.overhang_angle, project.overhang_angle
    if ours == FDM.overhang_angle and theirs not in (None, ours) and not printer:
        yield Note(
            "overhang-threshold",
            f"the project's overhang threshold is {theirs:g}° from the vertical, and wayup's is "
            f"{ours:g}°",
            option="overhang-angle",
            value=f"{theirs:g}",
            purpose="to judge it as the slicer will",
        )


def several_objects(shape: Shape, remedy: str = "split") -> Iterator[Note]:
    """Yield a note if a file of several objects was posed as one. `remedy` is an option's name."""
    origin = shape.repaired.origin
    if origin.suffix and origin.number is None and (count := count_objects(shape)) > 1:
        text = f"its {count} objects were taken as one"
        yield Note("several-objects", text, option=remedy, purpose="to take each on its own")
