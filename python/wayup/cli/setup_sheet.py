"""The row of `setups` as a sheet for a machinist: each set-up, its stops, and then what is left."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable

from .._base.types import Row
from .._base.wording import counted, direction, number
from .text import table

#: Less than this many mm² is not worth a line.
_WORTH_LISTING = 0.005
#: A hole is unfinished with more mm² left than this, which is the accuracy of the areas.
_UNFINISHED = 1


def setups(row: Row) -> list[str]:
    proof = (
        "proven to be the fewest"
        if row["optimal"]
        else f"no plan has fewer than {row['lower_bound']}"
    )
    lines = [f"{counted(len(row['setups']), 'set-up')}; {proof}."]
    for index, setup in enumerate(row["setups"], 1):
        lines += ["", f"Set-up {index}: {_how_it_sits(setup, row['rotary'])}"]
        lines += [f"  {line}" for line in _stops(setup["stops"], row)]
    return [*lines, "", *_what_is_left(row), row["note"]]


def _how_it_sits(setup: Row, rotary: str) -> str:
    held = f"hold its {direction(setup['held'])} side; " if setup["held"] else ""
    along_x, along_y, up = (direction(axis[:3]) for axis in setup["transform"][:3])
    is_tilted = setup["stops"][0]["tilt"] is not None
    along = f"{along_x} along +X" if rotary == "a" or is_tilted else f"{along_y} along +Y"
    return f"{held}the part's {along}, and its {up} up" + f" at {rotary.upper()}0" * (not is_tilted)


def _stops(stops: list[Row], row: Row) -> list[str]:
    letter = row["rotary"].upper()
    columns = {
        "Index": [
            f"{letter}{_degrees(x['angle'])}"
            if x["tilt"] is None
            else f"{letter}{_degrees(x['tilt'])} C{_degrees(x['angle'])}"
            for x in stops
        ],
        "Tool from": [direction(x["direction"]) for x in stops],
        "Faces": [f"{x['face_count']:,}" for x in stops],
        "Area mm²": [number(x["area"]) for x in stops],
    }
    if stops[0]["stick_out"] is not None:
        columns["Stick-out mm"] = [f"{x['stick_out']:.1f}" for x in stops]
    header, *lines = table([tuple(columns), *zip(*columns.values(), strict=True)], left=2)

    sheet, visits = [header], _visits(row)
    for line, stop in zip(lines, stops, strict=True):
        holes = (
            _describe_hole(row["holes"][i]) + ", shared with another stop" * (visits[i] > 1)
            for i in stop["holes"]
        )
        sheet += [line, *_count_holes(holes)]
    return sheet


def _visits(row: Row) -> Counter[int]:
    """For each hole, the stops that cut some of it."""
    return Counter(i for setup in row["setups"] for stop in setup["stops"] for i in stop["holes"])


def _count_holes(descriptions: Iterable[str]) -> list[str]:
    return [f"  {counted(count, 'hole')} {text}" for text, count in Counter(descriptions).items()]


def _describe_hole(hole: Row, fault: str = "NOT FINISHED") -> str:
    size = f"Ø{_size(hole['diameter'])}, {_size(hole['depth'])} deep"
    return f"{size}, {fault}" if hole["left_area"] > _UNFINISHED else size


def _what_is_left(row: Row) -> list[str]:
    causes = [
        (cause.capitalize(), f"{number(area)} mm²", _remedy(cause, row["remedies"].get(cause)))
        for cause, area in row["left_area"].items()
        if area >= _WORTH_LISTING
    ]
    lines = (
        ["Left uncut:", *(f"  {x}" for x in table(causes, left=3))]
        if causes
        else ["Left uncut: nothing"]
    )
    visits = _visits(row)
    lines += _count_holes(
        _describe_hole(hole, "NOT CUT")
        for i, hole in enumerate(row["holes"])
        if not visits[i] and hole["left_area"] > _UNFINISHED
    )
    if row["poor_area"] >= _WORTH_LISTING:
        lines.append(f"Flats cut at a slant, or far down a wall: {number(row['poor_area'])} mm²")
    return lines


def _remedy(cause: str, size: float | None) -> str:
    if size is None:
        return "sharp, so no cutter reaches it all" if cause == "inside corners" else ""
    tool = f"a stick-out of {size:g} mm" if cause == "too deep" else f"a {size:g} mm cutter"
    return f"{tool} would reach most of it"


def _degrees(angle: float) -> str:
    return f"{round(angle, 3) + 0.0:g}"


def _size(length: float) -> str:
    return f"{round(length, 2):g}"
