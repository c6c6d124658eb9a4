"""These holds close on raw stock, for the first setup: on a carrier, or on a stub."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold

from ... import _core
from ..._base.types import Floats, Ints
from ..part.job import Job
from . import fixtures, solids
from .holds import CLEAR, ROTARY, STOCK, TABLE, Hold
from .raw import Raw
from .sides import CHUCK, Side

#: A tab has the part's section this many mm inside its end.
_INSIDE = 0.02
#: A carrier of up to this many mm is faced off. A thicker one is sawn off.
_FACED_OFF = 8.0
#: The vise stands at least this many mm lower than the middle of a bar that lies in it.
_PAST_THE_CENTRE = 0.5
#: The jaws close on at least this many mm of metal that the setup does not cut.
_WALL = 1.0
#: The stock is measured by about this many points.
_POINTS = 400_000
_NO_FACETS = np.empty(0, dtype=np.int64)


class OnRaw(Hold):
    """The jaws close on raw stock, across its narrower side. This is the first setup.

    Attributes:
        carrier: The mm by which the stock goes past the part on the held side.
        sawn: The flats that need no cut, if the part is parted off at them.
    """

    sawn: Ints = _NO_FACETS

    def __init__(
        self, job: Job, side: Side, mount: str, raw: Raw, grip: float, *, in_a_chuck: bool
    ) -> None:
        across = np.delete(raw.frame, np.argmax(np.abs(raw.frame @ side.held)), axis=0)
        lengths = [(raw.is_bar_along(x), round(raw.length_along(x), 2)) for x in across[::-1]]
        clamp, end = across[::-1][lengths.index(min(lengths))], raw.extreme(side.held)
        super().__init__(job, side, mount, clamp, grip, end)
        # Of the two ways round, the jaws take the one in which the part's own axis points along x.
        if self.frame[0].sum() < 0:
            self.frame = side.frame_for(-clamp)
        self.raw, self.carrier, self.holding = (
            raw,
            end - side.extreme,
            CHUCK if in_a_chuck else STOCK,
        )
        self._corners = raw.corners @ self.frame.T

    @cached_property
    def stock(self) -> _core.InProcessStock:
        return self.raw.in_process(self._job, _POINTS)

    @property
    def ends(self) -> list[Side]:
        """These are the sides of the part on which stock is left that can be sawn off."""
        return [] if self.is_lying_bar else [self.side]

    @property
    def is_lying_bar(self) -> bool:
        return self.raw.round_axis >= 0 and not self.raw.is_bar_along(self.held)

    @property
    def needs_sawing(self) -> bool:
        return self.carrier > _FACED_OFF

    @property
    def leaves_flange(self) -> bool:
        """This says whether the carrier is left wider than the part, and would foul other jaws."""
        return False

    def work_zero(self) -> tuple[Floats, str]:
        low, high = self._corners.min(axis=0), self._corners.max(axis=0)
        if self.mount == ROTARY or self.raw.is_bar_along(self.held):
            centre = np.append((low + high)[:2] / 2, high[2])
            return centre @ self.frame, "on the axis, at the stock's far end"
        if self.raw.round_axis >= 0:
            top = np.array([low[0], (low[1] + high[1]) / 2, high[2]])
            return top @ self.frame, "on top of the bar, at its left end"
        return np.array([low[0], *high[1:]]) @ self.frame, "at the stock's top back left corner"

    def _draw(self) -> Manifold:
        centre, top = self._corners.mean(axis=0), -self.level
        if self.holding == CHUCK:
            return fixtures.chuck(centre, self.raw.radius, top)
        is_upright_bar = self.raw.is_bar_along(self.held)
        outline = solids.outline_of(self._corners)
        if is_upright_bar:
            outline = CrossSection.hull(self.raw.solid.transform(self._to_jaws).project())
        seat = float(self._corners[:, 2].min())
        return fixtures.vise(outline, seat, top, is_soft=is_upright_bar, turns=self.mount != TABLE)

    @property
    def _to_jaws(self) -> Floats:
        return np.column_stack([self.frame, np.zeros(3)])

    def _past(self, direction: Floats, level: float) -> Manifold:
        """Return the raw stock that lies past a level."""
        return self.raw.solid.trim_by_plane(tuple(direction), level)


class OnCarrier(OnRaw):
    """The stock stands on the table, and the tool comes straight down."""

    @property
    def leaves_flange(self) -> bool:
        return self.carrier > CLEAR / 2 and not self.is_lying_bar

    @cached_property
    def kept(self) -> Floats:
        """A floor or a hole within the part's outline may go lower than the top of the jaws.

        It must leave a wall for them to close on.
        """
        held = self._past(self.held, self.level)
        if self.level < self.side.extreme:
            outline = solids.outline_of(self._shape.hull_points @ self.frame.T)
            own = solids.prism(
                outline ^ self._between_walls(), -self.side.extreme, CLEAR - self.level
            )
            held -= solids.placed(own, self.frame)
        return solids.triangles(held)

    def _between_walls(self) -> CrossSection:
        """Return the stock's outline, less a wall on each side that the jaws touch."""
        outline = CrossSection.hull(self.raw.solid.transform(self._to_jaws).project())
        if self.raw.is_bar_along(self.held):
            return outline.offset(-_WALL)
        return outline.translate((0, _WALL)) ^ outline.translate((0, -_WALL))

    def with_grip(self, grip: float) -> Hold | None:
        return OnCarrier(
            self._job, self.side, self.mount, self.raw, grip, in_a_chuck=self.holding == CHUCK
        )

    @staticmethod
    def past_the_centre(raw: Raw) -> float:
        """Return the least grip on a bar that lies in the vise."""
        return raw.radius + _PAST_THE_CENTRE


