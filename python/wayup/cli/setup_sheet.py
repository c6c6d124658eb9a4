"""The row of `setups` as a sheet for a machinist: each setup, its stops, and then what is left."""

from __future__ import annotations

import math
import re
from collections import Counter
from collections.abc import Iterable

from .._base.blocks import Block, Section, Table
from .._base.types import Row
from .._base.wording import counted, number, place
from .._milling.tools.tool import Tool, kind_of

#: Less than this many mm² is not worth a line.
_WORTH_LISTING = 0.005
#: A hole is unfinished with more mm² left than this, which is the accuracy of the areas.
_UNFINISHED = 1
#: A plan that leaves over this fraction of the surface says that first, and claims no proof.
_MUCH_LEFT = 0.01
#: A direction is on an axis, or in a plane of two, to within this many degrees.
_ON_AXIS = 0.05
#: A drill makes a hole of its own diameter, to within this many mm.
_SAME_DIAMETER = 0.05

_HOLDINGS = {
    None: "hold its {} side",
    "stock": "hold the stock on the part's {} side",
    "vice": "hold its {} side in a vise",
    "soft jaws": "hold its {} side in soft jaws",
    "angle fixture": "hold it in an angle fixture",
}
_NO_STOCK = (
    "This plan starts from the finished part. For one that starts from a block, add --stock auto."
)


def setups(row: Row) -> list[Block]:
    lines: list[Block] = [headline(row)]
    if row["stock"]:
        lines.append(f"Stock: {' × '.join(map(_size, row['stock']))} mm")
    for index, setup in enumerate(row["setups"], 1):
        title = f"Setup {index}: {how_it_sits(setup, row)}"
        lines += ["", Section(title, [_stops(setup["stops"], row)])]
    notes = re.split(r"(?<=\.) ", row["note"])
    return [*lines, "", *_what_is_left(row), *notes, *([] if row["stock"] else [_NO_STOCK])]


def headline(row: Row) -> str:
    count, left = counted(len(row["setups"]), "setup"), sum(row["left_area"].values())
    total = left + sum(stop["area"] for setup in row["setups"] for stop in setup["stops"])
    if left > _MUCH_LEFT * total:
        return f"{left / total:.1%} of the surface is left uncut. The rest takes {count}."
    if row["optimal"]:
        return f"{count}; proven to be the fewest."
    return f"{count}; no plan has fewer than {row['lower_bound']}."


def how_it_sits(setup: Row, row: Row) -> str:
    held = _HOLDINGS[setup["holding"]].format(_way(setup["held"])) + "; " if setup["held"] else ""
    along_x, along_y, up = (_way(axis[:3]) for axis in setup["transform"][:3])
    along = (
        f"{along_y} along +Y" if (row["axes"], row["rotary"]) == (4, "b") else f"{along_x} along +X"
    )
    index = f" at {row['rotary'].upper()}0" * (row["axes"] == 4)
    return f"{held}the part's {along}, and its {up} up{index}"


def _way(vector: list[float]) -> str:
    """An axis, or the angle from the nearest one, as a sine bar is set."""
    order = sorted(range(3), key=lambda k: (-round(abs(vector[k]), 6), -k))
    first, second, third = ("+-"[vector[k] < 0] + "xyz"[k] for k in order)
    main, side, other = (abs(vector[k]) for k in order)
    lean, swing = (
        math.degrees(math.atan2(math.hypot(side, other), main)),
        math.degrees(math.atan2(other, side)),
    )
    if lean < _ON_AXIS:
        return first
    swung = f", swung {round(swing, 2):g}° to {third}" * (swing >= _ON_AXIS)
    return f"{first} (tipped {round(lean, 2):g}° to {second}{swung})"


