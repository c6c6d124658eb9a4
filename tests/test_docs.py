"""Every example in the manual runs, and prints what the manual says.

`pycon` blocks are doctests, and `console` blocks are run in a shell. `sh` blocks install or test
the project, which test_packaging.py and CI do.
"""

import doctest
import inspect
import math
import os
import re
import runpy
import subprocess
import sys
import sysconfig
from pathlib import Path
from typing import get_args

import numpy as np
import pytest

import release_record
import stand_in
import wayup
from wayup._base.notes import Code
from wayup._base.result import Result
from wayup.cli.parser import build_parser

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
each_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@each_page
def test_examples(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(ROOT / "examples/make_parts.py"), run_name="__main__")
    environment = os.environ | {
        "PATH": f"{sysconfig.get_path('scripts')}{os.pathsep}{os.environ['PATH']}",
        "PYTHONIOENCODING": "utf-8",
    }
    names = {}
    for language, block in re.findall(
        r"(?ms)^```(\w*)\n(.*?)^```", page.read_text(encoding="utf-8")
    ):
        assert language in ("pycon", "console", "sh", "text")
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, None, 0)
            assert (
                doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
                .run(test, clear_globs=False)
                .failed
                == 0
            )
            names = test.globs
        for command, shown in re.findall(
            r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", block * (language == "console")
        ):
            done = subprocess.run(
                command, shell=True, capture_output=True, encoding="utf-8", env=environment
            )
            assert done.returncode == 0, done.stderr
            assert not shown or done.stdout.strip() == shown.strip()


def public_callables():
    """List every public function, every class that a user builds, and the results' methods."""
    found = [
        getattr(module, name)
        for module in (wayup, wayup.sphere, wayup.skgeom)
        for name in module.__all__
    ]
    for value in release_record.sample_objects().values():
        members = (getattr(type(value), name, None) for name in dir(value) if name[0] != "_")
        found += filter(inspect.isroutine, members)
    return {
        item: item.__qualname__
        for item in found
        if getattr(item, "__module__", "").startswith("wayup.")
        and callable(item)
        and not (inspect.isclass(item) and issubclass(item, Result))
    }


def test_every_public_function_has_an_example_that_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "skgeom", stand_in.load_skgeom())
    runpy.run_path(str(ROOT / "examples/make_parts.py"), run_name="__main__")
    runner = doctest.DocTestRunner()
    for item, name in public_callables().items():
        names = {"math": math, "np": np, "wayup": wayup}
        test = doctest.DocTestParser().get_doctest(item.__doc__, names, name, None, 0)
        assert test.examples, name
        assert "Any" not in str(inspect.signature(item)), name
        runner.run(test)
    assert runner.failures == 0


@each_page
def test_links(page):
    for target in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8")):
        assert (page.parent / target).exists()


def test_the_manual_has_a_row_for_each_code():
    page = (ROOT / "docs/notes.md").read_text(encoding="utf-8")
    assert sorted(re.findall(r"(?m)^\| `([a-z-]+)` \|", page)) == sorted(get_args(Code))


def test_the_example_script(tmp_path):
    done = subprocess.run(
        [sys.executable, ROOT / "examples/compare_processes.py"], capture_output=True, check=True
    )
    assert [line.split()[0] for line in done.stdout.splitlines()] == [b"FDM", b"RESIN", b"STRICT"]


def test_the_references_are_complete():
    api, commands = (
        (ROOT / "docs" / name).read_text(encoding="utf-8") for name in ("api.md", "cli.md")
    )
    for name in wayup.__all__:
        assert name in api
        if inspect.isfunction(function := getattr(wayup, name)):
            assert all(parameter in api for parameter in inspect.signature(function).parameters)
    for name, parser in build_parser()._subparsers._group_actions[0].choices.items():
        assert f"`{name}`" in commands
        assert all(
            flag in commands for action in parser._actions for flag in action.option_strings[-1:]
        )
