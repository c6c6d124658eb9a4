"""This module finds which slicer wrote a project, and has its settings read once."""

from __future__ import annotations

from dataclasses import replace

from ..io.archive import Archive
from ..io.origin import Origin
from .slicers import bambu, cura, prusa
from .slicers.settings import LARGEST, Project

#: Every printer is at least this many mm across.
_SMALLEST = 1e-3
_PRINTER = "its printer's settings"


def project_of(origin: Origin) -> Project:
    """Return the project that a mesh was read from. Each file is parsed only once."""
    if origin.suffix != ".3mf" or not origin.content:
        return Project()
    if "project" not in origin.cache:
        origin.cache["project"] = _parse(Archive(origin.content))
    project: Project = origin.cache["project"]
    return project


def _parse(archive: Archive) -> Project:
    try:
        project = prusa.read(archive) or bambu.read(archive) or cura.read(archive) or Project()
    except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
        return Project(unread=(_PRINTER,))
    if all(((x.size >= _SMALLEST) & (x.size <= LARGEST)).all() for x in project.plates):
        return project
    return replace(project, plates=(), profile=None, unread=(*project.unread, _PRINTER))
