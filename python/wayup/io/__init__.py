"""This package turns bytes into geometry and back. It is private; use `wayup.load` and `Mesh.save`.

The readers are our own, on NumPy and the standard library. trimesh 5.2 fails on several ordinary
files, applies no units, counts a slicer's modifiers as geometry, and takes longer to import than
most jobs take to run.
"""

from __future__ import annotations

import importlib
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from .._base.errors import InputError
from .._base.types import Floats, Ints
from .files import HeldError, naming, read_file, require_writable, write_file
from .geometry import MILLIMETRES, Geometry, join

__all__ = [
    "MESH_SUFFIXES",
    "MILLIMETRES",
    "OUTPUT_SUFFIXES",
    "POINT_SUFFIXES",
    "STEP_SUFFIXES",
    "WRITABLE_SUFFIXES",
    "Geometry",
    "HeldError",
    "decode",
    "encode",
    "join",
    "naming",
    "read_file",
    "require_writable",
    "write_file",
]

#: This names the module for each extension. It is imported when first needed.
MESH_SUFFIXES = {
    ".stl": "stl",
    ".3mf": "threemf",
    ".obj": "obj",
    ".ply": "ply",
    ".off": "off",
    ".glb": "glb",
    ".gltf": "glb",
    ".amf": "amf",
    ".step": "step",
    ".stp": "step",
}
POINT_SUFFIXES = {".xyz": "point_list", ".csv": "point_list", ".npy": "npy"}
#: Any mesh can be written in the first of these formats, and a STEP file's in the second too.
WRITABLE_SUFFIXES, STEP_SUFFIXES = (".stl", ".3mf", ".obj", ".ply"), (".step", ".stp")
OUTPUT_SUFFIXES = (*WRITABLE_SUFFIXES, *STEP_SUFFIXES)


def decode(path: str | os.PathLike[str], data: bytes | None, unit: str | None) -> list[Geometry]:
    """Return the parts in a file, in millimetres. `data` is its content, if that has been read."""
    readers = MESH_SUFFIXES | POINT_SUFFIXES
    suffix = Path(path).suffix.lower()
    if suffix not in readers and (data is not None or Path(path).is_file()):
        raise InputError(f"unknown format {suffix!r}; wayup reads {' '.join(readers)}")
    content = read_file(path) if data is None else data
    if not content:
        raise InputError("the file is empty")
    # Overflow leaves infinities, which the mesh's own checks then name.
    with np.errstate(all="ignore"):
        parts: list[Geometry] = importlib.import_module(f".{readers[suffix]}", __name__).read(
            content
        )
        origin = replace(
            parts[0].origin,
            path=os.fspath(path),
            suffix=suffix,
            objects=len(parts),
            given_unit=unit,
        )
        scale = 1 if origin.has_unit else MILLIMETRES[unit or "mm"]
        if scale != 1:
            origin = replace(origin, scale=scale)
            parts = [replace(p, points=p.points.astype(np.float64) * scale) for p in parts]
    return [replace(part, origin=origin) for part in parts]


def encode(path: str | os.PathLike[str], vertices: Floats, faces: Ints) -> bytes:
    """Return the content of a file in the format that its extension names."""
    suffix = Path(path).suffix.lower()
    with naming(path):
        if suffix not in WRITABLE_SUFFIXES:
            raise InputError(f"cannot write {suffix!r}; wayup writes {' '.join(OUTPUT_SUFFIXES)}")
        if not len(faces) and suffix in (".stl", ".3mf"):
            raise InputError("this format holds only facets; write points as .ply or .obj")
        module = importlib.import_module(f".{MESH_SUFFIXES[suffix]}", __name__)
        content: bytes = module.write(vertices, faces)
    return content
