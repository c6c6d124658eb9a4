"""Limits well above real use, so that a damaged or hostile file is refused quickly."""

from __future__ import annotations

from .._base.errors import InputError

FILE_BYTES = 4 << 30
FACETS = 50_000_000
VERTICES = 3 * FACETS
POLYGON_CORNERS = 100_000
#: An archive member may expand to the larger of these two, up to FILE_BYTES.
EXPANSION_RATIO = 200
EXPANDED_BYTES = 16 << 20
NESTING = 64
INSTANCES = 100_000


def require(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"it has {count:,} {what}, over the limit of {limit:,}")


def require_declared(vertices: int, faces: int) -> None:
    """Check the counts in a header, before anything is read for them."""
    require(vertices, VERTICES, "vertices declared")
    require(faces, FACETS, "faces declared")
