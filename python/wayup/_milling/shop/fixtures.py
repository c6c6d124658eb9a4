"""This module gives each workholding its jaws, and drops those that a shop would not use."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ..._base.errors import InputError
from ..._base.types import Floats
from ..._geometry.directions import both_ways
from ..part.job import SQUARE_COSINE, Job
from .grip import Grip
from .jaws import WIDER_THAN_A_CHAMFER, on_the_carrier, on_the_part
from .stock import Stock
from .workholding import Machine, Workholding


def with_fixtures(
    job: Job, machine: Machine, directions: Floats, workholdings: list[Workholding]
) -> list[Workholding]:
    if machine.grip is None:
        return workholdings
    if machine.stock is None:
        return _gripped(job, machine.grip, workholdings)

    # The carrier is held along the stock's feature axes. The part is held off them only with a
    # cause.
    stock, causes = machine.stock, _causes_for_an_angle(job)
    square = [x for x in workholdings if _is_square(stock, x.held)]
    askew = [
        x
        for x in workholdings
        if not _is_square(stock, x.held)
        and (causes @ directions[x.directions].T > SQUARE_COSINE).any()
    ]
    carriers = {
        side: on_the_carrier(job, stock, held, machine.grip, leans=machine.leans)
        for side, held in _sides(square).items()
    }
    parts = {side: on_the_part(job, stock, held) for side, held in _sides(square + askew).items()}
    return _with(square, carriers) + _with(square + askew, parts)


def _gripped(job: Job, depth: float, workholdings: list[Workholding]) -> list[Workholding]:
    """Give each workholding its grip, and drop those that would leave nothing out of the jaws."""
    sides = _sides(workholdings)
    grips = {side: Grip(job.shape, held, depth) for side, held in sides.items()}
    if not any(grip.leaves_some for grip in grips.values()):
        longest = max(np.ptp(job.shape.hull_points @ held) for held in sides.values())
        raise InputError(
            f"a grip of {depth:g} mm is as deep as the part, which is at most "
            f"{longest:.4g} mm along any way to hold it"
        )
    return [x for x in _with(workholdings, grips) if x.grip and x.grip.leaves_some]


def _sides(workholdings: list[Workholding]) -> dict[bytes, Floats]:
    return {x.held.tobytes(): x.held for x in workholdings}


def _with(workholdings: list[Workholding], grips: Mapping[bytes, Grip]) -> list[Workholding]:
    return [x._replace(grip=grips[x.held.tobytes()]) for x in workholdings]


def _is_square(stock: Stock, held: Floats) -> bool:
    return bool(np.abs(stock.frame @ held).max() > SQUARE_COSINE)


def _causes_for_an_angle(job: Job) -> Floats:
    """Return the axes of holes, and the normals of flats that are wider than a chamfer."""
    surfaces = job.surfaces
    is_cause = surfaces.is_wide & (surfaces.widths > WIDER_THAN_A_CHAMFER)
    return np.vstack([both_ways(surfaces.axis[surfaces.holes]), surfaces.axis[is_cause]])
