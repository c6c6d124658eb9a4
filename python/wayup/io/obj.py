"""This module reads and writes Wavefront OBJ: vertices, faces and objects.

The rest is kept only for writing back.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from .._base.errors import InputError
from .._base.marks import OBJECT
from .._base.types import Floats, Ints
from . import limits, text
from .geometry import Geometry
from .obj_statements import statements
from .origin import Origin
from .polygons import triangulate

_EXTRAS = {"g": "groups", "o": "names", "usemtl": "materials", "vt": "texture coordinates"}


def read(data: bytes) -> list[Geometry]:
    limits.require(data.count(b"\nf "), limits.FACETS, "faces")
    coordinates: list[str] = []
    corners: list[str] = []
    sizes, known = [], []  # These count each face's corners, and the vertices that came before it.
    firsts: list[int] = []  # This has each object's first face.
    extras: dict[str, None] = {}
    for line, _, (keyword, *words) in statements(data):
        if keyword == "v":
            if len(words) < 3:
                raise InputError(f"line {line + 1}: a vertex needs three numbers, apart by spaces")
            coordinates += words[:3]
            if len(words) >= 6:
                extras["colours"] = None
        elif keyword == "f":
            corners += [word.partition("/")[0] for word in words]
            sizes.append(len(words))
            known.append(len(coordinates) // 3)
        elif keyword in _EXTRAS:
            extras[_EXTRAS[keyword]] = None
            if keyword == "o":
                firsts.append(len(sizes))
        elif keyword == "surf":
            raise InputError(f"line {line + 1}: free-form surfaces are not read; export a mesh")
        elif keyword[:2] in ("v,", "v;", "f,", "f;"):
            raise InputError(f"line {line + 1}: OBJ fields are apart by spaces, not {keyword[1]!r}")
    if not coordinates:
        raise InputError("it holds no vertices: it is not an OBJ model")
    index = text.to_ints(corners)
    # Negative numbers count back from the latest vertex.
    index = np.where(index < 0, index + np.repeat(known, sizes), index - 1) if sizes else index
    whole = triangulate(text.to_floats(coordinates).reshape(-1, 3), index, sizes)
    whole = replace(whole, origin=Origin(extras=tuple(extras), content=data))
    if len(firsts) < 2:
        return [whole]
    source = np.arange(len(sizes)) if whole.source is None else whole.source
    return [replace(whole, marks={OBJECT: np.searchsorted(firsts, source, side="right")})]


def write(vertices: Floats, faces: Ints) -> bytes:
    lines = [f"v {x!r} {y!r} {z!r}\n" for x, y, z in vertices.tolist()]
    lines += [f"f {a} {b} {c}\n" for a, b, c in (faces + 1).tolist()]
    return "".join(lines).encode()
