"""This module wraps a Dask cluster as an executor that never waits in silence."""

from __future__ import annotations

import logging
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, InvalidStateError
from contextlib import contextmanager, suppress
from typing import Any

from .._base.errors import WayupError, import_extra

#: These are the seconds allowed to reach the scheduler, between looks at it, and for a cluster to
#: start a worker.
_CONNECTING, _LOOKING, _PATIENCE = 10, 1.0, 45.0


@contextmanager
def connect(address: str, tell: Callable[[str], None]) -> Iterator[Executor]:
    distributed = import_extra("distributed", "dask", "--scheduler")
    # It would log a traceback for each task that a lost scheduler takes with it.
    logger = logging.getLogger("distributed")
    level = logger.level
    logger.setLevel(logging.CRITICAL)
    try:
        client = distributed.Client(address, timeout=_CONNECTING, set_as_default=False)
    except (OSError, ValueError, RuntimeError) as error:
        logger.setLevel(level)
        raise WayupError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    cluster = _Cluster(client, address, tell)
    try:
        yield cluster
    finally:
        cluster.shutdown()
        logger.setLevel(level)


class _Cluster(Executor):
    """It breaks when the scheduler is lost or has no workers, so that local processes take over."""

    def __init__(self, client: Any, address: str, tell: Callable[[str], None]) -> None:
        self._client, self._address, self._tell = client, address, tell
        self._pending: dict[Future[Any], Any] = {}
        self._lock, self._is_over = threading.Lock(), threading.Event()
        threading.Thread(target=self._watch, daemon=True).start()

    def submit(
        self, function: Callable[..., Any], /, *arguments: Any, **options: Any
    ) -> Future[Any]:
        ours: Future[Any] = Future()
        try:
            theirs = self._client.submit(function, *arguments, pure=False, **options)
        except Exception as error:
            self._lose()
            raise BrokenExecutor from error
        with self._lock:
            if self._is_over.is_set():
                raise BrokenExecutor
            self._pending[ours] = theirs
        theirs.add_done_callback(lambda _: self._finish(ours))
        return ours

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = False) -> None:
        self._is_over.set()
        with suppress(Exception):
            self._client.close(timeout=_LOOKING)

    def _finish(self, ours: Future[Any]) -> None:
        if (theirs := self._pending.get(ours)) is None:
            return
        with suppress(InvalidStateError):  # It was cancelled, or given up.
            try:
                result = theirs.result()
            except BaseException as error:
                if theirs.status != "error":
                    return self._lose()
                ours.set_exception(error)
            else:
                ours.set_result(result)
        with self._lock:
            self._pending.pop(ours, None)

    def _watch(self) -> None:
        idle_since = None
        while not self._is_over.is_set():
            try:
                has_workers = bool(self._client.nthreads())
            except Exception:
                return self._lose()
            if has_workers:
                idle_since = None
            elif idle_since is None:
                idle_since = time.monotonic()
                self._tell(f"{self._address} has no workers; waiting up to {_PATIENCE:g} s for one")
            elif time.monotonic() - idle_since > _PATIENCE:
                return self._give_up(f"{self._address} still has no workers")
            self._is_over.wait(_LOOKING)

    def _lose(self) -> None:
        self._give_up(f"lost the Dask scheduler at {self._address}")

    def _give_up(self, cause: str) -> None:
        with self._lock:
            if self._is_over.is_set():
                return
            self._is_over.set()
            pending, self._pending = self._pending, {}
        self._tell(f"{cause}; finishing on this machine")
        for ours in pending:
            with suppress(InvalidStateError):
                ours.set_exception(BrokenExecutor())
