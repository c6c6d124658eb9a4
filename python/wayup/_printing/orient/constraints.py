"""What a pose must meet: a build volume, and facets kept free of supports."""

from __future__ import annotations

import numpy as np

from ..._base.checks import as_facets, as_one_or_rows
from ..._base.errors import InputError, NoPoseError
from ..._base.types import Bools, FacetsLike, Floats, VectorLike
from ..._geometry.rotations import resting, turn_about_z, turn_to_z
from ..._geometry.width import width
from ..._mesh.mesh import Mesh, shape_of
from ..rule import SupportRule, kernel_rule
from ..supports import Supports

#: A part as large as the volume fits, though rounding to float32 made it larger by this share.
_FIT_SLACK = 1e-7
#: Contact on this share of the protected area is rounding, along the edges of their neighbours.
_PROTECTION_SLACK = 1e-5
#: The quick test lets a facet be this much higher than the bed's tolerance, as a share of the
#: part's diagonal, so that only the exact test decides at the limit.
_BED_SLACK = 1e-5
#: Turns about z are first tried this many degrees apart, and are refined down to the last figure.
_FIRST_STEP, _LAST_STEP = 3.0, 1e-7
#: The most promising turns that each round refines.
_REFINED_TURNS = 64


class Constraints:
    def __init__(
        self,
        mesh: Mesh,
        rule: SupportRule,
        build_volume: VectorLike | None,
        protect: FacetsLike | None,
    ) -> None:
        self._mesh, self._shape, self._rule = mesh, shape_of(mesh), rule
        self._corners = self._shape.hull_points
        self.volume: Floats | None = None
        if build_volume is not None:
            rows, single = as_one_or_rows(build_volume, 3, "build_volume")
            if not single or rows.min() <= 0:
                raise InputError("build_volume must be three positive lengths: x, y and z")
            self.volume = rows[0]
        self.protected = as_facets(() if protect is None else protect, len(mesh.faces), "protect")

    def __bool__(self) -> bool:
        return self.volume is not None or bool(len(self.protected))

    def screen(self, ups: Floats) -> Bools:
        """A quick test, which only poses that are sure to fail do not pass."""
        return np.array([self._may_fit(up) and self._may_spare(up) for up in ups], dtype=bool)

    def _may_fit(self, up: Floats) -> bool:
        return self.volume is None or bool(np.ptp(self._corners @ up) <= self._room[2])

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

    @property
    def _room(self) -> Floats:
        assert self.volume is not None
        return self.volume * (1 + _FIT_SLACK)

    def spares(self, found: Supports) -> bool:
        """Whether contact on the protected facets is within rounding of none."""
        touched = found.facet_contact[self.protected].sum()
        return not len(self.protected) or bool(
            touched <= _PROTECTION_SLACK * self._shape.areas[self.protected].sum()
        )

    def place(self, up: Floats) -> Floats | None:
        """The motion that sets the part on the bed, centred in the volume; None if none fits."""
        rotation = turn_to_z(up)
        if self.volume is None:
            return resting(self._corners, rotation)
        angle = (
            _fitting_turn(self._corners @ rotation[:2].T, self._room[:2])
            if self._may_fit(up)
            else None
        )
        if angle is None:
            return None
        return resting(self._corners, turn_about_z(angle) @ rotation, self.volume / 2)

    def failure(self, ups: Floats) -> NoPoseError:
        """Which constraint none of `ups` met, and why."""
        poses = "pose" if self._rule.bed_tolerance is None else "pose that stands on the bed"
        fitting = ""
        if self.volume is not None:
            volume = " × ".join(f"{side:g}" for side in self.volume)
            fitting = f" and fits {volume} mm"
            if not any(self.place(up) is not None for up in ups):
                thinnest = width(self._mesh).value
                size = " × ".join(f"{side:.4g}" for side in self._shape.extents)
                cause = (
                    f"it is at least {thinnest:.4g} mm thick in every direction"
                    if thinnest > self._room.min()
                    else f"it is {size} mm, and no {poses} was found to fit at any turn about z"
                )
                return NoPoseError(
                    f"the part does not fit the build volume of {volume} mm: {cause}"
                )
        return NoPoseError(
            f"cannot protect those {len(self.protected)} facets: supports touch them in every "
            f"{poses}{fitting}, of the {len(ups)} tried"
        )


def _fitting_turn(points: Floats, room: Floats) -> float | None:
    """Degrees about z: 0 or 90 if they will do, and otherwise the turn that leaves most room."""

    def fill(degrees: Floats) -> Floats:
        c, s = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
        across, along = np.ptp(points @ [c, -s], axis=0), np.ptp(points @ [s, c], axis=0)
        return np.asarray(np.maximum(across / room[0], along / room[1]))

    for angle in (0.0, 90.0):
        if fill(np.array([angle]))[0] <= 1:
            return angle
    # An extent changes by at most the diameter per radian, which rules intervals out.
    slope = np.radians(np.linalg.norm(np.ptp(points, axis=0))) / room.min()
    angles, step = np.arange(0.0, 180, _FIRST_STEP), _FIRST_STEP
    while len(angles) and step > _LAST_STEP:
        filled = fill(angles)
        if filled.min() <= 1:
            return float(angles[np.argmin(filled)])
        best = np.argsort(filled)[:_REFINED_TURNS]
        hopeful = angles[best[filled[best] - slope * step / 2 <= 1]]
        step /= 3
        angles = (hopeful[:, None] + [-step, 0, step]).ravel()
    return None
