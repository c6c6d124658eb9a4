"""This lists the commands, with the options and the row of each."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

from .._base.result import keys_of
from .._geometry.width import Width, width
from .._mesh.info import Info
from .._milling.plan import plan_setups
from .._milling.results import Plan
from .._printing.heuristics import Heuristics, heuristics
from .._printing.orient.pose import Orientation
from .._printing.printability import Printability
from .._printing.supports import Supports, supports
from .check import CheckOptions, printability
from .measuring import (
    HeuristicsOptions,
    InfoOptions,
    SectionOptions,
    Sections,
    SupportsOptions,
    WidthOptions,
)
from .options import Options
from .orient import OrientOptions, orient
from .setups import SetupsOptions

_SUPPORTS = (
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
_ESTIMATE = tuple(f"estimate.{x}" for x in ("grams", "support_grams", "minutes", "millilitres"))


@dataclass(frozen=True, eq=False, repr=False)
class Command:
    """This describes a command to the front ends.

    Attributes:
        keys: All the keys that its row may have, but for those of every command.
        columns: The keys that a CSV file has, with a dot for a nested one.
        function: The Python function that does the same work, if there is one.
        writes: What its output file holds, if it has one.
        prints: Whether that file is for a slicer.
        mills: Whether it can write a folder for CAM.
        added_columns: The columns that the first release lacked. They come after its own, so that
            those keep their places.
        later_columns: Likewise, the columns that came after those for resuming did.
        last_columns: Likewise, those that came after all the others.
    """

    summary: str
    options: type[Options]
    keys: tuple[str, ...]
    columns: tuple[str, ...]
    function: Callable[..., object] | None = None
    writes: str | None = None
    prints: bool = False
    mills: bool = False
    has_report: bool = False
    takes_points: bool = False
    added_columns: tuple[str, ...] = ()
    later_columns: tuple[str, ...] = ()
    last_columns: tuple[str, ...] = ()


COMMANDS = {
    "info": Command(
        "describe a model, and what was repaired on loading",
        InfoOptions,
        keys_of(Info),
        ("facets", "vertices", "shells", "extents", "area", "volume", "closed", "repairs"),
        takes_points=True,
    ),
    "orient": Command(
        "choose which way up to print",
        OrientOptions,
        (*keys_of(Orientation), "objective", "process", "pick", "gap"),
        (
            "up",
            "cost",
            "lower_bound",
            *(f"{side}.{name}" for side in ("supports", "original") for name in _SUPPORTS),
            "transform",
        ),
        orient,
        "the part rotated and resting on z = 0",
        prints=True,
        has_report=True,
        added_columns=("angles", *(f"printability.{name}" for name in _CHECKS), "reason", "pick"),
        later_columns=("printability.verdict",),
        last_columns=_ESTIMATE,
    ),
    "check": Command(
        "say whether a pose prints, and what it needs",
        CheckOptions,
        (*keys_of(Printability), "estimate", "up", "angles", "transform"),
        ("up", "angles", *_CHECKS),
        printability,
        "the part in that pose, resting on z = 0",
        prints=True,
        has_report=True,
        later_columns=("verdict",),
        last_columns=_ESTIMATE,
    ),
    "width": Command(
        "find the exact least thickness, and so the fewest layers",
        WidthOptions,
        (*keys_of(Width), "layers"),
        ("value", "layers", "directions", "squared", "hull_facets", "edge_pairs"),
        width,
        "the part lying in its thinnest pose",
        prints=True,
        has_report=True,
        takes_points=True,
    ),
    "supports": Command(
        "measure the supports of one pose",
        SupportsOptions,
        (*keys_of(Supports), "up"),
        ("up", *_SUPPORTS),
        supports,
    ),
    "heuristics": Command(
        "compare published heuristics for least contact area",
        HeuristicsOptions,
        keys_of(Heuristics),
        ("lower_bound", "rows"),
        heuristics,
        has_report=True,
    ),
    "section": Command(
        "tell which planes cut the part",
        SectionOptions,
        keys_of(Sections),
        ("intersects",),
        takes_points=True,
    ),
    "setups": Command(
        "plan setups for a mill with 3, 4 or 3+2 axes",
        SetupsOptions,
        (*keys_of(Plan), "rotary", "setup_count", "axes"),
        ("setup_count", "lower_bound", "optimal", "unreachable_area", "note"),
        plan_setups,
        "each setup's posed part, as NAME-setup1 and so on",
        mills=True,
        has_report=True,
        added_columns=("left_area", "remedies", "poor_area"),
    ),
}
