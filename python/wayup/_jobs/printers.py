"""This has `load_printer`, and chooses the printer that a part is estimated for."""

from __future__ import annotations

import os

from .. import io
from .._base.errors import InputError
from .._base.types import PathLike
from .._mesh.mesh import Mesh, shape_of
from .._printing.estimate import Estimator
from .._printing.rule import SupportRule
from .._project.printer import TYPICAL, Printer, project_in, read_printer, typical_profile
from .._project.project import project_of

PrinterLike = Printer | PathLike | None
#: This stands for a project's printer that has no name.
_UNNAMED = "the project's printer"


def load_printer(path: PathLike) -> Printer:
    """Read a printer and its settings from a project, or from a PrusaSlicer .ini file.

    The project may be from PrusaSlicer, Bambu Studio, OrcaSlicer or Cura. Its objects play no part.

    Raises FileError, naming the file and the cause.

    >>> printer = wayup.load_printer("printer.ini")
    >>> printer.process, printer.bed.max(axis=0).tolist(), printer.height
    ('fdm', [250.0, 210.0], 210.0)
    """
    with io.naming(path):
        return read_printer(os.fspath(path), io.read_file(path))


def as_printer(printer: PrinterLike) -> Printer | None:
    if isinstance(printer, str | os.PathLike):
        return load_printer(printer)
    if not isinstance(printer, Printer | None):
        raise InputError(f"printer must be a path, or what load_printer gives, not {printer!r}")
    return printer


def estimator_for(part: Mesh, given: Mesh, rule: SupportRule, printer: Printer | None) -> Estimator:
    """`part` is what is printed of the mesh that was `given`, whose project is its own printer.

    A printer for another process than the rule's is passed over.
    """
    project = project_in(printer) if printer else project_of(shape_of(given).repaired.origin)
    name, is_resin = printer.name if printer else project.printer, rule.bed_tolerance is None
    typical = typical_profile(is_resin)
    if isinstance(project.profile, type(typical)):
        return Estimator(shape_of(part), project.profile, name or _UNNAMED)
    return Estimator(shape_of(part), typical, TYPICAL)
