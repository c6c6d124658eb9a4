"""--open, with programs of our own that stand in for the slicers."""

import os
import sys
import time
from pathlib import Path

import pytest

import solids
import wayup
from projects import BAMBU, MK3, PRUSA, X1, fin, write
from wayup._project import opening

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the stand-ins are scripts")


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Only the named programs exist. Each writes its name and its arguments to `started`."""
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setattr(opening, "_FLATPAK", ())
    monkeypatch.setattr(opening, "_PLACES", dict.fromkeys(opening._PLACES, ()))

    def run(*names):
        for name in names:
            (folder / name).write_text(
                f"#!{sys.executable}\nimport pathlib, sys\n"
                "pathlib.Path('starting').write_text('\\n'.join(sys.argv))\n"
                "pathlib.Path('starting').rename('started')\n"
            )
            (folder / name).chmod(0o755)

    return run


def started():
    deadline = time.monotonic() + 60
    while not Path("started").exists() and time.monotonic() < deadline:
        time.sleep(0.02)
    program, *files = Path("started").read_text().splitlines()
    return Path(program).name, files


@pytest.mark.parametrize(
    ("members", "program"),
    [
        ({PRUSA: MK3}, "prusa-slicer"),
        ({BAMBU: X1}, "bambu-studio"),
        ({BAMBU: X1 | {"overhang_reverse": "0"}}, "orca-slicer"),
        ({"Cura/version.ini": ""}, "cura"),
        ({}, "prusa-slicer"),
    ],
)
def test_a_project_goes_to_the_slicer_that_wrote_it(cli, install, members, program):
    install("prusa-slicer", "bambu-studio", "orca-slicer", "cura")
    write([fin(100, 100)], members)
    assert cli("orient", "project.3mf", "-o", "out.3mf", "--open")[0] == 0
    assert started() == (program, [str(Path("out.3mf").absolute())])


def test_with_no_output_the_first_slicer_gets_a_temporary_file(cli, install, tmp_path, monkeypatch):
    install("orca-slicer", "cura")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    write([fin(100, 100)], {PRUSA: MK3})
    assert cli("orient", "--open", "project.3mf")[0] == 0
    program, (file,) = started()
    assert (program, wayup.load(file).vertices[:, 2].max()) == ("orca-slicer", 2)


def test_a_named_program_gets_names_that_no_shell_has_seen(cli, install):
    install("my slicer")
    wayup.Mesh(*solids.CLAMP).save("a.stl")
    name = "-$(touch x); &.stl"
    assert cli("check", "a.stl", f"--output={name}", "--open", "my slicer")[0] == 0
    assert started() == ("my slicer", [str(Path(name).absolute())])


@pytest.mark.parametrize(("words", "cause"), [((), "no slicer was found"), (("gone",), "gone")])
def test_with_no_slicer_the_file_is_still_written(cli, install, words, cause):
    wayup.Mesh(*solids.CLAMP).save("a.stl")
    status, _, said = cli("orient", "a.stl", "-o", "b.stl", "--open", *words)
    assert (status, cause in said, Path("b.stl").exists()) == (1, True, True)
