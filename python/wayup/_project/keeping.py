"""Why a project must stay as its author laid it, whatever another pose would score."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from .._base.marks import FILAMENT
from .._base.notes import Note, reworded
from .._base.types import Floats
from .._geometry.rotations import Z
from .._mesh.shape import Shape
from .objects import is_sunk, loose_objects, plate_number
from .plate import sticks_out
from .project import project_of
from .slicers.settings import Fixed

#: Colours change by layer if they are mixed over at most this fraction of the height, or over this
#: many mm of it.
_MIXED_FRACTION, _MIXED_DEPTH = 0.25, 1.0
#: The height is cut into this many layers to find that.
_LAYERS = 1000


class ReasonToKeep(NamedTuple):
    """This is something that the author did, and that another pose would spoil.

    Attributes:
        why: A clause that says what it is.
        if_rotated: What follows if the user's constraints rotate the part all the same. It is None
            if nothing may rotate it.
        stays_put: Whether the part may not even be shifted onto its plate.
        up: The direction that must point up.
    """

    why: Note
    if_rotated: Note | None
    stays_put: bool = False
    up: Floats = Z

    @property
    def note(self) -> Note:
        done = "left as it lies" if self.up[2] == 1 else "only set upright"
        return reworded(self.why, f"it was {done}, since {self.why}")


COLOURS_ROTATED = Note(
    "layout-overruled",
    "its colours were laid out for the old pose, so it may take more colour changes",
)
RAISED = Note("layout-overruled", "it was sunk into the bed, but now all of it will be printed")
_COLOURS = ReasonToKeep(Note("kept-as-laid", Fixed.FILAMENT_CHANGE.value), COLOURS_ROTATED)
_SUNK = ReasonToKeep(
    Note("kept-as-laid", "it is sunk into the bed; the values are for what is above the bed"),
    RAISED,
)
PRE_SUPPORTED = ReasonToKeep(
    Note("pre-supported", "it stands on its own raft and supports"),
    Note("layout-overruled", "its own raft and supports were made for another pose"),
)
_AT_A_HEIGHT = Note("layout-overruled", "what happens at a set height was meant for the old pose")
_LOCKED = ReasonToKeep(
    Note("kept-as-laid", Fixed.LOCKED.value),
    Note("layout-overruled", "it was rotated, though its plate is locked"),
    stays_put=True,
)
LIKE_ITS_COPY = ReasonToKeep(
    Note("kept-as-laid", "copies of one object must lie alike, and one of them cannot be rotated"),
    Note("layout-overruled", "it may no longer lie as its copies do, so check it in the slicer"),
)
NO_ROOM = ReasonToKeep(
    Note("kept-as-laid", "its plate has no room for a better pose"),
    Note("layout-overruled", "its plate has little room for it"),
    stays_put=True,
)


def reason_to_keep(shape: Shape) -> ReasonToKeep | None:
    """Return why a part must stay as it lies, for its own sake or for its plate's."""
    project = project_of(shape.repaired.origin)
    if len(objects := loose_objects(shape)) > 1:
        astray = sum(any(sticks_out(plate, x) for plate in project.plates) for x in objects)
        text = f"it is a plate of {len(objects):,} loose objects"
        if astray:
            text += f" ({astray:,} not within the printer)"
        why = Note("kept-as-laid", text, option="each", purpose="to rotate each one")
        return ReasonToKeep(why, None, stays_put=True)  # Some may be parked beside the bed.
    number = plate_number(shape) if project.plates else 0
    fixed = None if number is None else project.fixed.get(number)
    if fixed == Fixed.LOCKED:
        return _LOCKED
    if is_sunk(shape):
        return _SUNK
    if fixed and fixed != Fixed.FILAMENT_CHANGE:
        return ReasonToKeep(Note("kept-as-laid", fixed.value), _AT_A_HEIGHT)
    is_layered = has_colours(shape) and _are_colours_stacked(shape)
    return _COLOURS if is_layered or fixed else None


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
