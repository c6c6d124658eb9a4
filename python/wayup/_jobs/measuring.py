"""These commands measure a part: `info`, `width`, `supports`, `heuristics` and `section`."""

from __future__ import annotations

from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from .._base.checks import as_direction
from .._base.errors import InputError
from .._base.result import Result
from .._base.types import Bools, Floats, VectorLike
from .._geometry.rotations import resting, rotation_to_z
from .._geometry.spanning_segments import spanning_segments
from .._geometry.width import width
from .._mesh.info import info
from .._mesh.mesh import Mesh, shape_of
from .._mesh.units import unit_notes
from .._printing.heuristics import heuristics
from .._printing.supports import supports
from . import values
from .check import within_printer
from .file_notes import several_objects
from .flags import Flag, option
from .options import Answer, Options, RuleOptions, up_option

#: Volumes are compared to this many decimals, so that noise does not choose between equal sides.
_VOLUME_DIGITS = 6


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class InfoOptions(Options):
    command: ClassVar = "info"

    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        return Answer(info(mesh), tuple(unit_notes(shape_of(mesh))))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class WidthOptions(Options):
    command: ClassVar = "width"

    layer_height: float | None = option(
        None, Flag("count the layers too", values.number(0, above=True), "MM")
    )
    method: Literal["walk", "sweep"] = option(
        "walk", Flag("both give the same answer; walk is faster", str, choices=("walk", "sweep"))
    )

    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        result, shape = width(mesh, method=self.method), shape_of(mesh)
        added = {"layers": result.layers(self.layer_height)} if self.layer_height else {}
        if not is_written:
            return Answer(result, tuple(unit_notes(shape)), added)
        up = result.directions[np.argmax(result.directions[:, 2])]
        if len(mesh.faces):  # Either side may go down, so the one that needs less support does.
            up = min(up, -up, key=lambda side: round(supports(mesh, side).volume, _VOLUME_DIGITS))
        motion, notes = within_printer(shape, shape, resting(mesh.vertices, rotation_to_z(up)))
        return Answer(
            result, (*unit_notes(shape), *several_objects(shape), *notes), added, (motion,)
        )


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SupportsOptions(RuleOptions):
    command: ClassVar = "supports"

    up: VectorLike = up_option()
    method: Literal["exact", "rays"] = option(
        "exact",
        Flag("clip polygons (default), or estimate by rays", str, choices=("exact", "rays")),
    )
    rounds: int | None = None

    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        rule = self.support_rule
        result = supports(mesh, self.up, rule=rule, method=self.method, rounds=self.rounds)
        notes = tuple(unit_notes(shape_of(mesh), is_printed=True))
        return Answer(result, notes, {"up": as_direction(self.up, "up").tolist()})


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class HeuristicsOptions(Options):
    command: ClassVar = "heuristics"

    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        return Answer(heuristics(mesh), tuple(unit_notes(shape_of(mesh), is_printed=True)))


@dataclass(frozen=True, eq=False, repr=False)
class Sections(Result):
    """This says which of the `planes` cut the part."""

    planes: Floats
    intersects: Bools


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SectionOptions(Options):
    command: ClassVar = "section"

    #: Each item has some planes, and the file that they came from, if any.
    planes: list[tuple[Floats, str | None]] | None = option(
        None,
        Flag(
            "the plane ax + by + cz + d = 0; may be repeated",
            values.plane,
            "A,B,C,D",
            repeat="append",
            name="plane",
        ),
        Flag(
            "a table with a plane on each row",
            values.plane_file,
            "FILE",
            repeat="append",
            over_http=False,
        ),
    )

    @property
    def all_planes(self) -> Floats:
        return np.vstack([planes for planes, _ in self.planes or ()])

    @property
    def files_read(self) -> list[str]:
        return [path for _, path in self.planes or () if path]

    def check(self) -> None:
        super().check()
        if not self.planes:
            raise InputError("give --plane a,b,c,d or --planes FILE")

    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        planes = self.all_planes
        result = Sections(planes, np.asarray(spanning_segments(mesh).intersects(planes)))
        return Answer(result, tuple(unit_notes(shape_of(mesh))))
