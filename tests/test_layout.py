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
