"""Notes have stable codes, and an option that plays no part says so."""

import copy
import csv
import json
import pickle
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

import release_record
import shapes
import solids
import wayup

TOOL = wayup.Tool(6, 25, 30)


def codes(notes):
    return [note.code for note in notes]


def test_a_note_is_a_string_that_keeps_its_code():
    note = wayup.Note("units", "it is small")
    for same in (copy.deepcopy(note), *(pickle.loads(pickle.dumps(note, n)) for n in (0, 2, 5))):
        assert (same, same.code, json.dumps(same)) == ("it is small", "units", '"it is small"')


def test_every_released_message_has_a_code():
    vertices, faces = solids.CLAMP
    torn = wayup.Mesh(vertices, np.vstack([faces[1:], faces[-1:]]))
    assert (codes(torn.repairs), codes(torn.warnings)) == (["repeated-facets"], ["not-watertight"])
    best = wayup.orient(solids.CLAMP)
    assert codes([best.reason, *best.original_printability.advice]) == [
        "why-rotated",
        "needs-supports",
    ]
    assert wayup.plan_setups(solids.BOX).note.code == "not-checked"
    assert type(best.to_dict()["reason"]) is str


@pytest.mark.parametrize(
    ("function", "options"),
    [
        (wayup.plan_setups, {"method": "greedy", "tool": TOOL}),
        (wayup.plan_setups, {"method": "greedy", "grip": 2}),
        (wayup.plan_setups, {"travel": 90, "tilt": 90}),
        (wayup.orient, {"time_limit": 5}),
        (wayup.orient, {"rule": wayup.RESIN, "off_bed": [0]}),
        (wayup.orient, {"rule": replace(wayup.RESIN, bridge=5)}),
        (wayup.printability, {"up": (0, 0, 1), "rule": replace(wayup.STRICT, ledge=5)}),
    ],
)
def test_an_option_that_is_ignored_gets_a_note(function, options):
    assert codes(function(solids.BOX, **options).notes).count("option-ignored") == 1


def test_an_option_that_is_ignored_changes_nothing():
    solid = shapes.random_solid(1)
    plain, asked = (wayup.orient(solid, rule=wayup.RESIN, off_bed=x) for x in (None, [0]))
    assert plain.to_dict() | {"notes": list(asked.notes)} == asked.to_dict()


def test_an_option_that_counts_gets_none():
    assert codes(wayup.plan_setups(solids.BOX, method="greedy").notes) == ["not-checked"]
    assert wayup.orient(solids.BOX, off_bed=[0], rule=replace(wayup.FDM, bridge=5)).notes == ()


def test_a_plan_that_leaves_much_uncut_is_not_optimal():
    plan = wayup.plan_setups(solids.HOLLOW)
    assert (plan.lower_bound, len(plan.setups), plan.optimal) == (1, 1, False)
    assert codes(plan.notes) == ["left-uncut", "not-checked"]


def test_a_hole_that_no_listed_tool_cuts_is_named():
    plate = shapes.block((0, 0, 0), (40, 30, 8)) - shapes.rod((20, 15, -1), (20, 15, 9), 3)
    plan = wayup.plan_setups(shapes.arrays(plate), stock="auto", travel=0, tool=TOOL)
    assert [note for note in plan.notes if note.code == "no-tool"] == [
        "No listed tool cuts 1 hole of Ø3: add a drill."
    ]
    assert "no-tool" not in codes(wayup.plan_setups(shapes.arrays(plate), stock="auto").notes)


def test_a_cover_says_when_its_time_ran_out():
    points = [[point] for point in np.random.default_rng(0).normal(size=(40, 3))]
    assert codes(wayup.cover_with_arcs(points, 1, time_limit=0).notes) == ["time-limit"]
    assert wayup.cover_with_arcs(points[:6], 1).notes == ()


def test_a_small_part_of_a_large_file_is_not_taken_for_other_units(cli):
    wayup.Mesh(*solids.together(solids.BOX, solids.box(3, 3, 3, at=(50, 0, 0)))).save("two.stl")
    assert [wayup.orient(part).notes for part in wayup.load_parts("two.stl")] == [(), ()]
    assert codes(wayup.orient("two.stl").notes) == ["several-objects"]


def test_a_column_that_the_user_called_notes_stays_theirs(cli):
    release_record.write_parts()
    old = Path(__file__).parent.parent / "release/ad6fd71/width.csv"
    header, first, *_ = old.read_text(encoding="utf-8").splitlines()
    Path("rows.csv").write_text(f"{header},Notes,version\n{first},rush job,v2\n", encoding="utf-8")
    for height in (0.1, 0.3):  # Each run does the file again.
        words = "width", "box.stl", "--layer-height", height, "--csv", "rows.csv", "--resume"
        assert "added 1 file" in cli(*words)[2]
        titles, row = csv.reader(Path("rows.csv").read_text(encoding="utf-8").splitlines())
        assert titles[-7:-2] == ["Notes", "version", "wayup notes", "codes", "wayup version"]
        assert row[-7:-2] == ["rush job", "v2", "", "", wayup.__version__]
