"""A kit holds the tools that a plan may use, as the kernel takes them."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from dataclasses import replace
from enum import IntEnum

import numpy as np

from ... import _core
from .tool import DRILL_ANGLE, TWIST_DRILL, Tool, shank_start

#: The standard kit has this holder. Each of its end mills has a diameter, stick-out, flute and
#: shank.
_HOLDER = 25
_FLATS = ((12, 50, 36, 12), (6, 35, 22, 6), (3, 20, 12, 3), (2, 15, 10, 3))
_BALLS = _FLATS[1:]
_CHAMFER = Tool(10, 35, _HOLDER, tip_angle=90)
#: It has a drill for each hole from and up to these diameters. One stands out this many diameters,
#: but between these lengths.
_DRILLS, _DRILL_REACH, _DRILL_LENGTHS = (0.3, 13), 12, (20, 110)
#: Above its flutes, a drill counts as this many mm wider than its hole.
_JAMMED = 0.2


class Kind(IntEnum):
    """These match the kinds of tool in the kernel."""

    MILL = 0
    CHAMFER = 1
    DRILL = 2
    #: Each end mill stands in for the drills of holes too small for it, with its length and holder.
    ANY_DRILL = 3


#: A tool that was made for the job comes before an end mill, and a drill that nobody offered after
#: it.
_TURN = {Kind.DRILL: 0, Kind.CHAMFER: 1, Kind.MILL: 2, Kind.ANY_DRILL: 3}


class Kit:
    """A kit with no tools stands for a tool that is a line.

    Attributes:
        tools, kinds, kernels: A row for each use of a tool, in the order in which they are tried on
            a point. Thin flat mills come early, since they get furthest into a corner.
        by_preference: Those rows in the order in which a face takes them: the largest first, and
            with `balls_first` the shaped ends before the flat ones.
        length, holder: The greatest, of the mills and of all.
        clearance: The mm by which the kernel's holders are larger than the real ones, all round.
    """

    def __init__(
        self, offered: Sequence[Tool], clearance: float = 0, *, balls_first: bool = False
    ) -> None:
        self.clearance = clearance
        # Libraries list one tool again for each material.
        unlike = {replace(tool, name=""): tool for tool in reversed(offered)}
        uses = [(tool, _kind(tool)) for tool in unlike.values()]
        mills = [tool for tool, kind in uses if kind == Kind.MILL]
        uses += [(tool, Kind.ANY_DRILL) for tool in mills]
        uses.sort(key=lambda x: (_TURN[x[1]], x[0].corner_radius > 0, x[0].diameter, -x[0].length))
        self.tools, self.kinds = [tool for tool, _ in uses], [kind for _, kind in uses]
        self._is_for_curves = [_has_flat_twin(tool, mills) for tool in self.tools]
        self.kernels = [self.kernel(row, x.length) for row, x in enumerate(self.tools)] or [_LINE]
        preference = [
            (
                _TURN[kind],
                balls_first and not x.corner_radius,
                -x.diameter,
                x.corner_radius,
                x.length,
            )
            for x, kind in uses
        ]
        self.by_preference = np.array(sorted(range(len(uses)), key=preference.__getitem__) or [0])
        self.length = max((float(tool.length) for tool in mills), default=math.inf) - clearance
        self.holder = max((float(tool.holder) for tool in offered), default=0.0) + 2 * clearance

    @property
    def is_line(self) -> bool:
        return not self.tools

    @property
    def has_mill(self) -> bool:
        return Kind.MILL in self.kinds

    @property
    def in_working_order(self) -> list[int]:
        """These are the rows as a machinist takes them: mills, drills, and then chamfer mills."""
        kinds, rows = (Kind.MILL, Kind.DRILL, Kind.ANY_DRILL, Kind.CHAMFER), self.by_preference
        return [row for kind in kinds for row in rows.tolist() if self.kinds[row] == kind]

    @property
    def thinnest(self) -> tuple[_core.Tool, _core.Tool]:
        """These are the thinnest end mill, and its stand-in for drills."""
        mill = min((x for x in self.tools if x.tip_angle is None), key=lambda x: x.diameter)
        own, stand_in = (
            _kernel(mill, kind, mill.length, self.clearance) for kind in (Kind.MILL, Kind.ANY_DRILL)
        )
        return own, stand_in

    def kernel(self, row: int, stick_out: float) -> _core.Tool:
        """Return a row's tool as the kernel takes it, when it stands out this far."""
        tool, kind = self.tools[row], self.kinds[row]
        return _kernel(tool, kind, stick_out, self.clearance, self._is_for_curves[row])


def standard_tools(hole_diameters: Iterable[float]) -> list[Tool]:
    """Return the tools that any small shop has, with a drill for each hole."""
    tools = [Tool(d, out, _HOLDER, 0, flute, shank) for d, out, flute, shank in _FLATS]
    tools += [Tool(d, out, _HOLDER, d / 2, flute, shank) for d, out, flute, shank in _BALLS]
    for size in sorted({round(float(diameter), 2) for diameter in hole_diameters}):
        if _DRILLS[0] <= size <= _DRILLS[1]:
            length = int(np.clip(_DRILL_REACH * size, *_DRILL_LENGTHS))
            tools.append(Tool(size, length, _HOLDER, tip_angle=TWIST_DRILL))
    return [*tools, _CHAMFER]


def _kind(tool: Tool) -> Kind:
    if tool.tip_angle is None:
        return Kind.MILL
    return Kind.DRILL if tool.tip_angle >= DRILL_ANGLE else Kind.CHAMFER


def _has_flat_twin(tool: Tool, mills: list[Tool]) -> bool:
    """Say whether a tool has a rounded end, and a flat end mill goes wherever its body does."""

    def sizes(x: Tool) -> list[float]:
        slender = shank_start(x) or x.length
        return [x.diameter, x.holder, x.shank or x.diameter, -x.length, -slender]

    flats = (x for x in mills if not x.corner_radius)
    return tool.corner_radius > 0 and any(np.less_equal(sizes(x), sizes(tool)).all() for x in flats)


def _kernel(
    tool: Tool, kind: Kind, stick_out: float, clearance: float, is_for_curves: bool = False
) -> _core.Tool:
    is_own = kind != Kind.ANY_DRILL
    shank = float(tool.shank or 0) if is_own else 0
    start = shank_start(tool)
    if kind == Kind.DRILL and tool.flute:  # It cannot clear its chips from any deeper.
        shank, start = max(shank, float(tool.diameter) + _JAMMED), tool.flute
    half_angle = math.radians(tool.tip_angle or 0) / 2
    return _core.Tool(
        kind,
        float(tool.diameter) / 2,
        max(float(stick_out) - clearance, 0),
        float(tool.holder) / 2 + clearance,
        float(start or 0) if shank > tool.diameter else math.inf,
        shank / 2,
        float(tool.corner_radius) if is_own else 0,
        is_for_curves and is_own,
        1 / math.tan(half_angle) if kind == Kind.CHAMFER else 0,
    )


_LINE = _core.Tool(Kind.MILL, 0, math.inf, 0, math.inf, 0, 0, False, 0)
