"""Choosing a pose: find candidates, rank them, and prove what can be proven."""

from __future__ import annotations

import time
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np

from ..._base import progress
from ..._base.checks import as_count, as_number, as_seconds, require_choice
from ..._base.errors import InputError, NoPoseError
from ..._base.lazy import Lazy
from ..._base.threads import thread_limit
from ..._base.types import FacetsLike, Floats, VectorLike
from ..._geometry.rotations import Z
from ..._geometry.width import width
from ..._mesh.mesh import shape_of
from ..._mesh.mesh_like import MeshLike, as_mesh, as_solid, warn
from ..._mesh.printed import as_printed
from ..._mesh.sunk import is_sunk
from ..heuristics import heuristic_directions
from ..least_overhang import contact_bound, overhang_bound
from ..rule import FDM, STRICT, SupportRule, require_rule
from . import candidates, resin, standing
from .bearings import find_bearings
from .constraints import Constraints
from .objective import INTERFACE_DEPTH, Objective
from .outcome import to_orientation
from .pins import COLOURS_TURNED, find_pin, has_colours
from .pose import Orientation
from .proof import GapCloser
from .ranking import Measured, Ranked, rank
from .score import Score
from .shortlist import Shortlist

OBJECTIVES = ("auto", "support", "contact", "height")
#: A ball or a drum is thinnest in very many directions, of which this many are tried.
_THINNEST = 8

_Bound = Lazy[float | None]


def orient(
    mesh: MeshLike,
    *,
    rule: SupportRule = FDM,
    objective: Literal["auto", "support", "contact", "height"] = "auto",
    build_volume: VectorLike | None = None,
    protect: FacetsLike | None = None,
    keep_level: VectorLike | None = None,
    off_bed: FacetsLike | None = None,
    upright: VectorLike | None = None,
    front: VectorLike | None = None,
    top: int = 5,
    gap: float | None = None,
    time_limit: float | None = 60,
    threads: int | None = None,
) -> Orientation:
    """Choose which way up to print a part.

    On the bed, the part rests on a facet of its hull. A lifted part may point anywhere. A project
    is left as it lies, with a MeshWarning, if it is a plate of loose objects, is sunk into the bed,
    or has colours that change by layer.

    Args:
        objective: "auto" is the pose that an experienced operator would choose: on the bed, one
            that stands well and needs no supports; in resin, one with no suction cup and small
            layers. "support" is support volume plus 1 mm times contact area, with facets up to 3°
            short of the overhang limit charged half. "contact" is contact area.
        build_volume: The printer's x, y and z. The part is turned about z to fit, and centred.
            The default is the printer that a slicer's project names, where the part stays put if
            it can.
        protect: Facets that supports must not touch.
        keep_level: A direction of the part that must lie within the layers, for strength.
        off_bed: Facets that must not rest on the bed.
        upright: The part's top. `up` is within 60° of it, and on the bed is that direction if the
            part stands so.
        front: The side that is seen. It never faces down, and when lifted leans at least 15° up.
        top: The most alternatives to return.
        gap: For a lifted part, go on until `cost <= (1 + gap) * lower_bound`.
        time_limit: The seconds after which that stops, as it does on Ctrl-C, with a true bound.

    Figures that the choice did not need are worked out when they are first read.

    Raises NoPoseError if no pose is found that meets the constraints.

    >>> best = wayup.orient("clamp.stl")
    >>> best.angles.tolist(), best.printability.needs_support
    ([90.0, 0.0, 0.0], False)
    """
    require_rule(rule)
    require_choice(objective, "objective", OBJECTIVES)
    wanted = as_count(top, "top") + 1
    is_lifted = rule.bed_tolerance is None
    if gap is not None and not is_lifted:
        raise InputError(
            "gap needs a lifted rule, such as RESIN or STRICT: nothing is proven on the bed"
        )
    fraction = None if gap is None else as_number(gap, "gap")
    deadline = time.monotonic() + as_seconds(time_limit)
    with thread_limit(threads):
        # A lifted rule that counts walls is the paper's model, which has no resin in it.
        name = "support" if objective == "auto" and is_lifted and rule.walls else objective
        given = as_mesh(mesh)
        solid = as_solid(given)
        constrain = partial(
            Constraints,
            rule=rule,
            build_volume=build_volume,
            protect=protect,
            keep_level=keep_level,
            off_bed=off_bed,
            upright=upright,
            front=front,
            as_given=given,
        )

        # 1. Settle what is printed, and whether it may be turned.
        pin = find_pin(shape_of(given))
        # A bound over all directions is of the mesh as it is, specks and all.
        whole = solid if is_lifted and name != "auto" else as_printed(solid)
        part = as_printed(solid, is_sunk=True) if pin and is_sunk(shape_of(given)) else whole
        constraints, notes = constrain(part), []
        if pin and (fault := constraints.forbids_loaded()):
            if pin.if_turned is None:
                raise NoPoseError(f"as loaded, {fault}, but {pin.why}")
            notes.append(pin.if_turned)
            pin, part, constraints = None, whole, constrain(whole)

        # 2. Rank the poses.
        goal = Objective(part, rule, "support" if name == "auto" else name)
        bearings = find_bearings(goal, constraints) if is_lifted and name == "auto" else None
        on_the_bed = standing.Standing if name == "auto" else Score
        score = resin.Resin(goal, bearings) if bearings else on_the_bed(goal)
        if pin:
            notes.append(f"it was left as it lies, since {pin.why}")
            if pin.stays_put:
                constraints.give_up_printer()
        search = _as_it_lies if pin else partial(_search, wanted=wanted)
        try:
            ranked, simple = search(score, constraints)
        except NoPoseError:
            if not constraints.give_up_printer():
                raise
            ranked, simple = search(score, constraints)
            notes.append("no pose was found that fits the project's printer")

        # 3. Prove what can be proven. Unless a gap is asked for, that waits until it is read.
        bound = Lazy(partial(_lower_bound, goal, ranked.best, simple))
        if fraction is not None and name != "height" and (least := simple()) is not None:
            progress.report("Proving a bound")
            closer = GapCloser(score, constraints, [ranked.best, *ranked.others()], bound() or 0)
            if goal.shape.is_sound:
                closer.close(least, fraction, deadline)
            elif ranked.best.cost > (1 + fraction) * closer.bound:
                warn("the gap is still open: closing it needs a mesh without defects")
            ranked, bound = Ranked.of(closer.ranked), Lazy(partial(float, closer.bound))

        if ranked.best.up[2] != 1 and has_colours(shape_of(given)):
            notes.append(COLOURS_TURNED)
        notes = list(dict.fromkeys(notes))
        for note in notes:
            warn(note)
        return to_orientation(replace(goal, name=name), constraints, bearings, ranked, bound, notes)


