"""This puts the answers of the commands that measure a part into words and tables."""

from __future__ import annotations

from .._base.blocks import Block, Table
from .._base.wording import counted, direction, number
from .._geometry.width import Width
from .._jobs.measuring import Sections
from .._jobs.options import Answer, Options
from .._mesh.info import Info
from .._printing.heuristics import Heuristics

_SUPPORTS = {
    "volume": "Support volume (mm³)",
    "contact_area": "Contact area (mm²)",
    "overhang_area": "  overhang",
    "front_area": "  under supports",
    "wall_area": "Walls brushed (mm²)",
    "bed_area": "Area on the bed (mm²)",
    "height": "Height (mm)",
}
_LISTED = 12


def _abridged(lines: list[str]) -> list[str]:
    more = len(lines) - _LISTED
    return lines if more <= 1 else [*lines[:_LISTED], f"and {more:,} more; --json lists them all"]


def info(answer: Answer, options: Options) -> list[Block]:
    found: Info = answer.result
    volume = "none: not watertight" if found.volume is None else f"{number(found.volume)} mm³"
    rows = [
        ("Size", " × ".join(map(number, found.extents)) + " mm"),
        ("Facets", f"{found.facets:,}"),
        ("Vertices", f"{found.vertices:,}"),
        ("Shells", f"{found.shells:,}"),
        ("Area", f"{number(found.area)} mm²"),
        ("Volume", volume),
        ("Repairs", "; ".join(found.repairs) or "none"),
    ]
    return [Table(rows, left=2, has_header=False)]


def supports(answer: Answer, options: Options) -> list[Block]:
    rows = [(label, number(getattr(answer.result, name))) for name, label in _SUPPORTS.items()]
    return [Table([("Up", direction(answer.added["up"])), *rows], has_header=False)]


def width(answer: Answer, options: Options) -> list[Block]:
    found: Width = answer.result
    headline = f"Width {found.value:.10g} mm"
    if "layers" in answer.added:
        headline += f", {counted(answer.added['layers'], 'layer')}"
    if found.infinite_directions:
        example = direction(found.directions[0])
        return [headline, f"Infinitely many directions attain it, such as {example}"]
    pairs = zip(found.directions, found.witnesses, strict=True)
    ways = [f"Along {direction(axis)} ({witness.kind})" for axis, witness in pairs]
    return [headline, *_abridged(ways)]


def heuristics(answer: Answer, options: Options) -> list[Block]:
    found: Heuristics = answer.result
    rows = [
        (
            row.name if row.complete else f"{row.name} (best found)",
            "mean of 15" if row.up is None else direction(row.up),
            number(row.contact_area),
            "-" if row.ratio is None else f"{row.ratio:.2f}",
        )
        for row in found.rows
    ]
    bound = (
        f"Ratios are to the least back area, {number(found.lower_bound)} mm², a bound on contact."
    )
    return [Table([("Heuristic", "Up", "Contact mm²", "Ratio"), *rows], left=2), "", bound]


def section(answer: Answer, options: Options) -> list[Block]:
    found: Sections = answer.result
    planes = [
        f"{'cuts  ' if hit else 'misses'}  {','.join(f'{x:g}' for x in plane)}"
        for plane, hit in zip(found.planes, found.intersects, strict=True)
    ]
    return [f"Cut by {found.intersects.sum():,} of {counted(len(planes), 'plane')}", *planes]
