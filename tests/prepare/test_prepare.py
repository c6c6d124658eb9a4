"""`prepare` takes what a maker has, and every front end gives the same job."""

import io
import json
import pickle
import zipfile
from pathlib import Path

import numpy as np
import pytest

import projects
import solids
import wayup
from projects import MK3, PRUSA
from serving import serving
from solids import JACK, TOWER
from wayup._mesh.mesh import shape_of

PRINTER = "bed_shape = 0x0,250x0,250x210,0x210\nmax_print_height = 210\nlayer_height = 0.2\n"


@pytest.fixture(autouse=True)
def _kit(_in_an_empty_folder):
    Path("kit").mkdir()
    for name, solid in {"box": solids.BOX, "clamp": solids.CLAMP, "jack": JACK}.items():
        wayup.Mesh(*solid).save(f"kit/{name}.stl")
    Path("printer.ini").write_text(PRINTER)


def zipped(members):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


def kit_members():
    return {str(path): path.read_bytes() for path in Path("kit").iterdir()}


def listed(job):
    return [(part.name, part.copies, part.supports) for part in job.parts]


def test_each_part_gets_the_pose_of_orient_and_supports_only_if_it_needs_them():
    job = wayup.prepare("kit", "printer.ini", copies={"clamp": 3})
    assert listed(job) == [("box", 1, False), ("clamp", 3, False), ("jack", 1, True)]
    assert [note.code for note in job.parts[2].notes] == ["why-rotated"]
    for part in job.parts[:2]:
        assert (part.pose.up == wayup.orient(part.file, printer="printer.ini").up).all()
    assert [plate.objects for plate in job.plates] == [5]
    alone = sum(part.copies * part.pose.estimate.grams for part in job.parts)
    assert job.grams == pytest.approx(alone, rel=0.1)


def test_the_project_has_each_copy_where_its_transform_says():
    job = wayup.prepare("kit", "printer.ini", copies=2)
    job.save("job.3mf")
    written = sorted(x.vertices.mean(axis=0).round(3).tolist() for x in wayup.load_parts("job.3mf"))
    placed = [wayup.load(x.file).transformed(own) for x in job.parts for own in x.transforms]
    assert written == sorted(x.vertices.mean(axis=0).round(3).tolist() for x in placed)
    assert all(x.vertices[:, 2].min() == pytest.approx(0, abs=1e-9) for x in placed)
    assert wayup.load_printer("job.3mf").settings == wayup.load_printer("printer.ini").settings


def test_a_part_takes_its_own_pose_or_constraints():
    wayup.Mesh(*TOWER).save("kit/tower.stl")
    job = wayup.prepare(
        "kit", up={"t*": (0, 0, 1), "clamp.stl": (0, 0, 1)}, copies={"JACK": 0}, scale={"box": 2}
    )
    assert listed(job) == [("box", 1, False), ("clamp", 1, True), ("tower", 1, False)]
    assert [part.brim for part in job.parts] == [False, False, True]
    assert job.parts[0].pose.supports.height == pytest.approx(20)
    job.save("job.3mf")
    for part in job.parts[1:]:
        placed = wayup.load(part.file).transformed(part.transforms[0]).vertices.mean(axis=0)
        assert any(np.allclose(x.vertices.mean(0), placed) for x in wayup.load_parts("job.3mf"))


def test_a_name_that_no_part_has_is_refused():
    with pytest.raises(wayup.InputError, match="copies: no part is called 'clmap'; there are box,"):
        wayup.prepare("kit", copies={"clmap": 2})


def test_a_part_that_fails_gets_its_own_error_and_the_rest_go_on(cli):
    Path("kit/broken.stl").write_text("not a model")
    wayup.Mesh(*solids.box(500, 150, 40)).save("kit/slab.stl")
    status, text, said = cli("prepare", "kit", "missing.stl", "-o", "job.3mf")
    assert status == 1
    assert "error: kit/broken.stl: " in said
    assert "error: missing.stl: No such file" in said
    assert "error: kit/slab.stl: at 500 × 150 × 40 mm, it does not fit the printer's 200 ×" in said
    assert "3 parts on 1 plate" in text
    assert "Left out: broken, slab, missing." in text
    assert len(wayup.load_parts("job.3mf")) == 3


def test_a_job_with_nothing_to_print_writes_nothing(cli):
    assert cli("prepare", "missing.stl", "-o", "job.3mf")[0] == 1
    with pytest.raises(wayup.FileError, match="no part that can be printed"):
        wayup.prepare("missing.stl").save("job.3mf")
    assert not Path("job.3mf").exists()


