"""This turns the words of a command line into checked options."""

from __future__ import annotations

import glob
import os
import re
from argparse import Action, ArgumentParser, Namespace
from collections.abc import Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple, NoReturn

from .. import __version__, io
from .._base.errors import InputError
from .._base.wording import printable
from .._batch.options import RunOptions, flags_for
from .._batch.results_file import recorded_options
from .._batch.targets import Targets
from .._jobs.commands import COMMANDS
from .._jobs.flags import Flag, flags_of, from_text
from .._jobs.options import Options
from .._jobs.prepare.options import SUMMARY
from .._server.options import ServeOptions
from . import prepare

_SERVE = "open a page on which to drop models, and answer HTTP requests"


class Request(NamedTuple):
    job: Options
    options: RunOptions
    targets: Targets
    recorded: str  #: This is how a results file records the options.


class _Parser(ArgumentParser):
    def error(self, message: str) -> NoReturn:
        super().error(printable(message))


class _Collect(Action):
    """It only lists each flag with its text. The options read that, as they do for HTTP."""

    def __call__(
        self, parser: ArgumentParser, found: Namespace, text: Any, flag: str | None = None
    ) -> None:
        found.given = [*found.given, (self.option_strings[-1].removeprefix("--"), text)]


def build_parser() -> ArgumentParser:
    parser = _Parser(
        prog="wayup",
        description="Which way up to print a 3D model, and how to hold it on a 4-axis mill.",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"wayup {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND", required=True)

    def add_command(name: str, summary: str) -> ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}."
        own = commands.add_parser(name, help=summary, description=description, allow_abbrev=False)
        own.set_defaults(given=[], usage_error=own.error)
        return own

    own = add_command("prepare", SUMMARY)
    own.add_argument("files", nargs="+", metavar="FILE", help="models, folders or ZIP archives")
    _add_flags(own, prepare.flags())
    for name, command in COMMANDS.items():
        own = add_command(name, command.summary)
        own.add_argument("files", nargs="+", metavar="FILE", help="models, or folders of them")
        _add_flags(own, flags_for(command).values())
    own = add_command("serve", _SERVE)
    own.add_argument(
        "files", nargs="*", metavar="FILE", help="models, or folders of them, to start with"
    )
    _add_flags(own, flags_of(ServeOptions).values())
    return parser


def _add_flags(parser: ArgumentParser, flags: Iterable[Flag]) -> None:
    groups: dict[str | None, Any] = {None: parser}
    for flag in flags:
        if flag.group not in groups:
            groups[flag.group] = parser.add_argument_group(flag.group)
        names = [f"-{flag.short}"] if flag.short else []
        value: dict[str, Any] = {"nargs": 0}
        if flag.parse:
            value = {"metavar": flag.metavar}
        if flag.choices:
            value |= {"choices": flag.choices, "type": flag.parse}
        if flag.if_bare is not None:
            value |= {"nargs": "?", "const": flag.if_bare}
        groups[flag.group].add_argument(
            *names, f"--{flag.name}", action=_Collect, default=flag.default, help=flag.help, **value
        )


def parse(arguments: Sequence[str]) -> Request | prepare.PrepareRequest | ServeOptions:
    """Return what the words ask for. Wrong usage exits with 2."""
    found = build_parser().parse_args(_unambiguous(arguments))
    files = [name for given in found.files for name in _matching(given)]
    try:
        if found.command == "serve":
            return from_text(ServeOptions, found.given, files=files)
        if found.command == "prepare":
            return prepare.read_request(found.given, files)
        job = from_text(COMMANDS[found.command].options, found.given)
        options = from_text(RunOptions, found.given, files=files)
        options.check(job)
        recorded = recorded_options(job, options)
        if options.open is not None and options.output is None:
            import tempfile

            # The slicer reads the file after this program has ended, so the folder must stay.
            options = replace(options, output=tempfile.mkdtemp(prefix="wayup-"))
        return Request(job, options, Targets(job, options), recorded)
    except InputError as error:
        raise SystemExit(found.usage_error(str(error))) from None


def _matching(name: str) -> list[str]:
    """On Windows no shell expands * and ?. A pattern that matches nothing gets a file's error."""
    if not {"*", "?"} & set(name) or os.path.lexists(name):
        return [name]
    return sorted(glob.glob(name.replace("[", "[[]"), recursive=True)) or [name]  # noqa: PTH207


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
