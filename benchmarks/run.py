"""Run the benchmarks. With no names it runs them all, and rewrites docs/benchmarks.md.

It exits with 1 if a limit is missed.
"""

from __future__ import annotations

import importlib
import os
import platform
import re
import sys
import warnings
from pathlib import Path

import wayup
from harness import MODELS, ROOT, Page, markdown

SECTIONS = {
    "width": "Width",
    "supports": "Supports",
    "contact": "Contact area",
    "slicer": "Poses in a real slicer",
    "arcs": "Arcs",
    "setups": "Set-ups",
    "spanning": "Spanning segments",
    "files": "Files and batches",
}
INTRODUCTION = """# Benchmarks

`make benchmarks` writes this page; `python benchmarks/run.py width` runs one section. Each peer is
measured in the same run, so trust the ratios more than the times. A time is the best of five runs,
or of as many as start within a second. wayup uses every core; its peers run as they come.

Real parts are read from the folder that `WAYUP_MODELS` names (see [Development](development.md)).
They are other people's files, and are not in this repository.

Measured on {machine}, with {cores} cores and Python {python}.
"""


def main(names: list[str]) -> int:
    if unknown := set(names) - set(SECTIONS):
        sys.exit(f"no benchmark is called {unknown.pop()}; there are {', '.join(SECTIONS)}")
    sys.path.append(str(ROOT / "tests"))  # The references and the small solids.
    warnings.simplefilter("ignore", wayup.MeshWarning)
    page = Page()
    for name in names or SECTIONS:
        page.lines += [f"## {SECTIONS[name]}", ""]
        importlib.import_module(f"bench_{name}").run(page)
    targets = [
        "## Targets",
        "",
        *markdown(("Measure", "Result", "Target", "Verdict"), page.targets),
        "",
    ]
    print("\n".join(targets))
    if not names and MODELS:
        model = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
        facts = {"cores": os.cpu_count(), "python": platform.python_version()}
        head = INTRODUCTION.format(machine=model[1] if model else platform.machine(), **facts)
        (ROOT / "docs" / "benchmarks.md").write_text("\n".join([head, *targets, *page.lines]))
    elif not names:
        print("The page was left alone, since WAYUP_MODELS is not set.")
    return any(verdict == "MISSED" for *_, verdict in page.targets)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
