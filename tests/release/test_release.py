"""Programs written for a release keep working, and what it stored still opens, whole."""

import csv
import json
import pickle
import pickletools
import shutil
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import projects
import release_record as record
import wayup
from wayup._jobs.commands import COMMANDS

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/record.json"))


@pytest.fixture(params=RELEASES, ids=lambda folder: folder.name)
def release(request):
    return request.param


@pytest.fixture
def released(release):
    return json.loads((release / "record.json").read_text())


@pytest.fixture(scope="module")
def objects():
    return record.sample_objects()


@pytest.fixture(scope="module")
def routes():
    return record.routes()


@pytest.fixture
def today(objects, cli):
    record.write_parts()
    return record.surface(objects)


def holds(new, old):
    """Say whether `new` is `old`, but for keys that were added."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == (pytest.approx(old, rel=1e-12) if isinstance(old, float) else old)


def test_no_name_attribute_flag_or_key_is_gone(released, today):
    assert set(released["names"]) <= set(today["names"])
    for section in ("bases", "attributes", "keys"):
        for name, members in released[section].items():
            assert set(members) <= set(today[section][name]), name
    for command, flags in released["flags"].items():
        for flag, choices in flags.items():
            assert set(choices) <= set(today["flags"][command][flag]), flag


def test_every_released_call_still_binds(released, today):
    for name, old in released["signatures"].items():
        new = today["signatures"][name]
        positional = [parameter for parameter in old if parameter[1] != "KEYWORD_ONLY"]
        assert [p[:2] for p in positional] == [p[:2] for p in new if p[1] != "KEYWORD_ONLY"][
            : len(positional)
        ], name
        assert {p[0] for p in old} <= {p[0] for p in new}, name
        required = [{p[0] for p in version if not p[2]} for version in (new, old)]
        assert required[0] <= required[1], name


def test_no_default_has_changed(released, today):
    """The first two releases recorded none."""
    for section in ("defaults", "flag defaults"):
        for name, defaults in released.get(section, {}).items():
            assert holds(today[section][name], defaults), name


def test_every_released_route_still_answers(released, routes):
    for name, old in released.get("routes", {}).items():
        new = routes[name]
        assert set(new["required"]) <= set(old["required"]), name
        assert set(old["statuses"]) <= set(new["statuses"]), name
        for parameter, schema in old["parameters"].items():
            assert new["parameters"][parameter]["type"] == schema["type"], parameter
            choices = new["parameters"][parameter].get("enum", ())
            assert set(schema.get("enum", ())) <= set(choices), parameter


def test_released_pickles_open_whole(release, released, objects):
    for label, stored in pickle.loads((release / "objects.pickle").read_bytes()).items():
        value = pickle.loads(stored)
        assert type(value) is type(objects[label])
        for copy in (value, pickle.loads(pickle.dumps(value))):
            assert holds(record.contents(copy), released["contents"][label]), label
        for name in released["attributes"].get(label, ()):
            getattr(value, name)
        assert repr(value)
        if hasattr(value, "plot"):
            assert value.plot().data


def test_released_pickles_still_work(release):
    stored = pickle.loads((release / "objects.pickle").read_bytes())
    old = {label: pickle.loads(data) for label, data in stored.items()}
    assert old["rule"] == wayup.SupportRule(30, 0.2, True, 0.5)
    assert wayup.supports(old["mesh"], (0, 0, 1), rule=old["rule"]).volume == pytest.approx(2250)
    assert wayup.plan_setups(old["repaired mesh"]).unreachable_area == pytest.approx(600)
    assert (old["region"] & [(1, 1, 1)]).contains((1, 1, 1))
    assert old["width"].layers(0.1) == 100
    assert old["spanning segments"].intersects((0, 0, 1, -1))


def test_a_released_project_s_mesh_is_still_written_back_whole(release, tmp_path):
    stored = pickle.loads((release / "objects.pickle").read_bytes())
    if "project's mesh" not in stored:
        pytest.skip("this release recorded none")
    mesh = pickle.loads(stored["project's mesh"])
    mesh.transformed(wayup.orient(mesh).transform).save(tmp_path / "out.3mf")
    with zipfile.ZipFile(tmp_path / "out.3mf") as archive:
        assert archive.read(projects.PRUSA).decode() == projects.MK3
    assert wayup.load(tmp_path / "out.3mf").vertices[:, 2].max() == pytest.approx(2)


def test_new_pickles_name_no_private_module(objects):
    for value in objects.values():
        texts = [word for _, word, _ in pickletools.genops(pickle.dumps(value))]
        assert {word for word in texts if str(word).startswith("wayup")} == {"wayup"}


def test_options_are_recorded_as_they_were(released, cli):
    """Otherwise --resume would do every file again."""
    record.write_parts()
    for command, recorded in released.get("options", {}).items():
        assert record.recorded_options(command) == recorded


def read_rows(path):
    with Path(path).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file) if str(path).endswith(".csv") else map(json.loads, file))


@pytest.mark.parametrize("form", record.RESULTS_FORMATS)
@pytest.mark.parametrize("more_columns", [(), ("a_later_column",)])
def test_released_results_files_resume(release, released, form, more_columns, cli, monkeypatch):
    record.write_parts()
    for command in released["keys"]:
        added = (*COMMANDS[command].added_columns, *more_columns)
        monkeypatch.setitem(COMMANDS, command, replace(COMMANDS[command], added_columns=added))
        results = shutil.copy(release / f"{command}.{form}", f"rows.{form}")
        done = read_rows(results)[0]
        words = [command, "box.stl", "clamp.stl", *record.OPTIONS.get(command, [])]
        status, _, err = cli(*words, f"--{form}", results, "--resume", "--threads", "1")
        assert (status, "added 1 file " in err) == (0, True), err
        rows = {row["file"]: row for row in read_rows(results)}
        assert holds(rows["box.stl"], done)
        assert set(rows["clamp.stl"]) >= set(done)
        if form == "csv":  # Programs may read columns by their place.
            assert list(rows["clamp.stl"])[: len(done)] == list(done)
            assert set(added) <= set(rows["clamp.stl"])


def test_released_messages_get_codes(release):
    stored = pickle.loads((release / "objects.pickle").read_bytes())
    mesh, best, plan = (pickle.loads(stored[x]) for x in ("repaired mesh", "orientation", "plan"))
    advice = best.original_printability.advice
    assert {type(x) for x in (*mesh.repairs, *advice, best.reason, *plan.notes)} == {wayup.Note}
    assert advice[0].code == "needs-supports"
