"""This words a plan as a sheet for a machinist: each setup, its cuts, and then what is left."""

from __future__ import annotations

import math
from collections import Counter
from collections.abc import Iterable

from .._base.blocks import Block, Section, Table
from .._base.types import Floats
from .._base.wording import counted, number, place
from .._jobs.options import Answer
from .._jobs.setups import SetupsOptions
from .._milling.results import Hole, Operation, Plan, Setup, Stop, depth_of_jaws
from .._milling.tools.drills import nearest_drill
from .._milling.tools.tool import Tool, kind_of
from .messages import ON_THE_SHEET

#: An area of fewer mm² than this is not worth a line.
_WORTH_LISTING = 0.005
#: A hole is unfinished with more mm² left than this, which is the accuracy of the areas.
_UNFINISHED = 1
#: A direction is on an axis, or in a plane of two, to within this many degrees.
_ON_AXIS = 0.05

#: A depth may have been rounded up by this many mm.
_NOISE = 0.1

_WORKHOLDING = {
    None: "hold its {} side",
    "stock": "hold the stock on the part's {} side",
    "chuck": "hold its {} end in a chuck",
    "vice": "hold its {} side in a vise",
    "soft jaws": "hold its {} side in soft jaws",
    "angle fixture": "hold its {} side in an angle fixture",
}
_MOUNTS = {"rotary": "on the rotary, ", "tilting": "on the tilting table, "}
_IN_THE_HEADLINE = ("unholdable", "left-uncut")
_NO_STOCK = (
    "This plan starts from the finished part. For one that starts from a block, add --stock auto."
)


def setups(answer: Answer, options: SetupsOptions) -> list[Block]:
    plan: Plan = answer.result
    lines: list[Block] = [headline(plan)]
    if plan.stock:
        lines.append(f"Stock: {_describe_stock(plan.stock, plan.stock_shape)}")
    for index, setup in enumerate(plan.setups, 1):
        title = f"Setup {index}: {how_it_sits(setup, options)}"
        body: list[Block] = [
            *how_it_is_held(plan, index - 1),
            _positions(setup, plan, options),
            *afterwards(setup),
        ]
        lines += ["", Section(title, body)]
    notes = [x for x in plan.notes if x.code in ON_THE_SHEET and x.code not in _IN_THE_HEADLINE]
    return [*lines, "", *_what_is_left(plan), *notes, *([] if plan.stock else [_NO_STOCK])]


def headline(plan: Plan) -> str:
    count = counted(len(plan.setups), "setup")
    fault, uncut = (next((x for x in plan.notes if x.code == c), "") for c in _IN_THE_HEADLINE)
    if fault:
        return f"{fault} {uncut}".strip()
    if uncut:
        return f"{uncut} The rest takes {count}."
    if plan.optimal:
        return f"{count}; proven to be the fewest."
    return f"{count}; no plan has fewer than {plan.lower_bound}."


def how_it_sits(setup: Setup, options: SetupsOptions) -> str:
    along_x, along_y, up = map(_way, setup.transform[:3, :3])
    has_rotary = options.axes == 4 and setup.mount != "table"
    along = f"{along_y} along +Y" if has_rotary and options.rotary == "b" else f"{along_x} along +X"
    sits = f"the part's {along}, and its {up} up"
    if has_rotary:
        sits += f" at {options.rotary.upper()}0"
    if setup.held is None:
        return sits
    holding = _WORKHOLDING[setup.holding].format(_way(setup.held))
    return f"{_MOUNTS.get(setup.mount or '', '')}{holding}; {sits}"


