"""This module lists the holds that a machine offers, and the tool's directions in each."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from ..._base.types import Floats
from ..._geometry.directions import both_ways, distinct
from ..line.faces import Faces
from ..line.search import SetupSearch
from ..part.frame import frame_about
from ..part.job import SAME_DEGREES, SQUARE_COSINE, Job
from ..rotary_arc import ON_ARC, RotaryArc
from ..shop.workholding import (
    Machine,
    Offer,
    Workholding,
    after,
    arcs_about,
    fixed_arc,
    round_positions,
    tilted_positions,
    tool_directions,
    within_tilt,
)
from .beam import MOST_DEFLECTION, deflection
from .first_holds import Stubs, least_grip, on_the_table
from .fixtures import JAW_HEIGHT
from .holds import ANGLE_FIXTURE, ROTARY, TABLE, TILTING, Hold, OnPart
from .request import Request
from .sides import SOFT_JAWS, Bearing, Side
from .supply import Supply, block_for, least_block, supplies

#: A flat at an angle is a chamfer, and calls for no setup, unless it is over this many mm wide.
_WIDER_THAN_A_CHAMFER = 10.0
#: A part lies along a rotary if it is at least this fraction as long that way as any other. A
#: figure stands on its stub even if it is only this fraction as tall.
_LENGTHWISE, _SQUAT = 0.8, 0.4
#: A part is a plate, and stays on the table, if it is thinner than this fraction of its width.
_PLATE = 0.3
#: Jaws first take at most this fraction of a part's height. Deeper grips are tried in these steps,
#: at this fraction, which is past the middle of a shaft, and up to this one.
_FIRST_DEPTH, _DEEPER, _PAST_THE_MIDDLE, _MOST_DEPTH = 0.45, 1.5, 0.6, 0.8
#: Work that turns or tilts in a vise is gripped this many times as deeply as on the table.
_TURNING = 2
#: An angle fixture tips a side of the part by at most this cosine, which is 60°.
_MOST_TIPPED = 0.5
#: At most this many axes that are not the part's own are tried for the rotary.
_MOST_PROPOSED = 2


def offer_for(job: Job, machine: Machine, request: Request) -> Offer:
    """Return the holds on raw stock, and those on the part. Each workholding's grip is a `Hold`."""
    lister = _Lister(job, machine, request)
    found = [*lister.on_raw_stock(), *lister.on_the_part()]

    # Only the directions that some hold offers are worth the time to try.
    used = np.unique(np.concatenate([x.directions for x in found]))
    renumbered = [x._replace(directions=np.searchsorted(used, x.directions)) for x in found]
    return Offer(lister.directions[used], int((used < len(lister.own)).sum()), renumbered)


def _drawn_directions(job: Job) -> Floats:
    """A crease of a turned part runs at an angle that means nothing, so it gives no position."""
    own, surfaces = tool_directions(job), job.surfaces
    is_true = (np.abs(own @ surfaces.axis[~surfaces.is_curved].T) > SQUARE_COSINE).any(axis=1)
    return np.asarray(own[is_true])


