"""A folder for CAM has each setup about its work zero, and replaces only what wayup wrote."""

import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest

import solids
import step_files
import wayup
from reference import cascade
from serving import serving
from shapes import arrays, block, rod

THREE_AXES = ("--stock", "auto", "--travel", "0")
TWO_SETUPS = {
    "plan.json",
    "sheet.html",
    *(f"setup{n}{end}.stl" for n in (1, 2) for end in ("", "-stock", "-fixture")),
}


def names(folder):
    return {path.name for path in Path(folder).iterdir()}


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir()}


def slab(name="slab.stl", length=50):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    wayup.Mesh(*solids.box(length, 30, 8)).save(name)


def write_step():
    holes = [((10, 8, 12), (0, 0, -1), 5, 12), ((22, 8, 12), (0, 0, -1), 3, 12)]
    cascade.write("part.step", cascade.drilled_block((30, 20, 12), holes), "INCH")


def test_each_setup_is_in_work_coordinates_and_its_operations_name_its_faces():
    write_step()
    plan = wayup.plan_setups("part.step", stock="auto", travel=0)
    plan.export("job")
    row = json.loads(Path("job/plan.json").read_text())
    for number, (setup, listed) in enumerate(zip(plan.setups, row["setups"], strict=True), 1):
        motion = np.array(listed["work_transform"])
        posed = cascade.centroids(f"job/setup{number}.step")
        before = cascade.centroids("part.step")
        assert posed == pytest.approx(before @ motion[:3, :3].T + motion[:3, 3], abs=1e-6)
        for name, solid in (("stock", setup.stock_before), ("fixture", setup.fixture)):
            found, own = wayup.load(f"job/setup{number}-{name}.stl"), solid.transformed(motion)
            for end in (np.min, np.max):
                assert end(found.vertices, 0) == pytest.approx(end(own.vertices, 0), abs=1e-4)
        for drilling in (x for x in listed["stops"][0]["operations"] if x["kind"] == "drill"):
            (hole,) = (row["holes"][i] for i in drilling["holes"])
            mouth = motion[:3, :3] @ hole["point"] + motion[:3, 3]
            assert posed[drilling["faces"][0] - 1] == pytest.approx(mouth - (0, 0, 6), abs=1e-3)
    assert "drill" in json.dumps(row["setups"])


def test_every_front_end_gives_the_same_folder(cli):
    write_step()
    row = json.loads(cli("setups", "part.step", *THREE_AXES, "--cam", "cli", "--json")[1])
    assert {Path(name).name for name in row.pop("written")} == names("cli")
    assert json.loads(Path("cli/plan.json").read_text()) == row
    wayup.plan_setups("part.step", stock="auto", travel=0).export("python")
    list(wayup.batch(wayup.plan_setups, "part.step", stock="auto", travel=0, cam="batch"))
    assert contents("python") == contents("batch") == contents("cli")

    with serving() as server:
        path, body = "/api/v1/setups?name=part.step&output=cam", Path("part.step").read_bytes()
        archive = zipfile.ZipFile(io.BytesIO(server.ask(f"{path}&stock=auto&travel=0", body)[1]))
        assert "needs --stock" in server.ask(path, body)[1]["error"]
    for name, content in contents("cli").items():  # Only files on a disk carry a marker.
        unmarked = content.replace(b"\n/* wayup output */", b"")
        assert archive.read(name)[80:] == unmarked[80:]


def test_a_new_plan_leaves_nothing_of_the_old_one_and_all_of_the_users(cli):
    side_hole = block((0, 0, 0), (50, 30, 20)) - rod((25, -1, 10), (25, 9, 10), 5)
    wayup.Mesh(*arrays(side_hole - rod((-1, 15, 10), (9, 15, 10), 5))).save("slab.stl")
    cli("setups", "slab.stl", *THREE_AXES, "--cam", "job")
    assert "setup3.stl" in names("job")
    slab()
    slab("job/setup9.stl")
    assert cli("setups", "slab.stl", *THREE_AXES, "--cam", "job")[0] == 0
    assert names("job") == TWO_SETUPS | {"setup9.stl"}


@pytest.mark.parametrize("name", ["plan.json", "sheet.html", "setup2-stock.stl"])
def test_a_file_of_the_users_stops_the_whole_folder(cli, name):
    slab()
    Path("job").mkdir()
    Path("job", name).write_text('{"file": "mine"}\n')
    status, _, said = cli("setups", "slab.stl", *THREE_AXES, "--cam", "job")
    assert (status, "wayup did not write it" in said, names("job")) == (1, True, {name})
    plan = wayup.plan_setups("slab.stl", stock="auto", travel=0)
    with pytest.raises(wayup.FileError, match=name):
        plan.export("job")
    assert {path.name for path in plan.export("job", overwrite=True)} == TWO_SETUPS


def test_an_input_is_not_replaced(cli):
    slab("job/setup1.stl")
    assert "is an input" in cli("setups", "job/setup1.stl", *THREE_AXES, "--cam", "job")[2]
    with pytest.raises(wayup.FileError, match="is an input"):
        wayup.plan_setups("job/setup1.stl", stock="auto").export("job")


def test_several_parts_get_a_folder_each_and_can_be_resumed(cli):
    slab("in/a/part.stl")
    slab("in/b/part.stl", 60)
    words = "setups", "in", *THREE_AXES, "--cam", "in/cam", "--csv", "rows.csv", "--workers", "1"
    assert cli(*words)[0] == 0
    assert (names("in/cam"), names("in/cam/part-2")) == ({"part", "part-2"}, TWO_SETUPS)
    assert "added 0 files" in cli(*words, "--resume")[2]
    Path("in/cam/part-2/plan.json").unlink()
    assert "added 1 file" in cli(*words, "--resume")[2]
    assert "b" in Path(json.loads(Path("in/cam/part-2/plan.json").read_text())["file"]).parts


def test_each_solid_of_a_split_file_is_a_step_file_of_its_own(cli):
    Path("two.step").write_text(
        step_files.boxes(((0, 0, 0), (40, 30, 9)), ((60, 0, 0), (90, 20, 8)))
    )
    assert cli("setups", "two.step", *THREE_AXES, "--split", "--cam", "job")[0] == 0
    row = json.loads(Path("job/two-part2/plan.json").read_text())
    faces = {
        n for setup in row["setups"] for x in setup["stops"][0]["operations"] for n in x["faces"]
    }
    assert (row["part"], faces) == (2, {1, 2, 3, 4, 5, 6})
    assert len(cascade.centroids("job/two-part2/setup1.step")) == 6


def test_a_part_with_no_surfaces_left_is_written_as_stl_with_a_note(cli):
    write_step()
    said = cli("setups", "part.step", *THREE_AXES, "--scale", "2", "--cam", "job")[2]
    assert ("written as STL, since it was resized" in said, names("job")) == (True, TWO_SETUPS)
    plan = pickle.loads(pickle.dumps(wayup.plan_setups("part.step", stock="auto", travel=0)))
    with pytest.warns(wayup.MeshWarning, match="came from a pickle"):
        assert {path.name for path in plan.export("again")} == TWO_SETUPS


def test_bad_requests_are_named(cli):
    slab()
    assert "--cam: it needs --stock" in cli("setups", "slab.stl", "--cam", "job")[2]
    assert "cannot be made" in cli("setups", "slab.stl", *THREE_AXES, "--cam", "slab.stl")[2]
    with pytest.raises(wayup.InputError, match="with stock"):
        wayup.plan_setups("slab.stl").export("job")
    assert not Path("job").exists()
