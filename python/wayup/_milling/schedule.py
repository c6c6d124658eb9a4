"""Both planners hand over a schedule: setups and positions, with no frames or angles yet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import NamedTuple

from .._base.notes import Note
from .._base.types import Floats, Ints
from .rotary_arc import RotaryArc
from .tools.tool import Tool
from .tools.workpiece import Fragments


class Cut(NamedTuple):
    """This is what is cut at one indexed position."""

    direction: Floats
    facets: Ints
    area: float
    stick_out: float | None = None
    depth: float | None = None
    tools: Mapping[Tool, float] = MappingProxyType({})  #: This maps each tool to its stick-out.


class Clamping(NamedTuple):
    """This is one setup. `arc` is None on a 3+2 machine."""

    arc: RotaryArc | None
    held: Floats | None
    cuts: list[Cut]
    workholding: str | None = None
    jaws: float | None = None  #: This is the level of the top of the jaws, along `held`.


@dataclass(frozen=True)
class Schedule:
    clampings: list[Clamping]
    lower_bound: int
    poor_area: float
    left: Fragments
    #: This has, for a cause, the diameter or the length of a tool that would reach most of it.
    remedies: dict[str, float] = field(default_factory=dict)
    advice: Sequence[Note] = ()
