"""This module finds how far the work bends, as an aluminium beam that is fixed at the jaws."""

from __future__ import annotations

import numpy as np

from ..._base.types import Floats

#: The cut pushes with this many N, on a metal with this modulus in MPa.
_FORCE, _MODULUS = 100.0, 69_000.0
#: Work that bends over the first of these, in mm, needs light cuts. Over the second, it cannot be
#: cut.
FLEXIBLE, MOST_DEFLECTION = 0.1, 1.0
#: The last mm of a beam are taken as stiff, since no cut pushes that hard on a point.
_TIP = 3.0
#: A slice with nothing in it has this second moment of area, in mm⁴, so that sums stay finite.
_NOTHING = 1e-9


def deflection(moments: Floats, step: float, furthest: float, *, has_tailstock: bool) -> float:
    """Return the most mm by which a cut moves its own place, up to `furthest` mm from the jaws.

    `moments` has the second moment of area of each slice of thickness `step`, from the jaws on.

    >>> round(deflection(np.full(1000, np.pi * 6**4 / 64), 0.1, 100, has_tailstock=False), 1)
    7.6
    """
    places = (np.arange(len(moments)) + 0.5) * step
    give = _FORCE * step / (_MODULUS * np.maximum(moments, _NOTHING))
    if not has_tailstock:
        return float(give @ np.where(places < furthest - _TIP, furthest - places, 0) ** 2)

    # The tailstock pushes back just hard enough to keep the far end still.
    arms = np.maximum(np.append(places[places < furthest], furthest)[:, None] - places, 0)
    to_the_end = len(moments) * step - places
    reactions = (arms * to_the_end) @ give / (to_the_end**2 @ give)
    return float(((arms - reactions[:, None] * to_the_end) ** 2 @ give).max())