def _stops(stops: list[Row], row: Row) -> Table:
    columns = {"Index": [index_of(x, row) for x in stops]} if row["axes"] > 3 else {}
    columns["Tool from"] = [_way(x["direction"]) for x in stops]
    names = len(columns)
    columns["Faces"] = [f"{x['face_count']:,}" for x in stops]
    columns["Area mm²"] = [number(x["area"]) for x in stops]
    if stops[0]["stick_out"] is not None:
        columns["Depth mm"] = [f"{x['depth']:.1f}" for x in stops]
        columns["Stick-out mm"] = [_stick_out(x["stick_out"]) for x in stops]
    rows = [tuple(columns), *zip(*columns.values(), strict=True)]
    return Table(rows, names, remarks={n: work_at(stop, row) for n, stop in enumerate(stops, 1)})


def work_at(stop: Row, row: Row) -> list[str]:
    """A stop's tools, and then its holes."""
    tools, visits, lines = [Tool(**fields) for fields in stop["tools"]], _visits(row), []
    if row["stock"] or len(_tools_of(row)) > 1:
        lines = [
            f"{_describe_tool(tool)}, stick-out {_stick_out(length)}"
            for tool, length in zip(tools, stop["stick_outs"], strict=True)
        ]
    return lines + _count_holes(
        _describe_hole(row["holes"][i])
        + ", with a tool of your own" * bool(row["stock"] and _lacks_tool(row["holes"][i], tools))
        + ", shared with another stop" * (visits[i] > 1)
        for i in stop["holes"]
    )


def index_of(stop: Row, row: Row) -> str:
    letter = row["rotary"].upper()
    if stop["tilt"] is None:
        return f"{letter}{_degrees(stop['angle'])}"
    return f"{letter}{_degrees(stop['tilt'])} C{_degrees(stop['angle'])}"


def _stick_out(length: float) -> str:
    return f"{length:.1f}" if length else "any"


def _tools_of(row: Row) -> set[Tool]:
    stops = (stop for setup in row["setups"] for stop in setup["stops"])
    return {Tool(**fields) for stop in stops for fields in stop["tools"]}


def _describe_tool(tool: Tool) -> str:
    kind = kind_of(tool)
    detail = {
        "bull-nose mill": f" R{_size(tool.corner_radius)}",
        "chamfer mill": f" {tool.tip_angle or 0:g}°",
    }
    return f"Ø{_size(tool.diameter)}{detail.get(kind, '')} {kind}" + f" ({tool.name})" * bool(
        tool.name
    )


def _lacks_tool(hole: Row, tools: list[Tool]) -> bool:
    """Whether no mill of these fits in the hole, and no drill is its size."""
    spare = [(hole["diameter"] - tool.diameter, tool.tip_angle is None) for tool in tools]
    return not any(
        room > _SAME_DIAMETER if is_mill else abs(room) <= _SAME_DIAMETER for room, is_mill in spare
    )


def _visits(row: Row) -> Counter[int]:
    """For each hole, the stops that cut some of it."""
    return Counter(i for setup in row["setups"] for stop in setup["stops"] for i in stop["holes"])


def _count_holes(descriptions: Iterable[str]) -> list[str]:
    return [f"{counted(count, 'hole')} {text}" for text, count in Counter(descriptions).items()]


def _describe_hole(hole: Row, fault: str = "NOT FINISHED") -> str:
    size = f"Ø{_size(hole['diameter'])}, {_size(hole['depth'])} deep"
    return f"{size}, {fault}" if hole["left_area"] > _UNFINISHED else size


def _what_is_left(row: Row) -> list[Block]:
    causes = [
        (
            cause.capitalize(),
            f"{number(area)} mm²",
            f"most near {place(row['left_at'][cause])}",
            _remedy(cause, row["remedies"].get(cause)),
        )
        for cause, area in row["left_area"].items()
        if area >= _WORTH_LISTING
    ]
    visits = _visits(row)
    holes = _count_holes(
        _describe_hole(hole, "NOT CUT")
        for i, hole in enumerate(row["holes"])
        if not visits[i] and hole["left_area"] > _UNFINISHED
    )
    left = Section("Left uncut:", [Table(causes, left=4, has_header=False), *holes])
    lines: list[Block] = [left if causes else "Left uncut: nothing"]
    if row["poor_area"] >= _WORTH_LISTING:
        lines.append(f"Flats cut at a slant, or far down a wall: {number(row['poor_area'])} mm²")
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
