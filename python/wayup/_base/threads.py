"""This module sets how many threads the kernels use."""

from __future__ import annotations

import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from .. import _core
from .checks import as_count

#: No machine has more threads than this, so a larger number is a typing mistake.
MOST_THREADS = 4096

_limit: ContextVar[int | None] = ContextVar("threads", default=None)


def core_count() -> int:
    """Return the cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def threads_allowed() -> int:
    """Return the threads that the enclosing `thread_limit` allows, or else all the cores."""
    return _limit.get() or core_count()


@contextmanager
def thread_limit(threads: int | None) -> Iterator[None]:
    """Limit the kernels within. None keeps an enclosing limit, or else means every core."""
    limit = _limit.get() if threads is None else as_count(threads, "threads", 1, MOST_THREADS)
    token = _limit.set(limit)
    previous = _core.set_thread_limit(limit or core_count())
    try:
        yield
    finally:
        _core.set_thread_limit(previous)
        _limit.reset(token)
