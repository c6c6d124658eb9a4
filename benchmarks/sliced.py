"""Real parts in two poses each, and what slicers spend on them.

Slicing takes most of half an hour, so each result is kept in `build/sliced`.
"""

from __future__ import annotations

import hashlib
import json
import re
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

import projects
import solids
import wayup
from designed import SETS, designs
from harness import ROOT
from reference import slicing
from wayup._geometry.directions import resting_directions
from wayup._mesh.mesh import shape_of
from wayup._printing.orient.placement import rest_on_bed
from wayup._project.profile import PLA_DENSITY

KEPT = ROOT / "build" / "sliced"
#: This many parts are taken, of those with at most this many facets and mm across.
PARTS, MOST_FACETS, WIDEST = 60, 30_000, 170
#: The estimates' factors are fitted to these profiles, on this many of the parts.
FITTED = {"MK3S": PARTS, "Ender-3": PARTS, "Voron": PARTS, "V-Core": 25, "MK3S 0.6": 25}
FITTED |= dict.fromkeys(("A350", "Ultimaker 2"), 7)
#: No figure for this profile was looked at while the estimates were written.
UNSEEN = "Kossel"
#: In resin there are this many parts, and the factors are fitted to the first half.
RESIN_PARTS, RESIN_FITTED = 30, 15
#: Resin parts are at most this many mm across, so that they fit in any pose.
WIDEST_IN_RESIN = 70
#: Coarse images are faster to make, and change neither the resin nor the time.
COARSE = {"display_pixels_x": 256, "display_pixels_y": 162}
#: These are an Ender-3's usual settings in Cura 4, with its formulas worked out.
CURA = {
    **{
        "machine_width": 235,
        "machine_depth": 235,
        "machine_height": 250,
        "material_diameter": 1.75,
    },
    **{"layer_height": 0.2, "layer_height_0": 0.2, "line_width": 0.4, "wall_line_count": 2},
    **{"top_layers": 4, "bottom_layers": 4, "initial_bottom_layers": 4, "infill_pattern": "grid"},
    **{"infill_sparse_density": 20, "infill_line_distance": 4, "infill_sparse_thickness": 0.2},
    **{"speed_print": 50, "speed_infill": 50, "speed_wall_0": 25, "speed_wall_x": 25},
    **{"speed_topbottom": 25, "speed_support_infill": 25, "speed_print_layer_0": 20},
    **{"speed_travel": 150, "speed_travel_layer_0": 100, "skirt_brim_speed": 20},
    **{"machine_acceleration": 500, "machine_max_jerk_xy": 10, "machine_max_feedrate_z": 10},
    **{"retraction_amount": 5, "retraction_speed": 45, "retraction_retract_speed": 45},
    **{"retraction_prime_speed": 45, "cool_min_layer_time": 10, "cool_min_speed": 10},
    **{"adhesion_type": "skirt", "skirt_line_count": 3, "skirt_gap": 10, "support_angle": 45},
    **{"support_infill_rate": 20, "support_line_distance": 2, "support_pattern": "zigzag"},
    **{"support_initial_layer_line_distance": 2, "support_infill_sparse_thickness": 0.2},
    **{"support_wall_count": 0, "support_top_distance": 0.2, "support_bottom_distance": 0.2},
}


@dataclass(frozen=True)
class Slicing:
    """This is one pose of one part, and the mm³ and the seconds that the slicer gave it."""

    name: str
    mesh: wayup.Mesh
    up: Any
    has_supports: bool
    totals: dict[str, Any]


@cache
def parts(widest: float = WIDEST) -> dict[str, wayup.Mesh]:
    """Return watertight parts from both sets, in the order of their names' hashes."""
    every = (design for folder in SETS for design in designs(folder))
    found = {}
    for design in sorted(every, key=lambda x: hashlib.sha256(x.name.encode()).digest()):
        shape = shape_of(design.stored)
        if len(shape.faces) <= MOST_FACETS and shape.diagonal <= widest and not shape.warnings:
            found[design.name] = design.stored
        if len(found) == PARTS:
            break
    return found


@cache
def printer_for(profile: str) -> wayup.Printer:
    with tempfile.TemporaryDirectory() as folder:
        if profile == "Cura":
            values = "".join(f"{key} = {value}\n" for key, value in CURA.items())
            members = {"Cura/printer_user.inst.cfg": f"[values]\n{values}"}
            (path := Path(folder, "printer.3mf")).write_bytes(
                projects.encode([solids.BOX], members)
            )
        else:
            (path := Path(folder, "printer.ini")).write_text(slicing.config(profile), "utf-8")
        return wayup.load_printer(path)


def density_in(profile: str) -> float:
    """Return the g/mL by which the slicer weighs its filament. Cura's is that of PLA."""
    own = profile != "Cura" and re.search(r"filament_density = ([\d.]+)", slicing.config(profile))
    return (float(own[1]) if own else 0) or PLA_DENSITY


def poses_of(mesh: wayup.Mesh, profile: str) -> Iterator[Any]:
    """On the bed, they are the author's pose and the largest side that is 45° or more from it."""
    if profile == "SL1S":
        yield from np.array([[0, 0.6, 0.8], [0.8, 0, 0.6]])
        return
    sides = resting_directions(shape_of(mesh), 512)
    yield from (np.array([0.0, 0, 1]), sides[np.argmax(np.abs(sides[:, 2]) < 0.7)])


def slice_pose(mesh: wayup.Mesh, up: Any, profile: str, has_supports: bool) -> dict[str, Any]:
    posed = mesh.transformed(rest_on_bed(shape_of(mesh), up, square=True))
    if profile == "Cura":
        return slicing.by_cura(posed, CURA | {"support_enable": str(has_supports).lower()})
    switches = {"support_material": int(has_supports), "support_material_auto": 1}
    changes = COARSE if profile == "SL1S" else switches
    return slicing.by_prusa(posed, slicing.config(profile, **changes))


def rule_for(profile: str) -> wayup.SupportRule:
    printer = printer_for(profile)
    if printer.process == "resin":
        return wayup.RESIN
    return replace(wayup.FDM, overhang_angle=printer.overhang_angle or wayup.FDM.overhang_angle)


@cache
def slicings(profile: str, count: int = PARTS) -> list[Slicing]:
    """Return two for each part, one after the other. Supports are on where wayup says "needed".

    A pose that the slicer refuses has no totals.
    """
    rule, chosen = rule_for(profile), parts(WIDEST_IN_RESIN if profile == "SL1S" else WIDEST)

    def one(name: str, up: Any) -> Slicing:
        mesh = chosen[name]
        has_supports = wayup.printability(mesh, up, rule).verdict == "needed"
        key = repr((name, up.round(6).tolist(), profile, has_supports, profile == "Cura" and CURA))
        path = KEPT / f"{hashlib.sha256(key.encode()).hexdigest()[:20]}.json"
        if not path.exists():
            try:
                totals = slice_pose(mesh, up, profile, has_supports)
            except RuntimeError as error:
                print(f"{profile} refused {name}: {str(error)[-200:]}", flush=True)
                totals = {}
            path.write_text(json.dumps(totals))
        return Slicing(name, mesh, up, has_supports, json.loads(path.read_text()))

    KEPT.mkdir(parents=True, exist_ok=True)
    poses = [(name, up) for name in list(chosen)[:count] for up in poses_of(chosen[name], profile)]
    with ThreadPoolExecutor(2) as pool:
        return list(pool.map(lambda pose: one(*pose), poses))
