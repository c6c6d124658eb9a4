"""This module splits a file into the parts that can be printed on their own."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from .. import _core, io
from .._base.marks import OBJECT
from .._base.types import Floats, Ints
from ..io.geometry import Geometry
from .repair import repair
from .shape import Shape

#: Bodies nearer than this many mm touch. It allows for two curved surfaces meshed differently.
_TOUCHING = 0.03
#: A joint that is printed in place has at most this clearance.
_CLEARANCE = 0.7
#: A modelled support stops at most this many mm below what it holds.
_BREAK_AWAY = 0.3 + _TOUCHING
#: The top of one that was loaded upright has a normal that rises by more than this.
_CEILING = 0.7
#: Rays are cast from this many points of each body.
_SAMPLES = 1500
#: Bodies are pulled apart along the axes, and along the normals of this many of the largest facets
#: of each.
_PULLS = 12
#: Whoever makes a file of these formats says what its objects are, and where each is printed.
PLACED_SUFFIXES = (".3mf", ".amf")


def separate(objects: list[Geometry]) -> list[Geometry]:
    """Return the parts among a file's objects, each of which remembers which it is."""
    origin, whole = objects[0].origin, objects[0]
    if origin.suffix in PLACED_SUFFIXES:
        parts = objects
    elif len(objects) > 1:
        parts = _gather(objects, are_named=True)
    elif OBJECT in whole.marks and np.ptp(whole.marks[OBJECT]):
        parts = _gather([whole.select(x) for x in groups_of(whole.marks[OBJECT])], are_named=True)
    elif len(whole.indexed()):
        faces = repair(whole.points, whole.faces, keep_numbering=True).faces
        shells = groups_of(_core.connected_shells(faces, int(faces.max()) + 1))
        parts = (
            _gather([whole.select(x) for x in shells], are_named=False)
            if len(shells) > 1
            else objects
        )
    else:
        parts = objects
    return [
        replace(part, origin=replace(origin, objects=len(parts), number=number))
        for number, part in enumerate(parts)
    ]


def loose_groups(objects: list[Geometry]) -> list[Ints]:
    """Return the objects by their numbers, with those that touch, overlap or interlock in one
    group.
    """
    bodies = [_Body(piece) for piece in objects]
    return groups_of(_leaders(bodies, np.arange(len(bodies)), are_named=False))


def groups_of(labels: Ints) -> list[Ints]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1)


def _gather(pieces: list[Geometry], *, are_named: bool) -> list[Geometry]:
    """Join the pieces that belong together. One with no area goes with the first."""
    bodies = [_Body(piece) for piece in pieces]
    solid = np.array([i for i, body in enumerate(bodies) if len(body.shape.faces)] or [0])
    labels = np.full(len(bodies), solid[0])
    labels[solid] = _leaders(bodies, solid, are_named=are_named)
    return [_in_file_order([pieces[i] for i in members]) for members in groups_of(labels)]


def _leaders(bodies: list[_Body], among: Ints, *, are_named: bool) -> Ints:
    """Return, for each of those bodies, the first that it belongs with."""
    leaders = list(range(len(bodies)))

    def leader(i: int) -> int:
        while leaders[i] != i:
            leaders[i] = leaders[leaders[i]]
            i = leaders[i]
        return i

    for i, j in _neighbours(bodies, among):
        if leader(i) != leader(j) and _belong_together(bodies[i], bodies[j], are_named=are_named):
            first, second = sorted((leader(i), leader(j)))
            leaders[second] = first
    return np.array([leader(i) for i in among])


def _in_file_order(pieces: list[Geometry]) -> Geometry:
    joined = io.join(pieces)
    if len(pieces) == 1 or joined.source is None:
        return joined
    return joined.select(np.argsort(joined.source, kind="stable"))


