"""Which of a project's plates a part is on, and whether it lies within it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from .._base.types import Bools, Floats
from .._mesh.bodies import loose_objects
from .._mesh.shape import Shape
from ..io.plate import Plate, rectangle
from ..io.printers import project_of

#: The mm by which rounding may take a part over an edge.
SLACK = 1e-4
#: The ways in which the outermost point of an object is looked for.
_LOOKS = 24


def resized(plates: Sequence[Plate], volume: Floats | None) -> list[Plate]:
    """Each keeps its corner, or its middle if the origin is there."""
    if volume is None or not plates:
        return list(plates)
    is_centred = np.abs(plates[0].box.mean(axis=0)).max() < SLACK
    lows = (x.box.mean(axis=0) - volume[:2] / 2 if is_centred else x.box[0] for x in plates)
    return [
        replace(plate, outline=rectangle(low, low + volume[:2]), height=float(volume[2]), margin=0)
        for plate, low in zip(plates, lows, strict=True)
    ]


def plate_under(shape: Shape, volume: Floats | None) -> Plate | None:
    """Of the plates that it reaches over, the one nearest its middle.

    None if its file names no printer, if it is on no plate, or if it has objects on several.
    """
    if not (plates := project_of(shape.repaired.origin).plates):
        return None
    box, beds = box_of(shape.hull_points), np.array([plate.box for plate in plates])
    under = np.flatnonzero(overlaps(beds, box[None]))
    if not len(under) or (len(under) > 1 and len(loose_objects(shape)) > 1):
        return None
    distances = np.linalg.norm(beds[under].mean(axis=1) - box.mean(axis=0), axis=1)
    nearest = resized(plates, volume)[under[np.argmin(distances)]]
    return without_blocks_under(nearest, box[None])


def box_of(points: Floats) -> Floats:
    return np.array([points[:, :2].min(axis=0), points[:, :2].max(axis=0)])


def are_within(plate: Plate, points: Floats) -> Bools:
    """Seen from above. The last axis of `points` is x and y."""
    edges = np.roll(plate.outline, -1, axis=0) - plate.outline
    inward = np.column_stack([-edges[:, 1], edges[:, 0]])
    inward *= np.sign(np.einsum("ij,ij->", inward, plate.outline.mean(axis=0) - plate.outline))
    limits = np.einsum("ij,ij->i", inward, plate.outline) - SLACK * np.linalg.norm(inward, axis=1)
    return np.asarray((points @ inward.T >= limits).all(axis=-1))


def overlaps(boxes: Floats, others: Floats) -> Bools:
    """For each of `boxes`, whether it meets any of the others."""
    meets = (boxes[:, None, 0] < others[:, 1]) & (boxes[:, None, 1] > others[:, 0])
    return np.asarray((meets[:, :, 0] & meets[:, :, 1]).any(axis=1))


def without_blocks_under(plate: Plate, boxes: Floats) -> Plate:
    """Where the author put an object, a tower is smaller than it was taken to be."""
    return replace(plate, blocked=plate.blocked[~overlaps(plate.blocked, boxes)])


def holds(plate: Plate, points: Floats) -> bool:
    """Whether a part with these corners, which rests on the bed, is within the printer."""
    is_low = np.ptp(points[:, 2]) <= plate.height + SLACK
    is_clear = not overlaps(box_of(points)[None], plate.blocked)[0]
    return bool(is_low and is_clear and are_within(plate, points[:, :2]).all())


def sticks_out(plate: Plate, points: Floats) -> bool:
    """Whether an object is partly on the plate, but over its edge or too tall."""
    if not overlaps(box_of(points)[None], plate.box[None])[0]:
        return False
    turns = np.linspace(0, 2 * np.pi, _LOOKS, endpoint=False)
    outermost = points[[np.argmax(points[:, :2] @ [np.cos(a), np.sin(a)]) for a in turns], :2]
    return bool(points[:, 2].max() > plate.height + SLACK or not are_within(plate, outermost).all())
