"""This module finds which faces an arc reaches."""

from __future__ import annotations

import numpy as np

from ..._base.types import Floats, Ints
from ..rotary_arc import RotaryArc
from .faces import Faces

#: This many of the part's feature directions are tried before an arc is searched.
_LIKELIEST = 8
#: Each face tries its nearest arc, then the next nearest, and then all the rest.
_PASSES = 3


def find_directions(arc: RotaryArc, faces: Faces, chosen: Ints) -> Floats:
    """Return, for each face, a direction on the arc that sees it, or else zero."""
    ends = arc.at(np.array([0, arc.travel]))
    found = faces.squarest(
        chosen, np.vstack([arc.holds(faces.feature_directions)[:_LIKELIEST], ends])
    )
    if arc.travel > 0:
        rest = ~found.any(axis=1)
        found[rest] = faces.sight.search_arc(chosen[rest], arc.start, arc.axis, arc.travel)
    return found


def missed_by(arcs: list[RotaryArc], faces: Faces, chosen: Ints) -> Ints:
    """Return those of the chosen faces that no direction of any arc sees."""
    if not arcs:
        return chosen
    # Failing costs far more than finding, so each face tries the arcs nearest its witness first.
    witnesses = faces.witnesses[chosen]
    gaps = [
        np.abs(witnesses @ s.axis) + np.maximum(s.angles(witnesses) - s.travel, 0) for s in arcs
    ]
    turn = np.minimum(np.argsort(np.argsort(gaps, axis=0), axis=0), _PASSES - 1)
    missed = np.ones(len(chosen), dtype=bool)
    for now in range(min(_PASSES, len(arcs))):
        for arc, when in zip(arcs, turn, strict=True):
            if (due := missed & (when == now)).any():
                missed[due] = ~find_directions(arc, faces, chosen[due]).any(axis=1)
    return chosen[missed]
