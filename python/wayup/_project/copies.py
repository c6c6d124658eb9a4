"""This finds the copies of one object in a project, which slicers call its instances.

A slicer slices such an object once, so its copies may differ only by a rotation about z.
"""

from __future__ import annotations

from collections import defaultdict
from typing import NamedTuple

import numpy as np

from .._base.types import Floats, Ints
from ..io.origin import Origin

#: Copies have one tilt if their upward directions differ by less than this.
_SAME_TILT = 1e-5


class Copies(NamedTuple):
    """These are parts that must share a tilt. Most parts are the only copy of themselves.

    Attributes:
        matrices: The 3 × 3 matrix that places each copy.
        may_rotate: This is false if a copy touches another object, and so cannot follow the rest.
    """

    parts: list[int]
    matrices: list[Floats]
    may_rotate: bool = True

    def up_for(self, part: int, leader: int, up: Floats) -> Floats:
        """Return the direction that gives a part the tilt which `up` gives the leader."""
        if up[2] == 1:
            return up
        own, leaders = (self.matrices[self.parts.index(x)] for x in (part, leader))
        found = np.linalg.solve(own.T, leaders.T @ up)
        return np.asarray(found / np.linalg.norm(found) + 0.0)


def find_copies(origin: Origin, groups: list[Ints]) -> list[Copies]:
    """Divide the parts into sets of copies. Each part is a group of the file's objects."""
    part_of = {int(item): part for part, group in enumerate(groups) for item in group}
    alike: dict[object, list[int]] = defaultdict(list)
    for item, key in enumerate(origin.instances):
        matrix = origin.items[item][1][:3, :3]
        if np.linalg.det(matrix):
            tilt = np.rint(matrix[2] / np.linalg.norm(matrix[2]) / _SAME_TILT)
            alike[key, tuple(tilt)].append(item)

    found, held = [], set()
    for items in (x for x in alike.values() if len(x) > 1):
        parts = [part_of[item] for item in items]
        if all(len(groups[part]) == 1 for part in parts):
            found.append(Copies(parts, [origin.items[item][1][:3, :3] for item in items]))
        else:
            held.update(parts)
    found += [Copies([part], [np.eye(3)], may_rotate=False) for part in sorted(held)]
    listed = {part for copies in found for part in copies.parts}
    return found + [Copies([n], [np.eye(3)]) for n in range(len(groups)) if n not in listed]
