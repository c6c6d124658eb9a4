"""What a pose must meet: a build volume, and facets kept free of supports."""

from __future__ import annotations

from typing import Any

import numpy as np

from .._arrays import Bools, Floats, as_facets, as_one_or_rows
from .._errors import InputError, NoPoseError
from .._mesh import Mesh, extreme_points
from .._rotations import resting, turn_about_z, turn_to_z
from .._rule import SupportRule
from .._supports import Supports
from .._width import width


class Constraints:
    def __init__(self, mesh: Mesh, rule: SupportRule, build_volume: Any, protect: Any) -> None:
        self._mesh, self._rule = mesh, rule
        self._corners = extreme_points(mesh.vertices, mesh._hull)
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
        hanging = self._mesh._normals[self.protected] @ up < -self._rule._overhang_sine - 1e-9
        if self._rule.bed_tolerance is None or not hanging.any():
            return not hanging.any()
        tops = self._mesh.vertices[self._mesh.faces[self.protected[hanging]]] @ up
        return bool(
            tops.max() - (self._corners @ up).min() <= self._rule.bed_tolerance * 1.001 + 1e-9
        )

    @property
    def _room(self) -> Floats:
        """A part as large as the volume fits, whatever rounding did to it."""
        assert self.volume is not None
        return self.volume * (1 + 1e-7)

    def spares(self, found: Supports) -> bool:
        """Whether contact on the protected facets is within rounding of none."""
        touched = found.facet_contact[self.protected].sum()
        return not len(self.protected) or bool(
            touched <= 1e-5 * self._mesh._areas[self.protected].sum()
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
                size = " × ".join(f"{side:.4g}" for side in self._mesh._extents)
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
    angles, step = np.arange(0.0, 180, 3), 3.0
    while len(angles) and step > 1e-7:
        filled = fill(angles)
        if filled.min() <= 1:
            return float(angles[np.argmin(filled)])
        best = np.argsort(filled)[:64]
        hopeful = angles[best[filled[best] - slope * step / 2 <= 1]]
        step /= 3
        angles = (hopeful[:, None] + [-step, 0, step]).ravel()
    return None