class Tab(NamedTuple):
    """A tab joins one `side` of the part to a stub, across a `gap` in which a cutter can work.

    It has the section that the part has `neck` mm from its end.
    """

    side: Side
    neck: float
    gap: float

    def walls(self) -> Floats:
        (first, second), _ = self.side.crossings(self.neck + _INSIDE)
        run = self.side.held * (self.neck + _INSIDE + self.gap)
        halves = [first, second, first + run], [second, second + run, first + run]
        return np.vstack([np.stack(half, axis=1) for half in halves])


class OnStub(OnRaw):
    """The stock turns or tilts, so the tool could cut the part loose, and tabs are left.

    There is a second tab if a tailstock supports the far end.

    Attributes:
        bend: An estimate of the deflection, in mm.
    """

    def __init__(
        self, job: Job, mount: str, raw: Raw, grip: float, tabs: list[Tab], bend: float
    ) -> None:
        side = tabs[0].side
        super().__init__(job, side, mount, raw, grip, in_a_chuck=raw.is_bar_along(side.held))
        self.tabs, self.bend, self.has_tailstock = tabs, bend, len(tabs) > 1
        self._stubs = [tab.side.extreme + tab.gap for tab in tabs]
        self._stubs[0] = min(self._stubs[0], self.level - CLEAR)
        self.last = min(side.extreme - max(tabs[0].neck, job.shape.solid.rounding), self._stubs[0])
        # A bar is parted off cleanly, and nobody faces the base of a figure.
        if (self.holding == CHUCK or job.is_carved) and self._stubs[0] >= side.extreme:
            parted = [tab.side.flats for tab in tabs if job.is_carved or not tab.neck]
            self.sawn = np.concatenate([_NO_FACETS, *parted])

    @property
    def ends(self) -> list[Side]:
        return [tab.side for tab in self.tabs]

    @property
    def needs_sawing(self) -> bool:
        return self.carrier > 2 * CLEAR

    def distances(self, points: Floats) -> Floats:
        ends = [tab.side.extreme - tab.neck - points @ tab.side.held for tab in self.tabs]
        return np.asarray(np.min([super().distances(points), *ends], axis=0))

    @cached_property
    def kept(self) -> Floats:
        stubs = zip(self.tabs, self._stubs, strict=True)
        found = [solids.triangles(self._past(tab.side.held, level)) for tab, level in stubs]
        return np.vstack([*found, *(tab.walls() for tab in self.tabs)])

    def _draw(self) -> Manifold:
        if not self.has_tailstock:
            return super()._draw()
        centre, end = self._corners.mean(axis=0), float(self._corners[:, 2].max())
        return super()._draw() + fixtures.tailstock(centre, end)
