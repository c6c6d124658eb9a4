"""The command `check` says whether one pose prints. The function `printability` is here."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar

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
from .._printing.orient.placement import place_on, rest_on_bed
from .._printing.printability import Printability, assess
from .._printing.rule import SupportRule, require_rule
from .._project.keeping import RAISED
from .._project.objects import is_sunk, loose_objects, plate_under
from .._project.plate import holds
from .file_notes import notes_for_printing, several_objects
from .options import USUAL_RULE, Answer, PrintOptions, given_rule, up_option

_DOES_NOT_FIT = Note("does-not-fit", "in this pose it does not fit the project's printer")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class CheckOptions(PrintOptions):
    command: ClassVar = "check"

    up: VectorLike = up_option()

    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        up = as_direction(self.up, "up")
        result, placed = _check(mesh, as_solid(mesh), up, self.support_rule)
        motion = placed()[0]
        pose = {"up": up, "angles": fixed_angles(motion), "transform": motion}
        return Answer(result, result.notes, {k: x.tolist() for k, x in pose.items()}, (motion,))


def printability(
    mesh: MeshLike, up: VectorLike, rule: SupportRule = USUAL_RULE, *, threads: int | None = None
) -> Printability:
    """Say whether `mesh` prints with the direction `up` pointing up, and what it needs.

    The default rule is `FDM`, or `RESIN` for a project that was made for a resin printer.

    >>> wayup.printability("clamp.stl", (0, 0, 1)).verdict
    'needed'
    >>> wayup.printability("clamp.stl", (0, 1, 0)).advice
    ()
    """
    direction = as_direction(up, "up")
    with thread_limit(threads):
        given = as_mesh(mesh)
        own = CheckOptions(rule=given_rule(rule)).for_file(given).support_rule
        return _check(given, as_solid(given), direction, own)[0]


def _check(
    given: Mesh, solid: Mesh, up: Floats, rule: SupportRule
) -> tuple[Printability, Lazy[tuple[Floats, list[Note]]]]:
    """Return the result, and the motion that sets the part on its plate with any notes on that."""
    require_rule(rule)
    shape = shape_of(given)
    part = as_printed(solid, is_sunk=up[2] == 1 and is_sunk(shape))

    @Lazy
    def placed() -> tuple[Floats, list[Note]]:
        resting = rest_on_bed(shape_of(part), up, square=rule.bed_tolerance is not None)
        return within_printer(shape, shape_of(part), resting)

    notes = lazy(lambda: (*notes_for_printing(shape, rule), *several_objects(shape), *placed()[1]))
    return with_fields(assess(part, up[None], rule)[0], notes=notes), placed


def within_printer(given: Shape, printed: Shape, motion: Floats) -> tuple[Floats, list[Note]]:
    """Move a pose that no search chose onto its project's plate. Return any notes on it too."""
    notes = [RAISED] if is_sunk(given) and (motion[2, 2] < 1 or motion[2, 3]) else []
    plate = plate_under(given, None)
    if plate is None or holds(plate, moved(printed.resting_points, motion)):
        return motion, notes
    if len(loose_objects(given)) > 1:  # Some of a plate's objects may be parked beside the bed.
        return motion, notes
    placed = place_on(printed, motion[2, :3], plate, square=True, centred=False)
    return (motion, [*notes, _DOES_NOT_FIT]) if placed is None else (placed, notes)
