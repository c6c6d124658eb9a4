"""This module plans from raw stock. It replays the best sequences in turn, until one can be run."""

from __future__ import annotations

import copy
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..._base import progress
from ..._base.errors import InputError
from ..._base.notes import Note
from ..._base.types import Floats, Ints
from ..part.job import SQUARE_COSINE, Job
from ..schedule import Schedule
from ..shop.bound import simple_bound
from ..shop.candidates import Candidates
from ..shop.leftovers import explain, with_grip_blamed
from ..shop.measuring import cut_at, measure, poor_area
from ..shop.samples import Samples
from ..shop.search import Choice
from ..shop.workholding import Machine
from ..tools.tool import Tool
from ..tools.workpiece import Coverage, Fragments, Outcome, workpiece
from .advice import OUT_OF_HOLD, advice_on
from .holds import CLEAR, ROTARY
from .holes import with_holes_settled
from .offer import offer_for
from .operations import works_at
from .positions import choose_positions, facet_orders
from .raw import Raw
from .raw_holds import OnRaw
from .rehearsal import first_to_fail
from .replay import Fault, Planned, Replay, Sawing
from .request import BOX, Request
from .sequences import Sequence, Sequences
from .supply import least_block, supplies
from .tooling import few_tools, kit_for

#: At most this many sequences are replayed, and this many are looked at.
_MOST_REPLAYS, _MOST_TRIES = 5, 60
#: A facet is on an end of the part if its normal has this much along that way.
_AT_THE_END = 0.5
#: The stock's size is given to this many decimals of a mm.
_STOCK_DIGITS = 3
#: A part that is thinner than this many mm is only a surface.
_THINNEST = 0.01


def plan_from_stock(job: Job, machine: Machine, offered: list[Tool], request: Request) -> Schedule:
    supply = supplies(job, request)[0]
    if least_block(job, supply.fitted.frame).size.min() < _THINNEST:
        raise InputError("it has no thickness, so it cannot be cut from stock")
    raw = supply.around(-supply.fitted.frame[2], 0)
    if not len(job.wanted) or (supply.is_given and raw.on_surface(job)[job.wanted].all()):
        job.wanted = job.wanted[:0]
        return _with_stock(Schedule([], 0, 0.0, Fragments.none()), raw, request, runnable=True)

    planner = _Planner(job, machine._replace(kit=kit_for(job, offered)), request)
    attempt, replay = planner.plan()
    schedule, job.wanted = attempt.schedule(replay), attempt.job.wanted
    return schedule


def _with_stock(schedule: Schedule, raw: Raw, request: Request, *, runnable: bool) -> Schedule:
    size = request.size if request.shape == BOX and request.size is not None else raw.size
    sides = tuple(size.round(_STOCK_DIGITS).tolist())
    return replace(schedule, stock=sides, stock_shape=raw.shape, runnable=runnable)


