"""Parts as their designers stored them for printing, and whether a pose matches theirs."""

from __future__ import annotations

import json
import math
from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
from scipy.spatial.transform import Rotation

import wayup
from harness import MODELS

#: The projects that the weights were chosen on. A file's name starts with its project.
TRAINING = ("ercf", "v2")


@dataclass(frozen=True)
class Design:
    name: str
    stored: wayup.Mesh
    shuffled: wayup.Mesh
    turn: Any  #: From the stored coordinates to the shuffled ones.
    entry: dict[str, Any]

    @property
    def is_training(self) -> bool:
        return self.name.partition("_")[0] in TRAINING

    def matches(self, up: Any) -> bool:
        """Whether an `up` in the stored coordinates is the designer's, or has the same figures."""
        if up[2] > math.cos(math.radians(1)) * np.linalg.norm(up):
            return True
        ours, theirs = (wayup.supports(self.stored, way) for way in (up, (0, 0, 1)))
        return (
            abs(ours.height - theirs.height) <= 0.01 * theirs.height + 0.02
            and abs(ours.bed_area - theirs.bed_area) <= 0.02 * theirs.bed_area
            and abs(ours.overhang_area - theirs.overhang_area) <= 0.05 * theirs.overhang_area + 1
        )


@cache
def designs() -> list[Design]:
    found = []
    entries = json.loads((MODELS / "designed.json").read_text()) if MODELS else {}
    for name, entry in entries.items():
        stored = wayup.load(MODELS / "designed" / name)
        turn = Rotation.from_quat(entry["turn"]).as_matrix()
        vertices = ((stored.vertices - stored.vertices.mean(axis=0)) @ turn.T).astype(np.float32)
        found.append(Design(name, stored, wayup.Mesh(vertices, stored.faces), turn, entry))
    return found
