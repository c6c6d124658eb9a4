"""This module holds manifold3d to the limit on threads.

It has no setting for that. Its pool takes one thread for each core that the process may use when
the pool starts, and keeps that size for good. So the work goes to a new process with fewer cores.
"""

from __future__ import annotations

import os
import pickle
import sys
from collections.abc import Callable
from typing import Any, TypeVar

from .threads import core_count, thread_limit, threads_allowed

T = TypeVar("T")

_CHILD = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import _serve; _serve()"


def within_thread_limit(function: Callable[..., T], *arguments: Any) -> T:
    """Call a module's function. Only Linux can confine a process; elsewhere it just runs here."""
    threads = threads_allowed()
    if threads >= core_count() or not hasattr(os, "sched_setaffinity") or not sys.executable:
        return function(*arguments)
    import subprocess

    done = subprocess.run(
        [sys.executable, "-c", _CHILD, *map(str, sys.path)],
        input=pickle.dumps((threads, function, arguments)),
        capture_output=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        check=False,
    )
    if done.returncode:  # Doing it here gives the answer, or else the true error.
        return function(*arguments)
    result: T = pickle.loads(done.stdout)
    return result


def _serve() -> None:
    import random

    threads, function, arguments = pickle.load(sys.stdin.buffer)
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, random.sample(sorted(cores), threads))
    _start_pool()
    os.sched_setaffinity(0, cores)  # Otherwise two such processes might be held to the same core.
    with thread_limit(threads):
        sys.stdout.buffer.write(pickle.dumps(function(*arguments)))


def _start_pool() -> None:
    import manifold3d

    cubes = [manifold3d.Manifold.cube().translate((n / 2, 0, 0)) for n in range(4)]
    manifold3d.Manifold.batch_boolean(cubes, manifold3d.OpType.Add).volume()
