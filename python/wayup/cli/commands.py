"""The commands: for each, its answer, its text, its options and its columns."""

from __future__ import annotations

from argparse import ArgumentParser, Namespace
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from .._base.blocks import Block
from .._base.result import keys_of
from .._geometry.width import Width
from .._mesh.info import Info
from .._mesh.mesh import Mesh
from .._milling.results import Plan
from .._printing.heuristics import Heuristics
from .._printing.orient.pose import Orientation
from .._printing.printability import Printability
from .._printing.supports import Supports
from . import answers, flags, pose_text, setup_sheet, text
from .answers import Answer

_FIGURES = (
    "overhang_area",
    "front_area",
    "wall_area",
    "contact_area",
    "bed_area",
    "volume",
    "height",
)
_CHECKS = (
    "needs_support",
    "unsupported_area",
    "longest_bridge",
    "tip_margin",
    "trapped_volume",
    "peak_section",
    "advice",
)


@dataclass(frozen=True)
class Command:
    summary: str
    answer: Callable[[Mesh, Namespace], Answer]
    describe: Callable[[dict[str, Any]], list[Block]]
    keys: tuple[str, ...]  #: All that a row may have, but for those of every command.
    columns: tuple[str, ...]  #: Of a CSV file: keys of the row, with a dot for a nested one.
    add_options: Callable[[ArgumentParser], None] = lambda parser: None
    writes: str | None = None  #: What -o writes.
    prints: bool = False  #: Whether that is for a slicer.
    has_report: bool = False
    takes_points: bool = False
    #: Columns that the first release lacked. They come last, so that its own keep their places.
    added_columns: tuple[str, ...] = ()
    #: Likewise, those that came after the columns for --resume did.
    later_columns: tuple[str, ...] = ()


COMMANDS = {
    "info": Command(
        "describe a model, and what was repaired on loading",
        answers.for_info,
        text.info,
        keys_of(Info),
        ("facets", "vertices", "shells", "extents", "area", "volume", "closed", "repairs"),
        takes_points=True,
    ),
    "orient": Command(
        "choose which way up to print",
        answers.for_orient,
        pose_text.orient,
        (*keys_of(Orientation), "objective", "process", "pick", "gap"),
        (
            "up",
            "cost",
            "lower_bound",
            *(f"{side}.{name}" for side in ("supports", "original") for name in _FIGURES),
            "transform",
        ),
        flags.orient,
        "the part turned and resting on z = 0",
        prints=True,
        has_report=True,
        added_columns=("angles", *(f"printability.{name}" for name in _CHECKS), "reason", "pick"),
        later_columns=("printability.verdict",),
    ),
    "check": Command(
        "say whether a pose prints, and what it needs",
        answers.for_check,
        pose_text.check,
        (*keys_of(Printability), "up", "angles", "transform"),
        ("up", "angles", *_CHECKS),
        flags.check,
        "the part in that pose, resting on z = 0",
        prints=True,
        has_report=True,
        later_columns=("verdict",),
    ),
    "width": Command(
        "find the exact least thickness, and so the fewest layers",
        answers.for_width,
        text.width,
        (*keys_of(Width), "layers"),
        ("value", "layers", "directions", "squared", "hull_facets", "edge_pairs"),
        flags.width,
        "the part lying in its thinnest pose",
        prints=True,
        has_report=True,
        takes_points=True,
    ),
    "supports": Command(
        "measure the supports of one pose",
        answers.for_supports,
        text.supports,
        (*keys_of(Supports), "up"),
        ("up", *_FIGURES),
        flags.supports,
    ),
    "heuristics": Command(
        "compare published heuristics for least contact area",
        answers.for_heuristics,
        text.heuristics,
        keys_of(Heuristics),
        ("lower_bound", "rows"),
        has_report=True,
    ),
    "section": Command(
        "tell which planes cut the part",
        answers.for_section,
        text.section,
        ("planes", "intersects"),
        ("intersects",),
        flags.section,
        takes_points=True,
    ),
    "setups": Command(
        "plan setups for a mill with 3, 4 or 3+2 axes",
        answers.for_setups,
        setup_sheet.setups,
        (*keys_of(Plan), "rotary", "setup_count", "axes"),
        ("setup_count", "lower_bound", "optimal", "unreachable_area", "note"),
        flags.setups,
        "each setup's posed part, as NAME-setup1 and so on",
        has_report=True,
        added_columns=("left_area", "remedies", "poor_area"),
    ),
}
