"""This goes from a part and its constraints to an `Orientation`."""

from __future__ import annotations

import time
from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from ..._base import progress
from ..._base.lazy import Lazy, lazy
from ..._base.notes import Note
from ..._base.types import Floats
from ..._geometry.rotations import Z, fixed_angles
from ..._mesh.mesh import Mesh
from ..estimate import Estimate
from ..least_overhang import AREA_ACCURACY
from ..printability import Printability, assess
from ..rule import SupportRule, process_of
from ..supports import Supports, supports_when_read
from .constraints import Constraints
from .filament import FilamentScore
from .goals import Goals
from .pose import Orientation, Pose, meets_bound
from .proof import GapCloser
from .ranking import Ranked
from .reason import why_rotated
from .resin import ResinScore
from .score import EXACT_SCORES, HeightScore, Measured, OverhangScore, Score, SupportScore
from .search import measure_only, search
from .top_and_front import find_top_and_front

OBJECTIVES = ("auto", *EXACT_SCORES, "time", "strength")
NEEDS_REPAIR = Note(
    "gap-open", "the gap is still open: closing it needs a mesh without defects, so repair it first"
)


class Proof(NamedTuple):
    """The user wants the cost proven within `gap` of the least, by this time on the clock."""

    gap: float
    deadline: float


def is_exact(objective: str, rule: SupportRule) -> bool:
    """A rule on supports that counts walls is the paper's model, whose "auto" is "support"."""
    return objective != "auto" or process_of(rule) == "strict"


def score_for(objective: str, goals: Goals, constraints: Constraints, drawn_up: Floats) -> Score:
    """Return an objective's score. `drawn_up` is the direction that was up for the modeller."""
    part, rule = goals.time.mesh, goals.time.rule
    if objective in ("time", "strength"):
        return goals.time if objective == "time" else goals.strength
    if is_exact(objective, rule):
        return EXACT_SCORES.get(objective, SupportScore)(part, rule)
    if rule.bed_tolerance is None:
        return ResinScore(part, rule, find_top_and_front(part, constraints, drawn_up))
    return FilamentScore(part, rule)


def choose(
    score: Score,
    constraints: Constraints,
    source: Mesh,
    *,
    goals: Goals,
    wanted: int,
    only: Floats | None,
    proof: Proof | None,
) -> Orientation:
    """Find up to `wanted` poses, which will save `source`. Raise NoPoseError if there is none.

    If the part must keep one direction up, that is `only`.
    """
    may_rotate = only is None
    ranked = (
        search(score, constraints, wanted, goals.scores)
        if only is None
        else measure_only(score, constraints, only)
    )
    # Unless a proof is asked for, the bound waits until it is read.
    bound = Lazy(partial(score.lower_bound, ranked.best) if may_rotate else lambda: None)
    notes: list[Note] = []
    if proof and may_rotate and isinstance(score, OverhangScore):
        progress.report("Proving a bound")
        closer = GapCloser(score, constraints, [ranked.best, *ranked.others()], bound() or 0)
        if score.shape.is_sound:
            closer.close(*proof)
        ranked = Ranked(closer.ranked[0], Lazy(lambda: closer.ranked[1:]))
        bound = Lazy(lambda: float(closer.bound))
    if proof and ranked.best.cost > (1 + proof.gap) * (_reconciled(score, bound(), ranked) or 0):
        notes += _why_open(score, constraints, proof, may_rotate=may_rotate)
    return _to_orientation(score, goals, constraints, source, ranked, bound, tuple(notes))


def _why_open(
    score: Score, constraints: Constraints, proof: Proof, *, may_rotate: bool
) -> Iterator[Note]:
    is_searched = may_rotate and isinstance(score, OverhangScore)
    if is_searched and not score.shape.is_sound:
        yield NEEDS_REPAIR
        return
    text = "the gap is still open"
    if constraints:
        text += ": the bound is over all poses, so the constraints may keep it so"
    yield Note("gap-open", text)
    if is_searched and time.monotonic() >= proof.deadline:
        text = "the time limit stopped the proof"
        yield Note("time-limit", text, option="time-limit", value="SECONDS", purpose="to go on")