def how_it_is_held(plan: Plan, number: int) -> list[str]:
    """Say where the jaws close and how deep, and where the work zero is. Setups count from 0."""
    setup = plan.setups[number]
    if setup.grip is None or setup.clamp is None:
        return []
    line = _way(setup.clamp * math.copysign(1, max(setup.clamp, key=abs))).removeprefix("+")
    where = "round it" if setup.holding == "chuck" else f"along the part's {line}"
    jaws = f"The jaws close {where}, and hold {_size(setup.grip)} mm."
    tailstock = " A tailstock supports the far end, so centre-drill that first." * bool(
        setup.tailstock
    )
    milled = (x.depth for x in setup.stops[0].operations if x.tool.tip_angle is None)
    if (top := depth_of_jaws(plan, number)) is not None and max(milled, default=0) > top + _NOISE:
        jaws += f" Their top is {_size(top)} deep, so the deeper cuts must keep clear of them."
    return [jaws + tailstock, f"The work zero is {vars(setup)['_touch_off']}."]


def afterwards(setup: Setup) -> list[str]:
    stubs = "both stubs" if setup.tailstock else "the stub"
    return [f"Then saw off {stubs}."] if setup.saw_after else []


def _describe_stock(sides: tuple[float, ...], shape: str | None) -> str:
    if shape != "bar":
        return f"{' × '.join(map(_size, sides))} mm"
    diameter = sorted(sides)[1]
    return f"Ø{_size(diameter)} round bar, {_size(sum(sides) - 2 * diameter)} mm long"


def _way(direction: Floats) -> str:
    """Name an axis, or the angle from the nearest one, as a sine bar is set."""
    vector = direction.tolist()
    order = sorted(range(3), key=lambda k: (-round(abs(vector[k]), 6), -k))
    first, second, third = ("+-"[vector[k] < 0] + "xyz"[k] for k in order)
    main, side, other = (abs(vector[k]) for k in order)
    lean, swing = (
        math.degrees(math.atan2(math.hypot(side, other), main)),
        math.degrees(math.atan2(other, side)),
    )
    if lean < _ON_AXIS:
        return first
    swung = f", swung {round(swing, 2):g}° to {third}" if swing >= _ON_AXIS else ""
    return f"{first} (tipped {round(lean, 2):g}° to {second}{swung})"


def _positions(setup: Setup, plan: Plan, options: SetupsOptions) -> Table:
    """Return a table with a row for each indexed position."""
    stops, is_indexed = setup.stops, options.axes > 3 and setup.mount != "table"
    columns = {"Index": [index_of(x, options) for x in stops]} if is_indexed else {}
    columns["Tool from"] = [_way(x.direction) for x in stops]
    names = len(columns)
    columns["Faces"] = [f"{x.face_count:,}" for x in stops]
    columns["Area mm²"] = [number(x.area) for x in stops]
    if stops[0].stick_out is not None:
        columns["Depth mm"] = [f"{x.depth:.1f}" for x in stops]
        columns["Stick-out mm"] = [_stick_out(x.stick_out) for x in stops]
    rows = [tuple(columns), *zip(*columns.values(), strict=True)]
    return Table(rows, names, remarks={n: work_at(stop, plan) for n, stop in enumerate(stops, 1)})


def work_at(stop: Stop, plan: Plan) -> list[str]:
    """Return the lines for an indexed position's operations or tools, and then for its holes."""
    visits, lines, holes = (
        _visits(plan),
        _operations(stop),
        [],
    )
    if not lines and len({tool for x in _all_positions(plan) for tool in x.tools}) > 1:
        lines = [
            f"{_describe_tool(tool)}, stick-out {_stick_out(length)}"
            for tool, length in zip(stop.tools, stop.stick_outs, strict=True)
        ]
    for i in stop.holes:
        holes.append(_describe_hole(plan.holes[i]))
        if visits[i] > 1:
            holes[-1] += ", shared with another position"
    return lines + _count_holes(holes)


def _operations(stop: Stop) -> list[str]:
    """An end mill that roughs and then finishes, to one depth, takes one line."""
    lines = [_describe_operation(x, stop) for x in stop.operations]
    if len(lines) > 1 and lines[0].partition(":")[2] == lines[1].partition(":")[2]:
        return [f"Rough and {lines[1][0].lower()}{lines[1][1:]}", *lines[2:]]
    return lines


