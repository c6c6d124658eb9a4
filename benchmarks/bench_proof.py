"""How far the gap closes on real parts."""

from __future__ import annotations

import time

import numpy as np

import wayup
from harness import fresh, parts
from page import Page, show
from wayup._mesh.mesh import shape_of

GAP, SECONDS = 0.1, 30
RULES = {"STRICT": (wayup.STRICT, 1.1), "RESIN": (wayup.RESIN, 1.2)}


def proven_ratio(mesh: wayup.Mesh, rule: wayup.SupportRule) -> tuple[float, float]:
    """And the seconds. A pose with no contact is optimal."""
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
            *(x for rule, _ in RULES.values() for x in proven_ratio(mesh, rule)),
        )
        for name, mesh in closed.items()
    ]
    if not rows:
        return
    page.table(
        "Contact over its proven bound",
        f'`objective="contact"`, `gap={GAP}` and `time_limit={SECONDS}`, on every closed part. The '
        "search stops as soon as it is within the gap. A part that passes through itself, or is "
        "non-manifold other than where bodies touch, is unsound and gets no search.",
        ("Part", "Facets", "STRICT", "s", "RESIN", "s"),
        rows,
    )
    medians = np.median([row[2::2] for row in rows], axis=0).tolist()
    for (name, (_, limit)), median in zip(RULES.items(), medians, strict=True):
        page.at_most(f"{name}: median ratio to the proven bound", median, limit, 1.05)
    page.headline = (
        f"In {SECONDS} s, least contact is proven to a median of {show(medians[0])} under STRICT "
        f"and {show(medians[1])} under RESIN, on the {len(rows)} closed real parts that the search "
        "was tuned on"
    )
