"""The options that belong to each command."""

from __future__ import annotations

import math
import sys
from argparse import Action, ArgumentError, ArgumentParser, Namespace

from .._milling.visibility import GRAZING, GRAZING_RANGE
from .._printing.orient.search import OBJECTIVES
from .._printing.rule import FDM, RESIN, STRICT
from . import values

RULES = {"fdm": FDM, "resin": RESIN, "strict": STRICT}
USUAL_PORT = 8765


class _Once(Action):
    """For an option that a user might repeat in the hope that both would count."""

    def __call__(
        self, parser: ArgumentParser, options: Namespace, value: object, flag: str | None = None
    ) -> None:
        if getattr(options, self.dest) is not None:
            raise ArgumentError(self, "give it only once")
        setattr(options, self.dest, value)


class _LastTool(Action):
    """A second --tool cannot be refused, since scripts may rely on the last one counting."""

    def __call__(
        self, parser: ArgumentParser, options: Namespace, value: object, flag: str | None = None
    ) -> None:
        if options.tool is not None:
            warning = "only the last --tool is used; to offer several, list them in --tools FILE"
            print(f"wayup: warning: {warning}", file=sys.stderr)
        options.tool = value


def _rule(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--process",
        choices=RULES,
        default="fdm",
        help="fdm: on the bed (default); resin: lifted on supports; strict: lifted, with support "
        "under every facet that faces down",
    )
    parser.add_argument(
        "--overhang-angle",
        type=values.number(0, 90),
        metavar="DEGREES",
        help="support facets that lean more than this from the VERTICAL, as in Cura (default 45). "
        "PrusaSlicer and OrcaSlicer measure from the horizontal: use 90 minus theirs",
    )


def _facets(parser: ArgumentParser, flag: str, which: str, verb: str, example: str) -> None:
    """Two ways to choose facets: `flag` by number, and `flag`-facing by direction."""
    parser.add_argument(
        flag,
        type=values.facet_ranges,
        action="extend",
        default=[],
        metavar="FACETS",
        help=f"{which}, counted from 0, such as 3,10-19",
    )
    parser.add_argument(
        f"{flag}-facing",
        type=values.direction,
        action="append",
        default=[],
        metavar="DIRECTION",
        help=f"{verb} the outermost flat face that looks this way, such as {example}",
    )


def _spans(parser: ArgumentParser) -> None:
    for flag, default, what in (
        ("--bridge", FDM.bridge, "the longest span that the printer bridges"),
        ("--ledge", FDM.ledge, "how far it builds out from a wall without supports"),
    ):
        parser.add_argument(
            flag, type=values.number(0), metavar="MM", help=f"{what} (default {default:g})"
        )


def _up(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--up",
        type=values.direction,
        default=[0, 0, 1],
        metavar="DIRECTION",
        help="the direction that points up, such as 1,2,3 or -y (default +z)",
    )


def _together(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--together",
        action="store_true",
        help="the files are one part, such as one STL for each colour: turn them all alike",
    )


def check(parser: ArgumentParser) -> None:
    _rule(parser)
    _spans(parser)
    _up(parser)
    _together(parser)


def orient(parser: ArgumentParser) -> None:
    _rule(parser)
    _spans(parser)
    add = parser.add_argument
    add(
        "--objective",
        choices=OBJECTIVES,
        default="auto",
        help="the pose that an operator would choose (default); or just "
        "the least support material, the least scarred surface, or the fewest layers",
    )
    add("--build-volume", type=values.size, metavar="XxYxZ", help="the printer's size in mm")
    _facets(parser, "--protect", "facets that supports must not touch", "protect", "+x")
    add(
        "--protect-painted",
        action="store_true",
        help="protect the facets that have a support blocker painted on them in a 3MF project",
    )
    _facets(parser, "--off-bed", "facets that must not rest on the bed", "keep off the bed", "+z")
    add(
        "--keep-level",
        action=_Once,
        type=values.direction,
        metavar="DIRECTION",
        help="keep this direction of the part within the layers, for strength",
    )
    add(
        "--upright",
        action=_Once,
        type=values.direction,
        metavar="DIRECTION",
        help="the part's top, such as +z: stand it so, or at least keep it within 60° of that",
    )
    add(
        "--front",
        action=_Once,
        type=values.direction,
        metavar="DIRECTION",
        help="the side that is seen, such as -y: it never faces down, and in resin it leans up",
    )
    _together(parser)
    add(
        "--each",
        action="store_true",
        help="turn each object on its own, and write them all to one file, clear of each other",
    )
    add(
        "--pick",
        type=values.count(0),
        default=0,
        metavar="N",
        help="take alternative N in place of the best pose",
    )
    add(
        "--gap",
        type=values.number(0),
        metavar="SHARE",
        help="for resin or strict, go on until the cost is proven within this fraction of the least, "
        "such as 0.1; it closes soonest with --objective contact",
    )
    add(
        "--time-limit",
        type=values.number(0),
        default=60,
        metavar="SECONDS",
        help="stop closing the gap after this long (default 60); Ctrl-C does the same",
    )
    add(
        "--top",
        type=values.count(0),
        default=5,
        metavar="N",
        help="alternatives to list (default 5)",
    )


