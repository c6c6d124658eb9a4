"""Installing the last commit as users do, in fresh environments outside the checkout."""

import contextlib
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import zipfile
from pathlib import Path

import pytest

import models
import solids
import wayup
from serving import Server

ROOT = Path(__file__).parent.parent
TOOLS = {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
pytestmark = [
    pytest.mark.skipif(not os.environ.get("WAYUP_PACKAGING"), reason="WAYUP_PACKAGING is not set"),
    pytest.mark.xdist_group("packaging"),  # One after another, so that they share a compiler cache.
]
#: Where ccache is in use, it then knows the checkout's sources again in a temporary folder.
CACHED = {"CCACHE_BASEDIR": tempfile.gettempdir()}


def run(*words, cwd, check=True, **environment):
    done = subprocess.run(
        list(map(str, words)),
        cwd=cwd,
        capture_output=True,
        text=True,
        env=os.environ | CACHED | environment,
    )
    assert not (check and done.returncode), done.stdout + done.stderr
    return done.stdout + done.stderr * (not check)


@pytest.fixture
def clone(tmp_path):
    run("git", "clone", ROOT, "clone", cwd=tmp_path)
    return tmp_path / "clone"


@contextlib.contextmanager
def started(*words, cwd):
    words = [*words, "--port", "0", "--no-browser"]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True, cwd=cwd) as process:
        try:
            yield Server(process)
        finally:
            process.terminate()


def install_and_use(requirement, folder):
    run(sys.executable, "-m", "venv", "fresh", cwd=folder)
    run(folder / "fresh/bin/pip", "install", requirement, cwd=folder)
    command = folder / "fresh/bin/wayup"
    wayup.Mesh(*solids.CLAMP).save(clamp := folder / "clamp.stl")
    part = models.FOLDER / "parts/i3_extruder_body.stl" if models.FOLDER else clamp

    row = json.loads(run(command, "orient", part, "--json", cwd=folder, PATH=""))
    assert row["up"] == wayup.orient(part).up.tolist()

    words = "setups", clamp, "--stock", "auto"
    sheet = run(command, *words, cwd=folder, PATH="")
    assert "Setup 1" in sheet
    assert sheet == run("wayup", *words, cwd=folder, **TOOLS)

    run(folder / "fresh/bin/pip", "install", "wayup[app]", cwd=folder)
    with started(command, "serve", cwd=folder) as server:
        assert b"Try the example" in server.ask("/", method="GET")[1]
        status, reply, _ = server.ask("/api/v1/orient?name=part.stl", part.read_bytes())
    assert (status, reply["up"]) == (200, row["up"])


def test_the_readme_s_first_command(clone):
    said = run("scripts/start", cwd=clone, PYTHON=sys.executable)
    assert "Rotate it 90° about x." in said
    with started(*said.rpartition("run: ")[2].split(), cwd=clone.parent) as server:
        assert b"Try the example" in server.ask("/", method="GET")[1]


def test_from_a_git_url(clone, tmp_path):
    install_and_use(f"git+{clone.as_uri()}", tmp_path)


@pytest.mark.skipif(sys.platform != "linux", reason="auditwheel is for Linux")
def test_a_repaired_wheel_from_the_sdist_carries_its_libraries(clone, tmp_path):
    run(sys.executable, "-m", "build", cwd=clone)
    with tarfile.open(*clone.glob("dist/*.tar.gz")) as sdist:
        assert not [name for name in sdist.getnames() if name.endswith((".so", ".stl"))]
    run("auditwheel", "repair", *clone.glob("dist/*.whl"), cwd=clone, **TOOLS)
    (wheel,) = clone.glob("wheelhouse/*manylinux*.whl")
    assert {"wayup/py.typed", "wayup/_core.pyi"} <= set(zipfile.ZipFile(wheel).namelist())
    install_and_use(wheel, tmp_path)
    linked = run("ldd", *tmp_path.glob("fresh/**/wayup/_core*.so"), cwd=tmp_path).splitlines()
    assert {"wayup.libs" in line for line in linked if "gmp" in line or "mpfr" in line} == {True}


def test_a_build_without_cgal_says_how_to_get_it(tmp_path):
    said = run(
        "cmake",
        ROOT,
        "-GNinja",
        "-DCMAKE_DISABLE_FIND_PACKAGE_CGAL=ON",
        cwd=tmp_path,
        check=False,
        **TOOLS,
    )
    for line in (
        "apt-get install libcgal-dev",
        "dnf install CGAL-devel",
        "brew install cgal",
        "conda install",
    ):
        assert line in said
