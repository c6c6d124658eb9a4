"""The command `setups` plans how to hold a part on a mill."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import ClassVar, Literal

from .._base.errors import InputError
from .._base.notes import Note
from .._base.types import VectorLike
from .._mesh.mesh import Mesh, shape_of
from .._milling.part.job import Groups
from .._milling.plan import plan_setups
from .._milling.results import Plan
from .._milling.stock.request import SWING, StockLike
from .._milling.tools.tool import Tool
from .._milling.visibility import GRAZING, GRAZING_RANGE
from . import values
from .file_notes import several_objects
from .flags import Flag, option
from .options import Answer, Facets, Options, chosen_facets, facets_option, facing_option

#: A second tool cannot be refused, since scripts may rely on the last one counting.
_LAST_TOOL = Note(
    "option-ignored",
    "only the last tool is used",
    option="tools",
    value="FILE",
    purpose="to offer several",
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SetupsOptions(Options):
    command: ClassVar = "setups"

    travel: float = option(
        360,
        Flag(
            "how far the rotary axis turns (default 360); 0 is a 3-axis machine",
            values.number(0, 360),
            "DEGREES",
        ),
    )
    stock: StockLike = option(
        None,
        Flag(
            "cut the part from a block or from round bar, such as 84x54x9 or d20x140, in setups "
            "that can be clamped and run; with no tool it takes a standard kit",
            values.stock,
            "auto|bar|SIZE",
        ),
    )
    tools: Iterable[Tool] | None = option(
        None,
        Flag(
            "a tool library: Fusion's .tools or .json, FreeCAD's .fctl, or a .csv table",
            values.tools,
            "FILE",
            over_http=False,
        ),
    )
    tool: Tool | None = option(
        None,
        Flag(
            "the end mill's diameter, how far it stands out, and the holder's diameter, in mm, "
            "such as 6x25x30 (default: a line)",
            values.tool,
            "DxLxH",
            if_repeated=_LAST_TOOL,
        ),
    )
    grip: float | None = option(
        None,
        Flag(
            "how much the jaws hold; from stock, each setup otherwise chooses its own",
            values.number(0),
            "MM",
        ),
    )
    hold: VectorLike | None = option(
        None,
        Flag(
            "the side that the first setup from stock holds, such as -z",
            values.direction,
            "DIRECTION",
        ),
    )
    swing: float = option(
        SWING,
        Flag(
            f"the widest stock that turns on the rotary (default {SWING:g})",
            values.number(0, above=True),
            "MM",
        ),
    )
    tilt: float | None = option(
        None,
        Flag(
            "plan for a 3+2 machine whose tool leans this far; it replaces --travel",
            values.number(0, 180),
            "DEGREES",
        ),
    )
    rotary: Literal["a", "b"] = option(
        "a",
        Flag(
            "a turns about x (default), b about y; the tool is along z",
            str.lower,
            choices=("a", "b"),
        ),
    )
    grazing: float = option(
        GRAZING,
        Flag(
            f"how far the tool's side may lean into a wall (default {GRAZING:g})",
            values.number(*GRAZING_RANGE),
            "DEGREES",
        ),
    )
    group: bool = option(
        False, Flag("cut each flat face from one direction, but for what the jaws hide")
    )
    skip: Facets = facets_option("facets not to cut")
    skip_facing: list[VectorLike] = facing_option("do not cut", "-z")
    groups: Groups = None
    method: Literal["cover", "greedy"] = "cover"

    @property
    def axes(self) -> int:
        if self.tilt is not None:
            return 5
        return 4 if self.travel else 3

    def check(self) -> None:
        super().check()
        if self.tool is not None and self.tools is not None:
            raise InputError("--tool: not allowed with --tools")
        if self.hold is not None and self.stock is None:
            raise InputError("--hold: it needs --stock")

    def answer(self, mesh: Mesh, *, is_written: bool) -> Answer:
        plan = plan_setups(
            mesh,
            travel=self.travel,
            tool=self.tool,
            tools=self.tools,
            stock=self.stock,
            grip=self.grip,
            hold=self.hold,
            swing=self.swing,
            tilt=self.tilt,
            groups="planar" if self.group else self.groups,
            skip=chosen_facets(mesh, self.skip, self.skip_facing, "skip"),
            rotary=self.rotary,
            grazing=self.grazing,
            method=self.method,
        )
        return self.answer_of(plan, *(several_objects(shape_of(mesh)) if is_written else ()))

    def answer_of(self, plan: Plan, *on_the_file: Note) -> Answer:
        notes = (*plan.notes, *on_the_file)
        added = {"rotary": self.rotary, "setup_count": len(plan.setups), "axes": self.axes}
        return Answer(plan, notes, added, tuple(setup.transform for setup in plan.setups))
