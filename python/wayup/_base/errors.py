"""This module defines everything that wayup raises or warns of."""

from __future__ import annotations

import importlib
from types import ModuleType

from .notes import Code, Note


class WayupError(Exception):
    """This is the base of every error that wayup raises."""


class InputError(WayupError, ValueError):
    """An argument has no meaning, such as a NaN coordinate or a polygon that crosses itself."""


class FileError(WayupError):
    """A file cannot be read or written. The message names the file and the cause."""


class NoPoseError(WayupError):
    """No pose meets the constraints. The message says which, and why."""


class MissingExtraError(WayupError, ImportError):
    """An optional library is absent. The message says how to install it."""


class MeshWarning(UserWarning):
    """A mesh has a defect that repair cannot remove, and which affects the answers.

    It also warns that saving dropped something, or that a project was kept as it lies.
    """


# Tracebacks and pickles name each class by its public path.
for _class in (WayupError, InputError, FileError, NoPoseError, MissingExtraError, MeshWarning):
    _class.__module__ = "wayup"


def note_of(error: WayupError) -> Note:
    """Return an error's message with a code: its own if it has one, or else that of its class."""
    if error.args and isinstance(error.args[0], Note):
        return error.args[0]
    codes: dict[type, Code] = {
        FileError: "bad-file",
        InputError: "bad-input",
        NoPoseError: "no-pose",
    }
    found = (code for kind, code in codes.items() if isinstance(error, kind))
    return Note(next(found, "failed"), str(error))


def import_extra(module: str, extra: str, purpose: str) -> ModuleType:
    """Import an optional library, or name the extra that brings it."""
    try:
        return importlib.import_module(module)
    except ImportError as error:
        raise MissingExtraError(
            f"{purpose} needs the '{extra}' extra (wayup[{extra}]): "
            f"run pip install '.[{extra}]' in wayup's folder"
        ) from error
