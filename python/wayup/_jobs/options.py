"""These are the options that several commands take, and the form of a command's answer."""

from __future__ import annotations

import os
from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from typing import Any, ClassVar, TypeVar

import numpy as np

from .. import io
from .._base.checks import as_direction, as_facets
from .._base.errors import InputError
from .._base.notes import Note
from .._base.types import FacetsLike, Floats, Ints, Row, VectorLike
from .._geometry.flat_faces import facing
from .._mesh.mesh import Mesh, shape_of
from .._printing.rule import FDM, RULES, SupportRule, require_rule
from .._project.printer import Printer, path_of, project_in
from .._project.project import project_of
from . import values
from .flags import Flag, option
from .printers import PrinterLike, as_printer

_Self = TypeVar("_Self", bound="Options")
_Printing = TypeVar("_Printing", bound="PrintOptions")

#: This equals FDM. As a function's default, it tells that the caller chose no rule.
USUAL_RULE = replace(FDM)


class _NotGiven(str):
    """This is a default that can be told from the same word given as a flag."""

    __slots__ = ()


def given_rule(rule: SupportRule) -> SupportRule | None:
    require_rule(rule)
    return None if rule is USUAL_RULE else rule


@dataclass(frozen=True, eq=False, repr=False)
class Answer:
    """This is what a command found for one part.

    Attributes:
        added: The fields that its row has besides those of the result.
        motions: The poses in which to write the part, with one file for each.
    """

    result: Any
    notes: tuple[Note, ...]
    added: Row = field(default_factory=dict)
    motions: tuple[Floats, ...] = ()


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Options(ABC):
    """Every command takes these. A field with no flag is set only from Python.

    Options get no generated `__eq__` or `__repr__`, since making those slows every start.
    """

    command: ClassVar[str]

    unit: str | None = option(
        None,
        Flag(
            "of files that state none: mm (default), cm, m, um, in or ft",
            str,
            "UNIT",
            choices=tuple(io.MILLIMETRES),
            group="input",
        ),
    )
    scale: values.Scale | None = option(
        None,
        Flag(
            "a factor such as 0.5, or the longest side such as 80mm",
            values.scale,
            "SIZE",
            group="input",
        ),
    )
    split: bool = option(
        False, Flag("treat each object, solid or separate body as a part", group="input")
    )
    #: A command that can do these gives them flags.
    each: bool = False
    together: bool = False
    #: These are notes on the options themselves, which every row then has.
    notes: tuple[Note, ...] = ()

    @property
    def is_split(self) -> bool:
        return self.split or self.each

    @property
    def files_read(self) -> list[str]:
        """These files were read for the options, so no output may replace them."""
        return []

    def check(self) -> None:
        """Raise InputError for flags that do not go together."""
        if self.each and self.split:
            raise InputError(
                "--each writes one file, and --split one for each part; give one of them"
            )
        if self.together and self.is_split:
            raise InputError("--together makes one part, so it takes no --each or --split")

    def for_file(self: _Self, mesh: Mesh) -> _Self:
        """Return the options, with what was left open taken from a mesh's own project."""
        return self

    @abstractmethod
    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        """Do the command's work on one part. Its motions are needed only if it `is_written`."""


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RuleOptions(Options):
    """These say what needs support. Python gives a `rule` in their place."""

    process: str = option(
        _NotGiven("fdm"),
        Flag(
            "fdm: on the bed (default); resin (SLA): on supports, and the default for a resin "
            "project; strict: on supports, with one "
            "under every facet that faces down",
            str,
            choices=tuple(RULES),
        ),
    )
    overhang_angle: float | None = option(
        None,
        Flag(
            "support facets that lean more than this from the VERTICAL, as in Cura (default 45). "
            "PrusaSlicer and OrcaSlicer measure from the horizontal: use 90 minus theirs",
            values.number(0, 90),
            "DEGREES",
        ),
    )
    rule: SupportRule | None = None

    @property
    def support_rule(self) -> SupportRule:
        rule = RULES[self.process] if self.rule is None else self.rule
        given = {name: vars(self).get(name) for name in ("overhang_angle", "bridge", "ledge")}
        changes: Row = {name: value for name, value in given.items() if value is not None}
        return replace(rule, **changes) if changes else rule


def printer_option() -> Any:
    text = "a project that your slicer saved, or a PrusaSlicer .ini: its bed and its settings apply"
    return option(None, Flag(text, values.printer, "FILE", over_http=False))


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PrintOptions(RuleOptions):
    """The commands that say whether a pose prints take these."""

    bridge: float | None = option(
        None,
        Flag(
            f"the longest span that the printer bridges (default {FDM.bridge:g})",
            values.number(0),
            "MM",
        ),
    )
    ledge: float | None = option(
        None,
        Flag(
            f"how far it builds out from a wall without supports (default {FDM.ledge:g})",
            values.number(0),
            "MM",
        ),
    )
    together: bool = option(
        False,
        Flag(
            "the files are one part, such as one STL for each colour: rotate them all alike",
            over_http=False,
        ),
    )

    printer: PrinterLike = printer_option()

    @property
    def own_printer(self) -> Printer | None:
        """This is the printer that was given, once `for_file` has read it."""
        return as_printer(self.printer)

    @property
    def files_read(self) -> list[str]:
        path = path_of(self.printer) if isinstance(self.printer, Printer) else self.printer
        return [os.fspath(path)] if isinstance(path, str | os.PathLike) and path else []

    def for_file(self: _Printing, mesh: Mesh) -> _Printing:
        """A project gives only its process. A printer that was named gives its angle too."""
        printer, changes = self.own_printer, dict[str, Any]()
        project = project_in(printer) if printer else project_of(shape_of(mesh).repaired.origin)
        if self.rule is None and isinstance(self.process, _NotGiven) and project.is_resin:
            changes["process"] = "resin"
        if printer and self.rule is None and self.overhang_angle is None and self.process == "fdm":
            changes["overhang_angle"] = printer.overhang_angle
        return replace(self, printer=printer, **changes) if printer or changes else self


def up_option() -> Any:
    text = "the direction that points up, such as 1,2,3 or -y (default +z)"
    return option([0, 0, 1], Flag(text, values.direction, "DIRECTION"))


#: Facets come from Python as numbers, and from text as ranges.
Facets = FacetsLike | list[values.FacetRange] | None


def facets_option(which: str) -> Any:
    text = f"{which}, counted from 0, such as 3,10-19"
    return option([], Flag(text, values.facet_ranges, "FACETS", repeat="extend"))


def facing_option(verb: str, example: str) -> Any:
    text = f"{verb} the outermost flat face that looks this way, such as {example}"
    return option([], Flag(text, values.direction, "DIRECTION", repeat="append"))


def chosen_facets(mesh: Mesh, facets: Facets, directions: list[VectorLike], name: str) -> Ints:
    """Return the facets that were given by number, and the flat faces given by direction."""
    count, listed = len(mesh.faces), []
    if isinstance(facets, list) and all(isinstance(x, values.FacetRange) for x in facets):
        for first, last in np.reshape(facets, (-1, 2)).tolist():
            as_facets(last, count, name)
            listed.append(np.arange(first, last + 1))
    elif facets is not None:
        listed.append(as_facets(facets, count, name))
    listed += [facing(shape_of(mesh), as_direction(direction, name)) for direction in directions]
    return np.concatenate([np.empty(0, dtype=np.int64), *listed])
