import json
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import models
import samples
import shapes
import solids
import wayup
from wayup._jobs.commands import COMMANDS
from wayup._printing.orient.proof import GapCloser


@pytest.fixture(autouse=True)
def _parts(tmp_path):
    for name, solid in {
        "box": solids.BOX,
        "clamp": solids.CLAMP,
        "pockets": solids.pockets("+z", "-y"),
    }.items():
        wayup.Mesh(*solid).save(tmp_path / f"{name}.stl")


def rows(cli, *words, status=0):
    found, out, _ = cli(*words, "--json")
    assert found == status
    return [json.loads(line) for line in out.splitlines()]


@pytest.mark.parametrize("command", COMMANDS)
def test_every_command_in_every_form(cli, command):
    words = [command, "clamp.stl", *["--plane", "0,0,1,-1"] * (command == "section")]
    status, out, err = cli(*words)
    assert (status, out.splitlines()[0], err) == (0, "clamp.stl", "")
    assert rows(cli, *words)[0]["file"] == "clamp.stl"
    for form in ("--csv", "--jsonl"):
        assert cli(*words, form, "rows")[0] == 0
        assert "added 0 files" in cli(*words, form, "rows", "--resume")[2]
    assert cli(command, "--help")[0] == 0


def test_orient_writes_the_part_on_the_bed(cli):
    status, out, _ = cli("orient", "clamp.stl", "-o", "out.stl")
    assert status == 0
    assert ["2,250", "0"] in [line.split()[-2:] for line in out.splitlines()]
    posed = wayup.load("out.stl")
    assert (posed.vertices[:, 2].min(), wayup.supports(posed, (0, 0, 1)).contact_area) == (0, 0)


def test_orient_options(cli):
    (row,) = rows(
        cli, "orient", "clamp.stl", "--process", "strict", "--objective", "contact", "--top", "1"
    )
    assert (row["supports"]["contact_area"], row["lower_bound"], len(row["alternatives"])) == (
        250,
        250,
        1,
    )
    (row,) = rows(cli, "orient", "box.stl", "--build-volume", "21x11x99")
    assert row["supports"]["height"] == 30
    (row,) = rows(
        cli,
        "orient",
        "box.stl",
        "--process",
        "strict",
        "--protect-facing",
        "-x",
        "--protect",
        "0-1",
    )
    assert abs(row["up"][0]) < 1e-3
    (row,) = rows(cli, "orient", "box.stl", "--build-volume", "5,5,5", status=1)
    assert row["error"].startswith("box.stl: the part does not fit")
    assert "VERTICAL" in cli("orient", "--help")[1]


def test_orient_says_what_to_do_first(cli):
    wayup.Mesh(*solids.box(260, 20, 4)).save("long.stl")
    lines = cli("orient", "long.stl", "--build-volume", "220x220x250")[1].splitlines()
    assert [*lines[1:3], lines[4]] == [
        "  Rotate it 45° about z.",
        "  No supports needed.",
        "  As loaded, it does not fit the build volume.",
    ]
    resin = cli("orient", "box.stl", "--process", "resin")[1]
    assert "Largest layer" in resin
    assert "on the bed" not in resin
    assert (
        "optimal"
        not in cli("orient", "clamp.stl", "--process", "resin", "--objective", "contact")[1]
    )


def test_the_user_s_controls(cli):
    assert rows(cli, "orient", "box.stl", "--keep-level", "z")[0]["supports"]["height"] == 20
    assert rows(cli, "orient", "box.stl", "--off-bed-facing", "-z")[0]["up"] == [0, 0, -1]
    (row,) = rows(cli, "orient", "clamp.stl", "--pick", "2", "--top", "0", "-o", "picked.stl")
    assert (
        wayup.load("picked.stl").vertices[:, 2].max()
        == row["alternatives"][1]["supports"]["height"]
    )
    assert "cannot pick pose 9: it has only" in cli("orient", "box.stl", "--pick", "9")[2]


