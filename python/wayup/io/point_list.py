"""This module reads points in XYZ or CSV files."""

from __future__ import annotations

from .._base.notes import Note
from .geometry import NO_FACES, Geometry
from .origin import Origin
from .table import read_table


def read(data: bytes) -> list[Geometry]:
    table = read_table(data, "xyz")
    origin = Origin(extras=("other columns",) * table.has_other_columns, has_unit=table.has_unit)
    caveats = tuple(
        Note("partly-read", f"line {number} sums up the rest, so it is not read as a point")
        for number in table.totals
    )
    return [Geometry(table.values, NO_FACES, origin=origin, caveats=caveats)]
