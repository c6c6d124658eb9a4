"""These are the options of `prepare`. Most can be given for all the parts, or for some by name."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from ..._base.errors import InputError
from ..._mesh.mesh import shape_of
from ..._printing.orient.choice import OBJECTIVES
from ..._printing.rule import SupportRule
from .. import values
from ..flags import Flag, borrowed, option
from ..orient import OrientOptions
from ..printers import PrinterLike
from .parts import Part

SUMMARY = "pose and arrange models, as a project that is ready to slice"
MOST_COPIES = 1000
#: An error lists this many of the parts' names.
_NAMES_LISTED = 8


class Choice(NamedTuple):
    """The value is for the parts whose name matches, or with no name for all of them."""

    name: str | None
    value: Any

    def is_for(self, names: Collection[str]) -> bool:
        if self.name is None:
            return True
        pattern = ".*".join(map(re.escape, self.name.casefold().split("*")))
        return any(re.fullmatch(pattern, name.casefold()) for name in names)


def as_choices(value: object) -> list[Choice]:
    """Convert an argument of the function, which is one value or a mapping from names to values."""
    if isinstance(value, Mapping):
        return [Choice(str(name), own) for name, own in value.items()]
    return [] if value is None else [Choice(None, value)]


def _for_parts(text: str, parse: Callable[[str], Any], metavar: str) -> Any:
    def choice(given: str) -> Choice:
        name, is_named, value = given.rpartition("=")
        return Choice(name if is_named else None, parse(value.strip()))

    group = "for all parts, or with NAME= for one"
    return option([], Flag(text, choice, f"[NAME=]{metavar}", repeat="append", group=group))


def _objective(text: str) -> str:
    if text not in OBJECTIVES:
        raise InputError(f"expected one of {', '.join(OBJECTIVES)}, not {text!r}")
    return text


def _direction(text: str) -> Any:
    return _for_parts(text, values.direction, "DIRECTION")


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class PrepareOptions:
    printer: PrinterLike = borrowed(OrientOptions, "printer")
    process: str | None = option(
        None,
        Flag("with no printer, fdm (default) or resin", str, choices=("fdm", "resin")),
    )
    overhang_angle: float | None = option(
        None,
        Flag(
            "support facets that lean more than this from the VERTICAL (default: the printer's)",
            values.number(0, 90),
            "DEGREES",
        ),
    )
    bridge: float | None = borrowed(OrientOptions, "bridge")
    ledge: float | None = borrowed(OrientOptions, "ledge")
    rule: SupportRule | None = None
    unit: str | None = borrowed(OrientOptions, "unit")
    whole: bool = option(
        False, Flag("take each file as one part, though it has separate bodies", group="input")
    )

    copies: list[Choice] = _for_parts("how many to print; 0 leaves it out", values.count(0), "N")
    scale: list[Choice] = _for_parts(
        "a factor such as 0.5, or the longest side such as 80mm", values.scale, "SIZE"
    )
    up: list[Choice] = _direction("print it with this direction up; +z keeps it as loaded")
    objective: list[Choice] = _for_parts(", ".join(OBJECTIVES), _objective, "GOAL")
    pick: list[Choice] = _for_parts("take this alternative of orient", values.count(0), "N")
    keep_level: list[Choice] = _direction("keep this direction within the layers, for strength")
    upright: list[Choice] = _direction("its top: keep it within 60° of pointing up")
    front: list[Choice] = _direction("the side that is seen: it never faces down")
    protect_facing: list[Choice] = _direction("keep supports off the flat face that looks this way")
    off_bed_facing: list[Choice] = _direction("keep the flat face that looks this way off the bed")
    protect: list[Choice] = option([])
    off_bed: list[Choice] = option([])

    def _choices(self) -> Iterator[tuple[str, Choice]]:
        for own in fields(self):
            if isinstance(listed := getattr(self, own.name), list):
                yield from ((own.name, choice) for choice in listed)

    def for_part(self, names: Collection[str]) -> dict[str, Any]:
        """Return the values for a part that goes by these names. A named one beats one for all."""
        found: dict[str, Any] = {}
        for key, choice in sorted(self._choices(), key=lambda x: x[1].name is not None):
            if choice.is_for(names):
                is_list = key.endswith("_facing")
                found[key] = [*found.get(key, ()), choice.value] if is_list else choice.value
        return found

    def scale_for(self, part: Part, scale: values.Scale) -> values.Scale:
        """A file's parts must still fit together, so a length is that of the largest of them.

        That is so unless the length was given for this part by its own name.
        """
        own_name, *of_the_file = part.names
        is_own = any(x.is_for([own_name]) and not x.is_for(of_the_file) for x in self.scale)
        longest = shape_of(part.mesh).repaired.origin.longest_side if part.mesh else 0
        if scale.is_length and longest and not is_own:
            return values.Scale(scale.value / longest, is_length=False)
        return scale

    def require_known(self, names: list[list[str]]) -> None:
        """Refuse a name that no part goes by. Each part's own name is the first of its list."""
        for key, choice in self._choices():
            if not any(map(choice.is_for, names)):
                known = [own[0] for own in names]
                listed = ", ".join(known[:_NAMES_LISTED]) + ", …" * (len(known) > _NAMES_LISTED)
                raise InputError(f"{key}: no part is called {choice.name!r}; there are {listed}")
