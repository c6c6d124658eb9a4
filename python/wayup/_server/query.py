"""This reads a request's query as a command's options, which are declared in the job layer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from functools import cache
from http import HTTPStatus
from typing import NamedTuple

from .._base.errors import InputError
from .._base.types import Row
from .._base.wording import printable
from .._batch.options import RunOptions, flags_for
from .._jobs.commands import COMMANDS
from .._jobs.flags import Flag, from_text
from .._jobs.options import Options
from .limits import Refusal

_FORMATS = ("3mf", "stl", "step")
#: This stands in place of a format, for a folder for CAM in a ZIP archive.
CAM = "cam"
_TRUTH = dict.fromkeys(("", "1", "true", "yes", "on"), True)
_TRUTH |= dict.fromkeys(("0", "false", "no", "off"), False)
_LONGEST_NAME = 255


class Query(NamedTuple):
    options: Options
    name: str  #: The file's name gives its format, and is never opened.
    suffix: str | None  #: This is the format of the posed file, if the reply is to be one.
    threads: int | None


@cache
def _offered(command: str) -> dict[str, Flag]:
    return {name: flag for name, flag in flags_for(COMMANDS[command]).items() if flag.over_http}


def _formats(command: str) -> tuple[str, ...]:
    return (*_FORMATS, CAM) if COMMANDS[command].mills else _FORMATS


def read_query(command: str, query: Iterable[tuple[str, str]]) -> Query:
    own = {"name": "", "output": ""}
    given: list[tuple[str, str]] = []
    for key, value in query:
        if key == "name" or (key == "output" and COMMANDS[command].writes):
            own[key] = value
        else:
            given += _as_flag(command, key.replace("_", "-"), value)
    if (output := own["output"].lower()) and output not in (formats := _formats(command)):
        raise _bad(f"output must be {' or '.join(formats)}, not {own['output']!r}")
    try:
        options, run = from_text(COMMANDS[command].options, given), from_text(RunOptions, given)
        (replace(run, cam=CAM) if output == CAM else run).check(options)
    except InputError as error:
        raise _bad(str(error)) from None
    return Query(options, file_name(own["name"]), f".{output}" if output else None, run.threads)


def file_name(name: str) -> str:
    if not name:
        raise _bad("give the file's name, such as name=part.stl, which says its format")
    if len(name) > _LONGEST_NAME or {"/", "\\"} & set(name) or printable(name) != name:
        raise _bad("name must be a file's own name, with no folder and no control characters")
    return name


def _as_flag(command: str, key: str, value: str) -> Iterator[tuple[str, str]]:
    """Yield a parameter as a flag and its text, unless it is a switch that is off."""
    if (flag := _offered(command).get(key)) is None:
        raise _bad(
            f"{command} takes no option {key!r} here; it takes {', '.join(_offered(command))}"
        )
    if flag.parse is None and value.lower() not in _TRUTH:
        raise _bad(f"{key} must be true or false, not {value!r}")
    if flag.parse or _TRUTH[value.lower()]:
        yield key, value.strip()  # A + in an address stands for a space, so "+z" arrives as " z".


def _bad(message: str) -> Refusal:
    return Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, message)


def parameters(command: str) -> list[Row]:
    """Return a command's parameters for the OpenAPI description."""
    text = {"type": "string"}
    found: list[tuple[str, str | None, Row]] = [("name", "the file's name, such as part.stl", text)]
    if writes := COMMANDS[command].writes:
        found.append(("output", f"reply with {writes}", text | {"enum": list(_formats(command))}))
    for name, flag in _offered(command).items():
        schema: Row = {"type": "boolean"} if flag.parse is None else dict(text)
        schema |= {"enum": list(flag.choices)} if flag.choices else {}
        if isinstance(flag.default, list) and not flag.default:
            schema = {"type": "array", "items": schema}
        found.append((name, flag.help, schema))
    return [
        {
            "name": name,
            "in": "query",
            "required": name == "name",
            "description": what,
            "schema": schema,
        }
        for name, what, schema in found
    ]