def _describe_operation(operation: Operation, stop: Stop) -> str:
    kind, tool = operation.kind, operation.tool
    what = f" {counted(len(operation.holes), 'hole')}" if kind in ("drill", "countersink") else ""
    described = _describe_tool(tool)
    if kind == "countersink":
        described = f"Ø{_size(tool.diameter)} {tool.tip_angle:g}° countersink"
    elif kind == "drill" and not tool.name:
        standard = nearest_drill(tool.diameter)
        described += "" if standard == f"{_size(tool.diameter)} mm" else f" (nearest: {standard})"
    own = "" if tool in stop.tools else " of your own"
    depth = f", to {operation.depth:g} deep" if operation.depth else ""
    return (
        f"{kind.capitalize()}{what}: {described}{own}{depth}, stick-out {operation.stick_out:.1f}"
    )


def index_of(stop: Stop, options: SetupsOptions) -> str:
    letter = options.rotary.upper()
    if stop.tilt is None:
        return f"{letter}{_degrees(stop.angle)}"
    # Tilting about Y brings +X under the spindle, and tilting about X brings -Y there.
    turn = (stop.angle + 90) % 360 if letter == "A" and stop.tilt else stop.angle
    return f"{letter}{_degrees(stop.tilt)} C{_degrees(turn)}"


def _stick_out(length: float | None) -> str:
    return f"{length:.1f}" if length else "any"


def _all_positions(plan: Plan) -> list[Stop]:
    return [stop for setup in plan.setups for stop in setup.stops]


def _describe_tool(tool: Tool) -> str:
    kind = kind_of(tool)
    detail = {
        "bull-nose end mill": f" R{_size(tool.corner_radius)}",
        "chamfer mill": f" {tool.tip_angle or 0:g}°",
    }
    described = f"Ø{_size(tool.diameter)}{detail.get(kind, '')} {kind}"
    return f"{described} ({tool.name})" if tool.name else described


def _visits(plan: Plan) -> Counter[int]:
    """Count, for each hole, the indexed positions that cut some of it."""
    return Counter(i for stop in _all_positions(plan) for i in stop.holes)


def _count_holes(descriptions: Iterable[str]) -> list[str]:
    return [f"{counted(count, 'hole')} {text}" for text, count in Counter(descriptions).items()]


def _describe_hole(hole: Hole, fault: str = "NOT FINISHED") -> str:
    size = f"Ø{_size(hole.diameter)}, {_size(hole.depth)} deep"
    return f"{size}, {fault}" if hole.left_area > _UNFINISHED else size


def _what_is_left(plan: Plan) -> list[Block]:
    causes = [
        (
            cause.capitalize(),
            f"{number(area)} mm²",
            f"most near {place(plan.left_at[cause])}",
            _remedy(cause, plan.remedies.get(cause)),
        )
        for cause, area in plan.left_area.items()
        if area >= _WORTH_LISTING
    ]
    visits = _visits(plan)
    holes = _count_holes(
        _describe_hole(hole, "NOT CUT")
        for i, hole in enumerate(plan.holes)
        if not visits[i] and hole.left_area > _UNFINISHED
    )
    left = Section("Left uncut:", [Table(causes, left=4, has_header=False), *holes])
    proviso = (
        ", once you add the tools below" if any(x.code == "no-tool" for x in plan.notes) else ""
    )
    unless = ", if it could be run" if plan.runnable is False else ""
    lines: list[Block] = [left if causes else f"Left uncut{unless}: nothing{proviso}"]
    if plan.poor_area >= _WORTH_LISTING:
        lines.append(f"Flats cut at a slant, or far down a wall: {number(plan.poor_area)} mm²")
    return lines


def _remedy(cause: str, size: float | None) -> str:
    if size is None:
        return "no flat cutter reaches it all" if cause == "inside corners" else ""
    tool = f"a stick-out of {size:g} mm" if cause == "too deep" else f"a {size:g} mm cutter"
    return f"{tool} would reach most of it"


def _degrees(angle: float) -> str:
    return f"{round(angle, 3) + 0.0:g}"


def _size(length: float) -> str:
    return f"{round(length, 2):g}"
