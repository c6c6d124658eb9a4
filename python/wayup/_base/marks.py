"""Marks are what a file says about each facet, besides its corners."""

from __future__ import annotations

from typing import Any

from numpy.typing import NDArray

#: Each mark is an array with a row for each facet, under one of the names below. A mark that is
#: absent is all zeros.
Marks = dict[str, NDArray[Any]]
#: This is true for a facet on which a support blocker was painted in a slicer.
BLOCKED = "blocked"
#: This is the filament that a slicer's project prints the facet in, counted from 0.
FILAMENT = "filament"
#: This is the facet's object, in a file whose objects share one list of points.
OBJECT = "object"
#: These are the facet's face in a CAD file, counted from 1, that face's kind, and its normal or its
#: axis.
FACE, SURFACE, AXIS = "face", "surface", "axis"
#: These are the kinds of face.
OTHER_SURFACE, PLANE, CYLINDER = range(3)
#: This is the key of the negative volumes that cut the facet.
CUT_BY = "cut by"
#: A caveat has this detail if some CAD faces were skipped, so that the others are miscounted.
SKIPPED = "skipped"
