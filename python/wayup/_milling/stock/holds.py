"""A hold is one way to clamp the work. The search and the replay know only this one interface."""

from __future__ import annotations

from functools import cached_property

import numpy as np
from manifold3d import Manifold

from ... import _core
from ..._base.types import Floats, Ints
from ..part.job import Job
from ..shop.grip import Grip
from . import fixtures, solids
from .sides import CHUCK, SOFT_JAWS, VISE, Bearing, Side

STOCK, ANGLE_FIXTURE = "stock", "angle fixture"
TABLE, ROTARY, TILTING = "table", "rotary", "tilting"

#: What is not cut stands this many mm clear of the jaws.
CLEAR = 1.0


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
        return np.empty((0, 3, 3))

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
