"""Models as their authors stored them for printing, and whether a pose matches theirs."""

from __future__ import annotations

import csv
import json
import math
import zlib
from dataclasses import dataclass
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

import wayup
from harness import MODELS

#: Parts of printers and instruments, and then figures, vessels, toys and household things.
SETS = ("designed", "everyday")
#: The projects of `designed` that the weights were chosen on. Their names start their files' names.
TRAINING = ("ercf", "v2")
UPSIDE_DOWN = np.diag([1.0, -1, -1, 1])


@dataclass(frozen=True)
class Design:
    path: Path
    author: str
    entry: dict[str, Any]

    @property
    def name(self) -> str:
        return self.path.stem

    @property
    def is_figure(self) -> bool:
        return self.entry.get("kind") == "figure"

    @property
    def is_training(self) -> bool:
        """In `everyday`, about half of the authors are for training, by a hash of their names."""
        if self.path.parent.name == "designed":
            return self.name.partition("_")[0] in TRAINING
        return zlib.crc32(self.author.encode()) % 2 == 0

    @cached_property
    def stored(self) -> wayup.Mesh:
        return wayup.load(self.path)

    @cached_property
    def turn(self) -> Any:
        """From the stored coordinates to the shuffled ones."""
        return Rotation.from_quat(self.entry["turn"]).as_matrix()

    @cached_property
    def shuffled(self) -> wayup.Mesh:
        centred = self.stored.vertices - self.stored.vertices.mean(axis=0)
        return wayup.Mesh((centred @ self.turn.T).astype(np.float32), self.stored.faces)

    @cached_property
    def _own_supports(self) -> Any:
        return wayup.supports(self.stored, (0, 0, 1))

    def matches(self, up: Any) -> bool:
        """Say whether an `up`, in stored coordinates, is the author's, or measures the same."""
        if up[2] > math.cos(math.radians(1)) * np.linalg.norm(up):
            return True
        theirs, height = self._own_supports, np.ptp(self.stored.vertices @ up) / np.linalg.norm(up)
        if abs(height - theirs.height) > 0.01 * theirs.height + 0.02:
            return False
        ours = wayup.supports(self.stored, up)
        return (
            abs(ours.bed_area - theirs.bed_area) <= 0.02 * theirs.bed_area
            and abs(ours.overhang_area - theirs.overhang_area) <= 0.05 * theirs.overhang_area + 1
        )


@cache
def designs(folder: str) -> list[Design]:
    if not MODELS:
        return []
    with (MODELS / "sources.tsv").open(encoding="utf-8", newline="") as file:
        rows = csv.DictReader(file, delimiter="\t")
        authors = {row["file"]: row["repo"].partition("/")[0] for row in rows}
    found = []
    for name, entry in json.loads((MODELS / f"{folder}.json").read_text()).items():
        path = f"{folder}/{name}" + ".ply" * (folder == "everyday")
        found.append(Design(MODELS / path, authors[path], entry))
    return found
