"""A result's row as lines for a person to read."""

from __future__ import annotations

from collections.abc import Sequence

from .._base.types import Row
from .._printing.least_overhang import AREA_ACCURACY

_FIGURES = {
    "volume": "Support volume (mm³)",
    "contact_area": "Contact area (mm²)",
    "overhang_area": "  overhang",
    "front_area": "  under supports",
    "wall_area": "Walls brushed (mm²)",
    "bed_area": "Area on the bed (mm²)",
    "height": "Height (mm)",
}
_LISTED = 12
#: Figures from here up get an exponent, and those from here down are rounding noise.
_HUGE, _NOISE = 1e12, 1e-9
#: A unit vector with a coordinate over this is an axis, to the six decimals that are shown.
_AXIS = 1 - 1e-10


def number(value: float) -> str:
    """About four significant digits, and never an exponent at the sizes of real parts."""
    size = abs(value)
    if size >= _HUGE or size < 0.1:
        return f"{value + 0.0:.3g}" if size > _NOISE else "0"
    return f"{value:,.{0 if size >= 1000 else 1 if size >= 100 else 2}f}"


def direction(vector: Sequence[float]) -> str:
    for axis, value in zip("xyz", vector, strict=True):
        if abs(value) > _AXIS:
            return f"{'+' if value > 0 else '-'}{axis}"
    return ",".join(f"{round(value, 6) + 0.0:g}" for value in vector)


def table(rows: Sequence[Sequence[str]], left: int = 1) -> list[str]:
    """The first `left` columns are set to the left, and the rest to the right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join(
            cell.ljust(width) if i < left else cell.rjust(width)
            for i, (cell, width) in enumerate(zip(row, widths, strict=True))
        ).rstrip()
        for row in rows
    ]


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def _abridged(lines: list[str]) -> list[str]:
    more = len(lines) - _LISTED
    return lines if more <= 1 else [*lines[:_LISTED], f"and {more:,} more; --json lists them all"]


def info(row: Row) -> list[str]:
    volume = (
        "none: not a closed surface" if row["volume"] is None else f"{number(row['volume'])} mm³"
    )
    rows = [
        ("Size", " × ".join(map(number, row["extents"])) + " mm"),
        *((name.title(), f"{row[name]:,}") for name in ("facets", "vertices", "shells")),
        ("Area", f"{number(row['area'])} mm²"),
        ("Volume", volume),
        ("Repairs", "; ".join(row["repairs"]) or "none"),
    ]
    return table(rows, left=2)


def supports(row: Row) -> list[str]:
    return table(
        [
            ("Up", direction(row["up"])),
            *((label, number(row[key])) for key, label in _FIGURES.items()),
        ]
    )


def orient(row: Row) -> list[str]:
    up = direction(row["up"])
    lines = [
        "Print it as loaded."
        if row["up"] == [0, 0, 1]
        else f"Print it with its {up} direction up.",
        "",
    ]
    figures = [
        (label, number(row["original"][key]), number(row["supports"][key]))
        for key, label in _FIGURES.items()
    ]
    lines += table([("", "As loaded", "Best"), *figures])
    if row["lower_bound"] is not None and row["cost"] > 0:
        bound, cost = row["lower_bound"], row["cost"]
        what, unit = ("height", "mm") if row["objective"] == "height" else ("contact area", "mm²")
        verdict = " This pose is optimal." if cost <= bound * (1 + AREA_ACCURACY) else ""
        lines += ["", f"Proven: no pose has less {what} than {number(bound)} {unit}.{verdict}"]
    if row["alternatives"]:
        keys = ("volume", "contact_area", "bed_area", "height")
        others = [
            (direction(pose["up"]), *(number(pose["supports"][key]) for key in keys))
            for pose in row["alternatives"]
        ]
        lines += [
            "",
            *table(
                [("Next best, up", "Support mm³", "Contact mm²", "Bed mm²", "Height mm"), *others]
            ),
        ]
    return lines


def width(row: Row) -> list[str]:
    lines = [
        f"Width {row['value']:.10g} mm"
        + (f", {_count(row['layers'], 'layer')}" if "layers" in row else "")
    ]
    if row["infinite_directions"]:
        return [
            *lines,
            f"Infinitely many directions attain it, such as {direction(row['directions'][0])}",
        ]
    pairs = zip(row["directions"], row["witnesses"], strict=True)
    return lines + _abridged(
        [f"Along {direction(axis)} ({witness['kind']})" for axis, witness in pairs]
    )


def heuristics(row: Row) -> list[str]:
    rows = [
        (
            entry["name"] + " (best found)" * (not entry["complete"]),
            direction(entry["up"]) if entry["up"] else "mean of 15",
            number(entry["contact_area"]),
            "-" if entry["ratio"] is None else f"{entry['ratio']:.2f}",
        )
        for entry in row["rows"]
    ]
    bound = (
        f"Ratios are to the least back area, {number(row['lower_bound'])} mm², a bound on contact."
    )
    return [*table([("Heuristic", "Up", "Contact mm²", "Ratio"), *rows], left=2), "", bound]


def section(row: Row) -> list[str]:
    planes = [
        f"{'cuts  ' if hit else 'misses'}  {','.join(f'{x:g}' for x in plane)}"
        for plane, hit in zip(row["planes"], row["intersects"], strict=True)
    ]
    return [f"Cut by {sum(row['intersects']):,} of {_count(len(planes), 'plane')}", *planes]


def setups(row: Row) -> list[str]:
    proof = (
        "proven to be the fewest"
        if row["optimal"]
        else f"no plan has fewer than {row['lower_bound']}"
    )
    lines = [f"{_count(len(row['setups']), 'set-up')}; {proof}."]
    letter = row["rotary"].upper()
    for index, setup in enumerate(row["setups"], 1):
        machine, first = "X" if letter == "A" else "Y", setup["stops"][0]["direction"]
        held = f"the part's {direction(setup['axis'])} along +{machine}"
        lines += ["", f"Set-up {index}: {held}, and its {direction(first)} up at {letter}0"]
        stops = [
            (
                f"{letter}{round(stop['angle'], 4):.7g}",
                direction(stop["direction"]),
                f"{len(stop['facets']):,}",
                number(stop["area"]),
            )
            for stop in setup["stops"]
        ]
        lines += [
            f"  {line}"
            for line in table([("Index", "Tool from", "Facets", "Area mm²"), *stops], left=2)
        ]
    unreachable = (
        f"{_count(len(row['unreachable']), 'facet')}, {number(row['unreachable_area'])} mm²"
    )
    return [
        *lines,
        "",
        f"Unreachable: {unreachable if row['unreachable'] else 'none'}",
        row["note"],
    ]
