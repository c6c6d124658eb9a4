"""This module has values that are expensive, and so are computed only when they are first read."""

from __future__ import annotations

from collections.abc import Callable
from threading import Lock
from typing import Any, Generic, TypeVar

from .threads import thread_limit, threads_allowed

T = TypeVar("T")


class Lazy(Generic[T]):
    """The first call does the work, under the limit on threads that held when this was made."""

    def __init__(self, work: Callable[[], T]) -> None:
        self._work: Callable[[], T] | None = work
        self._threads, self._lock = threads_allowed(), Lock()

    def __call__(self) -> T:
        with self._lock:  # A result may be read from several threads.
            if self._work is not None:
                with thread_limit(self._threads):
                    self._value = self._work()
                self._work = None
        return self._value

    def then(self, pick: Callable[[T], object]) -> Any:
        """Return a lazy field whose value `pick` derives from this one's."""
        return lazy(lambda: pick(self()))


def lazy(work: Callable[[], object]) -> Any:
    """Return a lazy field for a `Result`. It is untyped, since readers see only its value."""
    return Lazy(work)
