"""Run the named sections of the benchmarks, or else all, and rewrite them in the manual.

It exits with 1 if a limit is missed.
"""

from __future__ import annotations

import importlib
import sys
import warnings

import wayup
from harness import MODELS, ROOT
from page import Page, publish

SECTIONS = {
    "poses": "Poses on the bed",
    "verdicts": "Verdicts on supports",
    "slicer": "Poses in a real slicer",
    "estimates": "Grams and minutes",
    "prepare": "Jobs",
    "resin": "Poses in resin",
    "figures": "Figurines in resin",
    "sculpts": "Sculpts",
    "supports": "Supports",
    "contact": "Contact area",
    "proof": "Proofs on request",
    "setups": "Setups",
    "stock": "Milling from stock",
    "collisions": "Collisions",
    "width": "Width",
    "arcs": "Arcs",
    "spanning": "Spanning segments",
    "hard": "Hard input",
    "files": "Files and batches",
    "serve": "The page and reports",
}


def main(names: list[str]) -> int:
    if unknown := set(names) - set(SECTIONS):
        sys.exit(f"no benchmark is called {unknown.pop()}; there are {', '.join(SECTIONS)}")
    sys.path.append(str(ROOT / "tests"))  # The references and the small solids.
    warnings.simplefilter("ignore", wayup.MeshWarning)
    missed = False
    for name in names or SECTIONS:
        page = Page()
        importlib.import_module(f"bench_{name}").run(page)
        print("\n".join(page.target_lines()), end="\n\n", flush=True)
        missed |= any(verdict == "MISSED" for *_, verdict in page.targets)
        if MODELS and page.targets:
            publish(SECTIONS[name], page, list(SECTIONS.values()))
    if not MODELS:
        print("The manual was left alone, since WAYUP_MODELS is not set.")
    return missed


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
