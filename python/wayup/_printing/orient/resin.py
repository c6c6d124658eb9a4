"""The pose of a lifted part that a resin printer would use.

The cost is in mm³ of support: the "support" objective, plus a penalty for each way in which a
resin print fails. No penalty is negative, so a bound on that objective is a bound on this one.
"""

from __future__ import annotations

import math

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.types import Floats, Ints
from ..._geometry.directions import SAME_COSINE, distinct, even_directions
from ..._geometry.rotations import Z
from ..._mesh.shape import Shape
from ..advice import CUP_SHARE
from ..rule import kernel_rule
from ..supports import Supports, Survey, piece_contact, survey
from . import candidates
from .constraints import Constraints
from .objective import INTERFACE_DEPTH, MARGIN, Objective
from .ranking import DISTINCT, Measured, is_distinct

#: The part hangs this many mm from the plate, and its columns run on to it.
LIFT = 5.0
#: An island needs a column of its own, of this many mm², and its tip leaves a scar that is worth
#: this many mm³.
ISLAND_SECTION, ISLAND_SCAR = 1.0, 10.0
#: The peel force goes with the peak section, and bends the part over its size. So the section is
#: charged as a column this many times the part's radius long.
PEEL = 2.0
#: A level face starts or ends all at once, and sags or blooms. It is charged in the same way.
LEVEL_FACE = 2.0
#: Each mm of height takes time. It is charged as a column on this share of the surface area.
TIME = 0.005
#: A cup is charged this many times its volume. One that matters is also charged this many times the
#: volume of the part's bounding ball, which outweighs all the rest.
SUCTION, _CERTAIN = 50.0, 10

#: Even directions that are sifted, and more of them if none is free of cups.
_SAMPLES, _MORE_SAMPLES = 150, 900
#: Rays and layers for each estimate.
_RAYS, _LAYERS = 64, 96
#: Directions whose cups and islands are found together, in parallel.
_BATCH = 8
#: Local searches: how many, the degrees between their starts, and how far they look, in turn.
_STARTS, _STARTS_APART = 3, 25
_STEPS = (8, 5, 3, 1.5)
#: Exact measurements beyond those that the list needs.
_SPARE_MEASUREMENTS = 1
#: The loaded pose is kept at up to this many times the best cost, and is measured if its estimate
#: is within this many times the best's.
_TIE, _MAY_TIE = 1.02, 1.1


def choose(support: Objective, constraints: Constraints, wanted: int) -> list[Measured]:
    """Up to `wanted` distinct poses, best first. `support` is the objective of that name."""
    shape, seen = support.shape, _Estimates(support, constraints)
    frame = _own_frame(shape)

    # Sift the sphere, and the part's own directions.
    progress.report("Finding candidate poses")
    own = candidates.own_directions(shape)
    seen.add(np.vstack([Z, own[distinct(own, 1, len(own))], even_directions(_SAMPLES) @ frame]))
    if constraints or seen.has_cup_everywhere():
        seen.add(even_directions(_MORE_SAMPLES) @ frame)

    # Search near the best.
    progress.report("Refining poses")
    for up in seen.cheapest(_STARTS, _STARTS_APART):
        for degrees in _STEPS:
            near = candidates.ring_around(frame @ up, degrees) @ frame
            up = seen.cheapest_of(up, near)

    # Measure the best exactly.
    measured: list[Measured] = []
    tried = seen.cheapest(
        len(seen.ups) if constraints else wanted + _SPARE_MEASUREMENTS,
        DISTINCT / 3 if constraints else DISTINCT,
    )
    for up in tried:
        progress.report("Measuring poses", min(len(measured), wanted), wanted)
        if is_distinct(up, measured) and (pose := measure(support, constraints, up)):
            measured.append(pose)
        if len(measured) == wanted + _SPARE_MEASUREMENTS:
            break
    if not measured:
        raise constraints.failure(constraints.levelled(even_directions(_MORE_SAMPLES) @ frame))
    measured.sort(key=lambda pose: pose.cost)

    # Leave it as loaded, if turning gains next to nothing.
    best = measured[0]
    may_tie = best.up[2] != 1 and seen.estimate_of(Z) <= _MAY_TIE * seen.estimate_of(best.up)
    loaded = measure(support, constraints, Z) if may_tie else None
    if loaded and loaded.cost <= _TIE * best.cost:
        measured = [loaded, *(pose for pose in measured if is_distinct(pose.up, [loaded]))]
    return measured[:wanted]


def volume_to_plate(shape: Shape, up: Floats, found: Supports, islands: Floats) -> float:
    """The supports' volume when they run on to the plate, with a column for each island."""
    heights = islands @ up - (shape.hull_points @ up).min()
    columns = ISLAND_SECTION * float((heights + LIFT).sum())
    return found.volume + LIFT * _landing_area(shape, up, found) + columns


def _landing_area(shape: Shape, up: Floats, found: Supports) -> float:
    """Seen from above, what hangs less what the columns stand on is what reaches the plate."""
    return max(0.0, -float(np.einsum("f,fk->k", piece_contact(found), shape.normals) @ up))


