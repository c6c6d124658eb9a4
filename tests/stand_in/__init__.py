"""Stand-ins for libraries that pip cannot install."""

import importlib.util
from pathlib import Path


def load_skgeom():
    """Under the real library's name, by which wayup knows its objects."""
    path = Path(__file__).parent / "skgeom/__init__.py"
    spec = importlib.util.spec_from_file_location("skgeom", path)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module
