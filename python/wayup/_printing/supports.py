"""The supports that a part needs in one pose."""

from __future__ import annotations

from dataclasses import dataclass, field, fields
from operator import attrgetter
from typing import Any, Literal, NamedTuple

import numpy as np

from .. import _core
from .._base.checks import as_count, as_direction, require_choice
from .._base.errors import InputError
from .._base.lazy import Lazy
from .._base.result import PER_FACET, Result
from .._base.threads import thread_limit
from .._base.types import Floats, VectorLike
from .._mesh.mesh import shape_of
from .._mesh.mesh_like import MeshLike, as_solid
from .._mesh.shape import Shape
from .rule import FDM, SupportRule, kernel_rule, require_rule

#: Each round doubles the rays, so more would take hours.
_MOST_ROUNDS = 16


@dataclass(frozen=True, eq=False, repr=False)
class Supports(Result):
    """Areas in mm², volume in mm³ and height in mm.

    Attributes:
        overhang_area: Overhanging facets, less what rests on the bed.
        front_area: Where supports stand on facets that face up.
        wall_area: Where supports brush walls.
        contact_area: Overhang plus front, plus wall if the rule counts walls.
        bed_area: Overhanging facets within the rule's tolerance of the bed.
        volume: The columns from the overhangs down to the part or the bed.
        height: From the bed to the highest vertex.
        facet_contact: Each facet's share of `contact_area`. A negative volume's is in none.
    """

    overhang_area: float
    front_area: float
    wall_area: float
    contact_area: float
    bed_area: float
    volume: float
    height: float
    facet_contact: Floats = field(metadata=PER_FACET)
    _piece_contact: Floats  #: For each facet of the united bodies.

    def __setstate__(self, fields: dict[str, Any]) -> None:
        super().__setstate__({"_piece_contact": fields["facet_contact"]} | fields)


def piece_contact(found: Supports) -> Floats:
    """Like `facet_contact`, for the facets of the shape that was measured."""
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
        return to_result(shape, found, rule)


def exact_supports(shape: Shape, up: Floats, rule: SupportRule) -> Supports:
    return to_result(shape, _core.exact_supports(shape.solid, up, kernel_rule(rule), 1), rule)


def supports_when_read(shape: Shape, up: Floats, rule: SupportRule) -> Supports:
    """The same as `exact_supports`. The figures that need no columns come more cheaply."""
    plain = Lazy(lambda: _core.measure_overhangs(shape.solid, up, kernel_rule(rule)))
    exact = Lazy(lambda: exact_supports(shape, up, rule))
    sources: dict[str, Lazy[Any]] = {field.name: exact for field in fields(Supports)}
    sources |= dict.fromkeys(("overhang_area", "bed_area", "height"), plain)
    return Supports(**{name: found.then(attrgetter(name)) for name, found in sources.items()})


def to_result(shape: Shape, found: _core.Supports, rule: SupportRule) -> Supports:
    contact = found.overhang_area + found.front_area + (found.wall_area if rule.walls else 0)
    areas = found.overhang_area, found.front_area, found.wall_area, contact, found.bed_area
    pieces = found.facet_contact
    return Supports(*areas, found.volume, found.height, shape.per_given_facet(pieces), pieces)


class Survey(NamedTuple):
    """One entry per direction. The front area, the volume and the landing area are estimates."""

    height: Floats
    bed_area: Floats
    overhang_area: Floats
    front_area: Floats
    volume: Floats
    landing_area: Floats  #: The section of the columns that reach the bed.
    square_area: Floats  #: Walls and level tops.
    level_area: Floats  #: What is within 10° of level, and a falling fraction of it up to 20°.


def survey(
    shape: Shape, ups: Floats, rule: SupportRule, rays: int = 0, allowance: float = 0
) -> Survey:
    """Cheap figures for many unit directions, from about `rays` rays each."""
    return Survey(*np.transpose(_core.survey(shape.solid, ups, kernel_rule(rule, allowance), rays)))


class Footings(NamedTuple):
    """How a part stands on the bed, with one entry per direction."""

    height: Floats
    bed_area: Floats
    flat_area: Floats  #: Of that, what is level to a tenth of a degree.
    footprint: Floats  #: The area of the convex hull of its feet.
    stance: Floats  #: The least width of that hull.
    tip_margin: Floats  #: How far the centre of mass lies inside it.


def footings(shape: Shape, ups: Floats, rule: SupportRule) -> Footings:
    found = _core.footings(shape.solid, shape.hull_points, ups, kernel_rule(rule))
    return Footings(*np.transpose(found))
