"""This module has pickles that outlive changes to the package's layout.

A pickle names its class by a word, and reaches the code only through `wayup._restore`. So modules
may move, but the name of a stored class may not change. A class that gains or renames a field
accepts the old fields in `__setstate__`.
"""

from __future__ import annotations

import copyreg
import sys
from types import ModuleType
from typing import Any, ClassVar

_CLASSES: dict[str, type[Stored]] = {}

#: These are the modules that the pickles of the first release name, and the classes that each held.
_FIRST_RELEASE = {
    "_arc": ("Arc",),
    "_cover": ("Cover",),
    "_heuristics": ("Heuristic", "Heuristics"),
    "_least_overhang": ("LeastOverhang",),
    "_orient": (),
    "_orient.objective": ("Objective",),
    "_orient.search": ("Orientation", "Pose"),
    "_region": ("SphericalRegion",),
    "_repair": ("Repaired",),
    "_rule": ("SupportRule",),
    "_segment": ("Segment",),
    "_setups": (),
    "_setups.plan": ("Plan", "Setup", "Stop"),
    "_spanning": ("SpanningSegments",),
    "_supports": ("Supports",),
    "_width": ("Width", "Witness"),
}


class Stored:
    """This is the base of every class whose instances users may pickle."""

    #: This is today's name for each field that an earlier release stored under another.
    _renamed: ClassVar[dict[str, str]] = {}

    def __init_subclass__(cls) -> None:
        if cls.__module__.partition(".")[0] == "wayup":
            _CLASSES[cls.__name__] = cls

    def _stored_fields(self) -> dict[str, Any]:
        return dict(vars(self))

    def __reduce__(self) -> tuple[Any, ...]:
        cls = type(self)
        if _CLASSES.get(cls.__name__) is cls:
            return _restore, (cls.__name__,), self._stored_fields()
        # A user's subclass is found by its own path.
        return vars(copyreg)["__newobj__"], (cls,), self._stored_fields()

    def __setstate__(self, fields: dict[str, Any]) -> None:
        vars(self).update({self._renamed.get(name, name): x for name, x in fields.items()})


def _restore(name: str) -> Stored:
    """Return an empty instance, which pickle then gives its fields."""
    cls = _CLASSES[name]
    return cls.__new__(cls)


_restore.__module__ = "wayup"


def answer_to_released_paths(errors: ModuleType) -> None:
    """Let pickle import the modules of the first release. Every stored class must exist by now."""
    sys.modules["wayup._errors"] = errors
    for path, names in _FIRST_RELEASE.items():
        module = sys.modules[f"wayup.{path}"] = ModuleType(f"wayup.{path}")
        vars(module).update({name: _CLASSES[name] for name in names})
