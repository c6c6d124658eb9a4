"""Constraints say what a pose must meet: a build volume, directions kept, and facets kept clean."""

from __future__ import annotations

import math

import numpy as np

from ..._base.checks import as_direction, as_one_or_rows
from ..._base.errors import InputError, NoPoseError
from ..._base.notes import Note
from ..._base.types import Bools, FacetsLike, Floats, VectorLike
from ..._geometry.rotations import Z
from ..._geometry.width import width
from ..._mesh.mesh import Mesh, shape_of
from ..._project.plate import Plate
from ..rule import SupportRule, kernel_rule
from ..supports import Supports, piece_contact, supports_when_read
from .placement import place, place_on, room_in

#: Contact on this fraction of the protected area is rounding, along the edges of their neighbours.
_PROTECTION_SLACK = 1e-5
#: The quick test lets a facet be this much higher than the bed's tolerance, as a fraction of the
#: part's diagonal, so that only the exact test decides at the limit.
_BED_SLACK = 1e-5
#: A direction is level if it rises by less than this sine, 0.5°, which allows for typed digits.
LEVEL_SINE = math.sin(math.radians(0.5))
#: `up` stays within 60° of the part's top. In resin, its front leans up by at least 15°.
_UPRIGHT_COSINE, FRONT_LEAN = 0.5, math.sin(math.radians(15))
#: A facet lies on the bed, and does not just touch it with an edge, if it is under 45° from level.
_LYING_COSINE = math.cos(math.radians(44))
_TOO_LARGE = "it does not fit the build volume"


def as_volume(build_volume: VectorLike | None) -> Floats | None:
    if build_volume is None:
        return None
    rows, single = as_one_or_rows(build_volume, 3, "build_volume")
    if not single or rows.min() <= 0:
        raise InputError("build_volume must be three positive lengths: x, y and z")
    return np.asarray(rows[0])


