"""How far the gap closes on real parts."""

from __future__ import annotations

import time

import numpy as np

import wayup
from harness import fresh, parts
from page import Page, show
from wayup._mesh.mesh import shape_of

#: The search aims at the least of these gaps.
GAPS, SECONDS = (0.1, 0.05), 30
GAP = min(GAPS)
RULES = {"STRICT": wayup.STRICT, "RESIN": wayup.RESIN}
#: The percent of parts that should reach each gap.
LIMITS, GOALS = {0.1: 50, 0.05: None}, {0.1: None, 0.05: 50}


def proven_ratio(mesh: wayup.Mesh, rule: wayup.SupportRule) -> tuple[float, float]:
    """Return cost over bound, and the seconds. A pose with no contact is optimal."""
    start = time.perf_counter()
    best = wayup.orient(
        fresh(mesh), rule=rule, objective="contact", top=0, gap=GAP, time_limit=SECONDS
    )
    ratio = best.cost / best.lower_bound if best.lower_bound else np.inf if best.cost else 1.0
    return ratio, time.perf_counter() - start


def run(page: Page) -> None:
    closed = {
        name: mesh for name, mesh in parts().items() if not shape_of(mesh).repaired.open_edges
    }
    rows = [
        (
            name + " (unsound)" * (not shape_of(mesh).united.is_sound),
            len(mesh.faces),
            *(x for rule in RULES.values() for x in proven_ratio(mesh, rule)),
        )
        for name, mesh in closed.items()
    ]
    if not rows:
        return
    page.table(
        "Contact over its proven bound",
        f'`objective="contact"`, `gap={GAP}` and `time_limit={SECONDS}`, on every watertight part. '
        "The search stops as soon as it is within the gap. A part that passes through itself, or "
        "is non-manifold other than where bodies touch, is unsound and gets no search.",
        ("Part", "Facets", "STRICT", "s", "RESIN", "s"),
        rows,
    )
    said = []
    for name, ratios in zip(RULES, np.transpose([row[2::2] for row in rows]), strict=True):
        reached = {gap: int((ratios <= 1 + gap).sum()) for gap in GAPS}
        for gap, count in reached.items():
            what = f"{name}: parts proven to a gap of {gap}, %"
            page.at_least(what, 100 * count / len(rows), LIMITS[gap], GOALS[gap])
        counts = " and ".join(f"{count} reach {gap}" for gap, count in reached.items())
        said.append(
            f"Under {name}, {counts}, and the worst is {show(ratios.max())} times its bound"
        )
    page.headline = (
        f"Gaps on least contact in {SECONDS} s, for the {len(rows)} watertight real parts that the "
        f"search was tuned on. {'. '.join(said)}"
    )
