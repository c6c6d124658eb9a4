"""Both planners hand over a schedule: setups and positions, with no frames or angles yet."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from types import MappingProxyType
from typing import NamedTuple

from .._base.lazy import Lazy
from .._base.notes import Note
from .._base.types import Floats, Ints
from .._mesh.mesh import Mesh
from .rotary_arc import RotaryArc
from .tools.tool import Tool
from .tools.workpiece import Fragments


class Step(NamedTuple):
    """This is what one tool does at one indexed position, in a plan from stock."""

    kind: str
    tool: Tool
    facets: Ints
    depth: float
    stick_out: float


class Staging(NamedTuple):
    """This is how a setup from stock stands in the machine, and what it does to the stock.

    Attributes:
        lengthwise: The part's direction that runs along the jaws.
        zero: The work zero, which `touch_off` puts into words.
        solids: The meshes of the fixture and of the stock, by their names in a `Setup`.
    """

    holding: str
    mount: str
    grip: float
    clamp: Floats
    lengthwise: Floats
    tailstock: bool
    saw_after: bool
    deflection: float
    removed: float
    zero: Floats
    touch_off: str
    solids: dict[str, Lazy[Mesh | None]]


class Cut(NamedTuple):
    """This is what is cut at one indexed position."""

    direction: Floats
    facets: Ints
    area: float
    stick_out: float | None = None
    depth: float | None = None
    tools: Mapping[Tool, float] = MappingProxyType({})  #: This maps each tool to its stick-out.
    steps: Sequence[Step] = ()


class Clamping(NamedTuple):
    """This is one setup. `arc` is None on a 3+2 machine."""

    arc: RotaryArc | None
    held: Floats | None
    cuts: list[Cut]
    jaws: float | None = None  #: This is the level of the top of the jaws, along `held`.
    staging: Staging | None = None


@dataclass(frozen=True)
class Schedule:
    clampings: list[Clamping]
    lower_bound: int
    poor_area: float
    left: Fragments
    #: This has, for a cause, the diameter or the length of a tool that would reach most of it.
    remedies: dict[str, float] = field(default_factory=dict)
    advice: Sequence[Note] = ()
    #: From stock, these are the sides of the raw stock, its shape, and whether the replay passed.
    stock: tuple[float, ...] | None = None
    stock_shape: str | None = None
    runnable: bool | None = None
    #: This many mm² need no cut, since they lie on the stock's surface or are parted off.
    needless_area: float = 0