def _neighbours(bodies: list[_Body], among: Ints) -> Iterator[tuple[int, int]]:
    """Yield the pairs whose boxes meet, by a sweep along x."""
    low = np.array([bodies[i].piece.points.min(axis=0) for i in among])
    high = np.array([bodies[i].piece.points.max(axis=0) for i in among]) + _TOUCHING
    order = np.argsort(low[:, 0], kind="stable")
    low, high, among = low[order], high[order], among[order]
    for i, end in enumerate(np.searchsorted(low[:, 0], high[:, 0], side="right")):
        meets = ((low[i + 1 : end] <= high[i]) & (high[i + 1 : end] >= low[i])).all(axis=1)
        yield from ((int(among[i]), int(j)) for j in among[i + 1 : end][meets])


def _belong_together(first: _Body, second: _Body, *, are_named: bool) -> bool:
    """Named solids that touch are an assembly. Nameless shells that touch are one part."""
    if not (len(first.shape.faces) and len(second.shape.faces)):
        return True
    is_open = first.shape.repaired.open_edges or second.shape.repaired.open_edges
    if is_open and (not are_named or first.has_corner_at(second)):
        return True  # They are patches of one surface.
    gap = min(first.gap_to(second), second.gap_to(first))
    if gap <= _TOUCHING:
        return not are_named
    if gap <= _BREAK_AWAY and (first.props_up(second) or second.props_up(first)):
        return True
    ways = np.vstack([np.eye(3), first.main_normals, second.main_normals])
    blocked = np.array(
        [
            [
                first.runs_into(second, pull) or second.runs_into(first, -pull)
                for pull in (way, -way)
            ]
            for way in ways
        ]
    )
    is_joint = gap <= _CLEARANCE and blocked.all(axis=1).any()  # One holds the other on two sides.
    return bool(is_joint or blocked.all())


class _Body:
    def __init__(self, piece: Geometry) -> None:
        self.piece = piece

    @cached_property
    def shape(self) -> Shape:
        return Shape(repair(self.piece.points, self.piece.faces))

    @cached_property
    def main_normals(self) -> Floats:
        return self.shape.normals[np.argsort(-self.shape.areas, kind="stable")[:_PULLS]]

    @cached_property
    def _samples(self) -> tuple[Floats, Floats]:
        """These are points on the surface, half of them by area and half by facet, with their
        normals.
        """
        shape, random = self.shape, np.random.default_rng(0)
        by_area = np.searchsorted(
            np.cumsum(shape.areas), random.random(_SAMPLES // 2) * shape.areas.sum()
        )
        facets = np.append(
            np.minimum(by_area, len(shape.faces) - 1),
            random.integers(len(shape.faces), size=_SAMPLES // 2),
        )
        weights = random.dirichlet(np.ones(3), len(facets))
        return np.einsum("nk,nkj->nj", weights, shape.vertices[shape.faces[facets]]), shape.normals[
            facets
        ]

    def has_corner_at(self, other: _Body) -> bool:
        from scipy.spatial import KDTree

        distances, _ = KDTree(self.shape.vertices).query(other.shape.vertices)
        return bool(distances.min() <= _TOUCHING)

    def gap_to(self, other: _Body) -> float:
        """Return the least distance along this body's normals; negative if it reaches into the
        other.
        """
        points, normals = self._samples
        distances = other.shape.solid.shoot(points - normals * _TOUCHING, normals)
        return -1.0 if (distances < 0).any() else float(distances.min()) - _TOUCHING

    def props_up(self, other: _Body) -> bool:
        """Say whether this stands on the same bed as the other, and stops just short of its
        ceiling.
        """
        points, normals = self._samples
        gaps = other.shape.solid.shoot(points, normals)
        ups = normals[(gaps > 0) & (gaps <= _BREAK_AWAY)]
        ups = np.vstack([ups, [0, 0, 1]]) if (ups[:, 2] > _CEILING).any() else ups
        own, theirs = ((body.shape.hull_points @ ups.T).min(axis=0) for body in (self, other))
        return bool((np.abs(own - theirs) <= _TOUCHING).any())

    def runs_into(self, other: _Body, way: Floats) -> bool:
        points = self._samples[0]
        return bool(
            np.isfinite(other.shape.solid.shoot(points, np.tile(way, (len(points), 1)))).any()
        )