def test_an_archive_is_read_in_memory_and_gives_each_part_once():
    box = Path("kit/box.stl").read_bytes()
    wayup.Mesh(*solids.BOX).save("box.obj")
    members = {"a/box.stl": box, "cad/box.obj": Path("box.obj").read_bytes(), "b/box.stl": box}
    members |= {
        "../../escape.stl": box,
        "/root.stl": box,
        "__MACOSX/a/._box.stl": b"x",
        "a.txt": b"",
    }
    Path("kit/kit.zip").write_bytes(zipped(members))
    before = set(Path.cwd().parent.rglob("escape.stl"))
    job = wayup.prepare("kit/kit.zip")
    assert sorted(part.name for part in job.parts) == ["box", "box-2", "escape", "root"]
    assert not any(part.error for part in job.parts)
    assert any("box.obj was taken for the same part" in x for p in job.parts for x in p.notes)
    assert set(Path.cwd().parent.rglob("escape.stl")) == before


@pytest.mark.parametrize(
    ("content", "cause"),
    [(b"PK nothing", "it is not a ZIP archive"), (zipped({"a.txt": b""}), "no models in it")],
)
def test_a_bad_archive_is_named(content, cause):
    Path("bad.zip").write_bytes(content)
    (part,) = wayup.prepare("bad.zip").parts
    assert part.error.startswith("bad.zip: ")
    assert cause in part.error


def test_an_archive_has_the_limits_of_a_3mf_file(monkeypatch):
    monkeypatch.setattr("wayup.io.limits.EXPANDED_BYTES", 10_000)
    monkeypatch.setattr("wayup.io.limits.EXPANSION_RATIO", 1)
    Path("bomb.zip").write_bytes(zipped({"zeros.stl": bytes(1_000_000)}))
    assert "bytes once unpacked" in wayup.prepare("bomb.zip").parts[0].error


def test_separate_bodies_are_parts_unless_the_file_is_taken_whole():
    wayup.Mesh(*solids.together(solids.BOX, solids.box(9, 9, 9, at=(50, 0, 0)))).save("two.stl")
    job = wayup.prepare("two.stl", copies={"two": 2})
    assert listed(job) == [("two-part1", 2, False), ("two-part2", 2, False)]
    assert job.parts[0].notes[0].code == "several-objects"
    assert listed(wayup.prepare("two.stl", whole=True)) == [("two", 1, False)]


def test_a_project_is_its_own_printer_and_a_job_can_be_prepared_again():
    projects.write([solids.CLAMP], {PRUSA: f"{MK3}; printer_settings_id = Mine\n"})
    job = wayup.prepare(["project.3mf", "kit/jack.stl"], copies=3)
    assert (job.printer, job.notes) == ("Mine", ())
    job.save("job.3mf")
    again = wayup.prepare("job.3mf")
    assert sorted(listed(again)) == sorted(listed(job))


def test_plates_get_their_own_files_and_leave_no_old_ones():
    def names():
        return sorted(path.name for path in Path("kit").glob("*.3mf"))

    wayup.prepare("kit", copies=30).save("kit/job.3mf")
    assert names()[:3] == ["job-plate1.3mf", "job-plate2.3mf", "job-plate3.3mf"]
    job = wayup.prepare("kit")
    assert len(job.parts) == 3
    job.save("kit/job.3mf")
    assert names() == ["job.3mf"]


def test_no_input_and_no_stranger_is_replaced(cli):
    projects.write([solids.BOX], {PRUSA: MK3})
    before = Path("project.3mf").read_bytes()
    for words in (["project.3mf"], ["kit", "--printer", "project.3mf"]):
        status, _, said = cli("prepare", *words, "-o", "project.3mf")
        assert status == 1
        assert "it is an input; add --overwrite" in said
    Path("job-plate2.3mf").write_bytes(before)
    assert cli("prepare", "kit", "--copies", 30, "-o", "job.3mf")[0] == 1
    assert not Path("job-plate1.3mf").exists()
    assert Path("project.3mf").read_bytes() == Path("job-plate2.3mf").read_bytes() == before
    assert cli("prepare", "kit", "--copies", 30, "-o", "job.3mf", "--overwrite")[0] == 0


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["-o", "job.stl"], "a job is written as a .3mf file"),
        (["--copies", "box=many"], "--copies: expected a whole number"),
        (["--objective", "box=pretty"], "--objective: expected one of auto"),
        (["--printer", "kit/box.stl"], "kit/box.stl: a printer is read from"),
        (["--printer", "printer.ini", "--process", "resin"], "the printer's process is fdm"),
        (["--copies", "1001"], "at most 1,000 of one part"),
    ],
)
def test_bad_options_are_named(cli, words, cause):
    status, _, said = cli("prepare", "kit", *words)
    assert status in (1, 2)
    assert cause in said


