"""This package writes a new project for a slicer, from a printer and from plates of objects."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ..printer import Printer
from ..slicers.settings import BAMBU, CURA, ORCA
from . import bambu, cura, prusa
from .sheet import Sheet

_Writer = Callable[[Sequence[Sheet], Printer], bytes]
#: Each slicer has a writer, and takes this many plates in one file.
_FORMATS: dict[str | None, tuple[_Writer, int]] = {
    BAMBU: (bambu.write, bambu.MOST_PLATES),
    ORCA: (bambu.write, bambu.MOST_PLATES),
    CURA: (cura.write, 1),
}


def write_projects(sheets: Sequence[Sheet], printer: Printer) -> dict[str, bytes]:
    """Return each file under what to add to its name, which is nothing if there is only one."""
    write, each = _FORMATS.get(printer.slicer, (prusa.write, 1))
    if len(sheets) <= each:
        return {"": write(sheets, printer)}
    starts = range(0, len(sheets), each)
    return {f"-plate{n + 1}": write(sheets[n : n + each], printer) for n in starts}
