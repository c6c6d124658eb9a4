"""Counting threads on Linux, in a module that other processes can import."""

from pathlib import Path


def thread_count():
    return len(list(Path("/proc/self/task").iterdir()))


def threads_after_a_union():
    from manifold3d import Manifold

    ball = Manifold.sphere(10, 256)
    assert (ball + ball.translate((5, 1, 1))).volume() > ball.volume()
    return thread_count()
