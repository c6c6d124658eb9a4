"""This module gives a solid as a slicer takes it, with no loose specks and a filled underside."""

from __future__ import annotations

import itertools
from dataclasses import replace

import numpy as np

from .. import _core
from .._base.types import Bools, Floats, Ints
from ..io import STEP_SUFFIXES
from . import holes
from .mesh import Mesh, mesh_of, mesh_with, shape_of
from .repair import MAX_COORDINATE, Speck, repair
from .shape import Shape
from .sunk import above_the_bed

#: A loose body under this many mm across is debris, beside one at least this large.
SPECK, _PART = 0.5, 5.0
#: A hole is flat, and is the part's underside, to this many mm.
_FLAT = 0.1
#: Such a hole has at least this many mm². Cracks have none.
_LEAST_HOLE = 1.0
#: Rays look around a speck along these axes. They run along no face of an ordinary part.
_AROUND = np.linalg.qr(np.array([[3.0, 1, 2], [1, 5, 3], [2, 1, 7]]))[0]


def as_printed(mesh: Mesh, *, is_sunk: bool = False) -> Mesh:
    """`mesh` is a solid. Its facets keep their numbers for the user, as in a union."""
    shape = shape_of(mesh)
    if is_sunk:
        shape = _remade(shape, *above_the_bed(shape.vertices, shape.faces))
    is_kept, debris = _find_debris(shape)
    caps = shape.faces[:0]
    if shape.repaired.open_edges:
        caps = _undersides(shape, most_filled=1 if is_sunk else holes.MOST_FILLED)
    if not debris and not len(caps):
        return mesh_with(shape) if is_sunk else mesh
    faces = np.vstack([shape.faces[is_kept], caps])
    return mesh_with(_remade(shape, shape.vertices, faces, np.flatnonzero(is_kept), debris))


def _remade(
    shape: Shape, points: Floats, faces: Ints, sources: Ints, debris: tuple[Speck, ...] = ()
) -> Shape:
    """The first of `faces` are pieces of the shape's facets `sources`, and the rest are new."""
    count = shape.repaired.united_from or len(shape.faces)
    numbers = np.append(shape.given_numbers[sources], np.full(len(faces) - len(sources), count))
    made = repair(points, faces)
    origin = replace(shape.repaired.origin, content=None)
    numbers = numbers[made.source_facets]
    return Shape(
        replace(made, source_facets=numbers, united_from=count, origin=origin, debris=debris)
    )


def without_sunken_debris(mesh: Mesh) -> Mesh:
    """A slicer would stand the part on a speck that is below z = 0. A project is left whole."""
    shape = shape_of(mesh)
    is_kept, debris = _find_debris(shape)
    origin = shape.repaired.origin
    if (origin.content and origin.suffix not in STEP_SUFFIXES) or all(
        speck.place[2] >= 0 for speck in debris
    ):
        return mesh
    return mesh_of(replace(repair(shape.vertices, shape.faces[is_kept]), origin=origin))


def _find_debris(shape: Shape) -> tuple[Bools, tuple[Speck, ...]]:
    """Return the facets that are not debris, and the specks that are."""
    shells, everything = shape.repaired.facet_shells, np.ones(len(shape.faces), dtype=bool)
    if not len(shells):
        return everything, ()
    low, high = (np.full((3, shells.max() + 1), x) for x in (MAX_COORDINATE, -MAX_COORDINATE))
    for axis, corners in itertools.product(range(3), shape.faces.T):
        coordinates = shape.vertices[:, axis][corners]
        np.minimum.at(low[axis], shells, coordinates)
        np.maximum.at(high[axis], shells, coordinates)
    sizes, middles = (high - low).max(axis=0), (low + high).T / 2
    small = np.flatnonzero((sizes > 0) & (sizes < SPECK))
    if not len(small) or sizes.max() < _PART:
        return everything, ()

    # One that is inside the rest, or against it, is not loose.
    rest = _core.Solid(shape.vertices, shape.faces[~np.isin(shells, small)])
    ways = np.tile(np.vstack([_AROUND, -_AROUND]), (len(small), 1))
    gaps = rest.shoot(np.repeat(middles[small], 6, axis=0), ways).reshape(-1, 6)
    loose = small[gaps.min(axis=1) > sizes[small]]
    specks = (Speck(float(sizes[n]), tuple(middles[n].tolist())) for n in loose)
    return ~np.isin(shells, loose), tuple(specks)


def _undersides(shape: Shape, most_filled: float) -> Ints:
    """Return facets that fill each flat hole which the part could stand on."""
    rims = holes.find_rims(shape.faces, len(shape.vertices))
    vectors = np.array([holes.area_vector(shape.vertices[rim]) for rim in rims]).reshape(-1, 3)
    areas, caps = np.linalg.norm(vectors, axis=1), [shape.faces[:0]]
    is_open = areas >= _LEAST_HOLE
    for n in np.argsort(-areas, kind="stable"):
        if not is_open[n]:
            continue
        outward = vectors[n] / areas[n]
        level = (shape.hull_points @ outward).max() - _FLAT
        if (shape.vertices[rims[n]] @ outward).min() < level:
            continue
        # Other rims in that plane may be further feet, or the inside of a ring.
        is_here = is_open & [(shape.vertices[rim] @ outward).min() >= level for rim in rims]
        is_open &= ~is_here
        area = float((vectors[is_here] @ outward).sum())
        if 0 < area <= most_filled * (area + shape.solid.area):
            caps.append(holes.fill(shape.vertices, [rims[k] for k in np.flatnonzero(is_here)]))
    return np.vstack(caps)