class _Lister:
    def __init__(self, job: Job, machine: Machine, request: Request) -> None:
        self._job, self._machine, self._request = job, machine, request
        self._supplies, self._sides = supplies(job, request), dict[bytes, Side]()
        self._frame = self._supplies[0].fitted.frame
        self._has_rotary = machine.tilt is None and machine.travel > 0
        self._proposed = self._proposals()

        # A hole or a flat keeps its own direction, even where a proposed arc passes through it.
        self.own = after(both_ways(self._frame), _drawn_directions(job))
        axes = [*self._frame, *(arc.axis for arc in self._proposed)] if self._has_rotary else []
        others = [self.own[:0], *(round_positions(axis, self.own) for axis in axes)]
        if machine.tilt:
            others.append(tilted_positions(job, self._frame))
        self.directions = after(self.own, np.vstack(others))

    def on_raw_stock(self) -> Iterator[Workholding]:
        for supply in self._supplies:
            for held in self._first_sides(supply.fitted.frame):
                for hold in on_the_table(self._job, self._machine, supply, self._side(held)):
                    yield self._fixed(hold, -held)
                yield from self._on_a_stub(supply, held)
        if self._request.shape is None and self._request.hold is None:
            axes = np.array([arc.axis for arc in self._proposed]).reshape(-1, 3)
            for axis in axes[np.abs(axes @ self._frame.T).max(axis=1, initial=0) <= SQUARE_COSINE]:
                supply = block_for(self._job, self._frame_about(axis))
                for held in both_ways(axis[None]):
                    yield from self._on_a_stub(supply, held)

    def on_the_part(self) -> Iterator[Workholding]:
        for held in both_ways(self._frame):
            side = self._side(held)
            holds = [OnPart(self._job, side, TABLE, x) for x in self._bearings(side, 1)]
            for hold in holds or [self._unsound(side)]:
                yield self._fixed(hold, -held)
            if mount := self._turning_mount(self._frame, held):
                for bearing in self._bearings(side, _TURNING):
                    _, moments, step = side.sections
                    out, length = moments[round(bearing.grip / step) :], side.height - bearing.grip
                    if deflection(out, step, length, has_tailstock=False) <= MOST_DEFLECTION:
                        yield from self._turning(OnPart(self._job, side, mount, bearing))
        for direction in self._askew():
            yield from self._at_an_angle(direction)

    def _proposals(self) -> list[RotaryArc]:
        """Return the arcs that cover the visibility maps of the part's hardest faces.

        A figure needs none, since it turns about its stub.
        """
        job, sizes = self._job, np.sort(least_block(self._job, self._frame).size)
        if not self._has_rotary or job.is_carved or sizes[0] < _PLATE * sizes[1]:
            return []
        arcs = SetupSearch(Faces(job), self._machine.travel).propose()
        axes = np.array([arc.axis for arc in arcs]).reshape(-1, 3)
        return [arcs[i] for i in distinct(axes, SAME_DEGREES, _MOST_PROPOSED, lines=True)]

    def _frame_about(self, axis: Floats) -> Floats:
        return frame_about(axis, self._job.feature_directions)

    def _side(self, held: Floats) -> Side:
        if (key := (held + 0.0).tobytes()) not in self._sides:
            is_square = np.abs(self._frame @ held).max() > SQUARE_COSINE
            frame = self._frame if is_square else self._frame_about(held)
            self._sides[key] = Side(self._job, held + 0.0, frame)
        return self._sides[key]

    def _first_sides(self, frame: Floats) -> Floats:
        sides, hold = both_ways(frame), self._request.hold
        return sides if hold is None else sides[[np.argmax(sides @ hold)]]

    def _turning_mount(self, frame: Floats, held: Floats) -> str | None:
        """Return the rotary or the tilting table, if there is one that suits the part so held."""
        block = least_block(self._job, frame)
        (thinnest, middle, longest), length = np.sort(block.size), block.length_along(held)
        is_plate = thinnest < _PLATE * middle
        if self._machine.tilt is not None:
            return (
                TILTING
                if self._machine.tilt and not (is_plate and length > (thinnest + middle) / 2)
                else None
            )
        suits = (
            not is_plate and length >= (_SQUAT if self._job.is_carved else _LENGTHWISE) * longest
        )
        return ROTARY if self._has_rotary and suits else None

    def _on_a_stub(self, supply: Supply, held: Floats) -> Iterator[Workholding]:
        mount = self._turning_mount(supply.fitted.frame, held)
        if self._has_rotary and supply.fitted.is_bar_along(held):
            mount = ROTARY  # With its stub in the chuck, even a disc's bar lies lengthwise.
        if not self._job.is_carved and supply.fitted.shape != self._supplies[0].fitted.shape:
            return  # A round part is not swung in a block.
        if mount and (mount != ROTARY or self._can_swing(supply.around(held, 0).swing_about(held))):
            stubs = Stubs(self._job, self._machine, supply, self._side(held), self._side(-held))
            for hold in stubs.holds(mount):
                yield from self._turning(hold)

    def _can_swing(self, diameter: float) -> bool:
        return diameter <= self._request.swing

    def _turning(self, hold: Hold) -> Iterator[Workholding]:
        held, axis, travel = hold.held, -hold.held + 0.0, self._machine.travel
        if self._machine.tilt is not None:
            yield Workholding(
                held, None, within_tilt(self.directions, axis, self._machine.tilt), hold
            )
        elif (
            self._can_swing(least_block(self._job, hold.frame).swing_about(held))
            or not hold.contacts
        ):
            arcs = arcs_about(axis, self.directions, travel)
            for arc in self._proposed if travel < math.tau else ():
                if abs(along := arc.axis @ axis) > SQUARE_COSINE:
                    start = arc.start if along > 0 else arc.at(np.array([travel]))[0]
                    arcs.append(RotaryArc(start, axis, travel))
            offered = {arc.contains(self.directions).tobytes(): arc for arc in arcs[::-1]}
            for arc in reversed(offered.values()):
                yield Workholding(held, arc, np.flatnonzero(arc.contains(self.directions)), hold)

    def _fixed(self, hold: Hold, direction: Floats) -> Workholding:
        """Return a setup with one position. On a 3+2 machine, an upright one has a tilt of 0."""
        is_upright = self._machine.tilt is not None and hold.holding != ANGLE_FIXTURE
        arc = None if is_upright else fixed_arc(direction + 0.0, self.own)
        return Workholding(hold.held, arc, np.array([np.argmax(self.directions @ direction)]), hold)

    def _bearings(self, side: Side, factor: float) -> list[Bearing]:
        """Return the shallowest sound bearings in a vise or in soft jaws, and any in a chuck."""
        given, deepest = self._machine.grip, min(JAW_HEIGHT, side.height * _MOST_DEPTH)
        first = min(factor * least_grip(side.height), _FIRST_DEPTH * side.height, JAW_HEIGHT)
        steps = max(math.floor(math.log(deepest / first, _DEEPER)), 0) if first else 0
        depths = [
            *(first * _DEEPER ** np.arange(steps + 1)),
            side.height * _PAST_THE_MIDDLE,
            deepest,
        ]
        depths = sorted({round(depth, 2) for depth in depths if first <= depth <= deepest})
        found = map(side.bearings, [min(given, deepest)] if given else filter(None, depths))
        return [*next(filter(None, found), []), *filter(None, [side.in_a_chuck(JAW_HEIGHT, given)])]

    def _unsound(self, side: Side) -> OnPart:
        """Return soft jaws round a side that they cannot hold, so that a plan can show why."""
        grip = min(self._machine.grip or least_grip(side.height), _FIRST_DEPTH * side.height)
        none = side.flats[:0]
        loose = Bearing(SOFT_JAWS, grip, side.clamps[0], none, 0, side.points_within(grip))
        hold = OnPart(self._job, side, TABLE, loose)
        lacking = "no upright walls for jaws to close on" if len(side.seat) else "nothing to sit on"
        hold.fault, hold.contacts = f"the part has {lacking}", ()
        return hold

    def _askew(self) -> Floats:
        """Return the directions off the stock's axes that a hole or a wide flat calls for."""
        surfaces = self._job.surfaces
        is_cause = surfaces.is_wide & (surfaces.widths > _WIDER_THAN_A_CHAMFER)
        causes = np.vstack([both_ways(surfaces.axis[surfaces.holes]), surfaces.axis[is_cause]])
        is_called_for = (self.own @ causes.T > SQUARE_COSINE).any(axis=1)
        upright = (self.own @ both_ways(self._frame).T).max(axis=1)
        is_beyond = upright < math.cos((self._machine.tilt or 0) + ON_ARC)
        return np.asarray(self.own[is_called_for & is_beyond & (upright <= SQUARE_COSINE)])

    def _at_an_angle(self, direction: Floats) -> Iterator[Workholding]:
        """The part sits on a flat that is square to the tool or rolls in its jaws, or is tipped."""
        side = self._side(-direction)
        widths = self._job.surfaces.widths[self._job.surfaces.of_facet[side.flats]]
        has_seat = widths.max() > _WIDER_THAN_A_CHAMFER if side.has_flat_seat else side.is_round
        if has_seat and (found := self._bearings(side, 1)):
            yield self._fixed(OnPart(self._job, side, TABLE, found[0]), direction)
        sides = both_ways(self._frame)
        for held in sides[sides @ direction <= -_MOST_TIPPED]:
            for bearing in self._bearings(self._side(held), 1)[:1]:
                hold = OnPart(self._job, self._side(held), TABLE, bearing)
                hold.holding = ANGLE_FIXTURE
                yield self._fixed(hold, direction)
