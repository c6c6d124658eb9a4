"""A plate is a printer's bed. This says whether a part lies within one."""

from __future__ import annotations

import math
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._base.types import Bools, Floats

NOTHING_BLOCKED = np.empty((0, 2, 2))
#: A margin leaves at least this fraction of the bed's width.
_LEAST = 0.1
#: Rounding may take a part this many mm over an edge.
SLACK = 1e-4
#: The outermost points of an object are looked for in this many directions.
_LOOKS, _LOOKS_FOR_AREA = 24, 96


class Nozzle(NamedTuple):
    """On a printer with several nozzles, each reaches only this box of the bed, and this high."""

    box: Floats
    height: float


@dataclass(frozen=True)
class Plate:
    """A plate is one bed, where it lies among the project's objects. Sizes are in mm."""

    outline: Floats  #: These are its corners, in order. It is taken to be convex.
    height: float  #: This is what is left for a part, above any raft or pad.
    #: These are the low and high corners of what to keep clear of: excluded areas and the wipe
    #: tower.
    blocked: Floats
    #: This is the room that the nozzle needs between objects, if they are printed one at a time.
    clearance: float = 0
    #: The skirt and the brim reach this far past the objects.
    margin: float = 0
    #: If objects are printed one at a time, all but the last must be lower than this.
    gantry: float = math.inf
    nozzles: tuple[Nozzle, ...] = ()
    #: This has the nozzle for each filament, unless the slicer chooses them.
    filament_nozzles: tuple[int, ...] = ()

    @cached_property
    def box(self) -> Floats:
        return np.array([self.outline.min(axis=0), self.outline.max(axis=0)])

    @cached_property
    def half_planes(self) -> tuple[Floats, Floats]:
        """A point is on the plate if its dot product with each inward normal reaches that limit."""
        edges = np.roll(self.outline, -1, axis=0) - self.outline
        inward = np.column_stack([-edges[:, 1], edges[:, 0]])
        inward *= np.sign(np.einsum("ij,ij->", inward, self.outline.mean(axis=0) - self.outline))
        slack = SLACK * np.linalg.norm(inward, axis=1)
        return inward, np.einsum("ij,ij->i", inward, self.outline) - slack

    @property
    def size(self) -> Floats:
        return np.append(np.ptp(self.outline, axis=0), self.height)

    @property
    def inner(self) -> Plate:
        """This is the plate less its margin. It is exact for a rectangle and a circle."""
        middle, fraction = (
            self.box.mean(axis=0),
            np.maximum(1 - 2 * self.margin / self.size[:2], _LEAST),
        )
        return replace(self, outline=middle + (self.outline - middle) * fraction, margin=0)

    def shifted(self, shift: Floats) -> Plate:
        nozzles = tuple(Nozzle(box + shift, height) for box, height in self.nozzles)
        outline, blocked = self.outline + shift, self.blocked + shift
        return replace(self, outline=outline, blocked=blocked, nozzles=nozzles)

    def for_nozzles(self, filaments: Collection[int], points: Floats) -> Plate:
        """Return the part of it that the nozzles for these filaments all reach.

        Where the slicer chooses, those are the nozzles that reach the points as they were laid.
        """
        mapped = {n for filament, n in enumerate(self.filament_nozzles) if filament in filaments}
        used = [nozzle for n, nozzle in enumerate(self.nozzles) if n in mapped]
        used = used or [x for x in self.nozzles if holds(self._within([x]), points)]
        return self._within(used or self.nozzles)

    def _within(self, nozzles: Sequence[Nozzle]) -> Plate:
        outline, height = self.outline, self.height
        for nozzle in nozzles:
            outline, height = np.clip(outline, *nozzle.box), min(height, nozzle.height)
        return replace(self, outline=outline, height=height, nozzles=())

    def under_gantry(self, height_as_laid: float) -> Plate:
        """Return it for an object that shares it. One that was already too tall is printed last."""
        is_last = height_as_laid > self.gantry + SLACK
        return self if is_last else replace(self, height=min(self.height, self.gantry))


def rectangle(low: Floats, high: Floats) -> Floats:
    return np.array([low, [high[0], low[1]], high, [low[0], high[1]]], dtype=np.float64)


def resized(plates: Sequence[Plate], volume: Floats | None) -> list[Plate]:
    """Each keeps its corner, or its middle if the origin is there."""
    if volume is None or not plates:
        return list(plates)
    is_centred = np.abs(plates[0].box.mean(axis=0)).max() < SLACK
    lows = (x.box.mean(axis=0) - volume[:2] / 2 if is_centred else x.box[0] for x in plates)
    return [
        replace(
            plate,
            outline=rectangle(low, low + volume[:2]),
            height=float(volume[2]),
            margin=0,
            nozzles=(),
        )
        for plate, low in zip(plates, lows, strict=True)
    ]


def box_of(points: Floats) -> Floats:
    return np.array([points[:, :2].min(axis=0), points[:, :2].max(axis=0)])


def are_within(plate: Plate, points: Floats) -> Bools:
    """Say which points are on a plate, as seen from above. Their last axis is x and y."""
    inward, limits = plate.half_planes
    return np.asarray((points @ inward.T >= limits).all(axis=-1))


def overlaps(boxes: Floats, others: Floats) -> Bools:
    """Say, for each of `boxes`, whether it meets any of the others."""
    meets = (boxes[:, None, 0] < others[:, 1]) & (boxes[:, None, 1] > others[:, 0])
    return np.asarray((meets[:, :, 0] & meets[:, :, 1]).any(axis=1))


def without_blocks_under(plate: Plate, boxes: Floats) -> Plate:
    """Where the author put an object, a tower is smaller than it was taken to be."""
    return replace(plate, blocked=plate.blocked[~overlaps(plate.blocked, boxes)])


def holds(plate: Plate, points: Floats) -> bool:
    """Say whether a part with these corners, which rests on the bed, is within the printer."""
    is_low = np.ptp(points[:, 2]) <= plate.height + SLACK
    is_clear = not overlaps(box_of(points)[None], plate.blocked)[0]
    return bool(is_low and is_clear and are_within(plate, points[:, :2]).all())


def sticks_out(plate: Plate, points: Floats) -> bool:
    """Say whether an object is partly on the plate, but over its edge or too tall."""
    if not overlaps(box_of(points)[None], plate.box[None])[0]:
        return False
    is_tall = points[:, 2].max() > plate.height + SLACK
    return bool(is_tall or not are_within(plate, _outermost(points, _LOOKS)).all())


def outline_area(points: Floats) -> float:
    """Return the area of the points' convex hull from above, to 0.1% for a circle."""
    x, y = _outermost(points, _LOOKS_FOR_AREA).T
    return float(x @ np.roll(y, -1) - y @ np.roll(x, -1)) / 2


def _outermost(points: Floats, looks: int) -> Floats:
    turns = np.linspace(0, 2 * np.pi, looks, endpoint=False)
    return points[[np.argmax(points[:, :2] @ [np.cos(a), np.sin(a)]) for a in turns], :2]
