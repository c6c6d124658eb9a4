"""This module replays the setups on the in-process stock, and finds what cannot be run."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from ... import _core
from ..._base.types import Floats
from ..indexing import indexing_of
from ..part.job import SQUARE_COSINE, Job
from ..schedule import Clamping, Cut, Staging
from ..shop.workholding import Machine, Workholding
from .beam import MOST_DEFLECTION, deflection
from .cutting import Cutting, meets_waste
from .holds import CLEAR, ROTARY, TABLE, Hold
from .meshes import Snapshot, meshes_of
from .operations import Work, as_cut, is_cut
from .raw_holds import OnRaw

#: With no tailstock, work stands out of the jaws by at most this many times the grip.
_MOST_OVERHANG = 20
#: Even with a tailstock, a rotary needs a grip of this many mm to drive the work.
_LEAST_TO_TURN = 2
#: Grips are tried in these steps of mm, and at these fractions of the way to the deepest.
_GRIP_STEP, _TRIED = 0.5, (1, 0.93, 0.85, 0.7, 0.5, 0.3)
#: A lowest cut is measured this many mm too high at most.
_INSET = 0.05


class Planned(NamedTuple):
    """This is a setup that is yet to be replayed, with the operations for each of its cuts."""

    workholding: Workholding
    hold: Hold
    cuts: list[Cut]
    works: list[list[Work]]


class Sawing(NamedTuple):
    """The stock is sawn off an `allowance` past the level of the part's end."""

    direction: Floats
    level: float
    allowance: float


class Fault(NamedTuple):
    """A fault `is_of_the_hold` if no other setups before it would help."""

    turn: int
    cause: str
    is_of_the_hold: bool = False


