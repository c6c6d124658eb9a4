"""This module reads and writes whole files, with errors that name them."""

from __future__ import annotations

import errno
import importlib
import os
import stat
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from .._base.errors import FileError, InputError, MissingExtraError
from . import limits

_WRITE_BITS = stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH
#: These formats say in their first bytes how large the model is, and this many of those are read.
_COUNTED_IN_HEADER = (".stl", ".ply", ".off")
_START = 4096
#: A virus scanner may hold a file for a moment, so it is tried again after these seconds.
_PAUSES = (0.02, 0.1, 0.3)


class HeldError(FileError):
    """Another program, such as a spreadsheet, may have the file open. Trying later may work."""


def _is_held(error: OSError, path: str | os.PathLike[str]) -> bool:
    """Windows gives one error for a file that is held and for one that is forbidden."""
    if sys.platform == "win32" and isinstance(error, PermissionError):
        return os.path.isfile(path)  # noqa: PTH113  Unlike Path's, it never raises.
    return error.errno == errno.EBUSY  # That is the error on a folder that Windows shares.


@contextmanager
def naming(path: str | os.PathLike[str]) -> Iterator[None]:
    """Turn what goes wrong with a file into a FileError that names it."""
    if not isinstance(path, str | os.PathLike) or "\0" in os.fspath(path):
        raise InputError(f"expected a path, not {path!r}")
    try:
        yield
    except InputError as error:
        raise FileError(f"{path}: {error}") from None
    except MissingExtraError as error:
        raise MissingExtraError(f"{path}: {error}") from None
    except OSError as error:
        if _is_held(error, path):
            raise HeldError(
                f"{path}: it is open in another program, or is not yours to use"
            ) from None
        raise FileError(f"{path}: {error.strerror or error}") from None
    except MemoryError:
        raise FileError(f"{path}: there is not enough memory for it") from None


def read_file(path: str | os.PathLike[str]) -> bytes:
    status = Path(path).stat()
    if stat.S_ISDIR(status.st_mode):
        os.scandir(path).close()  # If it cannot be listed, that is the cause to name.
    if not stat.S_ISREG(status.st_mode):
        raise InputError("it is not a model file, but a folder or a device")
    limits.require(status.st_size, limits.FILE_BYTES, "bytes")
    if (suffix := Path(path).suffix.lower()) in _COUNTED_IN_HEADER:
        reader = importlib.import_module(suffix, __package__)
        with Path(path).open("rb") as file:
            reader.check_before_reading(file.read(_START), status.st_size)
    return Path(path).read_bytes()


def require_writable(path: str | os.PathLike[str]) -> None:
    """Replacing a file needs no permission on it, so its owner's wish is checked here."""
    target = Path(path)
    if target.exists() and not target.is_file():
        raise InputError("it is a folder or a device, not a file")
    if target.exists() and not (target.stat().st_mode & _WRITE_BITS and os.access(target, os.W_OK)):
        raise InputError("it is read-only")


def write_file(path: str | os.PathLike[str], content: bytes) -> None:
    """Write through a temporary file, so that the target is either whole or as it was."""
    with naming(path):
        target = Path(os.path.realpath(path))
        require_writable(target)
        temporary = target.with_name(f".wayup-{os.urandom(6).hex()}.tmp")
        try:
            with temporary.open("wb") as file, suppress(FileNotFoundError):
                file.write(content)
                temporary.chmod(stat.S_IMODE(target.stat().st_mode))
                # A file is about to be replaced, so a power cut must not leave the new one empty.
                file.flush()
                os.fsync(file.fileno())
            _replace(target, temporary)
        finally:
            temporary.unlink(missing_ok=True)


def _replace(target: Path, by: Path) -> None:
    for pause in _PAUSES:
        try:
            by.replace(target)
            return
        except OSError as error:
            if not _is_held(error, target):
                raise
        time.sleep(pause)
    by.replace(target)