def test_check(cli):
    assert "Turn supports on: 130 mm²" in cli("check", "clamp.stl")[1]
    assert not rows(cli, "check", "clamp.stl", "--ledge", "15")[0]["needs_support"]
    assert "Rotate it -90° about x." in cli("check", "clamp.stl", "--up", "-y", "-o", "side.stl")[1]
    assert np.ptp(wayup.load("side.stl").vertices, axis=0).tolist() == [30, 25, 10]


def test_width_supports_and_info(cli):
    (row,) = rows(
        cli, "width", "box.stl", "--layer-height", "0.1", "--unit", "cm", "-o", "flat.obj"
    )
    assert (row["value"], row["squared"], row["layers"], row["directions"]) == (
        100,
        "10000",
        1000,
        [[0, 0, 1]],
    )
    assert wayup.load("flat.obj").vertices[:, 2].max() == 100
    for up in ("-x", "-1,0,0"):
        assert (
            rows(cli, "supports", "box.stl", "--up", up, "--process", "resin")[0]["overhang_area"]
            == 200
        )
    assert rows(cli, "supports", "clamp.stl", "--overhang-angle", "90")[0]["overhang_area"] == 0
    assert rows(cli, "info", "clamp.stl")[0]["volume"] == pytest.approx(3250)


def test_section(cli):
    Path("planes.csv").write_text("a;b;c;d\n1;0;0;-30,5\n1;0;0;-30\n")
    assert rows(cli, "section", "box.stl", "--plane", "-1,0,0,5", "--planes", "planes.csv")[0][
        "intersects"
    ] == [True, False, True]


def test_setups(cli):
    status, out, _ = cli(
        "setups",
        "pockets.stl",
        "--travel",
        "0",
        "--skip-facing",
        "-z",
        "--group",
        "--rotary",
        "B",
        "-o",
        "job.stl",
    )
    assert status == 0
    assert all(words in out for words in ("2 setups; proven", "tool is taken as a line"))
    assert "B0" not in out
    for number in (1, 2):
        assert np.isin(15, wayup.load(f"job-setup{number}.stl").vertices[:, 2])


def test_one_bad_file_costs_one_row(cli):
    Path("empty.stl").touch()
    found = rows(cli, "width", "box.stl", "empty.stl", "clamp.stl", status=1)
    assert [row.get("value") for row in found] == [10, None, 10]
    assert found[1] == {
        "file": "empty.stl",
        "error": "empty.stl: the file is empty",
        "codes": ["bad-file"],
        "version": wayup.__version__,
    }


def test_warnings_and_hints_go_to_standard_error(cli):
    wayup.Mesh(solids.BOX[0] / 1000, solids.BOX[1][2:]).save("tiny.stl")
    status, out, err = cli("supports", "tiny.stl", "--json")
    assert (status, len(out.splitlines())) == (0, 1)
    assert "tiny.stl: the mesh is open" in err
    assert "--unit m" in err
    assert "--unit" not in cli("info", "tiny.stl", "--unit", "mm")[2]


def test_split(cli):
    items = 'objectid="1"', 'objectid="1" transform="2 0 0 0 2 0 0 0 2 99 0 0"'
    Path("plate.3mf").write_bytes(samples.threemf(samples.model(samples.mesh_object(1), *items)))
    found = rows(cli, "width", "plate.3mf", "--split", "-o", "out/")
    assert [(row["part"], row["value"]) for row in found] == [(1, 10), (2, 20)]
    assert sorted(path.name for path in Path("out").iterdir()) == [
        "plate-part1.3mf",
        "plate-part2.3mf",
    ]


def test_an_input_is_never_replaced_unasked(cli):
    before = Path("clamp.stl").read_bytes()
    (os.link if os.name == "nt" else os.symlink)("clamp.stl", "link.stl")
    for target, status in (("clamp.stl", 2), ("./link.stl", 2), (".", 1)):
        assert cli("orient", "clamp.stl", "-o", target)[0] == status
    assert cli("orient", "box.stl", "--csv", "clamp.stl")[0] == 2
    assert Path("clamp.stl").read_bytes() == before
    assert cli("orient", "clamp.stl", "-o", "clamp.stl", "--overwrite")[0] == 0
    assert Path("clamp.stl").read_bytes() != before


