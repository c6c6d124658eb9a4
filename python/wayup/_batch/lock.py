"""Only one run at a time writes to a results file. The system frees the lock if that run dies.

The filelock package would do this too, but it leaves its file among the user's.
"""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .. import io

#: A lock that is taken is tried again after this many seconds.
_PAUSE = 0.1


@contextmanager
def locked(path: str, on_wait: Callable[[], None]) -> Iterator[None]:
    """Hold the lock for a file. If another run has it, call `on_wait` once, and wait."""
    with io.naming(path):
        real = Path(os.path.realpath(path))
        name = real.with_name(f".{real.name}.lock")
        if (descriptor := _try_to_take(name)) is None:
            on_wait()
        while descriptor is None:
            time.sleep(_PAUSE)
            descriptor = _try_to_take(name)
    try:
        yield
    finally:
        # Windows removes no open file. Elsewhere it must go before another run can lock it.
        if sys.platform == "win32":
            os.close(descriptor)
        with suppress(OSError):
            name.unlink()
        if sys.platform != "win32":
            os.close(descriptor)


def _try_to_take(name: Path) -> int | None:
    descriptor = os.open(name, os.O_RDWR | os.O_CREAT, 0o666)
    with suppress(FileNotFoundError):
        # The last holder may have removed the file since it was opened.
        if _try_to_lock(descriptor) and os.path.samestat(os.fstat(descriptor), name.stat()):
            return descriptor
    os.close(descriptor)
    return None


def _try_to_lock(descriptor: int) -> bool:
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        # Some network disks have no locks, and a run must still work there.
        return error.errno not in (errno.EACCES, errno.EAGAIN, errno.EDEADLK)
    return True
