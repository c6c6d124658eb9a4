"""What a Python user would write to estimate supports: 200,000 samples, with Embree's rays."""

from __future__ import annotations

import numpy as np
import trimesh
from trimesh.ray.ray_pyembree import RayMeshIntersector

import wayup


def ray_baseline(mesh: wayup.Mesh) -> float:
    """Overhang plus front area with +z up. Building the scene is part of the work."""
    part = trimesh.Trimesh(mesh.vertices, mesh.faces, process=False)
    points, facets = trimesh.sample.sample_surface(part, 200_000, seed=0)
    normals = part.face_normals[facets]
    hanging = normals[:, 2] < -2e-4
    origins = (points + normals * 2e-5 * part.scale)[~hanging]
    hit = RayMeshIntersector(part).intersects_first(
        origins, np.tile([0.0, 0, 1], (len(origins), 1))
    )
    return float(part.area * (hanging.sum() + (hit >= 0).sum()) / len(points))