def measure(support: Objective, constraints: Constraints, up: Floats) -> Measured | None:
    """None if the pose breaks a constraint."""
    shape, ups = support.shape, up[None]
    if (transform := constraints.place(up)) is None:
        return None
    cost, found = support.measure(up)
    if not constraints.spares(found):
        return None
    landing = _landing_area(shape, up, found)
    peak = _core.peak_sections(shape.solid, ups, 0)
    penalties = (
        _shape_penalties(shape, survey(shape, ups, support.rule), peak) + _hazards(support, ups)[0]
    )
    return Measured(up.copy(), transform, found, cost + LIFT * landing + float(penalties[0]))


def rough_cost(support: Objective, ups: Floats) -> Floats:
    """An estimate for each direction, of all but the cups and the islands."""
    shape = support.shape
    figures = survey(shape, ups, support.rule, _RAYS, allowance=-MARGIN / 2)
    columns = figures.volume + LIFT * figures.landing_area
    contact = INTERFACE_DEPTH * (figures.overhang_area + figures.front_area)
    peak = _core.peak_sections(shape.solid, ups, _LAYERS)
    return columns + contact + _shape_penalties(shape, figures, peak)


def _shape_penalties(shape: Shape, figures: Survey, peak: Floats) -> Floats:
    peel = shape.radius * (PEEL * peak + LEVEL_FACE * figures.level_area)
    return peel + TIME * shape.solid.area * figures.height


def _hazards(support: Objective, ups: Floats) -> tuple[Floats, Floats]:
    """The penalty for islands and cups, and the volume of the cups that matter."""
    shape = support.shape
    found = _core.hazards(shape.solid, shape.connectivity, ups, kernel_rule(support.rule))
    islands, heights, trapped = found.T  # Sealed voids are the same in every pose, and left out.
    columns = ISLAND_SECTION * (heights + LIFT * islands) + ISLAND_SCAR * islands
    cups = np.where(trapped > CUP_SHARE * abs(shape.solid.volume), trapped, 0)
    bounding_ball = 4 / 3 * math.pi * shape.radius**3
    return columns + SUCTION * trapped + _CERTAIN * bounding_ball * (cups > 0), cups


def _own_frame(shape: Shape) -> Floats:
    """Axes that turn with the part, so that the search does not depend on how it was loaded."""
    # Rounding could choose between two equal facets, but hardly between two at an odd share.
    facet = np.argmax(shape.areas > shape.areas.max() / math.e)
    a, b, _ = shape.vertices[shape.faces[facet]]
    x, z = (b - a) / np.linalg.norm(b - a), shape.normals[facet]
    return np.array([x, np.cross(z, x), z])


class _Estimates:
    """The directions seen so far. Cups and islands are found only where they may matter."""

    def __init__(self, support: Objective, constraints: Constraints) -> None:
        self._support, self._constraints = support, constraints
        self.ups, self._costs = np.empty((0, 3)), np.empty(0)
        self._cups = np.empty(0)  # NaN until the cost is complete.

    def add(self, ups: Floats) -> None:
        ups = self._constraints.levelled(ups)
        ups = self._constraints.fitting(ups[self._constraints.screen(ups)])
        self.ups = np.vstack([self.ups, ups])
        self._costs = np.append(self._costs, rough_cost(self._support, ups))
        self._cups = np.append(self._cups, np.full(len(ups), np.nan))

    def has_cup_everywhere(self) -> bool:
        best = self._first(np.arange(len(self.ups)))
        return best is None or bool(self._cups[best] > 0)

    def estimate_of(self, up: Floats) -> float:
        """Perhaps without its cups and islands. Infinite if the direction has not been seen."""
        return float(self._costs[self.ups @ up > SAME_COSINE].min(initial=math.inf))

    def cheapest(self, count: int, degrees: float) -> Floats:
        """The cheapest directions that are this far apart."""
        left = np.arange(len(self.ups))
        chosen: list[int] = []
        while len(chosen) < count and (best := self._first(left)) is not None:
            chosen.append(best)
            left = left[self.ups[left] @ self.ups[best] < math.cos(math.radians(degrees))]
        return self.ups[chosen]

    def cheapest_of(self, up: Floats, near: Floats) -> Floats:
        """`up` has been seen, and `near` is added."""
        known, first_new = np.argmax(self.ups @ up), len(self.ups)
        self.add(near)
        return np.asarray(
            self.ups[self._first(np.append(known, np.arange(first_new, len(self.ups))))]
        )

    def _first(self, among: Ints) -> int | None:
        while len(among):
            order = among[np.argsort(self._costs[among], kind="stable")]
            if not np.isnan(self._cups[order[0]]):
                return int(order[0])
            # Only those that are cheaper than the best complete one may beat it.
            pending = order[np.logical_and.accumulate(np.isnan(self._cups[order]))][:_BATCH]
            penalties, self._cups[pending] = _hazards(self._support, self.ups[pending])
            self._costs[pending] += penalties
        return None
