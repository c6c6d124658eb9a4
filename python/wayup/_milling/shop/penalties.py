"""This module sets the penalty for leaving each sample point uncut, where a setup or a position
costs 1.
"""

from __future__ import annotations

import numpy as np

from ..._base.types import Bools, Floats
from .candidates import Candidates

#: An indexed position, and a setup, must cut these fractions of the surface that no other does.
_POSITION_FRACTION, SETUP_FRACTION = 1e-3, 5e-3
#: However small it is, a hole is worth this many of either. So is a wide flat, if the tool can
#: reach this fraction of it.
FEATURE_WORTH, _MOSTLY = 2.0, 0.7
#: Cutting the whole part poorly costs less than a setup, and area that is left in a corner counts
#: this fraction as much.
_POOR_PENALTY, _CORNER_WORTH = 0.6, 0.5


class Penalties:
    def __init__(self, candidates: Candidates, more_features: Bools | bool = False) -> None:
        """Holes and wide flats are features, and so are the points in `more_features`."""
        samples = self._samples = candidates.samples
        reached = samples.face_fractions(np.asarray(candidates.served.any(axis=0)))[samples.face]
        self._is_feature = samples.is_in_hole | (samples.is_wide & (reached > _MOSTLY))
        self._is_feature |= more_features

        #: There is one penalty for each column of `Candidates.sets`.
        worths = self.worths(_POSITION_FRACTION)
        self.for_positions = np.concatenate(
            [worths, worths, _CORNER_WORTH * self.by_area(_POSITION_FRACTION)]
        )

    def worths(self, fraction: float) -> Floats:
        """Return the worth of serving each point, in units that are worth this fraction of the
        surface.
        """
        samples = self._samples
        as_feature = FEATURE_WORTH * samples.areas / samples.face_areas[samples.face]
        return np.asarray(np.maximum(self.by_area(fraction), as_feature * self._is_feature))

    def for_setups(self, worths: Floats) -> Floats:
        """Return the penalty for each column of `Candidates.sets`.

        Poor cuts and corners cost less than a setup.
        """
        flaws = _POOR_PENALTY * self.by_area(1)
        return np.concatenate([worths, flaws, _CORNER_WORTH * flaws])

    def by_area(self, fraction: float) -> Floats:
        return np.asarray(self._samples.areas / (fraction * self._samples.areas.sum()))
