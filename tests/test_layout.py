"""What import-linter cannot see: the package's root, and circles within a folder."""

import ast
from graphlib import TopologicalSorter
from pathlib import Path

import grimp

PACKAGE = Path(__file__).parent.parent / "python/wayup"


def test_no_folder_takes_a_public_name_from_the_root():
    for path in PACKAGE.glob("*/**/*.py"):
        depth = len(path.relative_to(PACKAGE).parts)
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.level == depth and not node.module:
                assert {alias.name for alias in node.names} <= {"_core", "io", "__version__"}


def test_no_modules_import_each_other_in_a_circle():
    graph = grimp.build_graph("wayup", cache_dir=None)
    imports = {m: graph.find_modules_directly_imported_by(m) - {"wayup"} for m in graph.modules}
    assert set(TopologicalSorter(imports).static_order()) == graph.modules


def test_the_floors_keep_out_the_versions_that_are_known_to_fail():
    """scripts/floors runs all the tests at the floors."""
    from importlib.metadata import requires

    from packaging.requirements import Requirement

    allowed = {x.name: x.specifier for x in map(Requirement, requires("wayup"))}
    for name, version in (("numpy", "1.24.0"), ("numpy", "1.26.0"), ("scipy", "1.11.1")):
        assert version not in allowed[name]
