"""This module chooses the tools: a kit for the plan, and few end mills for each position."""

from __future__ import annotations

import numpy as np

from ... import _core
from ..._base.types import Bools, Floats, Ints
from ..part.job import Job
from ..shop.orders import corner_points, latest_of_face
from ..shop.samples import Samples
from ..shop.search import Choice
from ..tools.kit import Kind, Kit, standard_tools
from ..tools.tool import Tool, kind_of

#: A holder stays this many mm from the stock and the fixture.
HOLDER_CLEARANCE = 2.0
#: A position does without an end mill whose work its others can do, if it has over this many, or if
#: that is under this fraction of its work.
_FEW, _SMALL_SHARE = 3, 0.15
#: To have that few, it may leave this fraction of its surface, but no hole, and under this fraction
#: of the points of any one face.
_LOSS, _OF_A_FACE = 0.01, 0.5
#: At most this many of a position's facets of carved surface are tried.
_MOST_CARVED = 600


def kit_for(job: Job, offered: list[Tool]) -> Kit:
    """A figure is finished with ball end mills, and has no chamfers, however its facets slope."""
    tools = offered or standard_tools(2 * job.surfaces.radius[job.surfaces.holes])
    if job.is_carved and not len(job.surfaces.holes):
        tools = [tool for tool in tools if kind_of(tool) != "chamfer mill"]
    return Kit(tools, HOLDER_CLEARANCE, balls_first=job.is_carved)


def few_tools(
    job: Job, work: _core.Workpiece, kit: Kit, samples: Samples, choice: Choice, orders: Ints
) -> tuple[Ints, Bools]:
    """Return each wanted facet's first tool, and which of the kit's rows each position may use.

    A face takes the largest of those that finishes it.
    """
    allowed = np.ones((len(choice.directions), len(kit.kernels)), dtype=bool)
    is_mill = np.equal(kit.kinds, Kind.MILL)
    preferred = np.zeros(len(job.label), dtype=np.int64)
    first = np.full(len(job.label), -1)
    first[job.wanted] = orders[:, 0]
    for number, (direction, grip) in enumerate(zip(choice.directions, choice.grips, strict=True)):
        # What an earlier choice misses of a facet comes to this position too.
        is_own = choice.served[number] & (first[samples.facets] >= 0)
        columns = np.arange(len(samples.face))
        is_own &= (first[samples.facets] == number) | ~choice.cut[first[samples.facets], columns]
        facets, points = corner_points(job, _to_try(job, samples, np.flatnonzero(first == number)))
        spots = (
            np.append(facets, samples.facets[is_own]),
            np.vstack([points, samples.points[is_own]]),
        )
        areas = np.append(np.zeros(len(facets)), samples.areas[is_own])
        mills = _Mills(work, kit, direction, grip, *spots)
        faces = np.where(job.is_carved, -1, samples.face_of_facet[spots[0]])
        kept, takers = mills.needed(areas, faces, job.hole_of[spots[0]] >= 0)
        if (is_own & ~choice.cut[number]).any() and not job.is_carved and len(kept) < _FEW:
            kept.add(int(np.argmax(is_mill)))  # The thinnest gets furthest into a sharp corner.
        allowed[number] = ~is_mill
        allowed[number, list(kept or [kit.in_working_order[0]])] = True

        rows = kit.by_preference[allowed[number, kit.by_preference]]
        places = np.argmax(takers[:, None] == rows, axis=1)
        preferred[first == number] = rows[latest_of_face(job, spots[0], places)[first == number]]
    return preferred[job.wanted], allowed


def _to_try(job: Job, samples: Samples, facets: Ints) -> Ints:
    is_carved = samples.face_of_facet[facets] < 0
    carved = facets[is_carved]
    return np.append(facets[~is_carved], carved[:: len(carved) // _MOST_CARVED + 1])


class _Mills:
    """This tries end mills on some points, from one position."""

    def __init__(
        self,
        work: _core.Workpiece,
        kit: Kit,
        direction: Floats,
        grip: _core.Grip | None,
        facets: Ints,
        points: Floats,
    ) -> None:
        self._work, self._kit, self._direction, self._grip = work, kit, direction, grip
        self._facets, self._points = facets, points

    def needed(self, areas: Floats, faces: Ints, is_in_hole: Bools) -> tuple[set[int], Ints]:
        """Return the rows of few end mills that cut what any does, and the row for each point.

        Carved points have the face -1, and those that nothing cuts have the row -1.
        """
        kit = self._kit
        rows = [row for row in kit.by_preference.tolist() if kit.kinds[row] != Kind.ANY_DRILL]
        taker = self._first(rows, np.ones(len(areas), dtype=bool))
        mills = [row for row in rows if kit.kinds[row] == Kind.MILL and (taker == row).any()]
        for row in sorted(mills, key=lambda row: areas @ (taker == row)):
            own, others = taker == row, [other for other in mills if other != row]
            are_many = len(mills) > _FEW
            if not others or not (are_many or areas @ own < _SMALL_SHARE * areas.sum()):
                continue
            found = self._first(others, own)
            lost = np.flatnonzero(own)[found < 0]
            counts = np.bincount(faces + 1)
            spoils = np.bincount(faces[lost] + 1, minlength=len(counts)) > _OF_A_FACE * counts
            is_slight = areas[lost].sum() <= _LOSS * areas.sum() and not is_in_hole[lost].any()
            if not len(lost) or (are_many and is_slight and not spoils[1:].any()):
                mills, taker[own] = others, found
        return set(mills), taker

    def _first(self, rows: list[int], among: Bools) -> Ints:
        """Return the first of the rows that cuts each of some points, or -1."""
        spots, tools = (
            (self._facets[among], self._points[among]),
            [self._kit.kernels[x] for x in rows],
        )
        found = self._work.first_to_cut(*spots, self._direction, self._grip, tools, True)
        return np.append(rows, -1)[found]
