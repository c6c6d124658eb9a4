"""The HTTP API has one route for each command."""

from __future__ import annotations

from collections.abc import AsyncIterator, Awaitable, Callable
from contextlib import asynccontextmanager
from dataclasses import replace
from functools import partial

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.types import ASGIApp

from .. import __version__
from .._base.threads import core_count
from .._base.types import Row
from .._jobs.commands import COMMANDS
from .._jobs.prepare.options import SUMMARY
from . import prepare
from .guard import Guard, refused
from .intake import Intake
from .limits import Limits, Refusal
from .page import Page
from .query import Route, parameters, read_query, route_for
from .responses import response_for
from .work import Job
from .worker_pool import WorkerPool

#: There is a worker for each core, within these bounds. With two, a long job holds nobody up.
_LEAST_WORKERS, _MOST_WORKERS = 2, 4
_ERRORS = {
    401: "The token is missing or wrong",
    403: "The Host or the Origin is not this server's",
    413: "The file is too large",
    422: "The file or an option is bad",
    500: "The worker died",
    503: "The queue is full",
    504: "The work took too long",
}


def make_app(token: str, host: str, files: list[str], limits: Limits | None = None) -> ASGIApp:
    """`files` are those that the page starts with."""
    limits = limits or Limits()
    page = Page(files, limits)

    @asynccontextmanager
    async def lifespan(app: FastAPI) -> AsyncIterator[None]:
        pool = WorkerPool(
            min(max(core_count(), _LEAST_WORKERS), _MOST_WORKERS), limits.work_seconds
        )
        app.state.intake = Intake(pool, limits)
        try:
            yield
        finally:
            pool.close()
            page.close()

    # FastAPI's own pages of documentation would fetch their scripts from a network.
    app = FastAPI(
        title="wayup", version=__version__, lifespan=lifespan, docs_url=None, redoc_url=None
    )
    app.add_exception_handler(Refusal, _error)
    app.add_exception_handler(HTTPException, _error)
    routes = [(route_for(name), x.summary, _endpoint(name)) for name, x in COMMANDS.items()]
    for route, summary, endpoint in (*routes, (prepare.ROUTE, SUMMARY, _prepare)):
        app.add_api_route(
            f"/api/v1/{route.name}",
            endpoint,
            methods=["POST"],
            operation_id=route.name,
            summary=summary,
            response_description="The row that --json prints; with `output`, the posed file",
            openapi_extra=_description(route),
        )
    page.add_routes(app)
    scheme = {"token": {"type": "http", "scheme": "bearer"}}
    described = app.openapi() | {"components": {"securitySchemes": scheme}}
    app.openapi = lambda: described  # type: ignore[method-assign]
    return Guard(app, token, host)


def _endpoint(command: str) -> Callable[[Request], Awaitable[Response]]:
    async def answer(request: Request) -> Response:
        query = read_query(command, request.query_params.multi_items())
        ticket = await request.app.state.intake.take(request, partial(Job, query))
        return response_for(await ticket.reply(request))

    return answer


async def _prepare(request: Request) -> Response:
    work = prepare.read_preparation(request.query_params.multi_items())
    ticket = await request.app.state.intake.take(request, lambda data: replace(work, data=data))
    return response_for(await ticket.reply(request))


def _error(request: Request, error: Exception) -> Response:
    if isinstance(error, HTTPException):
        use = f"POST /api/v1/COMMAND, where that is one of {', '.join(COMMANDS)}, prepare"
        error = Refusal(error.status_code, f"there is no such request; use {use}")
    assert isinstance(error, Refusal)
    return refused(error)


def _description(route: Route) -> Row:
    file = {"application/octet-stream": {"schema": {"type": "string", "format": "binary"}}}
    fields = {"type": "object", "properties": {"error": {"type": "string"}}}
    error = {"application/json": {"schema": fields}}
    return {
        "parameters": parameters(route),
        "requestBody": {"required": True, "description": "The file's bytes", "content": file},
        "responses": {str(x): {"description": why, "content": error} for x, why in _ERRORS.items()},
        "security": [{"token": []}],
    }
