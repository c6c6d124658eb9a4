"""This module serves the page, and the routes that only it uses.

They are no part of the API, and may change.
"""

from __future__ import annotations

import asyncio
import json
import re
import shutil
import tempfile
from collections import deque
from collections.abc import AsyncIterator
from functools import partial
from http import HTTPStatus
from pathlib import Path

from fastapi import FastAPI, Request, Response
from fastapi.responses import JSONResponse, StreamingResponse

from .. import io
from .._base.errors import WayupError
from .._jobs.commands import COMMANDS
from .._project.opening import open_in_slicer
from ..report import bundle
from .example import example
from .guard import is_loopback
from .intake import Ticket
from .limits import Limits, Refusal
from .query import file_name, read_query
from .responses import response_for
from .work import LIBRARY_SUFFIXES, Job

_WEB = Path(__file__).parent / "web"
#: A slicer reads its file some time after it starts. So this many are kept, until the server stops.
_KEPT_FOR_SLICERS = 8
#: A file's name cannot have these characters on Windows.
_NOT_ON_WINDOWS = re.compile('[<>:"|?*]')
_UNPROCESSABLE = HTTPStatus.UNPROCESSABLE_ENTITY


class Page:
    def __init__(self, files: list[str], limits: Limits) -> None:
        self._files, self._limits = files, limits
        self._folders: deque[str] = deque()
        result = (bundle.WEB / "result.html").read_text(encoding="utf-8")
        body = (_WEB / "page.html").read_text(encoding="utf-8").replace("<!-- result -->", result)
        self._html = bundle.page("Which way up", body, _WEB / "page.js", [_WEB / "page.css"])

    def add_routes(self, app: FastAPI) -> None:
        add = partial(app.add_api_route, include_in_schema=False)
        add("/", self._page)
        add("/page/start", self._start)
        add("/page/example", self._example)
        add("/page/files/{number:int}", self._file)
        add("/page/show/{command}", self._show, methods=["POST"])
        add("/page/file/{command}", self._output, methods=["POST"])
        add("/page/open/{command}", self._open, methods=["POST"])

    def close(self, kept: int = 0) -> None:
        while len(self._folders) > kept:
            shutil.rmtree(self._folders.popleft(), ignore_errors=True)

    def _page(self) -> Response:
        return Response(self._html, media_type="text/html")

    def _start(self, request: Request) -> Response:
        start = {
            "files": [Path(path).name for path in self._files],
            "models": list(io.MESH_SUFFIXES),
            "libraries": LIBRARY_SUFFIXES,
            "mostBytes": self._limits.file_bytes,
            "opensSlicer": _is_at_this_computer(request),
        }
        return Response(json.dumps(start), media_type="application/json")

    def _example(self) -> Response:
        return Response(example(), media_type="model/stl")

    def _file(self, number: int) -> Response:
        """Reply with one of the files that were given on the command line."""
        if number >= len(self._files):
            raise Refusal(HTTPStatus.NOT_FOUND, "there is no such file")
        try:
            with io.naming(self._files[number]):
                return Response(io.read_file(self._files[number]))
        except WayupError as error:
            raise Refusal(_UNPROCESSABLE, str(error)) from None

    async def _show(self, request: Request, command: str) -> Response:
        """Reply with lines of JSON that say how far the work is, and last give its pictures or its
        error.
        """
        if command not in COMMANDS or not COMMANDS[command].has_report:
            raise Refusal(HTTPStatus.NOT_FOUND, "that command has no pictures")
        ticket = await _take(request, command, is_for_the_page=True)
        return StreamingResponse(_lines(ticket, request), media_type="application/x-ndjson")

    async def _output(self, request: Request, command: str) -> Response:
        """Reply as the API does, but take a tool library too."""
        if command not in COMMANDS:
            raise Refusal(HTTPStatus.NOT_FOUND, "there is no such command")
        ticket = await _take(request, command, is_for_the_page=False)
        return response_for(await ticket.reply(request))

    async def _open(self, request: Request, command: str) -> Response:
        if not _is_at_this_computer(request):
            raise Refusal(HTTPStatus.FORBIDDEN, "only the server's own computer may start a slicer")
        if command not in COMMANDS or not COMMANDS[command].prints:
            raise Refusal(HTTPStatus.NOT_FOUND, "that command writes nothing to print")
        query = read_query(command, request.query_params.multi_items())
        if not query.suffix or query.options.split:
            raise Refusal(_UNPROCESSABLE, "a slicer needs one output")
        ticket = await request.app.state.intake.take(request, partial(Job, query))
        reply = await ticket.reply(request)

        self.close(kept=_KEPT_FOR_SLICERS - 1)
        self._folders.append(tempfile.mkdtemp(prefix="wayup-"))
        path = Path(self._folders[-1], _NOT_ON_WINDOWS.sub("_", reply.name or query.name))
        try:
            await asyncio.to_thread(io.write_file, path, reply.content)
            (program,) = await asyncio.to_thread(open_in_slicer, [path])
        except WayupError as error:
            shutil.rmtree(path.parent, ignore_errors=True)
            raise Refusal(_UNPROCESSABLE, str(error)) from None
        return JSONResponse({"program": program, "notes": reply.notes})


def _is_at_this_computer(request: Request) -> bool:
    return request.client is not None and is_loopback(request.client.host)


async def _take(request: Request, command: str, *, is_for_the_page: bool) -> Ticket:
    """With `library=BYTES:NAME`, that many bytes at the start of the body are a tool library."""
    given, library = request.query_params.multi_items(), request.query_params.get("library")
    query = read_query(command, (x for x in given if x[0] != "library"))

    def job_for(data: bytes) -> Job:
        if library is None:
            return Job(query, data, is_for_the_page)
        size, _, name = library.partition(":")
        if not (size.isdecimal() and len(size) < 10):
            raise Refusal(_UNPROCESSABLE, "library must be BYTES:NAME")
        return Job(query, data[int(size) :], is_for_the_page, (file_name(name), data[: int(size)]))

    ticket: Ticket = await request.app.state.intake.take(request, job_for)
    return ticket


async def _lines(ticket: Ticket, request: Request) -> AsyncIterator[str | bytes]:
    try:
        async for stage in ticket.stages(request):
            yield f"{json.dumps({'stage': stage})}\n"
        yield ticket.task.result().content
    except Refusal as refusal:
        yield f"{json.dumps({'error': refusal.message})}\n"
