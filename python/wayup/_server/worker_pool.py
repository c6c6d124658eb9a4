"""This is the pool of worker processes.

Each takes one job at a time, so stopping it costs no other request.
"""

from __future__ import annotations

import asyncio
import ctypes
import importlib
import shutil
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor
from contextlib import suppress
from functools import partial
from http import HTTPStatus
from multiprocessing.sharedctypes import RawArray
from typing import Any

from .._base import progress
from .._batch.workers import Pool
from .limits import Refusal
from .work import Reply, Work

#: A worker has this many bytes in which to say how far it is.
_STAGE_BYTES = 128
#: A job that nobody waits for gets these seconds to end, since a new worker takes as long to start.
_GRACE = 0.5
#: A new worker imports these at once, so that its first job need not wait for them.
_WARMED = ("wayup.report.cards", "wayup.io.threemf", "scipy.sparse.csgraph", "scipy.spatial")


class WorkerPool:
    def __init__(self, size: int, seconds: float) -> None:
        self._workers, self._seconds = [_Worker() for _ in range(size)], seconds
        self._idle: asyncio.LifoQueue[_Worker] = asyncio.LifoQueue()
        for worker in self._workers:
            self._idle.put_nowait(worker)

    async def run(self, job: Work, watch: Callable[[Callable[[], str]], None]) -> Reply:
        """Once the job starts, `watch` is given a function that says how far it is."""
        worker, name = await self._idle.get(), job.name
        watch(worker.stage)
        grace = 0.0
        try:
            # A worker may have died of something else, so a job gets a second one.
            for _ in range(2):
                try:
                    # The time that a new worker takes to start is not the job's.
                    await asyncio.shield(asyncio.wrap_future(worker.started))
                    return await asyncio.wait_for(asyncio.shield(worker.start(job)), self._seconds)
                except BrokenExecutor:
                    worker.replace()
            message = f"{name}: its worker died, perhaps for lack of memory"
            raise Refusal(HTTPStatus.INTERNAL_SERVER_ERROR, message)
        except asyncio.TimeoutError:
            message = f"{name}: it was stopped at the limit of {self._seconds:g} s"
            raise Refusal(HTTPStatus.GATEWAY_TIMEOUT, message) from None
        except asyncio.CancelledError:
            grace = _GRACE
            raise
        finally:
            asyncio.get_running_loop().call_later(grace, self._release, worker)

    def _release(self, worker: _Worker) -> None:
        if worker not in self._workers:
            return
        if worker.is_busy:
            worker.replace()
        self._idle.put_nowait(worker)

    def close(self) -> None:
        while self._workers:
            self._workers.pop().close()


class _Worker:
    def __init__(self) -> None:
        self._stage = RawArray(ctypes.c_char, _STAGE_BYTES)
        self._spawn()

    def _spawn(self) -> None:
        self._folder, self.is_busy = tempfile.mkdtemp(prefix="wayup-"), False
        self._stage.value = b"Starting"
        self._pool = Pool(1, partial(_prepare, self._stage, self._folder))
        self.started = self._pool.submit(int)  # A pool starts its process for its first job.

    def start(self, job: Work) -> asyncio.Future[Reply]:
        def finish(future: asyncio.Future[Reply]) -> None:
            self.is_busy &= pool is not self._pool
            with suppress(asyncio.CancelledError):
                future.exception()  # If nobody waits for it any more, it is of no interest.

        pool, self._stage.value = self._pool, b"Reading the file"
        future, self.is_busy = asyncio.wrap_future(pool.submit(job)), True
        future.add_done_callback(finish)
        return future

    def stage(self) -> str:
        return str(self._stage.value.decode(errors="replace"))

    def replace(self) -> None:
        threading.Thread(target=_close, args=(self._pool, self._folder)).start()
        self._spawn()

    def close(self) -> None:
        _close(self._pool, self._folder)


def _close(pool: Pool, folder: str) -> None:
    pool.close()
    shutil.rmtree(folder, ignore_errors=True)


def _prepare(stage: Any, folder: str) -> None:
    """Set up a new worker. Its temporary files go in a folder that is removed if it is stopped."""

    def report(name: str, done: int, total: int) -> None:
        stage.value = (f"{name}, {done} of {total}" if total else name).encode()[: _STAGE_BYTES - 1]

    tempfile.tempdir = folder
    progress.listener.set(report)
    for module in _WARMED:
        importlib.import_module(module)
