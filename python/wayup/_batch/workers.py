"""This module runs one task over many files, so that a bad file or a dead worker costs only its
row.
"""

from __future__ import annotations

import os
import signal
import sys
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import closing, contextmanager, suppress
from itertools import islice
from typing import TYPE_CHECKING, Any, TypeVar

from .. import io
from .._base.errors import WayupError, note_of
from .._base.notes import Note, reworded
from .._base.threads import core_count

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

T = TypeVar("T")
#: Takes a file's name, its content if that was sent along, and a limit on threads.
Task = Callable[[str, bytes | None, int | None], T]

_THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
#: The content of this many files may be on its way to another executor's workers.
_SENT_AHEAD = 64
#: This many files are queued for each local worker, so that one slow file does not leave the rest
#: idle.
_AHEAD_PER_WORKER = 4
#: On Windows, Python refuses a larger pool.
_MOST_ON_WINDOWS = 61
#: Windows does not break off a wait for Ctrl-C, so none lasts more than these seconds.
_LONGEST_WAIT = 0.2


def run_anywhere(
    task: Task[T],
    paths: Iterable[str],
    executor: Executor | None,
    workers: int,
    threads: int | None,
) -> Iterator[tuple[str, T | Note]]:
    """Yield each path in order, with what the task returned for it or else with its error."""
    if executor is not None:
        return _run_on_executor(task, paths, executor, threads)
    if workers > 1:
        return _run_on_processes(task, paths, workers, threads)
    return _run_here(task, paths, threads)


def _run_here(
    task: Task[T], paths: Iterable[str], threads: int | None
) -> Iterator[tuple[str, T | Note]]:
    for path in paths:
        try:
            outcome: T | Note = task(path, None, threads)
        except Exception as error:
            outcome = describe(path, error)
        yield path, outcome


