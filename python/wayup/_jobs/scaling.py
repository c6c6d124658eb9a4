"""This resizes what was read, before anything is measured."""

from __future__ import annotations

import numpy as np

from .._base.errors import InputError
from .._mesh.mesh import Mesh, shape_of
from .values import Scale


def scaled(meshes: list[Mesh], scale: Scale) -> tuple[list[Mesh], float]:
    """Return the parts, all under one factor, and that factor.

    A length is that of them all together. They are scaled about the origin, but a project is scaled
    about its place on the bed.
    """
    low = np.min([mesh.vertices.min(axis=0) for mesh in meshes], axis=0)
    high = np.max([mesh.vertices.max(axis=0) for mesh in meshes], axis=0)
    longest = float((high - low).max())
    if scale.is_length and not longest:
        raise InputError("a single point cannot be scaled to a length")
    factor = scale.value / longest if scale.is_length else scale.value
    matrix = np.diag([factor, factor, factor, 1.0])
    if shape_of(meshes[0]).repaired.origin.suffix == ".3mf":
        matrix[:2, 3] = (1 - factor) * (low + high)[:2] / 2
    return [mesh.transformed(matrix) for mesh in meshes], factor
