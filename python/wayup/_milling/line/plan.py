"""This module plans for a tool that is a line, with nothing holding the part.

Every facet is checked.
"""

from __future__ import annotations

import numpy as np

from ..part.job import Job
from ..schedule import Clamping, Cut, Schedule
from ..tools.workpiece import Fragments, Outcome
from .faces import Faces
from .positions import choose_positions
from .search import SetupSearch


def plan_for_a_line(job: Job, travel: float, *, greedy: bool) -> Schedule:
    faces, shape = Faces(job), job.shape
    search = SetupSearch(faces, travel)
    arcs = search.choose(greedy=greedy)
    clampings = []
    if arcs:
        directions, arc_of, position_of = choose_positions(faces, arcs)
        for number, arc in enumerate(arcs):
            own = {
                i: faces.facets_of(faces.reachable[position_of == i])
                for i in np.flatnonzero(arc_of == number)
            }
            cuts = [
                Cut(directions[i], x, float(shape.areas[x].sum())) for i, x in own.items() if len(x)
            ]
            if cuts:
                clampings.append(Clamping(arc, None, cuts))

    poor_area = sum(_poor_area(job, cut) for clamping in clampings for cut in clamping.cuts) + 0.0
    left = faces.facets_of(np.setdiff1d(np.arange(faces.count), faces.reachable))
    middles = shape.vertices[shape.faces[left]].mean(axis=1)
    fragments = Fragments(
        left,
        middles,
        np.full(len(left), -1),
        np.full(len(left), Outcome.UNDERCUT),
        shape.areas[left],
    )
    bound = min(len(clampings), 1) if greedy else search.lower_bound(len(clampings))
    return Schedule(clampings, bound, poor_area, fragments)


def _poor_area(job: Job, cut: Cut) -> float:
    wide = cut.facets[job.is_wide[cut.facets]]
    return float(
        job.shape.areas[wide] @ ~job.cuts_cleanly(cut.direction)[job.surfaces.of_facet[wide]]
    )
