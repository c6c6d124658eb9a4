"""Long workflows say here how far they are, without knowing who listens."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from threading import Event

#: Takes the name of a stage, the steps done and the steps in all.
listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("progress", default=None)
#: A search sets this if it gave its answer so far on Ctrl-C, so that its caller can stop too.
interruption: ContextVar[Event | None] = ContextVar("interruption", default=None)


def report(stage: str, done: int = 0, total: int = 0) -> None:
    """A total of 0 means that it is not known."""
    if callback := listener.get():
        callback(stage, done, total)


@contextmanager
def watching() -> Iterator[Event]:
    """Yield an event that is set if a search within gave its answer so far on Ctrl-C."""
    token = interruption.set(event := Event())
    try:
        yield event
    finally:
        interruption.reset(token)


@contextmanager
def unheard() -> Iterator[None]:
    """Within this, the stages of one step of a longer work are not reported."""
    token = listener.set(None)
    try:
        yield
    finally:
        listener.reset(token)