def width(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--layer-height",
        type=values.number(0, math.inf, above=True),
        metavar="MM",
        help="count the layers too",
    )
    add(
        "--method",
        choices=("walk", "sweep"),
        default="walk",
        help="both give the same answer; walk is faster",
    )


def supports(parser: ArgumentParser) -> None:
    _rule(parser)
    _up(parser)
    add = parser.add_argument
    add(
        "--method",
        choices=("exact", "rays"),
        default="exact",
        help="clip polygons (default), or estimate by rays",
    )


def section(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--plane",
        type=values.plane,
        action="append",
        dest="planes",
        metavar="A,B,C,D",
        help="the plane ax + by + cz + d = 0; may be repeated",
    )
    add(
        "--planes",
        type=values.plane_file,
        action="append",
        metavar="FILE",
        help="a table with a plane on each row",
    )


def setups(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add(
        "--travel",
        type=values.number(0, 360),
        default=360,
        metavar="DEGREES",
        help="how far the rotary axis turns (default 360); 0 is a 3-axis machine",
    )
    add(
        "--stock",
        type=values.stock,
        metavar="auto|XxYxZ",
        help="cut the part from a block, in setups that can be run in order; it implies --grip 3, "
        "and with no tool a standard kit",
    )
    cutters = parser.add_mutually_exclusive_group()
    cutters.add_argument(
        "--tools",
        type=values.tools,
        metavar="FILE",
        help="a tool library: Fusion's .tools or .json, FreeCAD's .fctl, or a .csv table",
    )
    cutters.add_argument(
        "--tool",
        action=_LastTool,
        type=values.tool,
        metavar="DxLxH",
        help="the cutter's diameter, how far it stands out, and the holder's diameter, in mm, "
        "such as 6x25x30 (default: a line)",
    )
    add("--grip", type=values.number(0), metavar="MM", help="how much of the part the jaws hold")
    add(
        "--tilt",
        type=values.number(0, 180),
        metavar="DEGREES",
        help="plan for a 3+2 machine whose tool leans this far; it replaces --travel",
    )
    add(
        "--rotary",
        choices=("a", "b"),
        type=str.lower,
        default="a",
        help="a turns about x (default), b about y; the tool is along z",
    )
    add(
        "--grazing",
        type=values.number(*GRAZING_RANGE),
        default=GRAZING,
        metavar="DEGREES",
        help="how far the tool's side may lean into a wall (default 0.01)",
    )
    add(
        "--group",
        action="store_true",
        help="cut each flat face from one direction, but for what the jaws hide",
    )
    _facets(parser, "--skip", "facets not to cut", "do not cut", "-z")


def serve(parser: ArgumentParser) -> None:
    add = parser.add_argument
    add("files", nargs="*", metavar="FILE", help="models, or folders of them, to start with")
    add(
        "--port",
        type=values.count(0, 65535),
        metavar="N",
        help=f"0 takes a free one (default {USUAL_PORT}, or a free one if that is in use)",
    )
    add(
        "--host",
        default="127.0.0.1",
        metavar="ADDRESS",
        help="where to listen (default 127.0.0.1, which only this computer can reach)",
    )
    add("--no-browser", action="store_true", help="only print the page's address")