def _to_orientation(
    score: Score,
    goals: Goals,
    constraints: Constraints,
    source: Mesh,
    ranked: Ranked,
    bound: Lazy[float | None],
    notes: tuple[Note, ...],
) -> Orientation:
    """Return the result, whose expensive values wait until they are read."""
    best, checks = ranked.best, _Checks(score, ranked)
    is_kept = best.up[2] == 1
    sides = score.sides if isinstance(score, ResinScore) else None
    lower_bound = Lazy(lambda: _reconciled(score, bound(), ranked))

    @Lazy
    def original() -> Supports:
        listed = (best,) if is_kept else ranked.others()
        found = next((pose.supports for pose in listed if pose.up[2] == 1), None)
        return found or supports_when_read(score.shape, Z, score.rule)

    def reason() -> Note:
        fault = constraints.broken_as_loaded(original())
        if not fault and is_kept and constraints.has_moved_onto_plate(best.transform):
            fault = "it or its skirt is not within the project's printer"
        if not fault and not is_kept:
            before, after = (original(), checks.as_loaded()), (best.supports, checks.of(0))
            fault = why_rotated(score, best.up, before, after)
        return Note("why-rotated", f"As loaded, {fault}." if fault else "")

    def estimate(number: int, up: Floats) -> Estimate:
        return goals.estimator.of(up, has_supports=checks.of(number).verdict == "needed")

    @Lazy
    def winners() -> dict[str, int]:
        poses = [best, *ranked.others()]
        minutes = np.array([estimate(n, pose.up).minutes for n, pose in enumerate(poses)])
        return {score.name: 0} | goals.winners(poses, minutes) | {score.name: 0}

    def fields_of(number: int, pose: Measured) -> dict[str, Any]:
        return pose._asdict() | {
            "estimate": lazy(partial(estimate, number, pose.up)),
            "best_for": winners.then(lambda won: tuple(x for x in won if won[x] == number)),
            "angles": fixed_angles(pose.transform),
            "printability": lazy(partial(checks.of, number)),
            "_mesh": score.mesh,
            "_source": source,
        }

    def alternatives() -> tuple[Pose, ...]:
        return tuple(Pose(**fields_of(n, pose)) for n, pose in enumerate(ranked.others(), 1))

    return Orientation(
        **fields_of(0, best),
        original=lazy(original),
        original_estimate=lazy(
            lambda: goals.estimator.of(Z, has_supports=checks.as_loaded().verdict == "needed")
        ),
        lower_bound=lazy(lower_bound),
        alternatives=lazy(alternatives),
        original_printability=lazy(checks.as_loaded),
        reason=lazy(reason),
        guessed_upright=sides.top if sides and constraints.upright is None else None,
        guessed_front=sides.front if sides and constraints.front is None else None,
        optimal=lower_bound.then(partial(meets_bound, best.cost)),
        notes=notes,
        _rule=score.rule,
        _objective=score.name,
    )


class _Checks:
    """This gives the printability of the ranked poses, by their numbers, and of the loaded one."""

    def __init__(self, score: Score, ranked: Ranked) -> None:
        self._score, self._ranked = score, ranked
        self._found: list[Printability] = []

    def of(self, number: int) -> Printability:
        """The best is checked alone if it is wanted first. A batch keeps the cores busier."""
        if number >= (known := len(self._found)):
            progress.report("Checking that it prints")
            ups = self._ups()[known:] if number else self._ranked.best.up[None]
            self._found[known:] = assess(self._score.mesh, ups, self._score.rule)
        return self._found[number]

    def as_loaded(self) -> Printability:
        return self.of(
            0 if self._ranked.best.up[2] == 1 else int(np.argmax(self._ups()[:, 2] == 1))
        )

    def _ups(self) -> Floats:
        ups = [pose.up for pose in (self._ranked.best, *self._ranked.others())]
        return np.array(ups if any(up[2] == 1 for up in ups) else [*ups, Z])


def _reconciled(score: Score, bound: float | None, ranked: Ranked) -> float | None:
    """Where a bound meets the cost, rounding may swap them. A larger excess is left to be seen."""
    cost = ranked.best.cost
    if bound is None:
        return 0.0 if cost == 0 else None
    scale = score.shape.diagonal if isinstance(score, HeightScore) else score.shape.solid.area
    return cost if cost < bound <= cost + AREA_ACCURACY * scale else bound
