"""The macro makes a Job for each setup, and FreeCAD's G-code drills each hole where the plan says.

`scripts/freecad` installs FreeCAD and runs these.
"""

import json
import os
import re
import subprocess
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.transform import Rotation

import models
import solids
import wayup
from reference import cascade

FREECAD = os.environ.get("WAYUP_FREECAD")
pytestmark = pytest.mark.skipif(not FREECAD, reason="WAYUP_FREECAD is not set")
HERE = Path(__file__).parent
#: G-code has three decimals, and a hole is fitted to a mesh.
NEAR = 0.02
#: The holes differ on every side, so that a wrong sign or a half turn cannot pass.
HOLES = [
    ((12, 9, 24), (0, 0, -1), 5, 24),
    ((44, 0, 7), (0, 1, 0), 4, 30),
    ((24, 30, 17), (0, -1, 0), 6, 9),
    ((56, 20, 0), (0, 0, 1), 3, 8),
    ((33, 26, 27), (0, -0.5, -(3**0.5) / 2), 3, 12),
]


def run_freecad(folder):
    places = {
        "FOLDER": str(Path(folder).resolve()),
        "EXAMPLES": str(HERE.parent.parent / "examples"),
    }
    # FreeCAD has a Python of its own, and keeps its settings in the user's folders.
    environment = {"PATH": os.environ["PATH"], "HOME": str(Path.cwd()), "LANG": "C.UTF-8"} | places
    done = subprocess.run(
        [FREECAD, HERE / "drill.py"], env=environment, input="", capture_output=True, text=True
    )
    assert Path(folder, "report.txt").exists(), done.stdout[-3000:] + done.stderr[-3000:]
    version, *broken = Path(folder, "report.txt").read_text().split()
    assert broken == []
    assert f"FreeCAD {version}" in (HERE.parent.parent / "docs/milling.md").read_text("utf-8")


def drilled(code):
    """Yield the rotary's angle, the tool's diameter and the bottom of each hole."""
    angle = diameter = 0
    for line in code.splitlines():
        words = {x: float(value) for x, value in re.findall(r"\b([A-Z])(-?[\d.]+)", line)}
        if line.startswith("G0"):
            angle = words.get("A", words.get("B", angle))
        elif tool := re.match(r"\(T\d+ ([\d.]+) mm", line):
            diameter = float(tool[1])
        elif line.startswith("G81"):
            yield angle, diameter, np.array([words[x] for x in "XYZ"])


def has_wall(mesh, hole, facets):
    corners = mesh.vertices[mesh.faces[np.intersect1d(hole.facets, facets)]] - hole.point
    radii = np.linalg.norm(np.cross(corners, hole.axis), axis=2)
    return (np.abs(radii - hole.diameter / 2) < NEAR).all(axis=1).any()


def count_holes_in_place(path, **options):
    mesh = wayup.load(path)
    plan, count = wayup.plan_setups(mesh, stock="auto", **options), 0
    plan.export("job")
    run_freecad("job")
    axis = np.eye(3)["ab".index(options.get("rotary", "a"))]
    for number, setup in enumerate(plan.setups, 1):
        found = list(drilled(Path(f"job/setup{number}.nc").read_text()))
        drillings = [
            (stop, x) for stop in setup.stops for x in stop.operations if x.kind == "drill"
        ]
        wanted = [(stop, x, plan.holes[i]) for stop, x in drillings for i in x.holes]
        # A drill may be listed for no more than the cone of a hole that is milled.
        wanted = [x for x in wanted if has_wall(mesh, x[2], x[1].facets)]
        matched = set()
        for stop, operation, hole in wanted:
            # The rotary turns the part against the sense in which the tool goes round it.
            turn = Rotation.from_rotvec(-np.radians(stop.angle) * axis).as_matrix()
            rotation, shift = (
                turn @ setup.work_transform[:3, :3],
                turn @ setup.work_transform[:3, 3],
            )
            assert rotation @ stop.direction == pytest.approx([0, 0, 1], abs=1e-4)
            corners = mesh.vertices[mesh.faces[operation.facets]].reshape(-1, 3)
            place = (rotation @ hole.point + shift)[:2]
            bottom = (corners @ rotation[2]).min() + shift[2]
            own = {
                n
                for n, (angle, diameter, end) in enumerate(found)
                if abs(angle - stop.angle) < 1e-3
                and abs(diameter - hole.diameter) < 0.05
                and np.linalg.norm(end - (*place, bottom)) < NEAR
            }
            assert own, (number, stop.angle, place, bottom, found)
            matched |= own
        assert len(matched) == len(found)
        count += len(wanted)

        stock = setup.stock_before.transformed(setup.work_transform).vertices
        sides = np.loadtxt(f"job/setup{number}-stock.txt")
        assert sides == pytest.approx([*stock.min(axis=0), *stock.max(axis=0)], abs=NEAR)
    return count, json.loads(Path("job/plan.json").read_text())


@pytest.mark.parametrize("options", [{"travel": 0}, {}, {"rotary": "b"}], ids=["3", "4 A", "4 B"])
def test_each_hole_is_drilled_where_the_plan_says(options):
    cascade.write("part.step", cascade.drilled_block((70, 30, 24), HOLES), "INCH")
    count, row = count_holes_in_place("part.step", **options)
    assert count == len(HOLES)
    assert (row["setups"][0]["mount"] == "rotary") == (row["axes"] == 4)


@models.needed
@pytest.mark.parametrize(
    ("name", "travel"), [("tool_plate", 0), ("l_bracket", 360), ("lock_shaft", 360)]
)
def test_real_parts(name, travel):
    assert count_holes_in_place(models.FOLDER / f"shop/{name}.step", travel=travel)[0] >= 2


def test_a_mesh_on_a_tilting_table_gets_its_jobs():
    wayup.plan_setups(solids.pockets("+x", "+y", "+z"), stock="auto", tilt=90).export("job")
    run_freecad("job")
    assert "Set the working plane: tilt 90" in Path("job/setup1.nc").read_text()
