"""Points in XYZ or CSV files."""

from __future__ import annotations

from .geometry import NO_FACES, Geometry
from .table import read_table


def read(data: bytes) -> list[Geometry]:
    return [Geometry(read_table(data, "xyz"), NO_FACES)]
