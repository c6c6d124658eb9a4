"""This tells whether two names are of one file."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path


def identity(path: str | Path) -> object:
    """Return a key that is equal for two names of one file, through links or on a disk that ignores
    case.
    """
    try:
        status = Path(path).stat()
    except (OSError, ValueError):
        return spelling(path)
    # Some disks and network folders on Windows number every file 0.
    return (status.st_dev, status.st_ino) if status.st_ino else spelling(path)


def spelling(path: str | Path) -> str:
    """The same before and after a file is written. Case is ignored, as the next disk may do."""
    return os.path.realpath(str(path).replace("\0", "")).casefold()


def resolved(path: str | Path) -> str:
    """Return a path with no links in it, which is the same however a file's name is spelt."""
    return os.path.normcase(os.path.realpath(str(path).replace("\0", "")))


def relative(path: str | Path, start: str | Path) -> str:
    """Return the way from a folder to a path, which stays the same if both are moved."""
    with suppress(ValueError):  # On Windows, there is no way from one drive to another.
        return Path(os.path.relpath(resolved(path), resolved(start))).as_posix()
    return resolved(path)
