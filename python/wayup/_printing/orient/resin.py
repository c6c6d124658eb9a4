"""The pose of a lifted part that a resin printer would use.

The cost is in mm³ of support: the "support" objective, plus a penalty for each way in which a
resin print fails. No penalty is negative, so a bound on that objective is a bound on this one.
"""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base import progress
from ..._base.types import Bools, Floats
from ..._geometry.directions import distinct, even_directions
from ..._geometry.rotations import Z
from ..._mesh.shape import Shape
from ..advice import CUP_VOLUME
from ..rule import SupportRule, kernel_rule
from ..supports import Supports, Survey, piece_contact, survey
from . import candidates
from .bearings import Bearings
from .constraints import FRONT_LEAN, Constraints
from .objective import INTERFACE_DEPTH, MARGIN, Objective
from .ranking import Ranked, rank
from .score import Score
from .shortlist import Shortlist

#: The part hangs this many mm from the plate, and its columns run on to it.
LIFT = 5.0
#: An island needs a column of its own, of this many mm², and its tip leaves a scar that is worth
#: this many mm³. A level hanging edge needs a row of them, this many mm apart.
COLUMN_SECTION, COLUMN_SCAR, COLUMN_SPACING = 1.0, 10.0, 3.0
#: The peel force goes with the peak section, and bends the part over its size. So the section is
#: charged as a column this many times the part's radius long.
PEEL = 2.0
#: A level face starts or ends all at once, and sags or blooms. It is charged in the same way.
LEVEL_FACE = 2.0
#: Each mm of height takes time. It is charged as a column on this fraction of the surface area.
TIME = 0.005
#: A cup is charged this many times its volume. One that matters is also charged this many times the
#: volume of the part's bounding ball, which outweighs all the rest.
SUCTION, _CERTAIN = 50.0, 10
#: A part may lean this many degrees from its top. Each further degree adds this fraction to the
#: cost.
FREE_LEAN, PER_DEGREE = 55, 0.03
#: A part with a base should lean at least this many degrees, and each degree less adds this
#: fraction.
LEAST_LEAN, PER_DEGREE_LESS = 35, 0.01
#: Supports leave marks, which matter everywhere but under the base. A mm² is worth this many mm³.
MARKS = 100.0
#: A slicer props a wide base well past the rule's angle, and spreads its pad under the props. They
#: thin out evenly between these two leans.
BASE_PROPPED = (45, 65)
#: A front that faces straight down adds this fraction, and one that leans up as it should adds
#: none.
FACE_DOWN = 0.5

#: Even directions that are sifted, and more of them if none is free of cups.
_SAMPLES, _MORE_SAMPLES = 150, 900
#: Rays and layers for each estimate.
_RAYS, _LAYERS = 64, 96
#: Local searches: how many, the degrees between their starts, and how far they look, in turn.
_STARTS, _STARTS_APART = 3, 25
_STEPS = (8, 5, 3, 1.5)
#: The loaded pose is kept if it costs at most this share more than the best.
_KEEPING = 0.02


def choose(score: Resin, constraints: Constraints, wanted: int) -> Ranked:
    """Up to `wanted` distinct poses."""
    shortlist, frame = Shortlist(score, constraints), _own_frame(score.shape.proxy)

    def add(ups: Floats) -> Bools:
        return shortlist.add(constraints.fitting(constraints.levelled(ups)))

    # Sift the sphere, and the part's feature directions.
    progress.report("Finding candidate poses")
    own = candidates.feature_directions(score.shape.proxy)
    add(np.vstack([Z, own[distinct(own, 1, len(own))], even_directions(_SAMPLES) @ frame]))
    best = shortlist.cheapest()
    if constraints or best is None or score.has_cup(shortlist.ups[best]):
        add(even_directions(_MORE_SAMPLES) @ frame)

    # Search near the best few.
    progress.report("Refining poses")
    starts: list[int] = []
    is_free = np.ones(len(shortlist.ups), dtype=bool)
    while len(starts) < _STARTS and (start := shortlist.cheapest(is_free)) is not None:
        starts.append(start)
        is_free &= ~shortlist.near(start, _STARTS_APART)
    for i in starts:
        for degrees in _STEPS:
            among = add(candidates.ring_around(frame @ shortlist.ups[i], degrees) @ frame)
            among[i] = True
            i = shortlist.cheapest(among) or 0

    if not (ranked := rank(shortlist, wanted, Z)):
        raise constraints.failure(constraints.levelled(even_directions(_MORE_SAMPLES) @ frame))
    return ranked


