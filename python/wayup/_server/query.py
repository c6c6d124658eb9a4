"""This reads a request's query as a command's options, which are declared in the job layer."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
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


class Route(NamedTuple):
    """This is what a request to one command may say.

    Attributes:
        formats: The values of `output`, with which the reply is what it `writes`.
        others: The help for each further parameter that is no flag.
    """

    name: str
    flags: Mapping[str, Flag]
    formats: tuple[str, ...]
    writes: str | None
    others: Mapping[str, str] = {}


@cache
def route_for(name: str) -> Route:
    command = COMMANDS[name]
    flags = {name: flag for name, flag in flags_for(command).items() if flag.over_http}
    formats = (*_FORMATS, CAM) if command.mills else _FORMATS
    return Route(name, flags, formats if command.writes else (), command.writes)


def split_query(
    route: Route, query: Iterable[tuple[str, str]]
) -> tuple[dict[str, str], list[tuple[str, str]]]:
    """Return the parameters that are no flags, and then the flags with their texts."""
    own = dict.fromkeys(("name", "output", *route.others), "")
    given: list[tuple[str, str]] = []
    for key, value in query:
        if key in own and (key != "output" or route.writes):
            own[key] = value
        else:
            given += _as_flag(route, key.replace("_", "-"), value)
    if own["output"] and own["output"].lower() not in route.formats:
        raise bad_request(f"output must be {' or '.join(route.formats)}, not {own['output']!r}")
    return own, given


def read_query(command: str, query: Iterable[tuple[str, str]]) -> Query:
    own, given = split_query(route_for(command), query)
    output = own["output"].lower()
    try:
        options, run = from_text(COMMANDS[command].options, given), from_text(RunOptions, given)
        (replace(run, cam=CAM) if output == CAM else run).check(options)
    except InputError as error:
        raise bad_request(str(error)) from None
    return Query(options, file_name(own["name"]), f".{output}" if output else None, run.threads)


def file_name(name: str) -> str:
    if not name:
        raise bad_request("give the file's name, such as name=part.stl, which says its format")
    if len(name) > _LONGEST_NAME or {"/", "\\"} & set(name) or printable(name) != name:
        raise bad_request(
            "name must be a file's own name, with no folder and no control characters"
        )
    return name


def _as_flag(route: Route, key: str, value: str) -> Iterator[tuple[str, str]]:
    """Yield a parameter as a flag and its text, unless it is a switch that is off."""
    if (flag := route.flags.get(key)) is None:
        raise bad_request(
            f"{route.name} takes no option {key!r} here; it takes {', '.join(route.flags)}"
        )
    if flag.parse is None and value.lower() not in _TRUTH:
        raise bad_request(f"{key} must be true or false, not {value!r}")
    if flag.parse or _TRUTH[value.lower()]:
        yield key, value.strip()  # A + in an address stands for a space, so "+z" arrives as " z".


def bad_request(message: str) -> Refusal:
    return Refusal(HTTPStatus.UNPROCESSABLE_ENTITY, message)


def parameters(route: Route) -> list[Row]:
    """Return a command's parameters for the OpenAPI description."""
    text = {"type": "string"}
    found: list[tuple[str, str | None, Row]] = [("name", "the file's name, such as part.stl", text)]
    if route.writes:
        found.append(("output", f"reply with {route.writes}", text | {"enum": list(route.formats)}))
    found += ((name, what, text) for name, what in route.others.items())
    for name, flag in route.flags.items():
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
