"""A `Tool` is a real cutter in its holder, such as an end mill or a drill."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any

from ..._base.checks import as_number
from ..._base.errors import InputError
from ..._base.notes import Note
from ..._base.stored import Stored

#: The tool is shrunk by 0.01 mm on each side, so one much thinner than this would vanish.
_THINNEST = 0.05
#: No machine has a tool of more mm than this, and squares of far more would overflow.
_LARGEST = 1e6
#: A point this blunt, in degrees, is a drill's. A sharper one is a chamfer mill's.
DRILL_ANGLE = 110
#: A common twist drill has a point of this many degrees.
TWIST_DRILL = 118


@dataclass(frozen=True, repr=False)
class Tool(Stored):
    """This is a cutter that stands `length` out of an endless holder. Sizes are in mm.

    Attributes:
        holder: Its diameter.
        corner_radius: 0 for a flat end, half of the diameter for a ball, and between for a
            bull-nose.
        flute: How far up from the tip it cuts. The shank starts there, unless there is a neck.
        shank: Its diameter, if that is not the cutter's.
        tip_angle: The whole angle of a point, in degrees. From 110 up it is a drill, and below
            that a chamfer mill.
        neck: How far up from the tip it is no wider than the cutter. The shank starts there.

    >>> wayup.Tool(6, 25, 30)
    Tool(diameter=6, length=25, holder=30)
    >>> wayup.Tool(2, 20, 25, corner_radius=1, flute=6, shank=4)
    Tool(diameter=2, length=20, holder=25, corner_radius=1, flute=6, shank=4)
    """

    diameter: float
    length: float
    holder: float
    corner_radius: float = 0
    flute: float | None = None
    shank: float | None = None
    tip_angle: float | None = None
    name: str = ""
    neck: float | None = None

    def __post_init__(self) -> None:
        diameter = as_number(self.diameter, "the tool's diameter", _THINNEST, _LARGEST)
        length = as_number(self.length, "the tool's length", _THINNEST, _LARGEST)
        holder = as_number(self.holder, "the holder's diameter", 0, _LARGEST)
        if holder < diameter:
            raise InputError(
                f"the holder, {self.holder} mm across, is narrower than the "
                f"{self.diameter} mm cutter"
            )
        as_number(self.corner_radius, "the tool's corner_radius", 0, diameter / 2)
        if self.flute is not None:
            as_number(self.flute, "the length of the tool's flute", _THINNEST, length)
        if self.neck is not None:
            as_number(self.neck, "the length of the tool's neck", self.flute or _THINNEST, length)
        if self.shank is not None:
            shank = as_number(self.shank, "the diameter of the tool's shank", _THINNEST, holder)
            if shank > diameter and shank_start(self) is None:
                raise InputError("a shank that is wider than the cutter needs the flute's length")
        if self.tip_angle is not None:
            as_number(self.tip_angle, "the tool's tip_angle (in degrees)", 1, 180)
            if self.corner_radius:
                raise InputError("a tool has a corner_radius or a tip_angle, and not both")
        if not isinstance(self.name, str):
            raise InputError(f"the tool's name must be text, not {self.name!r}")

    def __repr__(self) -> str:
        """Defaults are left out, since a ledger knows its options by this text."""
        given = [x.name for x in fields(self) if getattr(self, x.name) != x.default]
        return f"Tool({', '.join(f'{name}={getattr(self, name)!r}' for name in given)})"


class ToolLibrary(Stored, list[Tool]):
    """This is a list of tools, with `notes` on what their file held that was not used."""

    def __init__(self, tools: Iterable[Tool] = (), notes: tuple[Note, ...] = ()) -> None:
        super().__init__(tools)
        self.notes = notes

    def __reduce__(self) -> tuple[Any, ...]:
        return *super().__reduce__(), iter(self)


def shank_start(tool: Tool) -> float | None:
    """Return how far up from the tip the shank starts, if that is known."""
    return tool.neck or tool.flute


def kind_of(tool: Tool) -> str:
    """Return the kind of a tool, as a machinist calls it."""
    if tool.tip_angle is not None:
        return "drill" if tool.tip_angle >= DRILL_ANGLE else "chamfer mill"
    if not tool.corner_radius:
        return "flat end mill"
    return "ball end mill" if 2 * tool.corner_radius == tool.diameter else "bull-nose end mill"


def require_tool(tool: object, name: str = "tool") -> None:
    if not isinstance(tool, Tool):
        raise InputError(f"{name} must be a wayup.Tool(diameter, length, holder), not {tool!r}")