class Resin(Score):
    spare_measurements = 0

    def __init__(self, support: Objective, bearings: Bearings) -> None:
        """`support` is the objective of that name."""
        super().__init__(support)
        self.bearings = bearings

    def estimate(self, ups: Floats) -> tuple[Floats, Survey]:
        """Of all but the cups, the islands and the hanging edges."""
        costs, figures = _rough(self.goal, ups)
        contact = figures.overhang_area + figures.front_area
        costs += self._marks(ups, contact, -MARGIN / 2) + self._base_props(ups, -MARGIN / 2)
        return costs * self._posture(ups), figures

    def complete(self, ups: Floats) -> Floats:
        return self._cost_of(_hazards(self.shape.proxy, self.rule, ups))

    def _cost_of(self, found: _Hazards) -> Floats:
        bounding_ball = 4 / 3 * math.pi * self.shape.radius**3
        cups = SUCTION * found.trapped + _CERTAIN * bounding_ball * (found.largest_cup > CUP_VOLUME)
        return found.column_volume + COLUMN_SCAR * found.columns + cups

    def measure(self, up: Floats, estimate: float) -> tuple[float, Supports]:
        shape, ups = self.shape, up[None]
        cost, found = self.goal.measure(up)
        cost += LIFT * _landing_area(shape, up, found)
        figures, peak = survey(shape, ups, self.rule), _core.peak_sections(shape.solid, ups, 0)
        costs = cost + _peel_and_time(shape, figures, peak)
        costs += self._marks(ups, np.array([found.contact_area]), 0) + self._base_props(ups, 0)
        costs = costs * self._posture(ups) + self._cost_of(_hazards(shape, self.rule, ups))
        return float(costs[0]), found

    def leeway(self, least: float) -> float:
        return _KEEPING * least

    def has_cup(self, up: Floats) -> bool:
        return bool(_hazards(self.shape.proxy, self.rule, up[None]).largest_cup[0] > CUP_VOLUME)

    def _marks(self, ups: Floats, contact: Floats, allowance: float) -> Floats:
        """For contact off the base."""
        base_contact = self.bearings.base_area * self._base_hangs(ups, allowance)
        return np.asarray(MARKS * np.maximum(contact - base_contact, 0))

    def _base_props(self, ups: Floats, allowance: float) -> Floats:
        """For a base that is too steep to count as contact."""
        top, _, base_area = self.bearings
        lean = np.arccos(cosine := np.clip(ups @ top, -1, 1))
        propped = np.interp(np.degrees(lean), BASE_PROPPED, [1, 0]) * ~self._base_hangs(
            ups, allowance
        )
        middle_level = LIFT + math.sqrt(base_area) / 2 * np.sin(lean)
        return np.asarray(propped * base_area * cosine * middle_level)

    def _base_hangs(self, ups: Floats, allowance: float) -> Bools:
        return kernel_rule(self.rule, allowance).overhangs(-(ups @ self.bearings.top))

    def _posture(self, ups: Floats) -> Floats:
        """The factor, from 1 up, for leaning too far and for facing down."""
        top, front, base_area = self.bearings
        lean = np.degrees(np.arccos(np.clip(ups @ top, -1, 1)))
        fraction = PER_DEGREE * np.maximum(lean - FREE_LEAN, 0)
        fraction += PER_DEGREE_LESS * np.maximum(LEAST_LEAN - lean, 0) * (base_area > 0)
        if front is not None:
            fraction += FACE_DOWN * np.maximum(FRONT_LEAN - ups @ front, 0) / (1 + FRONT_LEAN)
        return np.asarray(1 + fraction)


def rough_cost(support: Objective, ups: Floats) -> Floats:
    """An estimate for each direction, of the supports, the peel and the time."""
    return _rough(support, ups)[0]


def _rough(support: Objective, ups: Floats) -> tuple[Floats, Survey]:
    shape = support.shape.proxy
    figures = survey(shape, ups, support.rule, _RAYS, allowance=-MARGIN / 2)
    columns = figures.volume + LIFT * figures.landing_area
    contact = INTERFACE_DEPTH * (figures.overhang_area + figures.front_area)
    peak = _core.peak_sections(shape.solid, ups, _LAYERS)
    return columns + contact + _peel_and_time(shape, figures, peak), figures


def _peel_and_time(shape: Shape, figures: Survey, peak: Floats) -> Floats:
    peel = shape.radius * (PEEL * peak + LEVEL_FACE * figures.level_area)
    return peel + TIME * shape.solid.area * figures.height


class _Hazards(NamedTuple):
    """For each direction. Sealed voids are the same in every pose, and are left out."""

    islands: Floats
    island_levels: Floats  #: Their sum.
    edge_length: Floats  #: Of the rows of columns under hanging edges.
    edge_levels: Floats  #: The integral along them.
    trapped: Floats
    largest_cup: Floats

    @property
    def columns(self) -> Floats:
        return self.islands + self.edge_length / COLUMN_SPACING

    @property
    def column_volume(self) -> Floats:
        levels = self.island_levels + self.edge_levels / COLUMN_SPACING
        return COLUMN_SECTION * (levels + LIFT * self.columns)


def _hazards(shape: Shape, rule: SupportRule, ups: Floats) -> _Hazards:
    return _Hazards(*_core.hazards(shape.solid, shape.connectivity, ups, kernel_rule(rule)).T)


def volumes_to_plate(
    shape: Shape, rule: SupportRule, poses: list[tuple[Floats, Supports]]
) -> list[float]:
    """For each up, its supports' volume on to the plate, with those of islands and edges."""
    columns = _hazards(shape, rule, np.array([up for up, _ in poses])).column_volume
    return [
        found.volume + LIFT * _landing_area(shape, up, found) + float(own)
        for (up, found), own in zip(poses, columns, strict=True)
    ]


def _landing_area(shape: Shape, up: Floats, found: Supports) -> float:
    """Seen from above, what hangs less what the columns stand on is what reaches the plate."""
    touched = np.flatnonzero(contact := piece_contact(found))
    slopes = np.einsum("fk,k->f", shape.area_vectors[touched], up) / shape.areas[touched]
    return max(0.0, -float((contact[touched] * slopes).sum()))


def _own_frame(shape: Shape) -> Floats:
    """Axes that turn with the part, so that the search does not depend on how it was loaded."""
    # Rounding could choose between two equal facets, but hardly between two at an odd fraction.
    facet = np.argmax(shape.areas > shape.areas.max() / math.e)
    a, b, _ = shape.vertices[shape.faces[facet]]
    x, z = (b - a) / np.linalg.norm(b - a), shape.normals[facet]
    return np.array([x, np.cross(z, x), z])
