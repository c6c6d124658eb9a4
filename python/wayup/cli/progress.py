"""The progress bar is on standard error, and appears only on a terminal and only for long work."""

from __future__ import annotations

import sys
import threading
from collections.abc import Iterable
from typing import Any, TextIO

from .._base.wording import printable

_DELAY = 0.5


class ProgressBar:
    def __init__(self, files: int) -> None:
        self._files, self._lock = files, threading.Lock()
        self._state: dict[str, Any] = {
            "description": "Working",
            "completed": 0,
            "total": files if files > 1 else None,
        }
        self._bar: Any = None
        self._timer = threading.Timer(_DELAY, self._show)
        self._timer.daemon = True
        if sys.stderr.isatty():
            self._timer.start()

    def _show(self) -> None:
        from rich.console import Console
        from rich.progress import Progress, TimeElapsedColumn

        columns = *Progress.get_default_columns()[:3], TimeElapsedColumn()
        with self._lock:
            self._bar = Progress(
                *columns,
                console=Console(stderr=True),
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task(**self._state)
            self._bar.start()

    def stage(self, name: str, done: int, total: int) -> None:
        """Show a workflow's own progress, which shows when there is one file."""
        if self._files == 1:
            self._update(name, done, total)

    def files_done(self, done: int) -> None:
        self._update(f"{done} of {self._files} files", done, self._files)

    def _update(self, description: str, completed: int, total: int) -> None:
        with self._lock:
            self._state = {
                "description": description,
                "completed": completed,
                "total": total or None,
            }
            if self._bar:
                self._bar.tasks[0].total = total or None
                self._bar.update(
                    self._bar.task_ids[0], description=description, completed=completed
                )

    def print(self, lines: Iterable[str], stream: TextIO) -> None:
        """Write above the bar."""
        text = "".join(f"{printable(line)}\n" for line in lines)
        with self._lock:
            pause = self._bar and stream.isatty()
            if pause:
                self._bar.stop()
            print(text, end="", file=stream, flush=True)
            if pause:
                self._bar.start()

    def close(self) -> None:
        self._timer.cancel()
        if self._timer.is_alive():
            self._timer.join()
        if self._bar:
            self._bar.stop()
