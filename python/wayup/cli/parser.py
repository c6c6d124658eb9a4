"""From words to a checked request."""

from __future__ import annotations

import glob
import hashlib
import os
import re
from argparse import ArgumentParser, Namespace
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn

from .. import __version__, io
from .._base.errors import InputError
from .._base.wording import printable
from . import flags, values
from .commands import COMMANDS, Command
from .targets import Targets

#: Options that change how a run goes, but not its rows.
_NOT_SETTINGS = (
    "files",
    "json",
    "jsonl",
    "csv",
    "resume",
    "overwrite",
    "threads",
    "workers",
    "scheduler",
    "open",
)
#: A longer value is recorded by its hash.
_LONGEST_SETTING = 60


class UsageError(Exception):
    def __init__(self, parser: ArgumentParser, message: str) -> None:
        super().__init__(message)
        self.parser = parser


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise UsageError(self, message)


def build_parser() -> ArgumentParser:
    parser = _Parser(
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
        _add_options(own, command)
    summary = "open a page on which to drop models, and answer HTTP requests"
    description = f"{summary[0].upper()}{summary[1:]}."
    flags.serve(
        commands.add_parser("serve", help=summary, description=description, allow_abbrev=False)
    )
    return parser


def parser_of(name: str) -> ArgumentParser:
    """For one command alone."""
    parser = _Parser(add_help=False, allow_abbrev=False)
    parser.set_defaults(command=name)
    _add_options(parser, COMMANDS[name])
    return parser


def _add_options(parser: ArgumentParser, command: Command) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help="models, or folders of them")
    command.add_options(parser)
    _add_shared_options(parser, command)


def _add_shared_options(parser: ArgumentParser, command: Command) -> None:
    parser.set_defaults(
        output=None, report=None, open=None, each=False, together=False, usage_error=parser.error
    )
    add = parser.add_argument_group("input").add_argument
    add(
        "--unit",
        choices=io.MILLIMETRES,
        metavar="UNIT",
        help="of files that state none: mm (default), cm, m, um, in or ft",
    )
    add(
        "--scale",
        type=values.scale,
        metavar="SIZE",
        help="a factor such as 0.5, or the longest side such as 80mm",
    )
    add("--split", action="store_true", help="treat each object, solid or separate body as a part")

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
    if command.prints:
        add(
            "--open",
            nargs="?",
            const="",
            metavar="PROGRAM",
            help="start your slicer, or this program, on the posed file",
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
    add(
        "--resume",
        action="store_true",
        help="skip the files that --jsonl or --csv has, unless they or the options have changed",
    )
    add(
        "--overwrite",
        action="store_true",
        help="allow an output to replace an input, or a file that wayup did not write",
    )

    add = parser.add_argument_group("work").add_argument
    add("--threads", type=values.count(1), metavar="N", help="cores to use (default: all)")
    add(
        "--workers",
        type=values.count(1),
        metavar="N",
        help="files to run at once (default: one a core)",
    )
    add("--scheduler", metavar="ADDRESS", help="run on this Dask cluster")


def parse(arguments: Sequence[str]) -> tuple[Namespace, Targets | None]:
    """The options, and the files to read and write; `serve` has none. Wrong usage exits with 2."""
    try:
        return _parse(arguments)
    except UsageError as error:
        ArgumentParser.error(error.parser, printable(str(error)))


def _parse(arguments: Sequence[str]) -> tuple[Namespace, Targets | None]:
    parser = build_parser()
    options = parser.parse_args(_unambiguous(arguments))
    options.files = [name for given in options.files for name in _matching(given)]
    if options.command == "serve":
        return options, None
    usage_error = check(options)
    options.settings = _settings(options, parser.parse_args([options.command, "FILE"]))
    options.split |= options.each
    if options.open is not None and options.output is None:
        import tempfile

        options.output = tempfile.mkdtemp(prefix="wayup-")  # The slicer reads it after we end.
    try:
        return options, Targets(options)
    except InputError as error:
        usage_error(str(error))


def _matching(name: str) -> list[str]:
    """On Windows no shell expands * and ?. A pattern that matches nothing gets a file's error."""
    if not {"*", "?"} & set(name) or os.path.lexists(name):
        return [name]
    return sorted(glob.glob(name.replace("[", "[[]"), recursive=True)) or [name]  # noqa: PTH207


def check(options: Namespace) -> Callable[[str], NoReturn]:
    """Raise UsageError for options that do not go together. Returns the function that raises it."""
    usage_error: Callable[[str], NoReturn] = vars(options).pop("usage_error")
    if options.command == "section" and not options.planes:
        usage_error("give --plane a,b,c,d or --planes FILE")
    if options.resume and not (options.jsonl or options.csv):
        usage_error("--resume needs --jsonl FILE or --csv FILE, which says what is done")
    if vars(options).get("gap") is not None and options.process == "fdm":
        usage_error("--gap needs --process resin or strict: nothing is proven on the bed")
    if options.each and options.split:
        usage_error("--each writes one file, and --split one for each part; give one of them")
    if options.together and (options.each or options.split or options.scheduler):
        usage_error("--together makes one part, so it takes no --each, --split or --scheduler")
    return usage_error


def _settings(options: Namespace, defaults: Namespace) -> str:
    """The options that shape a row, as text. Defaults are left out: new options add nothing."""
    words = [options.command]
    for name, value in sorted(vars(options).items()):
        if name == "planes":
            value = [plane for planes, _ in value for plane in planes.tolist()]
        if name in ("output", "report") and value:
            value = os.path.normpath(value)
        if name not in _NOT_SETTINGS and value != getattr(defaults, name):
            text = str(value).replace(" ", "")
            if len(text) > _LONGEST_SETTING or not text.isascii():
                text = hashlib.sha256(text.encode(errors="backslashreplace")).hexdigest()[:12]
            words.append(f"{name}={text}")
    return " ".join(words)


def _unambiguous(arguments: Sequence[str]) -> list[str]:
    """argparse would take the -z of `--up -z` for an option, and a model for --open's program."""
    words: list[str] = []
    for word in arguments:
        flag = words[-1] if words and re.fullmatch(r"--[a-z-]+", words[-1]) else None
        if flag == "--open" and Path(word).suffix.lower() in io.MESH_SUFFIXES:
            words[-1:] = ["--open=", word]
        elif flag and re.fullmatch(r"-[xyzXYZ]|-[\d.].*", word):
            words[-1] += f"={word}"
        else:
            words.append(word)
    return words
