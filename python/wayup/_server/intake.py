"""This module takes a request in, within the limits, and sees its job through."""

from __future__ import annotations

import asyncio
from collections.abc import AsyncIterator, Callable
from http import HTTPStatus

from starlette.requests import ClientDisconnect, Request

from .limits import Limits, Refusal
from .work import Reply, Work
from .worker_pool import WorkerPool

#: These are the seconds between looks at a job's progress, and at whether its client is there.
_POLL = 0.2


class Ticket:
    """A ticket stands for a job that is waiting or running."""

    def __init__(self, pool: WorkerPool, job: Work) -> None:
        self._stage: Callable[[], str] = lambda: "Waiting for other work"
        self.task: asyncio.Task[Reply] = asyncio.create_task(pool.run(job, self._watch))

    def _watch(self, stage: Callable[[], str]) -> None:
        self._stage = stage

    async def stages(self, request: Request) -> AsyncIterator[str]:
        """Yield how far the job is, until it is done. It is cancelled if the client goes away."""
        try:
            while not (await asyncio.wait([self.task], timeout=_POLL))[0]:
                if await request.is_disconnected():
                    raise Refusal(HTTPStatus.REQUEST_TIMEOUT, "the client went away")
                yield self._stage()
        finally:
            self.task.cancel()

    async def reply(self, request: Request) -> Reply:
        async for _ in self.stages(request):
            pass
        return self.task.result()


class Intake:
    def __init__(self, pool: WorkerPool, limits: Limits) -> None:
        self._pool, self._limits = pool, limits
        self._held: dict[object, int] = {}  # This has the bytes of each request that is under way.

    async def take(self, request: Request, job_for: Callable[[bytes], Work]) -> Ticket:
        """Read the body, and start its job."""
        key, declared = object(), request.headers.get("content-length", "")
        try:
            self._hold(key, int(declared) if declared.isdecimal() else 0)
            ticket = Ticket(self._pool, job_for(await self._read(request, key)))
        except BaseException:
            del self._held[key]
            raise
        ticket.task.add_done_callback(lambda _: self._held.pop(key))
        return ticket

    def _hold(self, key: object, size: int) -> None:
        limits, self._held[key] = self._limits, max(size, self._held.get(key, 0))
        if size > limits.file_bytes:
            message = f"the file is over the limit of {limits.file_bytes / 1e6:g} MB"
            raise Refusal(HTTPStatus.REQUEST_ENTITY_TOO_LARGE, message)
        if len(self._held) > limits.requests or sum(self._held.values()) > limits.held_bytes:
            raise Refusal(HTTPStatus.SERVICE_UNAVAILABLE, "the queue is full; try again soon")

    async def _read(self, request: Request, key: object) -> bytes:
        chunks, size, stream = [], 0, request.stream()
        try:
            while chunk := await asyncio.wait_for(anext(stream), self._limits.stall_seconds):
                chunks.append(chunk)
                self._hold(key, size := size + len(chunk))
        except (asyncio.TimeoutError, ClientDisconnect):
            raise Refusal(HTTPStatus.REQUEST_TIMEOUT, "the file stopped arriving") from None
        return b"".join(chunks)
