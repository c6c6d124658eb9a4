"""What Windows does differently: patterns, consoles, and files that another program holds."""

import contextlib
import csv
import errno
import json
import os
import subprocess
import sys
from pathlib import Path

import pytest

import solids
import wayup
from wayup._batch import results_file


@pytest.fixture
def parts(tmp_path):
    for name in ("b.stl", "a[1].stl", "a1.stl", "c.obj"):
        wayup.Mesh(*solids.CLAMP).save(tmp_path / name)


@pytest.mark.parametrize(
    ("pattern", "names"),
    [
        ("*.stl", ["a1.stl", "a[1].stl", "b.stl"]),
        ("?.*", ["b.stl", "c.obj"]),
        ("a[1]*", ["a[1].stl"]),
    ],
)
def test_patterns_are_expanded_in_order(cli, parts, pattern, names):
    status, out, _ = cli("info", pattern, "--json", "--workers", 1)
    assert (status, [json.loads(line)["file"] for line in out.splitlines()]) == (0, names)


def test_two_stars_match_any_folders_or_none(cli, parts):
    Path("x/y").mkdir(parents=True)
    wayup.Mesh(*solids.CLAMP).save("x/y/b.stl")
    _, out, _ = cli("info", "**/b.stl", "--json", "--workers", 1)
    found = [Path(json.loads(line)["file"]).as_posix() for line in out.splitlines()]
    assert found == ["b.stl", "x/y/b.stl"]


def test_a_pattern_that_matches_nothing_is_an_error(cli, parts):
    status, _, err = cli("info", "*.3mf")
    assert status == 1
    assert "*.3mf: " in err


@pytest.mark.parametrize(("encoding", "heading"), [("ascii", "(mm2)"), ("cp1252", "(mm²)")])
def test_a_console_gets_the_signs_that_it_has(tmp_path, encoding, heading):
    wayup.Mesh(*solids.CLAMP).save(tmp_path / "夹.stl")
    done = subprocess.run(
        [sys.executable, "-m", "wayup", "orient", "夹.stl"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": encoding},
        capture_output=True,
        check=True,
    )
    name, *lines = done.stdout.decode(encoding).splitlines()
    assert name == "\\u5939.stl"
    assert any(heading in line for line in lines)
    assert not any("\\" in line for line in lines)


@contextlib.contextmanager
def held(path):
    """Hold a file as a spreadsheet does, for others only to read. Only Windows really can."""
    if sys.platform == "win32":
        import _winapi

        share_reading = 1
        handle = _winapi.CreateFile(
            str(path), _winapi.GENERIC_READ, share_reading, 0, _winapi.OPEN_EXISTING, 0, 0
        )
        try:
            yield
        finally:
            _winapi.CloseHandle(handle)
        return

    def refusing(call, is_refused):
        def checked(own, *arguments, **options):
            if is_refused(own, *arguments):
                raise OSError(errno.EBUSY, "Device or resource busy")
            return call(own, *arguments, **options)

        return checked

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Path, "replace", refusing(Path.replace, lambda _, to: to.name == path.name))
        patch.setattr(Path, "open", refusing(Path.open, lambda _, mode="r", *more: mode == "ab"))
        yield


def files_in(name):
    with Path(name).open(encoding="utf-8-sig", newline="") as file:
        return [row["file"] for row in csv.DictReader(file)]


def test_an_output_that_is_held_stays_as_it_was(cli, parts):
    Path("out.stl").write_bytes(b"mine")
    with held(Path("out.stl")):
        status, _, err = cli("orient", "b.stl", "-o", "out.stl")
    assert status == 1
    assert "out.stl: it is open in another program" in err
    assert Path("out.stl").read_bytes() == b"mine"
    assert not list(Path().glob(".wayup*"))


@pytest.mark.parametrize("is_closed_in_time", [True, False])
def test_no_row_is_lost_while_a_spreadsheet_holds_the_ledger(
    cli, parts, monkeypatch, is_closed_in_time
):
    run = sys.modules["wayup.cli.run"]
    show = run._show
    with contextlib.ExitStack() as spreadsheet:

        def after_each(request, path, *arguments, **keywords):
            show(request, path, *arguments, **keywords)
            if path == "a1.stl":
                spreadsheet.enter_context(held(Path("rows.csv")))
            if path == "c.obj" and is_closed_in_time:
                spreadsheet.close()

        monkeypatch.setattr(run, "_show", after_each)
        monkeypatch.setattr(results_file, "_WHILE_HELD", 0)
        status, _, err = cli(
            "info", "a1.stl", "b.stl", "c.obj", "--csv", "rows.csv", "--workers", 1
        )
    assert err.count("rows wait until it is closed") == 1
    if is_closed_in_time:
        assert (status, files_in("rows.csv")) == (0, ["a1.stl", "b.stl", "c.obj"])
    else:
        assert (status, files_in("rows.csv")) == (1, ["a1.stl"])
        assert files_in("rows-more.csv") == ["b.stl", "c.obj"]
        assert "the rows that it lacks are in rows-more.csv" in err
