"""Python, `batch`, the command line and HTTP give equal rows and equal files."""

import csv
import json
import shutil
from pathlib import Path
from urllib.parse import urlencode

import pytest

import models
import projects
import solids
import wayup
from serving import serving

pytestmark = pytest.mark.xdist_group("front ends")

FUNCTIONS = {
    "orient": wayup.orient,
    "check": wayup.printability,
    "width": wayup.width,
    "supports": wayup.supports,
    "heuristics": wayup.heuristics,
    "setups": wayup.plan_setups,
}
CASES = [
    path
    for folder in ("projects", "intent", "jobs")
    for path in sorted((models.FOLDER / "cases" / folder).iterdir() if models.FOLDER else ())
]
each_case = pytest.mark.parametrize("case", CASES, ids=lambda path: path.name)
NOTES_IN_A_HEADER = 10


@pytest.fixture(scope="module")
def server():
    with serving() as running:
        yield running


def as_rows(text):
    return [json.loads(line) for line in text.splitlines()]


def without_paths(rows):
    return [{key: value for key, value in row.items() if key != "written"} for row in rows]


def agree(cli, server, name, command="orient", flags=(), suffix=".3mf", **keywords):
    """Run a job in `batch`, on the command line and over HTTP. Return its rows and its file."""
    flags = dict(flags)
    words = [command, name, *(f"--{key}={x}" if x else f"--{key}" for key, x in flags.items())]
    path, body = f"/api/v1/{command}?{urlencode(flags | {'name': name})}", Path(name).read_bytes()

    rows = as_rows(cli(*words, "--json")[1])
    assert list(wayup.batch(FUNCTIONS[command], name, **keywords)) == rows
    reply = server.ask(path, body)[1]
    assert ([reply] if isinstance(reply, dict) else as_rows(reply)) == rows
    assert all(row["version"] == wayup.__version__ and "codes" in row for row in rows)
    if "error" in rows[0] or not suffix:
        return rows, None

    written = as_rows(cli(*words, "--json", "-o", f"cli{suffix}")[1])
    batched = wayup.batch(FUNCTIONS[command], name, output=f"batch{suffix}", **keywords)
    assert without_paths(batched) == without_paths(written)
    _, content, headers = server.ask(f"{path}&output={suffix[1:]}", body)
    assert content == Path(f"cli{suffix}").read_bytes() == Path(f"batch{suffix}").read_bytes()
    notes = dict.fromkeys(note for row in written for note in row["notes"])
    assert json.loads(headers["Wayup-Notes"]) == list(notes)[:NOTES_IN_A_HEADER]
    codes = dict.fromkeys(code for row in written for code in row["codes"])
    assert json.loads(headers["Wayup-Codes"]) == list(codes)
    return rows, content


def python_agrees(name, rows, content, suffix=".3mf", command="orient", **keywords):
    """The function's own result is all in the row, and saves the same file."""
    (row,) = rows
    if "error" in row:
        with pytest.raises(wayup.WayupError) as raised:
            FUNCTIONS[command](name, **keywords)
        assert row["error"].endswith(str(raised.value))
        return
    result = FUNCTIONS[command](name, **keywords)
    own = result.to_dict()
    assert own == {key: row[key] for key in own}
    assert {note.code for note in getattr(result, "notes", ())} <= set(row["codes"])
    if content:
        result.save(f"python{suffix}")
        assert Path(f"python{suffix}").read_bytes() == content


@each_case
@pytest.mark.parametrize("suffix", [".3mf", ".stl"])
def test_every_case_as_one_part(cli, server, case, suffix):
    name = Path(shutil.copy(case, ".")).name
    python_agrees(name, *agree(cli, server, name, suffix=suffix), suffix)


@each_case
def test_every_case_checked_as_it_lies(cli, server, case):
    name = Path(shutil.copy(case, ".")).name
    rows, _ = agree(cli, server, name, "check", up=(0, 0, 1))
    python_agrees(name, rows, None, command="check", up=(0, 0, 1))


@each_case
@pytest.mark.slow
def test_every_case_with_each_object_on_its_own(cli, server, case):
    name = Path(shutil.copy(case, ".")).name
    agree(cli, server, name, flags={"each": ""}, each=True)


def test_a_crowded_plate(cli, server):
    fins = [projects.fin(x, y) for x in (40, 125, 210) for y in range(10, 210, 40)]
    projects.write(fins, {projects.PRUSA: projects.MK3})
    rows, _ = agree(cli, server, "project.3mf", flags={"each": ""}, each=True)
    assert {tuple(row["codes"]) for row in rows} == {(), ("kept-as-laid",)}


