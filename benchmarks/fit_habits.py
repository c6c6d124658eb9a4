"""Choose the factors in wayup/_printing/habits.py, and print them.

They are fitted to PrusaSlicer's G-code for the profiles in `FITTED`. No other profile is looked at.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy.optimize import least_squares

from sliced import FITTED, RESIN_FITTED, Slicing, density_in, printer_for, slicings
from wayup import _core
from wayup._mesh.mesh import shape_of
from wayup._printing.estimate import survey_for
from wayup._printing.habits import FILAMENT, RESIN
from wayup._project.printer import project_in
from wayup._project.profile import as_numbers

#: An error over this fraction counts for less, so that a few odd parts do not set the factors.
USUAL_ERROR = 0.04
#: Doubling a factor must be worth an error of this fraction on one pose.
STIFFNESS = 0.02
VOLUME_FACTORS = FILAMENT._fields[:12]
#: The times cannot tell long travels from many, so their length is not fitted.
TIME_FACTORS = [name for name in FILAMENT._fields[12:] if name != "travel_span"]


class Case(NamedTuple):
    slicing: Slicing
    survey: _core.FilamentSurvey
    profile: list[float]
    volume: float  #: This is of the lines as they are planned, before any extrusion multiplier.


def fit(habits: Any, names: Sequence[str], errors: Callable[[Any], list[float]]) -> Any:
    start = np.array([getattr(habits, name) for name in names])

    def changed(steps: Any) -> Any:
        return habits._replace(**dict(zip(names, (start * np.exp(steps)).tolist(), strict=True)))

    def residuals(steps: Any) -> Any:
        return np.concatenate([errors(changed(steps)), STIFFNESS * steps])

    found = least_squares(residuals, 0 * start, loss="soft_l1", f_scale=USUAL_ERROR, max_nfev=30)
    return changed(found.x)


def filament_cases() -> list[Case]:
    cases = []
    for name, count in FITTED.items():
        profile: Any = project_in(printer_for(name)).profile
        for x in (x for x in slicings(name, count) if x.totals):
            survey = survey_for(shape_of(x.mesh), x.up, profile, has_supports=x.has_supports)
            volume = x.totals["volume"] * density_in(name) / profile.density
            cases.append(Case(x, survey, as_numbers(profile), volume))
    return cases


def fit_filament() -> Any:
    cases = filament_cases()

    def volume_errors(habits: Any) -> list[float]:
        """The part and its supports are matched apart, so that neither makes up for the other."""
        errors = []
        for slicing, survey, _, whole in cases:
            paths, kinds = survey.toolpaths(habits), slicing.totals["kinds"]
            share = sum(x for kind, x in kinds.items() if "Support" in kind) / sum(kinds.values())
            errors += [paths.volume / whole - (1 - share), paths.support_volume / whole - share]
        return errors

    def time_errors(habits: Any) -> list[float]:
        return [
            np.log(_core.print_seconds([x.survey.toolpaths(habits)], x.profile, habits))
            - np.log(x.slicing.totals["seconds"])
            for x in cases
        ]

    return fit(fit(FILAMENT, VOLUME_FACTORS, volume_errors), TIME_FACTORS, time_errors)


def fit_resin() -> Any:
    profile: Any = project_in(printer_for("SL1S")).profile
    cases = [(shape_of(x.mesh), x) for x in slicings("SL1S", RESIN_FITTED) if x.totals]

    def errors(habits: Any) -> list[float]:
        values, found = as_numbers(profile), []
        for shape, x in cases:
            support, _ = _core.estimate_resin(shape.proxy.solid, x.up, values, habits, True)
            found.append(np.log((shape.solid.volume + support) / x.totals["volume"]))
        return found

    return fit(RESIN, RESIN._fields[1:], errors)


if __name__ == "__main__":
    for habits in (fit_filament(), fit_resin()):
        print(*(f"{name} = {value:.3g}" for name, value in habits._asdict().items()), sep="\n")
