"""This finds how a file's objects lie: loose or joined, on which plate, and whether sunk."""

from __future__ import annotations

from weakref import WeakKeyDictionary

import numpy as np

from .. import _core
from .._base.marks import FILAMENT, OBJECT
from .._base.types import Floats, Ints
from .._mesh.bodies import PLACED_SUFFIXES, groups_of, loose_groups, separate
from .._mesh.mesh import Mesh, shape_of
from .._mesh.printed import SPECK
from .._mesh.shape import Shape
from ..io.geometry import Geometry
from .plate import Plate, box_of, overlaps, resized, without_blocks_under
from .printer import Printer, plate_of
from .project import project_of

#: Slicers set parts on the bed to well within this many mm, so a deeper one was sunk on purpose.
_SUNK = 0.05
#: With more shells than this, finding the separate bodies takes too long for a note.
_FEW_SHELLS = 30

_LOOSE_OBJECTS: WeakKeyDictionary[Shape, list[Floats]] = WeakKeyDictionary()


def loose_objects(shape: Shape) -> list[Floats]:
    """Return the points of each object in a 3MF or AMF file that was loaded whole.

    Objects that touch, overlap or interlock count as one.
    """
    repaired = shape.repaired
    if repaired.origin.suffix not in PLACED_SUFFIXES or OBJECT not in repaired.marks:
        return [shape.vertices]
    if shape not in _LOOSE_OBJECTS:
        whole = Geometry(shape.vertices, shape.faces)
        objects = [whole.select(facets) for facets in groups_of(repaired.marks[OBJECT])]
        _LOOSE_OBJECTS[shape] = [
            np.vstack([objects[i].points for i in group]) for group in loose_groups(objects)
        ]
    return _LOOSE_OBJECTS[shape]


def rotated_together(objects: list[Mesh]) -> list[Ints]:
    """Group a file's objects by their numbers. In a slicer's project, those that touch are one."""
    if project_of(shape_of(objects[0]).repaired.origin).slicer:
        return loose_groups([Geometry(mesh.vertices, mesh.faces) for mesh in objects])
    return list(np.arange(len(objects))[:, None])


def count_objects(shape: Shape) -> int:
    """Count the parts that splitting the file would give, specks aside."""
    origin = shape.repaired.origin
    if origin.objects > 1 or not len(shape.repaired.facet_shells):
        return origin.objects
    proxy = shape.proxy
    if _core.connected_shells(proxy.faces, len(proxy.vertices)).max() >= _FEW_SHELLS:
        return 1
    bodies = separate([Geometry(proxy.vertices, proxy.faces, origin=origin)])
    return sum(np.ptp(body.points, axis=0).max() >= SPECK for body in bodies)


def is_sunk(shape: Shape) -> bool:
    """Say whether the author pushed the part through the bed, so that only its top is printed.

    Only in a project for filament is z = 0 the bed, and only until the mesh is tilted or raised.
    """
    origin, levels = shape.repaired.origin, shape.vertices[:, 2]
    if origin.content is None or origin.motion[2, [0, 1, 3]].any() or origin.motion[2, 2] < 0:
        return False
    is_through = levels.min() < -_SUNK and levels.max() > _SUNK
    return bool(is_through and project_of(origin).slicer and not project_of(origin).is_resin)


def plate_number(shape: Shape) -> int | None:
    """Return the plate nearest a part's middle, of those that it reaches over.

    It has none if its file names no printer, if it is beside the plates, or if it has objects on
    several.
    """
    if not (plates := project_of(shape.repaired.origin).plates):
        return None
    box, beds = box_of(shape.hull_points), np.array([plate.box for plate in plates])
    under = np.flatnonzero(overlaps(beds, box[None]))
    if not len(under) or (len(under) > 1 and len(loose_objects(shape)) > 1):
        return None
    distances = np.linalg.norm(beds[under].mean(axis=1) - box.mean(axis=0), axis=1)
    return int(under[np.argmin(distances)])


def plate_under(
    shape: Shape, volume: Floats | None, printer: Printer | None = None
) -> Plate | None:
    """Return as much of a part's plate as it may use. With a `volume`, the plate has that size."""
    if printer:
        return resized([plate_of(printer)], volume)[0]
    if (number := plate_number(shape)) is None:
        return None
    plate = resized(project_of(shape.repaired.origin).plates, volume)[number]
    plate = without_blocks_under(plate, box_of(shape.hull_points)[None])
    return plate.for_nozzles(filaments_of(shape), shape.hull_points) if plate.nozzles else plate


def filaments_of(shape: Shape) -> list[int]:
    found: list[int] = np.unique(shape.repaired.marks.get(FILAMENT, 0)).tolist()
    return found
