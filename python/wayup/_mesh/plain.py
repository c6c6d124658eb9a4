"""This turns a mesh into plain data and back, so that a pickle depends on no private class."""

from __future__ import annotations

from dataclasses import astuple
from typing import Any

from ..io.origin import Origin
from .drawn import DrawnBodies
from .repair import Repaired, Speck


def to_plain(mesh: Repaired) -> dict[str, Any]:
    """Return all of a mesh. A project's file is among it, so that it can still be written back."""
    return vars(mesh) | {
        "origin": {
            name: x for name, x in vars(mesh.origin).items() if name not in ("path", "cache")
        },
        "drawn": mesh.drawn and vars(mesh.drawn),
        "debris": [astuple(speck) for speck in mesh.debris],
    }


def from_plain(data: dict[str, Any]) -> Repaired:
    parts: dict[str, Any] = {
        "origin": Origin(**data["origin"]),
        "drawn": data["drawn"] and DrawnBodies(**data["drawn"]),
        "debris": tuple(Speck(*speck) for speck in data["debris"]),
    }
    return Repaired(**data | parts)