def test_a_part_that_no_pose_fits_says_so(cli, server):
    projects.write([solids.box(300, 300, 300)], {projects.PRUSA: projects.MK3})
    rows, content = agree(cli, server, "project.3mf")
    assert rows[0]["codes"] == ["does-not-fit"]
    python_agrees("project.3mf", rows, content)

    rows, _ = agree(
        cli, server, "project.3mf", flags={"build-volume": "9x9x9"}, build_volume=(9, 9, 9)
    )
    assert (rows[0]["codes"], "does not fit" in rows[0]["error"]) == (["does-not-fit"], True)


def test_a_speck_below_the_part_is_left_out_of_every_file(cli, server):
    speck = solids.box(0.2, 0.2, 0.2, at=(5, 5, -3))
    wayup.Mesh(*solids.together(solids.BOX, speck)).save("speck.stl")
    rows, content = agree(cli, server, "speck.stl", suffix=".stl")
    python_agrees("speck.stl", rows, content, ".stl")
    assert wayup.load("python.stl").vertices[:, 2].min() == 0


def test_a_part_in_metres_has_its_code_in_every_row(cli, server):
    wayup.Mesh(solids.CLAMP[0] / 1000, solids.CLAMP[1]).save("small.stl")
    rows, content = agree(cli, server, "small.stl")
    python_agrees("small.stl", rows, content)
    assert "add --unit m" in cli("orient", "small.stl", "--csv", "rows.csv")[2]
    (table,) = csv.DictReader(Path("rows.csv").read_text(encoding="utf-8").splitlines())
    assert (rows[0]["codes"], table["codes"]) == (["units"], "units")
    assert (table["notes"], table["version"]) == (rows[0]["notes"][0], wayup.__version__)
    assert agree(cli, server, "small.stl", flags={"unit": "m"}, unit="m")[0][0]["codes"] == []


@pytest.mark.parametrize(
    ("command", "flags", "keywords"),
    [
        ("orient", {"process": "resin", "top": 1}, {"rule": wayup.RESIN, "top": 1}),
        ("orient", {"protect": "0-2,7"}, {"protect": [0, 1, 2, 7]}),
        ("check", {"up": "-y"}, {"up": (0, -1, 0)}),
        ("width", {"method": "sweep"}, {"method": "sweep"}),
        ("supports", {"up": "x", "process": "resin"}, {"up": (1, 0, 0), "rule": wayup.RESIN}),
        ("heuristics", {}, {}),
        ("setups", {"stock": "auto", "travel": "0"}, {"stock": "auto", "travel": 0}),
    ],
)
def test_every_command_with_options(cli, server, command, flags, keywords):
    wayup.Mesh(*solids.CLAMP).save("clamp.stl")
    suffix = ".stl" if command in ("orient", "check", "width") else None
    rows, content = agree(cli, server, "clamp.stl", command, flags, suffix, **keywords)
    saved = content if command == "orient" else None
    python_agrees("clamp.stl", rows, saved, suffix, command, **keywords)


def test_an_alternative_saves_what_pick_writes(cli):
    projects.write([projects.fin(100, 100)], {projects.PRUSA: projects.MK3})
    cli("orient", "project.3mf", "--pick", 1, "-o", "cli.3mf")
    wayup.orient("project.3mf").alternatives[0].save("python.3mf")
    assert Path("python.3mf").read_bytes() == Path("cli.3mf").read_bytes()


def test_batch_replaces_no_input_unless_it_is_told_to(cli):
    wayup.Mesh(*solids.CLAMP).save("clamp.stl")
    before = Path("clamp.stl").read_bytes()
    (row,) = wayup.batch(wayup.orient, "clamp.stl", output=".")
    assert (row["codes"], Path("clamp.stl").read_bytes()) == (["bad-file"], before)
    (row,) = wayup.batch(wayup.orient, "clamp.stl", output=".", overwrite=True)
    assert row["written"] == ["clamp.stl"]


def test_a_function_of_the_user_s_keeps_its_own_options_and_keys(cli):
    wayup.Mesh(*solids.BOX).save("box.stl")
    (row,) = wayup.batch(lambda mesh, output: {"version": output}, "box.stl", output="mine")
    assert (row["version"], row["codes"], "written" in row) == ("mine", [], False)


def test_batch_names_the_option_that_is_missing():
    with pytest.raises(wayup.InputError, match="'up'"):
        wayup.batch(wayup.printability, "box.stl", output="out.stl")
