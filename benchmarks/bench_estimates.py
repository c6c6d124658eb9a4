"""Grams and minutes, beside those of the slicers themselves."""

from __future__ import annotations

import shutil
import time
from typing import Any

import numpy as np

import sliced
import wayup
from harness import MODELS, fresh, timed
from page import Page, show
from reference import slicing
from wayup._mesh.mesh import shape_of
from wayup._printing.estimate import Estimator
from wayup._project.printer import project_in

#: The targets are judged on these. The last played no part in fitting.
JUDGED = ("MK3S", "Ender-3", sliced.UNSEEN)
#: This many poses are sliced again, to time them.
TIMED = 12


def errors_for(profile: str, cases: list[sliced.Slicing]) -> dict[str, Any]:
    """Return the percentiles of the errors, and how often the faster of two poses was right."""
    printer, rule, found = sliced.printer_for(profile), sliced.rule_for(profile), []
    for case in cases:
        own, totals = wayup.estimate(case.mesh, case.up, printer, rule=rule), case.totals
        per_millilitre = 1 if own.millilitres else sliced.density_in(profile)
        used = totals.get("volume", np.nan) / 1000 * per_millilitre
        found.append(
            [own.millilitres or own.grams, own.minutes, used, totals.get("seconds", np.nan) / 60]
        )
    table = np.array(found)
    pairs = table.reshape(-1, 2, 4)
    pairs = pairs[np.isfinite(pairs).all(axis=(1, 2))]
    ours, theirs = (np.sign(pairs[:, 0, k] - pairs[:, 1, k]) for k in (1, 3))
    errors = 100 * np.abs(table[:, :2] / table[:, 2:] - 1)
    return {
        "poses": int(np.isfinite(errors[:, 0]).sum()),
        "material": np.nanpercentile(errors[:, 0], [50, 90, 100]).tolist(),
        "time": np.nanpercentile(errors[:, 1], [50, 90, 100]).tolist(),
        "right": (int(((ours == theirs) | (theirs == 0)).sum()), len(pairs)),
    }


def time_ratios() -> list[float]:
    """Return the medians over slicing's time, of the estimate alone and with its verdict."""
    printer, rule, ratios = sliced.printer_for("MK3S"), sliced.rule_for("MK3S"), []
    profile: Any = project_in(printer).profile

    def alone(case: sliced.Slicing) -> None:
        estimator = Estimator(shape_of(fresh(case.mesh)), profile, "")
        estimator.of(case.up, has_supports=case.has_supports)

    for case in sliced.slicings("MK3S")[:TIMED]:
        start = time.perf_counter()
        sliced.slice_pose(case.mesh, case.up, "MK3S", case.has_supports)
        slicer = time.perf_counter() - start
        whole = timed(lambda x: wayup.estimate(fresh(x.mesh), x.up, printer, rule=rule), case)[0]
        ratios.append([timed(alone, case)[0] / slicer, whole / slicer])
    return list(np.median(ratios, axis=0).tolist())


def run(page: Page) -> None:
    if not (MODELS and slicing.HAS_PRUSA):
        print("Skipped: this needs prusa-slicer and the models.")
        return
    counts = {**sliced.FITTED, "QQS": 7, sliced.UNSEEN: sliced.PARTS}
    cases = {name: sliced.slicings(name, count) for name, count in counts.items()}
    cases["SL1S"] = sliced.slicings("SL1S", sliced.RESIN_PARTS)[2 * sliced.RESIN_FITTED :]
    if shutil.which("CuraEngine"):
        cases["Cura"] = sliced.slicings("Cura")
    found = {name: errors_for(name, own) for name, own in cases.items()}
    fitted = dict.fromkeys(sliced.FITTED, "yes") | {"SL1S": "on other parts"}
    page.table(
        "Errors of the estimates",
        "Errors are in percent of the slicer's figure, as the median, the 90th percentile and the "
        "worst. The parts are real ones, each in its author's pose and on its largest other side, "
        'with supports where the verdict is "needed". All the filament profiles have the same '
        "parts, so only the profile is new in those that were not fitted. Cura is CuraEngine 4.13 "
        "with an Ender-3's settings, and the others are bundled with PrusaSlicer 2.5. The SL1S is "
        "a resin printer, with each part in two tilted poses. The slicers' times are estimates "
        "too; nothing was printed.",
        ("Profile", "Fitted", "Poses", "Material", "Time", "Faster of two is right"),
        [
            (
                name,
                fitted.get(name, "no"),
                own["poses"],
                *(", ".join(f"{x:.1f}" for x in own[key]) for key in ("material", "time")),
                "{} of {}".format(*own["right"]),
            )
            for name, own in found.items()
        ],
    )

    def worst(key: str, place: int) -> float:
        return float(max(found[name][key][place] for name in JUDGED))

    among = f"worst of {', '.join(JUDGED)}"
    page.at_most(f"Grams, median error in %: {among}", worst("material", 0), 5, 3)
    page.at_most("Grams, 90th percentile", worst("material", 1), 15)
    page.at_most("Minutes, median error in %", worst("time", 0), 10, 5)
    page.at_most("Minutes, 90th percentile", worst("time", 1), 22)
    right = min(100 * np.divide(*found[name]["right"]) for name in JUDGED)
    page.at_least("The faster of two poses is right, in %", float(right), 92)
    alone, whole = time_ratios()
    page.at_most("An estimate's time over slicing's, at the median", alone, 0.01)
    page.at_most("The same for `estimate`, which also finds the verdict", whole, 0.01)
    new = found[sliced.UNSEEN]
    page.headline = (
        f"On a PrusaSlicer profile that they were not fitted to, grams are within "
        f"{new['material'][0]:.1f}% and minutes within {new['time'][0]:.1f}% at the median of "
        f"{new['poses']} poses. An estimate takes {show(whole)} of slicing's time"
    )