class Constraints:
    def __init__(
        self,
        mesh: Mesh,
        rule: SupportRule,
        *,
        volume: Floats | None = None,
        protect: FacetsLike | None = None,
        keep_level: VectorLike | None = None,
        off_bed: FacetsLike | None = None,
        upright: VectorLike | None = None,
        front: VectorLike | None = None,
        plate: Plate | None = None,
        is_centred: bool = False,
    ) -> None:
        """`volume` is the printer's size, if the user gave one.

        A part stays on its `plate`: near where it was, unless it `is_centred` or has a `volume`.
        """
        self._is_centred = is_centred or volume is not None
        self._mesh, self._shape, self._rule = mesh, shape_of(mesh), rule
        self._corners = self._shape.hull_points
        self._is_volume_given, self._plate = volume is not None, plate
        self.volume = plate.size if plate else volume
        self.level = None if keep_level is None else as_direction(keep_level, "keep_level")
        self.upright = None if upright is None else as_direction(upright, "upright")
        self.front = None if front is None else as_direction(front, "front")
        self.protected = self._shape.pieces_of(protect, "protect")
        # A part on supports has nothing on the bed, so that wish must not change its search.
        is_on_bed = rule.bed_tolerance is not None
        self.off_bed = self._shape.pieces_of(off_bed if is_on_bed else None, "off_bed")

    def __bool__(self) -> bool:
        """Say whether the user asked for anything."""
        has_facets = len(self.protected) > 0 or len(self.off_bed) > 0
        ways = self.level, self.upright, self.front
        return has_facets or self._is_volume_given or any(way is not None for way in ways)

    def has_moved_onto_plate(self, transform: Floats) -> bool:
        is_moved = not np.allclose(transform[:2], np.eye(4)[:2], atol=1e-6)
        return is_moved and self._plate is not None and not self._is_centred

    def screen(self, ups: Floats) -> Bools:
        """Test poses quickly. Only those that are sure to fail are ruled out."""
        if not (self or self._plate):
            return np.ones(len(ups), dtype=bool)
        ways = self._is_level, self._is_upright, self._shows_front
        tests = *ways, self._may_fit, self._is_off_bed, self._may_spare
        return np.array([all(test(up) for test in tests) for up in ups], dtype=bool)

    def faces_rightly(self, ups: Floats) -> Bools:
        """Say whether each keeps the top up and the front seen."""
        return np.array([self._is_upright(up) and self._shows_front(up) for up in ups], dtype=bool)

    def levelled(self, ups: Floats) -> Floats:
        """Return the directions, moved the least way that keeps the level direction level."""
        if self.level is None:
            return ups
        moved = ups - np.outer(ups @ self.level, self.level)
        lengths = np.linalg.norm(moved, axis=1)
        return np.asarray(moved[lengths > LEVEL_SINE] / lengths[lengths > LEVEL_SINE, None] + 0.0)

    def fitting(self, ups: Floats) -> Floats:
        """Return the directions that fit the build volume at some rotation about z."""
        if self.volume is None:
            return ups
        return ups.compress([self.place(up) is not None for up in ups], axis=0)

    def broken_as_loaded(self, found: Supports) -> str | None:
        """Name in a few words a constraint that the loaded pose, with these supports, breaks."""
        if self.volume is not None and (self._shape.extents > room_in(self.volume)).any():
            return _TOO_LARGE
        return self._broken_but_for_size(Z, found)

    def forbids(self, up: Floats) -> str | None:
        """Name a constraint of the user's that a pose breaks, however it is rotated about z."""
        if self._is_volume_given and self.place(up) is None:
            return _TOO_LARGE
        return self._broken_but_for_size(up, supports_when_read(self._shape, up, self._rule))

    def _broken_but_for_size(self, up: Floats, found: Supports) -> str | None:
        if not self._is_level(up):
            return "the direction to keep level is not level"
        if not self._is_upright(up):
            return "it is not upright"
        if not self._shows_front(up):
            is_on_supports = self._rule.bed_tolerance is None
            return "its front does not lean up" if is_on_supports else "its front faces down"
        if not self._is_off_bed(up):
            return "it rests on facets that are to be off the bed"
        return None if self.spares(found) else "supports touch the protected facets"

    def _is_level(self, up: Floats) -> bool:
        return self.level is None or bool(abs(up @ self.level) <= LEVEL_SINE)

    def _is_upright(self, up: Floats) -> bool:
        return self.upright is None or bool(up @ self.upright >= _UPRIGHT_COSINE)

    def _shows_front(self, up: Floats) -> bool:
        least = FRONT_LEAN if self._rule.bed_tolerance is None else -LEVEL_SINE
        return self.front is None or bool(up @ self.front >= least)

    def _may_fit(self, up: Floats) -> bool:
        return self.volume is None or bool(np.ptp(self._corners @ up) <= room_in(self.volume)[2])

    def _is_off_bed(self, up: Floats) -> bool:
        if self._rule.bed_tolerance is None or not len(self.off_bed):
            return True
        lying = self.off_bed[self._shape.normals[self.off_bed] @ up < -_LYING_COSINE]
        heights = self._shape.vertices[self._shape.faces[lying]] @ up - (self._corners @ up).min()
        return not (heights <= self._rule.bed_tolerance + self._shape.solid.rounding).any()

    def _may_spare(self, up: Floats) -> bool:
        if not len(self.protected):
            return True
        hanging = kernel_rule(self._rule).overhangs(self._shape.normals[self.protected] @ up)
        if self._rule.bed_tolerance is None or not hanging.any():
            return not hanging.any()
        tops = self._shape.vertices[self._shape.faces[self.protected[hanging]]] @ up
        return bool(
            tops.max() - (self._corners @ up).min()
            <= self._rule.bed_tolerance + _BED_SLACK * self._shape.diagonal
        )

    def spares(self, found: Supports) -> bool:
        """Say whether contact on the protected facets is within rounding of none."""
        if not len(self.protected):
            return True
        touched = piece_contact(found)[self.protected].sum()
        return bool(touched <= _PROTECTION_SLACK * self._shape.areas[self.protected].sum())

    def place(self, up: Floats) -> Floats | None:
        """Return the motion that sets the part on the bed, or None if it does not fit."""
        square = self._rule.bed_tolerance is not None
        if self._plate:
            return place_on(self._shape, up, self._plate, square=square, centred=self._is_centred)
        return place(self._shape, up, self.volume, square=square)

    def failure(self, ups: Floats) -> NoPoseError:
        """Return an error that says which constraint none of `ups` met, and why."""
        poses = "pose" if self._rule.bed_tolerance is None else "pose that stands on the bed"
        for value, test, how in (
            (self.level, self._is_level, "with that direction level"),
            (self.upright, self._is_upright, "within 60° of upright"),
            (self.front, self._shows_front, "with its front kept from facing down"),
        ):
            if value is not None:
                poses, ups = f"{poses} {how}", ups[np.fromiter(map(test, ups), bool)]
        if not len(ups):
            return NoPoseError(f"found no {poses}")
        if self.volume is not None:
            ups = self.fitting(ups)
            if not len(ups):
                return self._misfit(self.volume, poses)
            poses += f" that fits {_sides(self.volume)} mm"
        if len(self.off_bed) and not any(map(self._is_off_bed, ups)):
            return NoPoseError(
                f"cannot keep those {len(self.off_bed)} facets off the bed: some rest on it in "
                f"every {poses}, of the {len(ups)} tried"
            )
        return NoPoseError(
            f"cannot protect those {len(self.protected)} facets: supports touch them in every "
            f"{poses}, of the {len(ups)} tried"
        )

    def _misfit(self, volume: Floats, poses: str) -> NoPoseError:
        thinnest = width(self._mesh).value
        size = " × ".join(f"{side:.4g}" for side in self._shape.extents)
        cause = (
            f"it is at least {thinnest:.4g} mm thick in every direction"
            if thinnest > room_in(volume).min()
            else f"it is {size} mm, and no {poses} was found to fit at any turn about z"
        )
        text = f"the part does not fit the build volume of {_sides(volume)} mm: {cause}"
        return NoPoseError(Note("does-not-fit", text))


def _sides(volume: Floats) -> str:
    return " × ".join(f"{side:g}" for side in volume)
