"""A milling job holds what is to be cut, and the directions that the part itself suggests."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Literal

import numpy as np

from ..._base.errors import InputError
from ..._base.marks import CYLINDER, PLANE
from ..._base.types import Bools, FacetsLike, Floats, Ints
from ..._geometry.directions import AXES, both_ways, crease_directions, distinct, heaviest
from ..._mesh.shape import Shape
from ..visibility import grazing_sine
from .fillets import bends
from .stacks import with_countersinks
from .surfaces import Surfaces

Groups = Iterable[FacetsLike] | Literal["planar"] | None

#: Directions within this many degrees are one. It is half of the least grazing that matters.
SAME_DEGREES = 0.005
#: With no tool given, its side cuts this many mm deep.
SIDE_DEPTH = 25.0
#: A cut is square-on if its dot product with the normal is over this, which is 0.03°.
SQUARE_COSINE = 1 - 1e-7
#: The feature directions include at most this many lines of each kind, and this many axes of holes.
_FEATURE_LINES, _HOLE_LINES = 24, 96
#: A crease or a facet within this many degrees of a flat's normal or an axis adds no direction.
_NEAR_DEGREES = 1
#: A part is carved if under this fraction of it is flats and cylinders along its main lines. The
#: two largest do not count, since they may be a figure's base.
_CARVED = 0.2
#: A cylinder that turns further than this is seen whole only along its axis.
_HALF_TURN = math.radians(170)


class Job:
    """A face is a set of facets that should be cut from one direction.

    Attributes:
        wanted: The facets to cut.
        label: Each facet's face. That of a whole surface is the surface's own number.
        hole_of: As that of the surfaces. From stock, a countersink goes with its hole.
        bends: From stock, what marks a concave fillet, which a flat end may not cut.
        is_grouped: Whether the user put the facet in a group, which is never split.
        feature_directions: The most telling first, each followed by its opposite.
    """

    def __init__(
        self,
        shape: Shape,
        groups: Groups,
        skip: FacetsLike | None,
        grazing: float,
        *,
        from_stock: bool = False,
    ) -> None:
        self.shape, self.grazing_sine, self.from_stock = shape, grazing_sine(grazing), from_stock
        group_of = _group_numbers(shape, groups)
        is_wanted = shape.areas > 0
        is_wanted[shape.pieces_of(skip, "skip")] = False
        self.wanted = np.flatnonzero(is_wanted)
        self.surfaces = surfaces = Surfaces(shape)

        # A hole goes with its floor. A long shaft is cut from its sides, and so facet by facet.
        self.hole_of = hole_of = with_countersinks(surfaces) if from_stock else surfaces.hole_of
        self.bends = bends(surfaces) if from_stock else None
        label = np.where(hole_of >= 0, np.append(surfaces.holes, -1)[hole_of], surfaces.of_facet)
        is_shaft = (
            (surfaces.kind == CYLINDER)
            & (surfaces.turn > _HALF_TURN)
            & (surfaces.length > SIDE_DEPTH)
        )
        is_shaft[surfaces.holes] = False
        label = np.where(is_shaft[label], self.own_labels, label)
        self.is_grouped = group_of >= 0
        if isinstance(groups, str):  # A strip of a cylinder, or a hole's floor, is not grouped.
            self.is_grouped &= (hole_of < 0) & (surfaces.kind[surfaces.of_facet] == PLANE)
        self.label = np.where(self.is_grouped, len(surfaces.kind) + len(label) + group_of, label)

        #: This says, for each facet, whether it is of a wide flat that is no hole's floor.
        self.is_wide: Bools = surfaces.is_wide[surfaces.of_facet] & (hole_of < 0)
        #: This says whether most of the part is flats and cylinders, as a CAD part is.
        self.is_drawn = bool(2 * surfaces.area @ surfaces.is_curved < surfaces.area.sum())
        is_square = (np.abs(surfaces.axis @ surfaces.main_lines.T) > SQUARE_COSINE).any(axis=1)
        squared = np.sort(surfaces.area * (is_square & ~surfaces.is_curved))
        rest = surfaces.area.sum() - squared[-2:].sum()
        #: This says whether it is a figure. A coarse one is all flats, but they face every way.
        self.is_carved = bool(squared[:-2].sum() < _CARVED * rest)
        self.feature_directions = self._feature_directions()

    @property
    def own_labels(self) -> Ints:
        """Return, for each facet, the label of a face that holds it alone."""
        return len(self.surfaces.kind) + np.arange(len(self.shape.faces))

    def cuts_cleanly(self, direction: Floats) -> Bools:
        """Say, for each surface, whether it is a wide flat that is square-on or a shallow wall."""
        along = self.surfaces.axis @ direction
        is_wall = self.surfaces.is_wide & (np.abs(along) <= self.grazing_sine)
        bottom, top = self.surfaces.heights(direction, is_wall)
        is_shallow = is_wall & (top - bottom <= SIDE_DEPTH + self.shape.solid.rounding)
        return np.asarray(is_shallow | (self.surfaces.is_wide & (along > SQUARE_COSINE)))

    def square_fractions(self, directions: Floats) -> Floats:
        """Return the fraction of the part's area that each direction would cut square-on."""
        normals, areas = self.surfaces.normals[self.wanted], self.shape.areas[self.wanted]
        squares: Floats = np.array([areas @ (normals @ d > SQUARE_COSINE) for d in directions])
        return squares / self.shape.solid.area

    def _feature_directions(self) -> Floats:
        surfaces = self.surfaces
        areas = np.bincount(
            surfaces.of_facet[self.wanted], self.shape.areas[self.wanted], len(surfaces.kind)
        )
        vectors = surfaces.axis * areas[:, None]
        flats = heaviest(
            vectors[(surfaces.kind == PLANE) & ~surfaces.is_curved], _FEATURE_LINES, lines=True
        )
        true_lines = np.vstack(
            [
                flats[:3],
                heaviest(vectors[surfaces.holes], _HOLE_LINES, lines=True),
                heaviest(vectors[surfaces.kind == CYLINDER], 3, lines=True),
                heaviest(vectors[surfaces.is_wide], 2 * _FEATURE_LINES, lines=True),
                flats[3:],
            ]
        )
        true_lines = true_lines[distinct(true_lines, SAME_DEGREES, len(true_lines), lines=True)]
        creases = crease_directions(self.shape, _FEATURE_LINES)
        facets = heaviest(self.shape.area_vectors[self.wanted], _FEATURE_LINES, lines=True)
        others = np.vstack([creases[:3], facets[:3], creases[3:], facets[3:], AXES[::2]])
        # On a part that was drawn, a facet of a curved face gives an angle that means nothing.
        others = creases[:3] if self.is_drawn and len(true_lines) > 1 else others
        others = others[
            np.abs(others @ true_lines.T).max(axis=1, initial=0)
            < math.cos(math.radians(_NEAR_DEGREES))
        ]
        others = others[distinct(others, SAME_DEGREES, len(others), lines=True)]
        return both_ways(np.vstack([true_lines[:3], others[:1], true_lines[3:], others[1:]]))


def _group_numbers(shape: Shape, groups: Groups) -> Ints:
    """Return each facet's group, or -1."""
    count = len(shape.faces)
    if isinstance(groups, str) and groups == "planar":
        return shape.flat_faces.astype(np.int64)
    if groups is not None and (isinstance(groups, str) or not isinstance(groups, Iterable)):
        raise InputError(f"groups must be lists of facet numbers, or 'planar', not {groups!r}")
    group_of = np.full(count, -1)
    for number, group in enumerate(() if groups is None else groups):
        facets = shape.pieces_of(group, f"group {number}")
        taken = facets[group_of[facets] >= 0]
        if len(taken):
            facet = shape.given_numbers[taken[0]]
            raise InputError(f"facet {facet} is in groups {group_of[taken[0]]} and {number}")
        group_of[facets] = number
    return group_of
