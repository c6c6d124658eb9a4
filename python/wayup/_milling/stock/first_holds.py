"""This module lists the ways to hold raw stock: on a carrier on the table, or on a stub."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..part.job import Job
from ..shop.workholding import Machine
from .beam import FLEXIBLE, MOST_DEFLECTION, deflection
from .fixtures import JAW_HEIGHT
from .holds import CLEAR, ROTARY, TABLE
from .raw import Raw
from .raw_holds import OnCarrier, OnStub, Tab
from .sides import Side
from .supply import Supply

#: On the table, the jaws hold at least this many mm, and this fraction of the height.
_LEAST_GRIP, _GRIP_FRACTION = 3.0, 0.1
#: A stub is gripped for at least this many mm, and in a vise for this fraction of the part's
#: length.
_LEAST_ON_A_STUB, _STUB_FRACTION = 10.0, 0.2
#: With no room for a carrier, the jaws take at most this fraction of the height.
_HALF = 0.5
#: An upright bar goes in a chuck if the part is over this many diameters long, and else in a vise.
_SLUG = 0.75
#: A bar has a tailstock if it stands out over this many diameters.
MOST_DIAMETERS = 4
#: The gap beside a tab is made for the largest end mill of up to this many mm.
_WIDEST_MILL = 12
#: Where no cutter need pass the part's end, the gap is this many mm, and the jaws are this far off.
_SHORT_GAP, _SHORT_STAND_OFF = 2.0, 4.0
#: The stub on a tailstock is this many mm long, to take a centre hole.
_TAIL = 5.0
#: A tab is thick enough if the work bends at most this many mm, or this many times the least.
_STIFF_ENOUGH, _NEARLY_LEAST = 0.3, 1.3
#: A tab has at least this many mm², and takes in at most this fraction of the part's length.
_LEAST_TAB, _MOST_NECK = 6.0, 0.3


def least_grip(height: float) -> float:
    """Return the mm that a vise on the table must hold, of work that is so high."""
    return min(max(_LEAST_GRIP, math.ceil(_GRIP_FRACTION * height - 0.05)), JAW_HEIGHT)


def on_the_table(job: Job, machine: Machine, supply: Supply, side: Side) -> Iterator[OnCarrier]:
    fitted, room = supply.fitted, supply.room(side.held)
    section = supply.around(side.held, 0)
    is_upright = fitted.is_bar_along(side.held)
    if is_upright and not supply.is_given and not supply.spare.any():
        # A bar of the shaft's own size may also be sawn to length, and held by the shaft itself.
        yield from on_the_table(job, machine, supply._replace(is_given=True), side)
    is_long = (
        supply.is_given and fitted.round_axis >= 0 and supply.spare[fitted.round_axis] > JAW_HEIGHT
    )
    if (
        is_long
        and not is_upright
        and supply.spare[fitted.round_axis] > fitted.size[fitted.round_axis]
    ):
        return  # Lying down, most of the bar would be milled away.
    in_a_chuck = is_upright and (is_long or side.height > _SLUG * 2 * section.radius)
    grip = _chuck_grip(section) if in_a_chuck else least_grip(side.height)
    if fitted.round_axis >= 0 and not is_upright:
        grip = OnCarrier.past_the_centre(section)
    elif room < grip + CLEAR:
        grip = min(
            grip, _HALF * (side.height + room), max(room - 2 * CLEAR, least_grip(side.height))
        )
    grip = machine.grip or grip
    raw = supply.around(side.held, grip + CLEAR)
    if machine.grip and room < grip:
        grip = min(grip, _HALF * raw.length_along(side.held))
    if in_a_chuck and not machine.grip:  # The rest of a long bar goes into the bore.
        grip = max(grip, raw.extreme(side.held) - side.extreme - CLEAR)
    if in_a_chuck or grip <= max(JAW_HEIGHT, machine.grip or 0):
        hold = OnCarrier(job, side, TABLE, raw, grip, in_a_chuck=in_a_chuck)
        if math.isinf(room):  # The carrier was sized for this grip.
            hold.deepest = grip
        yield hold


def _chuck_grip(bar: Raw) -> float:
    return min(max(math.ceil(2 * bar.radius - 0.05), _LEAST_ON_A_STUB), JAW_HEIGHT)


class Stubs:
    """This lists the holds on a stub at one `side` of the part. `far` is the opposite side."""

    def __init__(self, job: Job, machine: Machine, supply: Supply, side: Side, far: Side) -> None:
        self._job, self._supply, self._side, self._far = job, supply, side, far
        self._section = supply.around(side.held, 0)
        self._is_bar = self._section.is_bar_along(side.held)
        usual = math.ceil(min(max(_LEAST_ON_A_STUB, _STUB_FRACTION * side.height), JAW_HEIGHT))
        self._grip = _chuck_grip(self._section) if self._is_bar else usual
        if supply.is_given and not self._is_bar:
            self._grip = max(min(self._grip, supply.room(side.held) / 2), least_grip(side.height))
        self._grip, self._is_grip_given = machine.grip or self._grip, bool(machine.grip)

        mills = [tool for tool in machine.kit.tools if tool.tip_angle is None]
        mill = max(mills, key=lambda x: x.diameter if x.diameter <= _WIDEST_MILL else -x.diameter)
        self._gap = mill.diameter + CLEAR
        for_holder = math.ceil((mill.holder + mill.diameter) / 2 + machine.kit.clearance)
        self._stand_off = max(for_holder, self._gap + CLEAR)

    def holds(self, mount: str) -> list[OnStub]:
        """Return those that are stiff enough, or else the stiffest."""
        if self._section.round_axis >= 0 and not self._is_bar:
            return []
        is_slender = self._is_bar and self._side.height > 2 * MOST_DIAMETERS * self._section.radius
        found: list[OnStub] = []
        for has_tailstock in (False, True) if mount == ROTARY else (False,):
            if is_slender and mount == ROTARY and not has_tailstock:
                continue
            for gap, stand_off in ((self._gap, self._stand_off), (_SHORT_GAP, _SHORT_STAND_OFF)):
                is_needless = any(x.bend <= FLEXIBLE for x in found)
                if not is_needless and (hold := self._hold(mount, gap, stand_off, has_tailstock)):
                    found.append(hold)
        stiffest = sorted(found, key=lambda hold: hold.bend)[:1]
        return [hold for hold in found if hold.bend <= MOST_DEFLECTION] or stiffest

    def _hold(self, mount: str, gap: float, stand_off: float, has_tailstock: bool) -> OnStub | None:
        side, top = self._side, gap + _TAIL if has_tailstock else None
        if self._supply.room(side.held) < self._grip / 2 + (top or 0):
            return None
        raw = self._supply.around(side.held, self._grip + stand_off, top)
        carrier, grip = raw.extreme(side.held) - side.extreme, self._grip
        if not self._is_grip_given:  # Longer stock goes further into the jaws, or into the bore.
            grip = max(grip, min(carrier - stand_off, math.inf if self._is_bar else JAW_HEIGHT))
        stand_off = carrier - grip
        gap = max(min(gap, stand_off - CLEAR), 0)

        areas = self._side.sections[0]
        necks = np.flatnonzero(areas[: math.ceil(_MOST_NECK * len(areas))] >= _LEAST_TAB)
        if not len(necks):
            necks = np.array([np.argmax(areas)])
        far_neck = int(np.argmax(areas[::-1] >= min(_LEAST_TAB, areas.max())))
        bends = np.array(
            [self._bend(neck, far_neck, gap, stand_off, top) for neck in necks.tolist()]
        )
        best = int(np.argmax(bends <= max(_STIFF_ENOUGH, _NEARLY_LEAST * bends.min())))
        tabs = [self._tab(side, int(necks[best]), areas[0], gap)]
        if top:
            tabs.append(self._tab(self._far, far_neck, areas[-1], top - _TAIL))
        return OnStub(self._job, mount, raw, grip, tabs, float(bends[best]))

    def _tab(self, side: Side, slices: int, end_area: float, gap: float) -> Tab:
        """A flat end needs no neck, if it is most of the slice that it ends."""
        is_flat = slices == 0 and side.flat_area > end_area / 2
        return Tab(side, 0 if is_flat else (slices + 1) * self._side.sections[2], gap)

    def _bend(
        self, neck: int, far_neck: int, gap: float, stand_off: float, top: float | None
    ) -> float:
        """Estimate the deflection from the part's own sections, and from its tabs and stubs."""
        _, moments, step = self._side.sections
        own, stub = moments.copy(), moments.max()
        own[:neck] = np.maximum(own[:neck], own[neck])
        pieces = [(stub, stand_off - gap), (own[neck], gap)]
        before = np.concatenate([np.full(max(round(mm / step), 0), x) for x, mm in pieces])
        after = np.empty(0)
        if top:
            own[len(own) - 1 - far_neck :] = own[-1 - far_neck]
            after = np.full(round(top / step), own[-1])
        furthest = (len(before) + len(own)) * step
        beam = np.concatenate([before, own, after])
        return deflection(beam, step, furthest, has_tailstock=bool(top))