def _lower_bound(goal: Objective, best: Measured, simple: _Bound) -> float | None:
    """The simple bound, raised by the part's shadow."""
    if (least := simple()) is None or goal.name == "height":
        return least
    contact = contact_bound(goal.shape, goal.rule, least, best.supports.contact_area)
    return contact * (1 if goal.name == "contact" else INTERFACE_DEPTH)


def _as_it_lies(score: Score, constraints: Constraints) -> tuple[Ranked, _Bound]:
    """Like `_search`, with the loaded pose as the only candidate."""
    shortlist = Shortlist(score, constraints)
    shortlist.add(Z[None])
    if not (ranked := rank(shortlist, 1, Z)):
        raise constraints.failure(Z[None])
    return ranked, Lazy(lambda: None)


def _search(score: Score, constraints: Constraints, wanted: int) -> tuple[Ranked, _Bound]:
    """The best poses, and the simple bound if there is one."""
    progress.report("Finding candidate poses")
    goal = score.goal
    if isinstance(score, resin.Resin):
        least: _Bound = Lazy(lambda: overhang_bound(goal.shape, goal.rule).area)
        return resin.choose(score, constraints, wanted), least
    if isinstance(score, standing.Standing):
        return standing.choose(score, constraints, wanted), Lazy(lambda: None)

    bound, required = _bound_and_required(goal)
    given = Z
    if goal.rule.bed_tolerance is None:
        ups = candidates.lifted(goal, constraints, required)
    else:
        ups = candidates.on_the_bed(goal, constraints)
        if (top := constraints.upright) is not None and standing.stands(goal, top, ups):
            ups, given, score.is_insisted_on = np.vstack([top, ups]), top, True
    shortlist = Shortlist(score, constraints)
    shortlist.add(ups)
    if not (ranked := rank(shortlist, wanted, given, required)):
        raise constraints.failure(ups)
    return ranked, Lazy(lambda: bound)


def _bound_and_required(objective: Objective) -> tuple[float | None, Floats]:
    """The simple bound, and the directions that the answer must be as good as."""
    shape, rule = objective.shape, objective.rule
    if objective.name == "height":
        thinnest = width(objective.mesh)
        axes = thinnest.directions[:_THINNEST]
        return thinnest.value, np.vstack([axes, -axes + 0.0])
    if rule.bed_tolerance is not None:
        return None, np.empty((0, 3))
    least = overhang_bound(shape, rule)
    required = [least.up[None]]
    if objective.name == "contact":
        strict = least if rule == STRICT else overhang_bound(shape, STRICT)
        # The random row is a mean, which the search's own sample of the sphere stands for.
        rows = heuristic_directions(shape, strict)
        required += [ups for name, (ups, _) in rows.items() if name != "random"]
    return least.area, np.vstack(required)
