"""From words to a checked request."""

from __future__ import annotations

import re
from argparse import ArgumentParser, Namespace
from collections.abc import Sequence
from pathlib import Path

from .. import __version__, io
from .._base.errors import InputError
from .._batch.batch import expand
from . import values
from .commands import COMMANDS, Command
from .targets import Targets


def build_parser() -> ArgumentParser:
    parser = ArgumentParser(
        prog="wayup",
        description="Which way up to print a 3D model, and how to hold it on a 4-axis mill.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"wayup {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        description = f"{command.summary[0].upper()}{command.summary[1:]}."
        own = commands.add_parser(
            name, help=command.summary, description=description, allow_abbrev=False
        )
        own.add_argument("files", nargs="+", metavar="FILE", help="models, or folders of them")
        command.add_options(own)
        _add_shared_options(own, command)
    return parser


def _add_shared_options(parser: ArgumentParser, command: Command) -> None:
    parser.set_defaults(output=None, report=None, usage_error=parser.error)
    add = parser.add_argument_group("input").add_argument
    add(
        "--unit",
        choices=io.MILLIMETRES,
        metavar="UNIT",
        help="of files that state none: mm (default), cm, m, um, in or ft",
    )
    add("--split", action="store_true", help="treat each build item of a 3MF file as a part")

    group = parser.add_argument_group("output")
    add = group.add_argument
    if command.writes:
        formats = ", ".join(io.WRITABLE_SUFFIXES)
        add(
            "-o",
            "--output",
            metavar="PATH",
            help=f"write {command.writes}: a file ({formats}), or a folder",
        )
    if command.has_report:
        add(
            "--report",
            metavar="PATH",
            help="write a page with pictures: an .html file, or a folder",
        )
    add("--json", action="store_true", help="print one JSON object a line")
    rows = group.add_mutually_exclusive_group().add_argument
    rows("--jsonl", metavar="FILE", help="write one JSON object a line to this file")
    rows("--csv", metavar="FILE", help="write a table to this file")
    add("--resume", action="store_true", help="skip the files that --jsonl or --csv already has")
    add("--overwrite", action="store_true", help="allow an output to replace an input")

    add = parser.add_argument_group("work").add_argument
    add("--threads", type=values.count(1), metavar="N", help="cores to use (default: all)")
    add(
        "--workers",
        type=values.count(1),
        metavar="N",
        help="files to run at once (default: one a core)",
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def parse(arguments: Sequence[str]) -> tuple[Namespace, list[str], Targets]:
    """The options, the files to read, and where to write. Wrong usage exits with 2."""
    options = build_parser().parse_args(_attach_negatives(arguments))
    usage_error = vars(options).pop("usage_error")
    if options.command == "section" and not options.planes:
        usage_error("give --plane a,b,c,d or --planes FILE")
    if options.resume and not (options.jsonl or options.csv):
        usage_error("--resume needs --jsonl FILE or --csv FILE, which says what is done")
    paths = _inputs(options)
    try:
        return options, paths, Targets(options, paths)
    except InputError as error:
        usage_error(str(error))
        raise


def _inputs(options: Namespace) -> list[str]:
    """A folder's own outputs, from this run or an earlier one, are not among its models."""
    suffixes = io.MESH_SUFFIXES | (
        io.POINT_SUFFIXES if COMMANDS[options.command].takes_points else {}
    )
    written = [Path(p).resolve() for p in (options.output, options.csv, options.jsonl) if p]
    paths = []
    for name in options.files:
        inner = [
            w for w in written if w != (given := Path(name).resolve()) and w.is_relative_to(given)
        ]
        found = expand([name], suffixes)
        paths += [
            p for p in found if not any(Path(p).resolve().is_relative_to(w) for w in inner)
        ] or [name]
    return list(dict.fromkeys(paths))


def _attach_negatives(arguments: Sequence[str]) -> list[str]:
    """argparse would take the -z of `--up -z`, or -1,0,0, for an option."""
    words: list[str] = []
    for word in arguments:
        if (
            words
            and re.fullmatch(r"--[a-z-]+", words[-1])
            and re.fullmatch(r"-[xyzXYZ]|-[\d.].*", word)
        ):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words