def test_in_resin_the_tallest_part_sets_the_time():
    job = wayup.prepare("kit", rule=wayup.RESIN)
    assert [plate.objects for plate in job.plates] == [3]
    assert job.minutes == max(part.pose.estimate.minutes for part in job.parts)
    assert (
        job.millilitres
        > sum(shape_of(wayup.load(part.file)).solid.volume for part in job.parts) / 1000
    )


def test_a_pickled_job_can_still_be_saved():
    job = wayup.prepare("kit", wayup.load_printer("printer.ini"))
    again = pickle.loads(pickle.dumps(job))
    assert again == job
    job.save("a.3mf"), again.save("b.3mf")
    assert Path("a.3mf").read_bytes() == Path("b.3mf").read_bytes()


def test_every_front_end_gives_the_same_job(cli):
    Path("kit.zip").write_bytes(zipped(kit_members() | {"printer.ini": PRINTER}))
    job = wayup.prepare("kit.zip", "printer.ini", copies={"box": 2}, up={"clamp": (0, 0, 1)})
    job.save("python.3mf")
    flags = ["--printer", "printer.ini", "--copies", "box=2", "--up", "clamp=+z"]
    row = json.loads(cli("prepare", "kit.zip", *flags, "--json", "-o", "cli.3mf")[1])
    assert row.pop("written") == ["cli.3mf"]
    assert [x["transforms"] for x in row["parts"]] == [x.transforms.tolist() for x in job.parts]

    address = "/api/v1/prepare?name=kit.zip&printer=printer.ini&copies=box%3D2&up=clamp%3D%2Bz"
    with serving() as server:
        assert server.ask(address, Path("kit.zip").read_bytes())[:2] == (200, row)
        project = server.ask(f"{address}&output=3mf", Path("kit.zip").read_bytes())[1]
        # The server has a file of this name too, which no request may name.
        status, reply, _ = server.ask(address, zipped(kit_members()))
        assert (status, "the archive lacks printer.ini" in reply["error"]) == (422, True)
        assert server.ask("/api/v1/prepare?name=a.stl&printer=printer.ini", b"x")[0] == 422
        assert server.ask("/api/v1/prepare?name=a.stl", b"x")[0] == 422
    assert project == Path("cli.3mf").read_bytes() == Path("python.3mf").read_bytes()


def test_one_name_in_two_formats_is_two_parts_if_they_differ():
    wayup.Mesh(*TOWER).save("kit/box.obj")
    Path("kit/clamp.3mf").write_text("damaged")
    job = wayup.prepare("kit", copies={"jack": 0})
    assert [(Path(x.file).name, bool(x.error)) for x in job.parts] == [
        ("box.obj", False),
        ("box.stl", False),
        ("clamp.3mf", True),
        ("clamp.stl", False),
    ]


def test_a_length_scales_a_file_s_parts_alike(cli):
    wayup.Mesh(*solids.together(solids.BOX, solids.box(6, 6, 6, at=(50, 0, 0)))).save("two.stl")

    def heights(scale):
        row = json.loads(cli("prepare", "two.stl", "--scale", scale, "--json")[1])
        return [part["pose"]["supports"]["height"] for part in row["parts"]]

    assert heights("60mm") == heights("two=60mm") == pytest.approx([20, 12])
    assert heights("two-part2=60mm") == pytest.approx([10, 60])


def test_a_part_that_no_slicer_could_print_is_an_error():
    job = wayup.prepare("kit", scale={"clamp": 0.001})
    assert [part.error and part.error.code for part in job.parts] == [None, "units", None]


def test_only_a_star_is_special_in_a_name():
    for name in ("lid[1]", "lid1"):
        wayup.Mesh(*solids.BOX).save(f"{name}.stl")
    job = wayup.prepare(["lid[1].stl", "lid1.stl"], copies={"lid[1]": 3})
    assert [part.copies for part in job.parts] == [3, 1]
