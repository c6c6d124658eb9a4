import os
import warnings

import pytest

import wayup
from wayup.cli import main

#: A property test runs on the seeds below this every time, and on the rest with the slow tests.
QUICK_SEEDS = 20


def pytest_runtest_setup(item):
    seed = item.callspec.params.get("seed") if hasattr(item, "callspec") else None
    is_slow = item.get_closest_marker("slow") or (isinstance(seed, int) and seed >= QUICK_SEEDS)
    if is_slow and not os.environ.get("WAYUP_SLOW"):
        pytest.skip("WAYUP_SLOW is not set")


@pytest.fixture(autouse=True)
def _quiet_mesh_warnings():
    """Random and real solids have defects; the tests of the warnings ask for them."""
    warnings.simplefilter("ignore", wayup.MeshWarning)


@pytest.fixture(autouse=True)
def _in_an_empty_folder(tmp_path, monkeypatch):
    """No test can leave a file in the checkout."""
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def cli(capsys):
    """Run the command line; gives the exit status, stdout and stderr."""

    def run(*words):
        try:
            status = main([str(word) for word in words])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


@pytest.fixture
def load(tmp_path):
    """Load a file with this name and content."""

    def run(name, content, **options):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return wayup.load(tmp_path / name, **options)

    return run
