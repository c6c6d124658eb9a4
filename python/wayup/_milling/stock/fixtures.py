"""This module draws vises, chucks and tailstocks.

Each is drawn in the frame of its jaws: they close along y, and the work stands out of them along z.
`top` is the level of their top, and `seat` is that of the work's end.
"""

from __future__ import annotations

import numpy as np
from manifold3d import CrossSection, Manifold

from ..._base.types import Floats
from .solids import box, cylinder, prism, united

#: Jaws are this many mm high, and so grip no deeper.
JAW_HEIGHT = 35.0
#: A vise on the table has jaws of this thickness, and at least this long. One that turns has
#: thinner jaws, which are only as long as the work.
_THICKNESS, _LENGTH, _THIN = 18.0, 100.0, 10.0
#: A vise's base and a chuck's body are this thick, and stand out this far past the jaws.
_BODY, _RIM = 20.0, 12.0
#: Soft jaws are this far apart when they are closed, and follow an outline to within this.
_SPLIT, _FOLLOWS = 2.0, 0.005
#: A chuck's jaw is at most this wide.
_CHUCK_JAW = 16.0
#: A tailstock's centre is a 60° cone of this radius, on a nose of this length. Its quill has this
#: radius, and this length.
_CENTRE, _NOSE, _QUILL, _QUILL_LENGTH = 6.0, 35.0, 18.0, 30.0


def vise(outline: CrossSection, seat: float, top: float, *, is_soft: bool, turns: bool) -> Manifold:
    """Soft jaws have a pocket of the work's `outline`. Plain ones close on its two sides."""
    x0, y0, x1, y1 = outline.bounds()
    thickness, bottom = _THIN if turns else _THICKNESS, min(top - JAW_HEIGHT, seat - 1)
    past = max(thickness * is_soft, 0 if turns else (_LENGTH - (x1 - x0)) / 2)
    low, high = np.array([x0 - past, y0 - thickness]), np.array([x1 + past, y1 + thickness])
    base = box((low[0], low[1] - _RIM, bottom - _BODY), (high[0], high[1] + _RIM, bottom))
    if is_soft:
        middle, pocket = (y0 + y1) / 2, prism(outline.simplify(_FOLLOWS), seat, top + 1)
        split = box((low[0], middle - _SPLIT / 2, seat), (high[0], middle + _SPLIT / 2, top + 1))
        return base + (box((*low, bottom), (*high, top)) - pocket - split)
    jaws = box((*low, bottom), (high[0], y0, top)), box((low[0], y1, bottom), (*high, top))
    parallels = box((x0, y0, bottom), (x1, y1, seat))
    return united([base, *jaws, parallels])


def chuck(centre: Floats, radius: float, top: float) -> Manifold:
    """It has three jaws, of which one closes along y, and a bore that the work may go into."""
    half, face = min(radius, _CHUCK_JAW / 2), top - JAW_HEIGHT
    jaw = box((-half, radius, face), (half, radius + _THIN, top))
    body = cylinder(radius + _THIN + _RIM, face - _BODY, face)
    body -= cylinder(radius + _FOLLOWS, face - 2 * _BODY, top)
    whole = united([body, *(jaw.rotate((0, 0, angle)) for angle in (0, 120, 240))])
    return whole.translate((*centre[:2], 0))


def tailstock(centre: Floats, end: float) -> Manifold:
    """Its point is on the stock's `end`."""
    shoulder = end + _CENTRE * np.sqrt(3)
    point = cylinder(_FOLLOWS, end, shoulder, _CENTRE) + cylinder(_CENTRE, shoulder, end + _NOSE)
    quill = cylinder(_QUILL, end + _NOSE, end + _NOSE + _QUILL_LENGTH)
    return (point + quill).translate((*centre[:2], 0))