def _run_on_processes(
    task: Task[T], paths: Iterable[str], workers: int, threads: int | None
) -> Iterator[tuple[str, T | Note]]:
    """The workers share the cores, or `threads` of them, between them."""
    from concurrent.futures import BrokenExecutor

    threads_each = max(1, (threads or core_count()) // workers)
    remaining = iter(paths)
    while True:
        waiting: deque[tuple[str, Future[T]]] = deque()
        with closing(Pool(workers)) as pool:
            try:
                yield from _drain(
                    lambda path: pool.submit(task, path, None, threads_each),
                    remaining,
                    _AHEAD_PER_WORKER * workers,
                    waiting,
                )
                return
            except BrokenExecutor:
                pass
        # A pool dies whole, so each file that was in it runs alone to find which one is to blame.
        for path, future in waiting:
            if _was_lost(future):
                with closing(Pool(1)) as alone:
                    future = alone.submit(task, path, None, threads)
                    _wait_for(future)
            yield path, _outcome(path, future)


def _run_on_executor(
    task: Task[T], paths: Iterable[str], executor: Executor, threads: int | None
) -> Iterator[tuple[str, T | Note]]:
    """Each file's bytes go with it. If the executor breaks, local processes finish the work."""
    from concurrent.futures import BrokenExecutor
    from itertools import chain

    def submit(path: str) -> Future[T]:
        with io.naming(path):
            data = io.read_file(path)
        try:
            return executor.submit(task, path, data, threads or 1)
        except Exception as error:  # Each kind of executor has its own way to say that it is shut.
            raise BrokenExecutor from error

    remaining = iter(paths)
    waiting: deque[tuple[str, Future[T]]] = deque()
    try:
        yield from _drain(submit, remaining, _SENT_AHEAD, waiting)
    except BrokenExecutor:
        yield from _run_on_processes(
            task, chain([path for path, _ in waiting], remaining), core_count(), None
        )
    finally:
        for _, future in waiting:
            future.cancel()


def _drain(
    submit: Callable[[str], Future[T]],
    paths: Iterator[str],
    ahead: int,
    waiting: deque[tuple[str, Future[T]]],
) -> Iterator[tuple[str, T | Note]]:
    """Keeps `ahead` files under way. If the executor breaks, `waiting` holds those not yielded."""
    from concurrent.futures import BrokenExecutor, Future

    while True:
        for path in islice(paths, ahead - len(waiting)):
            try:
                future = submit(path)
            except (WayupError, BrokenExecutor) as error:
                future = Future()
                future.set_exception(error)
            waiting.append((path, future))
        if not waiting:
            return
        path, future = waiting[0]
        if _was_lost(future):
            raise BrokenExecutor
        yield path, _outcome(*waiting.popleft())


def _wait_for(future: Future[Any]) -> BaseException | None:
    """Wait for a future, and return what it raised, if anything."""
    from concurrent.futures import TimeoutError

    while True:
        with suppress(TimeoutError):
            return future.exception(_LONGEST_WAIT)


def _was_lost(future: Future[Any]) -> bool:
    """Wait for a future, and say whether it was the executor that failed, and not the task."""
    from concurrent.futures import BrokenExecutor, CancelledError

    try:
        error = _wait_for(future)
    except CancelledError:
        return True
    is_dask_s = type(error).__name__ in ("CommClosedError", "ClosedClientError")
    return isinstance(error, BrokenExecutor | CancelledError) or is_dask_s


def _outcome(path: str, future: Future[Any]) -> Any:
    error = future.exception()
    return future.result() if error is None else describe(path, error)


def describe(path: str, error: BaseException) -> Note:
    """Return an error as a note that names its file."""
    if isinstance(error, WayupError):
        note = note_of(error)
        return note if note.startswith(f"{path}: ") else reworded(note, f"{path}: {note}")
    if isinstance(error, MemoryError):
        cause = "there is not enough memory for it"
    elif type(error).__name__ in ("BrokenProcessPool", "KilledWorker"):
        cause = "its worker died, perhaps for lack of memory"
    else:
        cause = f"unexpected {type(error).__name__}: {error}"
    return Note("failed", f"{path}: {cause}")


class Pool:
    """Its processes are fresh, leave Ctrl-C to their parent, and start no threads for NumPy."""

    def __init__(self, workers: int, prepare: Callable[[], None] | None = None) -> None:
        """Each worker calls `prepare` first."""
        from concurrent.futures import ProcessPoolExecutor
        from multiprocessing import get_context

        workers = min(workers, _MOST_ON_WINDOWS) if sys.platform == "win32" else workers
        self._executor = ProcessPoolExecutor(workers, get_context("spawn"), _start, (prepare,))

    def submit(self, task: Callable[..., T], *arguments: Any) -> Future[T]:
        # Workers start inside submit(), and inherit the environment and the deafness to Ctrl-C.
        added = [name for name in _THREAD_VARIABLES if name not in os.environ]
        os.environ.update(dict.fromkeys(added, "1"))
        try:
            with _deaf_to_ctrl_c():
                return self._executor.submit(task, *arguments)
        finally:
            for name in added:
                del os.environ[name]

    def close(self) -> None:
        # Python has no public way to stop busy workers before 3.14.
        for process in list((self._executor._processes or {}).values()):  # noqa: SLF001
            process.terminate()
        self._executor.shutdown()


@contextmanager
def _deaf_to_ctrl_c() -> Iterator[None]:
    if sys.platform == "win32":
        import ctypes

        ctypes.windll.kernel32.SetConsoleCtrlHandler(None, True)
        try:
            yield
        finally:
            ctypes.windll.kernel32.SetConsoleCtrlHandler(None, False)
    else:
        blocked = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        try:
            yield
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, blocked)


def _start(prepare: Callable[[], None] | None) -> None:
    """A worker ends with its parent, even if that is killed."""
    import multiprocessing
    import threading

    def follow(parent: multiprocessing.process.BaseProcess) -> None:
        parent.join()
        os._exit(1)

    threading.Thread(target=follow, args=(multiprocessing.parent_process(),), daemon=True).start()
    if prepare:
        prepare()
