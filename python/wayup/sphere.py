"""This module has exact primitives on directions.

A direction is any non-zero vector of doubles, integers or fractions, and its length does not
matter. An arc is a pair of directions that are not antipodal, and is the shorter way between them,
ends included. Directions come back as whole vectors in lowest terms, so nothing is ever rounded.

After Schwerdt, Smid, Majhi and Janardan, "Computing the Width of a Three-Dimensional Point Set: An
Experimental Study".
"""

from ._geometry.great_arcs import (
    Intersection,
    Location,
    arc_contains,
    arc_intersection,
    intersections,
    locate,
    orientation,
    sweep_order,
)

__all__ = [
    "Intersection",
    "Location",
    "arc_contains",
    "arc_intersection",
    "intersections",
    "locate",
    "orientation",
    "sweep_order",
]
