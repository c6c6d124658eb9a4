"""The automatic pose in resin, beside least support and the usual tilt."""

from __future__ import annotations

import math

import numpy as np

import solids
import wayup
from harness import cold, parts, peak_bytes, whole_orient
from page import Page, show
from wayup import RESIN, STRICT
from wayup._geometry.directions import even_directions
from wayup._mesh.mesh import shape_of
from wayup._printing.printability import assess

Z, TILTED = (0, 0, 1), (0, math.sqrt(0.5), math.sqrt(0.5))
#: A pose is free of cups if it traps at most this fraction of the part's volume.
HARMLESS = 0.002


def run(page: Page) -> None:
    if closed := {name: mesh for name, mesh in parts().items() if not mesh.warnings}:
        quality(page, closed)
        speed(page)
    sizes = [
        peak_bytes(
            f"import inputs; m = inputs.knot({n})", "harness.whole_orient(m, rule=wayup.RESIN)"
        )
        for n in (50_000, 500_000)
    ]
    page.at_most("Ten times the facets: memory", sizes[1] / sizes[0], 12)


def quality(page: Page, closed: dict[str, wayup.Mesh]) -> None:
    rows, ways = [], {"As loaded": [], "Tilted 45°": [], "Least support": [], "auto": []}
    for name, mesh in closed.items():
        volume, best = shape_of(mesh).solid.volume, wayup.orient(mesh, rule=RESIN, top=0)
        least = wayup.orient(mesh, rule=RESIN, objective="support", top=0)
        for way, up in zip(ways.values(), (Z, TILTED, least.up, best.up), strict=True):
            found, held = wayup.printability(mesh, up, RESIN), wayup.supports(mesh, up, rule=RESIN)
            way.append(
                (
                    found.trapped_volume / volume,
                    found.peak_section,
                    len(found.islands),
                    held.contact_area,
                    held.volume,
                    held.height,
                )
            )
        anywhere = min(found.trapped_volume for found in assess(mesh, even_directions(500), RESIN))
        turned = (
            solids.rounded((mesh.vertices, mesh.faces), solids.random_rotation(n)) for n in range(3)
        )
        costs = [best.cost, *(wayup.orient(solid, rule=RESIN, top=0).cost for solid in turned)]
        peak = best.printability.peak_section / best.original_printability.peak_section
        trapped = 100 * best.printability.trapped_volume / volume, 100 * anywhere / volume
        rows.append((name, *(round(x, 3) for x in trapped), peak, max(costs) / min(costs)))

    loaded = np.array(ways["As loaded"])
    page.table(
        "Four ways to choose",
        f"The {len(closed)} closed real parts, which the penalties were also chosen on. Ratios are "
        f"to the loaded pose: the median for each part, but for support volume, which is in total. "
        f"The tilt is about x.",
        (
            "Pose",
            "Parts with a cup",
            "Peak section",
            "Islands",
            "Contact area",
            "Support volume",
            "Height",
        ),
        [
            (
                name,
                int((figures[:, 0] > HARMLESS).sum()),
                *np.median(figures[:, 1:4] / loaded[:, 1:4], axis=0).tolist(),
                float(figures[:, 4].sum() / loaded[:, 4].sum()),
                float(np.median(figures[:, 5] / loaded[:, 5])),
            )
            for name, figures in zip(ways, map(np.array, ways.values()), strict=True)
        ],
    )
    page.table(
        "Each part in resin",
        "Trapped volume is in percent of the part's. The spread is the highest cost over the "
        "lowest, as stored and in three random turns. A turn can change the guess at its top, and "
        "so its cost. A cup counts here from 0.2% of the volume, but `orient` only shuns those "
        "over 20 mm³.",
        ("Part", "Trapped", "Least of 500 directions", "Peak over the loaded pose's", "Spread"),
        rows,
    )
    avoidable = sum(row[1] > 100 * HARMLESS >= row[2] for row in rows)
    peak = float(np.median([row[3] for row in rows]))
    page.headline = (
        f"On {len(rows)} closed real parts, the largest layer is a median of {show(peak)} of the "
        f"loaded pose's, and {avoidable} have a cup that one of 500 directions avoids"
    )
    page.at_most("Parts with a cup that one of 500 directions avoids", avoidable, 0)
    page.at_most("Peak section over the loaded pose's, median", peak, 0.7)
    steady = 100 * float(np.mean([row[4] <= 1.05 for row in rows]))
    page.at_least("Parts whose cost is the same to 5% however they are turned, %", steady, 90)


def speed(page: Page) -> None:
    rows = []
    for name, mesh in parts(20_000).items():
        exact, whole = (
            cold(wayup.supports, mesh, Z, rule=STRICT),
            cold(whole_orient, mesh, rule=RESIN),
        )
        rows.append((name, len(mesh.faces), 1e3 * exact, 1e3 * whole, whole / exact))
    page.table(
        "Time in resin",
        "Every time includes building the index, and reading every figure.",
        ("Part", "Facets", "STRICT supports, ms", "RESIN orient, ms", "Ratio"),
        rows,
    )
    page.at_most("Time over one exact supports call, worst part", max(row[-1] for row in rows), 25)
