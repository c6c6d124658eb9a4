"""A hold is one way to clamp the work. The search and the replay know only this one interface."""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np
from manifold3d import CrossSection, Manifold

from ... import _core
from ..._base.types import Floats, Ints
from ..part.job import Job
from ..shop.grip import Grip
from . import fixtures, solids
from .raw import Raw
from .sides import CHUCK, SOFT_JAWS, VISE, Bearing, Side

STOCK, ANGLE_FIXTURE = "stock", "angle fixture"
TABLE, ROTARY, TILTING = "table", "rotary", "tilting"

#: What is not cut stands this many mm clear of the jaws.
CLEAR = 1.0
#: A tab has the part's section this many mm inside its end.
_INSIDE = 0.02
#: A carrier of up to this many mm is faced off. A thicker one is sawn off.
_FACED_OFF = 8.0
#: The vise stands at least this many mm lower than the middle of a bar that lies in it.
_PAST_THE_CENTRE = 0.5
#: The stock is measured by about this many points.
_POINTS = 400_000
_NO_TRIANGLES, _NO_FACETS = np.empty((0, 3, 3)), np.empty(0, dtype=np.int64)


class Hold(Grip):
    """The top of the jaws is at `level` along `held`.

    Attributes:
        holding: Its kind, as a `Setup` gives it.
        frame: The jaws close along its second row, and the work stands out along its third.
        depth: The mm of the work that are below the top of the jaws.
        deepest: The most that could be.
        contacts: The groups of facets that must be finished before the part can be held so.
        fault: Why it is not sound, if it is offered only so that there is some plan to show.
    """

    holding: str
    has_tailstock, deepest = False, fixtures.JAW_HEIGHT
    contacts: tuple[Ints, ...] = ()
    fault: str | None = None

    def __init__(
        self, job: Job, side: Side, mount: str, clamp: Floats, grip: float, end: float
    ) -> None:
        """`end` is the level of the end of the work, which is `grip` mm into the jaws."""
        super().__init__(job.shape, side.held, side.extreme - end + grip)
        self._job, self.side, self.mount, self.depth = job, side, mount, grip
        self.frame, self.last = side.frame_for(clamp), np.inf

    @property
    def grip(self) -> float:
        """This is the mm that the jaws hold. Any more of the work is in a chuck's bore."""
        return min(self.depth, fixtures.JAW_HEIGHT) if self.holding == CHUCK else self.depth

    @cached_property
    def fixture(self) -> Manifold:
        return solids.placed(self._draw(), self.frame)

    @cached_property
    def fixture_solid(self) -> _core.Solid:
        return _core.Solid(*solids.arrays(self.fixture))

    @cached_property
    def kept(self) -> Floats:
        """These triangles bound the stock that must not be cut, since it holds the part."""
        return _NO_TRIANGLES

    @cached_property
    def kernel(self) -> _core.Grip:
        corners = np.vstack([solids.triangles(self.fixture), self.kept])
        return _core.Grip(self._shape.solid, self.held, self.last, *solids.indexed(corners))

    def with_grip(self, grip: float) -> Hold | None:
        """Return the same hold with more in its jaws, if it can take that."""
        return None

    def work_zero(self) -> tuple[Floats, str]:
        """Return a point that can be touched off, and its description."""
        raise NotImplementedError

    def _draw(self) -> Manifold:
        """Return the fixture, in the frame of the jaws."""
        raise NotImplementedError


class OnPart(Hold):
    """The jaws close on finished faces."""

    def __init__(self, job: Job, side: Side, mount: str, bearing: Bearing) -> None:
        super().__init__(job, side, mount, bearing.clamp, bearing.grip, side.extreme)
        self.bearing, self.holding = bearing, bearing.kind
        self.contacts = (bearing.walls,) if bearing.kind == CHUCK else (bearing.walls, side.seat)
        self._points = bearing.points @ self.frame.T
        if bearing.kind == CHUCK:
            self.deepest = np.inf

    def with_grip(self, grip: float) -> Hold | None:
        kind, clamp = self.bearing.kind, self.bearing.clamp
        if kind == CHUCK:
            bearing = self.side.in_a_chuck(fixtures.JAW_HEIGHT, grip)
        else:  # A vise that would do at this depth beats soft jaws, whichever way it closes.
            found = self.side.bearings(grip)
            alike = (x for x in found if x.kind == kind and np.array_equal(x.clamp, clamp))
            bearing = next(alike, None) or next((x for x in found if x.kind == VISE), None)
        if bearing is None:
            return None
        deeper = OnPart(self._job, self.side, self.mount, bearing)
        if self.holding == ANGLE_FIXTURE:
            deeper.holding = ANGLE_FIXTURE
        return deeper

    def work_zero(self) -> tuple[Floats, str]:
        low, high = self._points.min(axis=0), self._points.max(axis=0)
        middle, seat = (low + high)[:2] / 2, -self.side.extreme
        if self.bearing.kind == CHUCK or self.mount == ROTARY:
            end = seat + self.side.height
            return np.append(middle, end) @ self.frame, "on the axis, at the part's far end"
        if self.bearing.kind == SOFT_JAWS:
            return np.append(middle, seat) @ self.frame, "in the middle of the pocket, on its floor"
        corner = np.array([low[0], high[1], seat])
        return corner @ self.frame, "at the part's left end, on the back jaw and on the parallels"

    def _draw(self) -> Manifold:
        top, kind = -self.level, self.bearing.kind
        if kind == CHUCK:
            surface = self._job.surfaces.of_facet[self.bearing.walls[0]]
            centre = self.frame @ self._job.surfaces.point[surface]
            return fixtures.chuck(centre, self._job.surfaces.radius[surface], top)
        outline, seat = solids.outline_of(self._points), -self.side.extreme
        turns = self.mount != TABLE
        return fixtures.vise(outline, seat, top, is_soft=kind == SOFT_JAWS, turns=turns)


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
        """A floor or a hole within the part's outline may go lower than the top of the jaws."""
        held = self._past(self.held, self.level)
        if self.level < self.side.extreme:
            outline = solids.outline_of(self._shape.hull_points @ self.frame.T)
            own = solids.prism(outline, -self.side.extreme, CLEAR - self.level)
            held -= solids.placed(own, self.frame)
        return solids.triangles(held)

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