class Replay:
    """Making one runs every setup, even after a fault, so that there is a plan to show.

    Attributes:
        clampings: The setups, with their grips and their roughing.
        faults: Why it cannot be run, in the order of the setups.
    """

    def __init__(
        self,
        job: Job,
        part: _core.Workpiece,
        machine: Machine,
        setups: list[Planned],
        sawings: list[Sawing],
        swing: float,
    ) -> None:
        """The `sawings` come after the first setup."""
        self._job, self._part, self._machine, self._swing = job, part, machine, swing
        first = setups[0].hold
        assert isinstance(first, OnRaw)
        self._now = Snapshot(job, first.raw, first.stock)
        self.clampings: list[Clamping] = []
        self.faults: list[Fault] = []
        for turn, setup in enumerate(setups):
            self._run(setup, sawings if turn == 0 else [])

    def _run(self, setup: Planned, sawings: list[Sawing]) -> None:
        before, hold = self._now, self._deepest(setup)
        cutting = Cutting(self._job, self._part, self._machine.kit, hold)
        self._note(hold.fault)
        if meets_waste(before.stock, hold):
            self._note("the jaws or the seat would meet stock that is not yet cut")
        if hold.mount == ROTARY and (sweep := self._sweep(hold)) > self._swing:
            self._note(f"the stock would sweep {sweep:.0f} mm, which is more than the swing")

        # On a 3+2 machine, a setup that never tilts reads as one on the table.
        is_upright = all(cut.direction @ hold.held < -SQUARE_COSINE for cut in setup.cuts)
        clamping = Clamping(setup.workholding.arc, hold.held, [*setup.cuts], hold.level)
        stock, floors = before.stock, []
        for i in indexing_of(clamping, hold.frame[:1]).order.tolist():
            direction = setup.cuts[i].direction
            stock, works = cutting.run(stock, direction, setup.works[i])
            clamping.cuts[i] = as_cut(self._job, self._machine.kit, setup.cuts[i], works)
            floors += [(direction, work.lowest) for work in works if not work.is_drilling]
        self._note(cutting.collision)
        after = self._now = before.after(stock, floors, hold)

        # A tool that comes straight down works from the top, so uncut stock stiffens what it cuts.
        bend = self._deflection(before.stock if is_upright else stock, hold, setup)
        self._check_stiffness(before, hold, bend)
        for direction, level, allowance in sawings:
            self._now = self._now.sawn(direction, level + allowance)
        zero, touch_off = hold.work_zero()
        staging = Staging(
            holding=hold.holding,
            mount=TABLE if is_upright else hold.mount,
            grip=round(float(hold.grip), 3),
            clamp=hold.frame[1].copy(),
            lengthwise=hold.frame[0],
            tailstock=hold.has_tailstock,
            saw_after=bool(sawings),
            deflection=float(f"{bend:.2g}"),
            removed=round(before.stock.waste_volume - stock.waste_volume, 1),
            zero=zero,
            touch_off=touch_off,
            solids=meshes_of(hold.fixture, before, after),
        )
        self.clampings.append(clamping._replace(staging=staging))

    def _note(self, cause: str | None, *, is_of_the_hold: bool = False) -> None:
        if cause:
            self.faults.append(Fault(len(self.clampings), cause, is_of_the_hold))

    def _sweep(self, hold: Hold) -> float:
        """Return the diameter that the waste sweeps about the rotary axis."""
        out = np.cross(self._now.stock.waste() - hold.work_zero()[0], hold.held)
        return 2 * float(np.linalg.norm(out, axis=1).max(initial=0))

    def _deepest(self, setup: Planned) -> Hold:
        """Return the hold with the deepest grip that hides no cut and meets no waste."""
        hold, kit = setup.hold, self._machine.kit
        if self._machine.grip or hold.fault:
            return hold
        end = hold.level + hold.depth
        works = [
            (cut.direction, x)
            for cut, some in zip(setup.cuts, setup.works, strict=True)
            for x in some
        ]
        deepest = min(hold.deepest, end - hold.side.extreme + hold.side.height - CLEAR)
        depths = {hold.depth + fraction * (deepest - hold.depth) for fraction in _TRIED}
        depths |= {end + x.lowest - CLEAR for way, x in works if way @ hold.held < -SQUARE_COSINE}
        depths = {math.floor((depth + _INSET) / _GRIP_STEP) * _GRIP_STEP for depth in depths}
        cut: list[np.ndarray] = []
        for depth in sorted(
            (x for x in depths if hold.depth < x <= deepest + _INSET), reverse=True
        ):
            # Jaws that are a little higher still must be clear too.
            probe, deeper = hold.with_grip(depth + CLEAR - 2 * _INSET), hold.with_grip(depth)
            if not (probe and deeper) or any(
                meets_waste(self._now.stock, x) for x in (probe, deeper)
            ):
                continue
            cut = cut or [is_cut(self._part, kit, x, way, hold.kernel) for way, x in works]
            still = (is_cut(self._part, kit, x, way, probe.kernel) for way, x in works)
            if all(now[before].all() for before, now in zip(cut, still, strict=True)):
                return deeper
        return hold

    def _deflection(self, stock: _core.InProcessStock, hold: Hold, setup: Planned) -> float:
        shape, first = self._job.shape, self._now.raw
        facets = np.concatenate([cut.facets for cut in setup.cuts])
        furthest = hold.level - float((shape.vertices[shape.faces[facets]] @ hold.held).min())
        length = hold.level + first.extreme(-hold.held) if hold.has_tailstock else furthest
        if length <= 0:
            return 0.0
        count = max(round(length / (2 * stock.cell)), 1)
        moments = stock.sections(-hold.held, -hold.level, length / count, count)[:, 1]
        return deflection(moments, length / count, furthest, has_tailstock=hold.has_tailstock)

    def _check_stiffness(self, before: Snapshot, hold: Hold, bend: float) -> None:
        waste_top = (before.stock.waste() @ -hold.held).max(initial=-math.inf)
        overhang = hold.level + max(waste_top, hold.side.height - hold.side.extreme)
        cause = None
        if not hold.has_tailstock and overhang > _MOST_OVERHANG * hold.grip:
            cause = f"the work would stand {overhang:.0f} mm out of a grip of {hold.grip:g} mm"
        elif hold.mount == ROTARY and hold.grip < _LEAST_TO_TURN:
            cause = f"a grip of {hold.grip:g} mm would slip as the rotary turns"
        elif bend > self._job.shape.diagonal:
            cause = "the part would be cut loose from what is held, or all but loose"
        elif bend > MOST_DEFLECTION:
            cause = f"the work would bend {bend:.1f} mm under the cut"
        self._note(cause, is_of_the_hold=True)
