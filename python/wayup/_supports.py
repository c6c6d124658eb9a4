"""The supports that a part needs in one pose."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, Literal, NamedTuple

import numpy as np

from . import _core, skgeom
from ._arrays import Floats, as_count, as_direction, require_choice
from ._errors import InputError
from ._inputs import MeshLike, as_solid
from ._mesh import Mesh
from ._result import Result
from ._rule import FDM, SupportRule, require_rule
from ._threads import thread_limit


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
        facet_contact: Each facet's share of `contact_area`.
    """

    overhang_area: float
    front_area: float
    wall_area: float
    contact_area: float
    bed_area: float
    volume: float
    height: float
    facet_contact: Floats

    _bulky = ("facet_contact",)


def supports(
    mesh: MeshLike,
    up: Any,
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
    """
    require_rule(rule)
    require_choice(method, "method", ("exact", "rays"))
    if rounds is not None and method != "rays":
        raise InputError("rounds applies only to method='rays'")
    steps = 0 if rounds is None else as_count(rounds, "rounds", 1, 16)
    direction = as_direction(skgeom._coordinates(up), "up")
    with thread_limit(threads):
        part = as_solid(mesh)
        if method == "exact":
            return exact_supports(part, direction, rule)
        found = _core.sampled_supports(part._solid, direction, rule._native, steps)
        return to_result(found, rule)


def exact_supports(mesh: Mesh, up: Floats, rule: SupportRule) -> Supports:
    return to_result(_core.exact_supports(mesh._solid, up, rule._native, 1), rule)


def to_result(found: _core.Supports, rule: SupportRule) -> Supports:
    contact = found.overhang_area + found.front_area + (found.wall_area if rule.walls else 0)
    areas = found.overhang_area, found.front_area, found.wall_area, contact, found.bed_area
    return Supports(*areas, found.volume, found.height, found.facet_contact)


class Survey(NamedTuple):
    """One entry per direction. The front area and the volume are estimates."""

    height: Floats
    bed_area: Floats
    stance: Floats
    overhang_area: Floats
    front_area: Floats
    volume: Floats


def survey(mesh: Mesh, ups: Floats, rule: SupportRule, rays: int = 0) -> Survey:
    """Cheap figures for many unit directions, from about `rays` rays each."""
    return Survey(*np.transpose(_core.survey(mesh._solid, ups, rule._native, rays)))
