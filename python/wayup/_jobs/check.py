"""The command `check` says whether one pose prints. The function `printability` is here."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, NamedTuple

from .._base.checks import as_direction
from .._base.lazy import Lazy, lazy
from .._base.notes import Note
from .._base.result import with_fields
from .._base.threads import thread_limit
from .._base.types import Floats, VectorLike
from .._geometry.rotations import fixed_angles, moved
from .._mesh.mesh import Mesh, shape_of
from .._mesh.mesh_like import MeshLike, as_mesh, as_solid
from .._mesh.printed import as_printed
from .._mesh.shape import Shape
from .._printing.estimate import Estimate
from .._printing.orient.placement import place_on, rest_on_bed
from .._printing.printability import Printability, assess
from .._printing.rule import SupportRule, require_rule
from .._project.keeping import RAISED
from .._project.objects import is_sunk, loose_objects, plate_under
from .._project.plate import holds
from .._project.printer import Printer
from .file_notes import notes_for_printing, several_objects
from .options import USUAL_RULE, Answer, PrintOptions, given_rule, up_option
from .printers import PrinterLike, estimator_for

_DOES_NOT_FIT = Note("does-not-fit", "in this pose it does not fit the project's printer")
_TOO_LARGE = Note("does-not-fit", "in this pose it does not fit the printer")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CheckOptions(PrintOptions):
    command: ClassVar = "check"

    up: VectorLike = up_option()

    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        up = as_direction(self.up, "up")
        result, placed, estimated = _check(mesh, as_solid(mesh), up, self)
        motion = placed()[0]
        pose = {"up": up, "angles": fixed_angles(motion), "transform": motion}
        added = {"estimate": estimated().to_dict()} | {k: x.tolist() for k, x in pose.items()}
        return Answer(result, result.notes, added, (motion,))


def printability(
    mesh: MeshLike,
    up: VectorLike,
    rule: SupportRule = USUAL_RULE,
    *,
    printer: PrinterLike = None,
    threads: int | None = None,
) -> Printability:
    """Say whether `mesh` prints with the direction `up` pointing up, and what it needs.

    The default rule is `FDM`, or `RESIN` for a project that was made for a resin printer. A
    `printer` gives the default its process and its overhang angle.

    >>> wayup.printability("clamp.stl", (0, 0, 1)).verdict
    'needed'
    >>> wayup.printability("clamp.stl", (0, 1, 0)).advice
    ()
    """
    direction = as_direction(up, "up")
    with thread_limit(threads):
        given = as_mesh(mesh)
        options = CheckOptions(rule=given_rule(rule), printer=printer).for_file(given)
        return _check(given, as_solid(given), direction, options).result


def estimate(
    mesh: MeshLike,
    up: VectorLike,
    printer: PrinterLike = None,
    *,
    rule: SupportRule = USUAL_RULE,
    threads: int | None = None,
) -> Estimate:
    """Estimate the material and the time to print `mesh` with the direction `up` pointing up.

    It includes supports if `printability` says that they are "needed". With no `printer`, a project
    is estimated for its own, and any other model for a typical one.

    >>> found = wayup.estimate("clamp.stl", (0, 1, 0), "printer.ini")
    >>> round(found.grams), found.support_grams
    (10, 0.0)
    """
    direction = as_direction(up, "up")
    with thread_limit(threads):
        given = as_mesh(mesh)
        options = CheckOptions(rule=given_rule(rule), printer=printer).for_file(given)
        return _check(given, as_solid(given), direction, options).estimate()


class _Checked(NamedTuple):
    result: Printability
    #: This is the motion that sets the part on its plate, with any notes on that.
    placed: Lazy[tuple[Floats, list[Note]]]
    estimate: Lazy[Estimate]


def _check(given: Mesh, solid: Mesh, up: Floats, options: CheckOptions) -> _Checked:
    rule, printer, shape = options.support_rule, options.own_printer, shape_of(given)
    require_rule(rule)
    part = as_printed(solid, is_sunk=up[2] == 1 and is_sunk(shape))
    (found,) = assess(part, up[None], rule)

    @Lazy
    def placed() -> tuple[Floats, list[Note]]:
        resting = rest_on_bed(shape_of(part), up, square=rule.bed_tolerance is not None)
        return within_printer(shape, shape_of(part), resting, printer)

    def notes() -> tuple[Note, ...]:
        return *notes_for_printing(shape, rule, printer), *several_objects(shape), *placed()[1]

    estimator, has_supports = estimator_for(part, given, rule, printer), found.verdict == "needed"
    estimated = Lazy(lambda: estimator.of(up, has_supports=has_supports))
    return _Checked(with_fields(found, notes=lazy(notes)), placed, estimated)


def within_printer(
    given: Shape, printed: Shape, motion: Floats, printer: Printer | None = None
) -> tuple[Floats, list[Note]]:
    """Move a pose that no search chose onto its project's plate. Return any notes on it too."""
    notes = [RAISED] if is_sunk(given) and (motion[2, 2] < 1 or motion[2, 3]) else []
    plate = plate_under(given, None, printer)
    if plate is None or holds(plate, moved(printed.resting_points, motion)):
        return motion, notes
    if len(loose_objects(given)) > 1:  # Some of a plate's objects may be parked beside the bed.
        return motion, notes
    placed = place_on(printed, motion[2, :3], plate, square=True, centred=printer is not None)
    misfit = _TOO_LARGE if printer else _DOES_NOT_FIT
    return (motion, [*notes, misfit]) if placed is None else (placed, notes)
