"""Other people's models, found through WAYUP_MODELS. Tests that use them skip without it."""

import json
import os
from functools import cache
from pathlib import Path

import pytest

import wayup

FOLDER = Path(os.environ["WAYUP_MODELS"]).resolve() if os.environ.get("WAYUP_MODELS") else None
EXPECTED = json.loads((FOLDER / "expected.json").read_text()) if FOLDER else {}
needed = pytest.mark.skipif(not FOLDER, reason="WAYUP_MODELS is not set")


def each_model(key=None, where=lambda name: True):
    """Run a test for the `name` of each model whose entry has `key`."""
    names = [name for name, entry in EXPECTED.items() if (not key or key in entry) and where(name)]
    absent = pytest.param(None, marks=pytest.mark.skip(reason="WAYUP_MODELS is not set"))
    return pytest.mark.parametrize("name", names or [absent])


@cache
def load(name):
    return wayup.load(FOLDER / name)
