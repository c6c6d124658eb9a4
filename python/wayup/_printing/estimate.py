"""This module estimates the material and the time that a pose takes, without slicing it."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from .. import _core
from .._base.result import Result
from .._base.types import Floats
from .._mesh.shape import Shape
from .._project.profile import FilamentProfile, Profile, ResinProfile, as_numbers
from . import habits

#: The part is measured in this many level bands, and at about this many points of its walls.
_BANDS, _POINTS = 40, 800
#: Its outline is measured by its width in these directions, which are 22.5° apart.
_WIDTHS = np.exp(1j * np.pi * np.arange(8) / 8)
#: Values are given to this many digits, since they are estimates.
_DIGITS = 4
_MM3_PER_ML = 1000


@dataclass(frozen=True, eq=False, repr=False)
class Estimate(Result):
    """This is what a pose takes to print, with supports if its verdict is "needed".

    Attributes:
        grams: All the material, with any supports, skirt or pad.
        support_grams: The part of that which is supports, and in resin the pad.
        minutes: The printing time, without heating up.
        millilitres: All the resin; None for filament.
        support_millilitres: The part of that which is supports and pad.
        printer: The name of the printer, or "a typical printer".
    """

    grams: float
    support_grams: float
    minutes: float
    millilitres: float | None
    support_millilitres: float | None
    printer: str


class Estimator:
    """This estimates the poses of one part on one printer."""

    def __init__(self, shape: Shape, profile: Profile, printer: str) -> None:
        self._shape, self.profile, self._printer = shape, profile, printer
        self._known: dict[tuple[bytes, bool], Estimate] = {}

    def of(self, up: Floats, *, has_supports: bool) -> Estimate:
        if (key := (up.tobytes(), has_supports)) not in self._known:
            if isinstance(profile := self.profile, ResinProfile):
                self._known[key] = self._in_resin(up, profile, has_supports)
            else:
                paths = toolpaths(self._shape, up, profile, has_supports=has_supports)
                self._known[key] = in_filament([paths], profile, self._printer)
        return self._known[key]

    def resin_minutes(self, ups: Floats) -> Floats:
        """Return each direction's time, less that for the posts under it, which is the same."""
        values, solid = as_numbers(self.profile), self._shape.proxy.solid
        found = [_core.estimate_resin(solid, up, values, habits.RESIN, False)[1] for up in ups]
        return np.array(found, dtype=np.float64) / 60

    def _in_resin(self, up: Floats, profile: ResinProfile, is_lifted: bool) -> Estimate:
        solid, values = self._shape.proxy.solid, as_numbers(profile)
        support, seconds = _core.estimate_resin(solid, up, values, habits.RESIN, is_lifted)
        own, support = abs(self._shape.solid.volume) / _MM3_PER_ML, support / _MM3_PER_ML
        weights = (own + support) * profile.density, support * profile.density
        grams, support_grams, minutes, whole, support = map(
            rounded, (*weights, seconds / 60, own + support, support)
        )
        return Estimate(grams, support_grams, minutes, whole, support, self._printer)


def survey_for(
    shape: Shape, up: Floats, profile: FilamentProfile, *, has_supports: bool
) -> _core.FilamentSurvey:
    shape, across = shape.proxy, np.linalg.svd(up[None])[2][1:]
    ways = np.column_stack([_WIDTHS.real, _WIDTHS.imag]) @ across
    outline = math.pi * float(np.ptp(ways @ shape.vertices.T, axis=1).mean())  # By Cauchy.
    return _core.FilamentSurvey(
        shape.solid,
        shape.connectivity,
        up,
        as_numbers(profile),
        has_supports,
        outline,
        _BANDS,
        _POINTS,
    )


def toolpaths(
    shape: Shape, up: Floats, profile: FilamentProfile, *, has_supports: bool
) -> _core.Toolpaths:
    return survey_for(shape, up, profile, has_supports=has_supports).toolpaths(habits.FILAMENT)


def in_filament(
    parts: Sequence[_core.Toolpaths], profile: FilamentProfile, printer: str
) -> Estimate:
    """Return the estimate for parts that are printed together, and so cool each other's layers."""
    seconds = _core.print_seconds(parts, as_numbers(profile), habits.FILAMENT)
    own, support = sum(x.volume for x in parts), sum(x.support_volume for x in parts)
    grams = (rounded(x * profile.density / _MM3_PER_ML) for x in (own + support, support))
    return Estimate(next(grams), next(grams), rounded(seconds / 60), None, None, printer)


def rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
