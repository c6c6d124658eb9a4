"""This checks whether two builds give the same poses, widths and plans.

Run `python tests/same_answers.py write FILE` with one, and then `check FILE` with the other.
It takes ten real parts if WAYUP_MODELS is set, and otherwise a few solids of the tests.
"""

import json
import sys
import warnings
from pathlib import Path

import numpy as np

import models
import solids
import wayup

PARTS = (
    "parts/i3_extruder_body.stl",
    "parts/voron_hinge.stl",
    "parts/moveo_tensioner.stl",
    "parts/ofm_dovetail.stl",
    "parts/chess_knight.obj",
    "parts/featuretype.stl",
    "machined/clamp.step",
    "machined/arm_plate.step",
    "machined/servo_hub.step",
    "machined/stage_adapter.step",
)
#: Sines and arc tangents differ in their last digit between C libraries.
TOLERANCE = 1e-6


def answers(mesh):
    found = {"width": [wayup.width(mesh).value]}
    for name, rule in (("filament", wayup.FDM), ("resin", wayup.RESIN)):
        best = wayup.orient(mesh, rule=rule, top=0)
        found[name] = [*best.transform.ravel(), best.supports.volume, best.supports.contact_area]
    stock = {"tool": wayup.Tool(6, 40, 30), "stock": "auto", "travel": 0}
    for name, options in (("plan for a line", {}), ("plan from stock", stock)):
        plan = wayup.plan_setups(mesh, **options)
        found[name] = [x for setup in plan.setups for x in setup.transform.ravel()]
    return found


def all_answers():
    if models.FOLDER:
        return {name: answers(models.load(name)) for name in PARTS}
    return {name: answers(wayup.Mesh(*getattr(solids, name))) for name in ("CLAMP", "TRELLIS")}


def differences(ours, theirs):
    for part, found in ours.items():
        for what, values in found.items():
            other = theirs[part][what]
            if len(other) != len(values) or not np.allclose(values, other, TOLERANCE, TOLERANCE):
                yield f"{part}, {what}:\n  {np.round(values, 6)}\n  {np.round(other, 6)}"


if __name__ == "__main__":
    warnings.simplefilter("ignore", wayup.MeshWarning)
    action, path = sys.argv[1], Path(sys.argv[2])
    ours = all_answers()
    if action == "write":
        path.write_text(json.dumps(ours))
    elif wrong := "\n".join(differences(ours, json.loads(path.read_text()))):
        sys.exit(wrong)
    else:
        print(f"The poses, widths and plans of {len(ours)} parts are the same.")