class _Attempt:
    """This is one sequence, with its cuts measured. Its `job` wants only what needs a cut."""

    def __init__(self, planner: _Planner, sequence: Sequence, choice: Choice) -> None:
        self._planner, self._choice = planner, choice
        self._rank = planner.search.rank(sequence)
        self._holds = holds = [planner.search.holds[number] for number in sequence]
        assert isinstance(holds[0], OnRaw)
        self.first, kit, part = holds[0], planner.machine.kit, planner.part
        self.parted = self._parted_flats()
        job = self.job = copy.copy(planner.job)
        job.wanted = np.setdiff1d(
            job.wanted[~self.first.raw.on_surface(job)[job.wanted]], self.parted
        )

        orders = facet_orders(job, planner.samples, choice, planner.machine, holds)
        tools, allowed = few_tools(job, part, kit, planner.samples, choice, orders)
        self._coverage, self._lacking = with_holes_settled(
            job, kit, measure(job, part, kit, choice, orders, tools, allowed)
        )
        self.setups = self._planned(self._coverage)
        self._sawings = list(self._to_saw())

    def _parted_flats(self) -> Ints:
        """Return the flats that are left as sawn, because the next setup does not face them."""
        job, choice, sawn = self._planner.job, self._choice, self.first.sawn
        along = job.surfaces.normals[sawn] @ choice.directions[choice.turns == 1].T
        return np.asarray(sawn[~(along > SQUARE_COSINE).any(axis=1)])

    def _planned(self, coverage: Coverage) -> dict[int, Planned]:
        """Return the setups that cut something, by their turns."""
        choice, kit, setups = self._choice, self._planner.machine.kit, dict[int, Planned]()
        for number, (direction, turn) in enumerate(
            zip(choice.directions, choice.turns, strict=True)
        ):
            cut = cut_at(number, direction, coverage.fragments)
            if cut and (works := works_at(self.job, kit, coverage, number, direction)):
                empty = Planned(choice.workholdings[number], self._holds[turn], [], [])
                setups.setdefault(int(turn), empty).cuts.append(cut)
                setups[turn].works.append(works)
        return setups

    def idle_turn(self) -> int | None:
        """Return a setup that has too little to do: on the rotary, that is one position."""
        turning = (n for n, x in self.setups.items() if x.hold.mount == ROTARY and len(x.cuts) < 2)
        return next(turning, None) if 0 in self.setups else 0

    def replay(self) -> Replay:
        progress.report("Replaying the plan")
        setups, planner = list(self.setups.values()), self._planner
        replay = Replay(
            self.job, planner.part, planner.machine, setups, self._sawings, planner.request.swing
        )
        if planner.has_loose_bodies:
            cause = "the model's separate bodies would come apart; plan each by itself"
            replay.faults.append(Fault(len(setups) - 1, cause))
        elif self._rank.is_incomplete:
            cause = "much is left uncut, and no sound hold was found for the rest"
            replay.faults.append(Fault(len(setups) - 1, cause))
        return replay

    def _to_saw(self) -> Iterator[Sawing]:
        """A stub is sawn off a little proud of the part, if a later setup is to cut that end."""
        first, job = self.first, self.job
        later = [cut.facets for turn, x in self.setups.items() if turn for cut in x.cuts]
        normals = job.surfaces.normals[np.concatenate([job.wanted[:0], *later])]
        for side in first.ends:
            is_cut_later = bool((normals @ side.held > _AT_THE_END).any())
            is_cut_later &= not np.isin(side.flats, self.parted).any()
            if first.needs_sawing or (not is_cut_later and first.carrier > CLEAR / 2):
                yield Sawing(side.held, side.extreme, CLEAR if is_cut_later else 0)

    def schedule(self, replay: Replay) -> Schedule:
        job, planner, clampings = self.job, self._planner, replay.clampings
        fragments, machine = (
            self._coverage.fragments,
            planner.machine._replace(grip=self.first.grip),
        )
        uncut = fragments.among(fragments.outcomes != Outcome.CUT)
        if self._rank.forgone:  # What another setup would cut is no undercut.
            uncut = with_grip_blamed(planner.part, uncut, planner.feature_directions, machine.kit)
        left, remedies, on_cutters = explain(
            job, planner.part, machine, self._choice, clampings, uncut
        )
        raw = self.first.raw
        parted = [side.held for side in self.first.ends if np.isin(side.flats, self.parted).any()]
        spare: Floats = raw.size - least_block(job, raw.frame).size
        advice: list[Note] = [
            *advice_on(
                planner.request,
                self.first,
                spare,
                clampings,
                replay.faults,
                parted=parted,
                is_left_sawn=any(not x.allowance for x in self._sawings),
            ),
            *([OUT_OF_HOLD] if self._rank.forgone and not replay.faults else []),
            *on_cutters,
            *self._lacking,
        ]
        bound = simple_bound(job, machine, clampings, left)
        poor = poor_area(planner.samples, self._choice)
        needless = job.shape.areas[np.setdiff1d(planner.job.wanted, job.wanted)].sum()
        schedule = Schedule(
            clampings, bound, poor, left, remedies, advice, needless_area=float(needless)
        )
        return _with_stock(schedule, raw, planner.request, runnable=not replay.faults)


class _Planner:
    def __init__(self, job: Job, machine: Machine, request: Request) -> None:
        self.job, self.machine, self.request = job, machine, request
        self.part = workpiece(job.surfaces, job.grazing_sine, job.hole_of, job.bends)
        self.samples = Samples(job, self.part, machine.kit)
        self._candidates = Candidates(job, self.samples, offer_for(job, machine, request))
        self.feature_directions = self._candidates.directions[: self._candidates.feature_count]
        self.search = Sequences(self._candidates)
        shells, voids = job.shape.repaired.facet_shells, job.shape.repaired.void_facets
        self.has_loose_bodies = len(shells) > 0 and len(np.unique(np.delete(shells, voids))) > 1

    def plan(self) -> tuple[_Attempt, Replay]:
        """Return the best that can be run, or else the best."""
        search, failed = self.search, list[tuple[_Attempt, Replay]]()
        tried = list[tuple[Sequence, Choice]]()
        while (
            len(tried) < _MOST_TRIES and len(failed) < _MOST_REPLAYS and (sequence := search.best())
        ):
            # A plan that leaves much of the part is no answer to one that cannot be run.
            rank = search.rank(sequence)
            if tried and (
                rank.unsound_holds or rank.is_incomplete > search.rank(tried[0][0]).is_incomplete
            ):
                break
            choice = choose_positions(self._candidates, search, sequence)
            tried.append((sequence, choice))
            holds = [search.holds[number] for number in sequence]
            turn = first_to_fail(self.job, self.machine.kit, self.samples, choice, holds)
            if turn is None:
                attempt = _Attempt(self, sequence, choice)
                turn = attempt.idle_turn()
            if turn is not None:
                search.bar(sequence[: turn + 1])
                continue
            replay = attempt.replay()
            if not replay.faults or self.has_loose_bodies or rank.is_incomplete:
                return attempt, replay
            failed.append((attempt, replay))
            turn, fault = list(attempt.setups)[replay.faults[0].turn], replay.faults[0]
            search.bar(sequence[: turn + 1], is_for_good=fault.is_of_the_hold)
        return failed[0] if failed else self._any_of(tried)

    def _any_of(self, tried: list[tuple[Sequence, Choice]]) -> tuple[_Attempt, Replay]:
        """Return the first sequence that was passed over, so that there is a plan to show."""
        for sequence, choice in tried:
            if 0 in choice.turns and 0 in (attempt := _Attempt(self, sequence, choice)).setups:
                return attempt, attempt.replay()
        raise InputError("no way to hold the stock leaves any of the part to cut")
