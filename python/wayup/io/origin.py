"""A mesh remembers where it came from, so that its file can be written back whole."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np

from .._base.stored import Stored
from .._base.types import Floats


@dataclass(frozen=True, eq=False)
class Origin(Stored):
    """This describes the file that a mesh was read from.

    Attributes:
        suffix: The file's extension. It is empty for a mesh that was made from arrays.
        extras: What the file holds besides triangles, in words. Another format loses it.
        has_unit: Whether the file states its unit.
        given_unit: The unit that the user asked for, if any.
        scale: The millimetres in one of the file's units.
        content: The file itself, if its format can be written back.
        items: For each printed build item of a 3MF file, where its tag starts, and its matrix.
        instances: For each of those items, a number that it shares with its copies.
        objects: How many objects the file was taken to hold.
        number: Which of those this mesh is, or None if it is all of them.
        longest_side: If the file was split, the longest side of any of its parts, as they were
            read.
        motion: What has been done to the mesh since it was read.
        path: The name that the file was read by. A pickle leaves it out.
        cache: What has been parsed from `content`. All the meshes of one file share it.
    """

    suffix: str = ""
    extras: tuple[str, ...] = ()
    has_unit: bool = False
    given_unit: str | None = None
    scale: float = 1.0
    content: bytes | None = None
    items: tuple[tuple[int, Floats], ...] = ()
    instances: tuple[int, ...] = ()
    objects: int = 1
    number: int | None = None
    longest_side: float = 0
    motion: Floats = field(default_factory=lambda: np.eye(4))
    path: str = ""
    cache: dict[str, Any] = field(default_factory=dict)

    def __setstate__(self, fields: dict[str, Any]) -> None:
        fields.pop("is_hemmed_in", None)  # Only the third release had this.
        super().__setstate__(vars(Origin()) | fields)
