"""This module measures the supports that a part needs in one pose."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, Literal, NamedTuple

import numpy as np

from .. import _core
from .._base.checks import as_count, as_direction, require_choice
from .._base.errors import InputError
from .._base.lazy import Lazy, lazy
from .._base.result import OUTERMOST_ONLY, Result
from .._base.threads import thread_limit
from .._base.types import Floats, VectorLike
from .._mesh.mesh import shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from .._mesh.shape import Shape
from .hazards import LIFT, hazards, landing_area
from .rule import FDM, SupportRule, kernel_rule, process_of, require_rule

#: Each round doubles the rays, so more would take hours.
_MOST_ROUNDS = 16


@dataclass(frozen=True, eq=False, repr=False)
class Supports(Result):
    """This describes the supports of one pose.

    Areas are in mm², volumes in mm³ and the height in mm.

    Attributes:
        overhang_area: Overhanging facets, less what rests on the bed.
        front_area: Where supports stand on facets that face up.
        wall_area: Where supports brush walls.
        contact_area: Overhang plus front, plus wall if the rule counts walls.
        bed_area: Overhanging facets within the rule's tolerance of the bed.
        volume: The columns from the overhangs down to the part or the bed.
        height: From the bed to the highest vertex.
        facet_contact: Each facet's part of `contact_area`. A negative volume's is in none.
        plate_volume: In resin, `volume` with the columns run on 5 mm to the plate, and with those
            under islands and hanging edges. It is None under any other rule.
    """

    overhang_area: float
    front_area: float
    wall_area: float
    contact_area: float
    bed_area: float
    volume: float
    height: float
    facet_contact: Floats = field(metadata=OUTERMOST_ONLY)
    plate_volume: float | None
    _piece_contact: Floats  #: This has an entry for each facet of the united bodies.

    def __setstate__(self, fields: dict[str, Any]) -> None:
        added = {"_piece_contact": fields["facet_contact"], "plate_volume": None}
        super().__setstate__(added | fields)


def piece_contact(found: Supports) -> Floats:
    """Return each facet's contact area, for the facets of the shape that was measured."""
    contact: Floats = found._piece_contact  # noqa: SLF001
    return contact


def supports(
    mesh: MeshLike,
    up: VectorLike,
    *,
    rule: SupportRule = FDM,
    method: Literal["exact", "rays"] = "exact",
    rounds: int | None = None,
    threads: int | None = None,
) -> Supports:
    """Measure the supports that `mesh` needs with the direction `up` pointing up.

    "exact" clips polygons, and its areas are right to 1e-9 of the surface area. "rays" is the
    adaptive estimate of Ilinkin et al. It stops after `rounds` rounds (1 to 16) or, by default,
    when a round changes the estimate by under 1%.

    >>> found = wayup.supports("clamp.stl", (0, 0, 1))
    >>> round(found.contact_area), round(found.volume)
    (1242, 14565)
    """
    require_rule(rule)
    require_choice(method, "method", ("exact", "rays"))
    if rounds is not None and method != "rays":
        raise InputError("rounds applies only to method='rays'")
    steps = 0 if rounds is None else as_count(rounds, "rounds", 1, _MOST_ROUNDS)
    direction = as_direction(up, "up")
    with thread_limit(threads):
        shape = shape_of(as_solid(mesh))
        if method == "exact":
            return exact_supports(shape, direction, rule)
        found = _core.sampled_supports(shape.solid, direction, kernel_rule(rule), steps)
        return to_result(shape, direction, found, rule)


def exact_supports(shape: Shape, up: Floats, rule: SupportRule) -> Supports:
    return to_result(shape, up, _core.exact_supports(shape.solid, up, kernel_rule(rule), 1), rule)


def supports_when_read(shape: Shape, up: Floats, rule: SupportRule) -> Supports:
    """Return what `exact_supports` would, as lazy values.

    Those that need no columns come more cheaply.
    """
    plain = Lazy(lambda: _core.measure_overhangs(shape.solid, up, kernel_rule(rule)))
    exact = Lazy(lambda: exact_supports(shape, up, rule))
    sources: dict[str, Lazy[Any]] = {field.name: exact for field in fields(Supports)}
    sources |= dict.fromkeys(("overhang_area", "bed_area", "height"), plain)
    return Supports(**{name: found.then(attrgetter(name)) for name, found in sources.items()})


def to_result(shape: Shape, up: Floats, found: _core.Supports, rule: SupportRule) -> Supports:
    pieces, volume, up = found.facet_contact, found.volume, up.copy()

    def to_plate() -> float:
        columns = float(hazards(shape, rule, up[None]).column_volume[0])
        return volume + LIFT * landing_area(shape, up, pieces) + columns

    return Supports(
        overhang_area=found.overhang_area,
        front_area=found.front_area,
        wall_area=found.wall_area,
        contact_area=found.overhang_area
        + found.front_area
        + (found.wall_area if rule.walls else 0),
        bed_area=found.bed_area,
        volume=volume,
        height=found.height,
        facet_contact=shape.per_given_facet(pieces),
        plate_volume=lazy(to_plate) if process_of(rule) == "resin" else None,
        _piece_contact=pieces,
    )


class Survey(NamedTuple):
    """A survey has one entry for each direction.

    The front area, the volume and the landing area are estimates.
    """

    height: Floats
    bed_area: Floats
    overhang_area: Floats
    front_area: Floats
    volume: Floats
    landing_area: Floats  #: This is the section of the columns that reach the bed.
    square_area: Floats  #: This is the area of the walls and the level tops.
    #: This is the area within 10° of level, plus a falling fraction of that up to 20°.
    level_area: Floats


def survey(
    shape: Shape, ups: Floats, rule: SupportRule, rays: int = 0, allowance: float = 0
) -> Survey:
    """Return cheap estimates for many unit directions, from about `rays` rays each."""
    return Survey(*np.transpose(_core.survey(shape.solid, ups, kernel_rule(rule, allowance), rays)))