@pytest.mark.parametrize(
    "words",
    [
        "",
        "orient",
        "spin box.stl",
        "orient box.stl --top -1",
        "orient box.stl --build-volume 1x2",
        "orient box.stl --protect 5-3",
        "orient box.stl -o a.dwg",
        "orient box.stl clamp.stl -o a.stl",
        "orient box.stl --resume",
        "orient box.stl --keep-level 0,0,0",
        "orient box.stl --pick -1",
        "check box.stl --bridge -1",
        "check box.stl --ledge nan",
        "supports box.stl --up 0,0,0",
        "supports box.stl --up nan,0,1",
        "width box.stl --layer-height 0",
        "section box.stl",
        "section box.stl --plane 0,0,0,1",
        "section box.stl --planes none.csv",
        "setups box.stl --travel 400",
        "setups box.stl --tool 6x25x5",
        "setups box.stl --tool 6x0x30",
        "info box.stl --unit cubit",
        "info box.stl --threads 0",
    ],
)
def test_wrong_usage(cli, words):
    status, out, err = cli(*words.split())
    assert (status, out) == (2, "")
    assert "error:" in err


def test_a_small_job_imports_only_numpy(tmp_path):
    script = (
        "import sys; from wayup.cli import main; main(['orient', 'box.stl']); print(*sys.modules)"
    )
    modules = subprocess.run(
        [sys.executable, "-c", script], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"scipy", "rich", "plotly", "distributed", "multiprocessing", "trimesh"} & set(
        modules
    )


@pytest.mark.skipif(os.name == "nt", reason="it needs a pseudo-terminal")
def test_progress_shows_on_a_terminal(tmp_path):
    script = (
        "import sys, wayup.cli as c; c.progress._DELAY = 0; "
        "sys.exit(c.main(['setups', 'pockets.stl', '--travel', '45', '--json']))"
    )
    ours, theirs = os.openpty()
    done = subprocess.run(
        [sys.executable, "-c", script],
        cwd=tmp_path,
        stdout=subprocess.PIPE,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
        check=True,
    )
    os.close(theirs)
    assert "━" in os.read(ours, 1 << 16).decode(errors="ignore")
    assert len(json.loads(done.stdout)["setups"]) >= 2
    os.close(ours)


@pytest.mark.skipif(not models.FOLDER, reason="WAYUP_MODELS is not set")
def test_every_real_part_is_written_standing(cli):
    found = rows(cli, "orient", models.FOLDER / "parts", "-o", "posed")
    assert len(found) == len(list((models.FOLDER / "parts").iterdir()))
    for row in found:
        posed = wayup.load(row["written"][0])
        assert posed.vertices[:, 2].min() == pytest.approx(0, abs=1e-9)
        assert wayup.supports(posed, (0, 0, 1)).bed_area == pytest.approx(
            row["supports"]["bed_area"], rel=0.01
        )


def test_a_cube_in_resin_has_some_support(cli):
    wayup.Mesh(*solids.box(20, 20, 20)).save("cube.stl")
    row = json.loads(cli("orient", "cube.stl", "--process", "resin", "--json")[1])
    assert row["original"]["plate_volume"] == pytest.approx(20 * 20 * 5 + 5)
    assert row["supports"]["plate_volume"] >= 5


def test_a_part_on_its_corner_is_not_said_to_print(cli):
    wayup.Mesh(*solids.box(20, 20, 20)).save("cube.stl")
    out = cli("check", "cube.stl", "--up", "1,1,1")[1]
    assert ("cannot stand" in out, "No supports" in out) == (True, False)
    assert "only once" in cli("orient", "cube.stl", "--keep-level", "x", "--keep-level", "y")[2]


def test_a_set_up_sheet(cli):
    drilled = shapes.block((0, 0, 0), (40, 40, 40)) - shapes.rod((20, 20, 30), (20, 20, 41), 5)
    wayup.Mesh(*shapes.arrays(drilled)).save("a.stl")
    out = cli("setups", "a.stl", "--tool", "6x25x30", "--grip", "3", "--tilt", "90")[1]
    assert all(x in out for x in ("2 setups", "hold its", "1 hole Ø5, 10 deep", "Stick-out", " C0"))
    assert "as deep as the part" in cli("setups", "a.stl", "--grip", "40")[2]
    assert "nothing holds the part" in cli("setups", "a.stl")[1]


