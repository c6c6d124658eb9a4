"""How long workflows say where they are, without knowing who listens."""

from __future__ import annotations

from collections.abc import Callable
from contextvars import ContextVar

#: Takes the name of a stage, the steps done and the steps in all.
listener: ContextVar[Callable[[str, int, int], None] | None] = ContextVar("progress", default=None)


def report(stage: str, done: int = 0, total: int = 0) -> None:
    """A total of 0 means that it is not known."""
    if callback := listener.get():
        callback(stage, done, total)
