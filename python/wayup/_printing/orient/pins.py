"""Why a project must stay as its author laid it, whatever another pose would score."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ..._mesh.bodies import loose_objects
from ..._mesh.mesh import Mesh, mesh_of, shape_of
from ..._mesh.shape import Shape
from ..._mesh.sunk import is_sunk
from ...io.geometry import FILAMENT
from ...io.printers import project_of
from ..plates import sticks_out

#: Colours change by layer if they share at most this part of the height, or this many mm of it.
_MIXED_FRACTION, _MIXED_DEPTH = 0.25, 1.0
#: The height is cut into this many layers to find that.
_LAYERS = 1000


class Pin(NamedTuple):
    why: str
    #: What follows if the user's constraints turn it all the same. None if nothing may.
    if_turned: str | None
    #: Whether it may not even be shifted onto its plate.
    stays_put: bool = False


COLOURS_TURNED = "its colours were laid out for the old pose, so it may take more colour changes"
COLOURS = Pin("its colours change by layer", COLOURS_TURNED)
RAISED = "it was sunk into the bed, but now all of it will be printed"
SUNK = Pin("it is sunk into the bed; the figures are for what is above the bed", RAISED)
HEMMED_IN = Pin(
    "its plate has no room for a better pose", "its plate has little room for it", stays_put=True
)


def find_pin(shape: Shape) -> Pin | None:
    if len(objects := loose_objects(shape)) > 1:
        plates = project_of(shape.repaired.origin).plates
        astray = sum(any(sticks_out(plate, points) for plate in plates) for points in objects)
        why = f"it is a plate of {len(objects):,} loose objects"
        why += f" ({astray:,} not within the printer)" * bool(astray)
        why += "; add --each to turn each one"
        return Pin(why, None, stays_put=True)  # Some may be parked beside the bed.
    if shape.repaired.origin.is_hemmed_in:
        return HEMMED_IN
    if is_sunk(shape):
        return SUNK
    is_layered = has_colours(shape) and _are_colours_stacked(shape)
    return COLOURS if is_layered or project_of(shape.repaired.origin).changes_filament else None


def hemmed_in(mesh: Mesh) -> Mesh:
    repaired = shape_of(mesh).repaired
    return mesh_of(replace(repaired, origin=replace(repaired.origin, is_hemmed_in=True)))


def has_colours(shape: Shape) -> bool:
    return bool(np.ptp(shape.repaired.marks.get(FILAMENT, 0)))


def _are_colours_stacked(shape: Shape) -> bool:
    filaments, height = shape.repaired.marks[FILAMENT], shape.extents[2]
    if height <= _MIXED_DEPTH:
        return True
    levels = shape.vertices[:, 2] - shape.vertices[:, 2].min()
    layers = np.rint(levels * _LAYERS / height).astype(np.int64)[shape.faces]
    colours = np.zeros(_LAYERS + 1, dtype=np.int64)
    for filament in np.unique(filaments):
        own = layers[filaments == filament]
        starts, ends = (np.bincount(x, minlength=_LAYERS + 1) for x in (own.min(1), own.max(1)))
        colours += np.cumsum(starts - ends) > 0
    return bool(np.mean(colours > 1) <= max(_MIXED_FRACTION, _MIXED_DEPTH / height))