def test_a_plate_on_a_rotary_axis_gets_a_hint(cli):
    wayup.Mesh(*solids.box(100, 60, 8)).save("plate.stl")
    options = ("setups", "plate.stl", "--tool", "6x25x30", "--grip", "3")
    assert "would hold it flat." in cli(*options)[1]
    assert "hold it flat" not in cli(*options, "--travel", "0")[1]
    assert "with a grip of at most 4 mm" in cli(*options, "--grip", "5")[1]


def test_a_second_tool_is_not_dropped_in_silence(cli):
    wayup.Mesh(*solids.box(20, 10, 8)).save("bar.stl")
    _, sheet, told = cli("setups", "bar.stl", "--tool", "3x20x25")
    assert "--tool" not in told
    _, same, told = cli("setups", "bar.stl", "--tool", "6x45x30", "--tool", "3x20x25")
    assert same == sheet
    assert "only the last tool is used; add --tools FILE" in told


def test_holes_that_a_deep_grip_hides(cli):
    for name, width in (("small.stl", 5), ("wide.stl", 12)):
        plate = shapes.block((0, 0, 0), (60, 40, 4)) - shapes.rod((30, 20, -1), (30, 20, 5), width)
        wayup.Mesh(*shapes.arrays(plate)).save(name)
    options = ("--tool", "6x25x30", "--grip", "3", "--travel", "0")
    assert "1 hole Ø5, 4 deep, NOT CUT" in cli("setups", "small.stl", *options)[1]
    out = cli("setups", "wide.stl", *options)[1]
    assert "try a grip of at most 2 mm" in out
    assert ("In the grip" in out, "Undercut" in out, "shared with" in out) == (True, False, True)


def test_the_gap_is_reported_as_closed_or_open(cli):
    vertices, faces = shapes.random_solid(1)
    wayup.Mesh(vertices, faces).save("whole.stl")
    wayup.Mesh(vertices, faces[1:]).save("torn.stl")
    words = "--process", "strict", "--objective", "contact", "--gap"
    (row,) = rows(cli, "orient", "whole.stl", *words, 0.12)
    assert row["cost"] <= (1 + row["gap"]) * row["lower_bound"]
    assert "still open" not in cli("orient", "whole.stl", *words, 0.12)[1]
    _, out, err = cli("orient", "whole.stl", *words, 0, "--time-limit", 0)
    assert ("still open" in out, "time limit" in err, "repair it" in err) == (True, True, False)
    (row,) = rows(cli, "orient", "whole.stl", *words, 0, "--time-limit", 0)
    assert (row["codes"], row["optimal"]) == (["gap-open", "time-limit"], False)
    assert "repair it" in cli("orient", "torn.stl", *words, 0.01)[2]
    (row,) = rows(cli, "orient", "box.stl", *words, 9, "--keep-level", "+x")
    assert (row["cost"] <= 10 * row["lower_bound"], row["codes"]) == (True, [])
    held = "--time-limit", 0, "--upright", "1,1,1"
    assert "constraints may keep" in cli("orient", "whole.stl", *words, 0, *held)[2]
    assert cli("orient", "box.stl", *words, 9)[2] == ""


@pytest.mark.parametrize("ledger", [[], ["--jsonl", "rows"]])
def test_ctrl_c_in_a_proof_stops_the_batch_too(cli, monkeypatch, ledger):
    def interrupt(self, share):
        raise KeyboardInterrupt

    monkeypatch.setattr(GapCloser, "_report", interrupt)
    wayup.Mesh(*shapes.random_solid(1)).save("first.stl")
    words = "--process", "strict", "--gap", 0, "--workers", 1, *ledger
    status, out, _ = cli("orient", "first.stl", "pockets.stl", *words)
    assert (status, "pockets.stl" in out) == (130, False)
    assert Path("rows").read_text() == "" if ledger else "the gap is still open" in out
