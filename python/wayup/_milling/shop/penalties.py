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
_FEATURE_WORTH, _MOSTLY = 2.0, 0.7
#: Cutting the whole part poorly costs less than a setup, and area that is left in a corner counts
#: this fraction as much.
_POOR_PENALTY, _CORNER_WORTH = 0.6, 0.5
#: From stock, any face of this many mm² is a feature, if one direction serves this fraction of it,
#: and cuts this fraction.
_LEAST_FEATURE, _FINISHED, _TOUCHED = 1.0, 0.9, 0.3
#: Less than this fraction of a face is a remnant. Of a hole, nothing is.
_REMNANT = 0.3


class Penalties:
    def __init__(self, candidates: Candidates) -> None:
        samples = self._samples = candidates.samples
        reached = samples.face_fractions(np.asarray(candidates.served.any(axis=0)))[samples.face]
        self._is_feature = samples.is_in_hole | (samples.is_wide & (reached > _MOSTLY))
        if candidates.machine.stock:
            finishes = samples.face_fractions(candidates.served) >= _FINISHED
            finishes &= samples.face_fractions(candidates.cut) >= _TOUCHED
            is_whole = finishes.any(axis=0) & (samples.face_areas >= _LEAST_FEATURE)
            self._is_finishable = samples.is_in_hole | is_whole[samples.face] & samples.is_of_a_face
            self._is_feature |= self._is_finishable
            # One example is a square slot's floor, which is mostly corner from the slot's end.
            is_cut_whole = samples.face_fractions(candidates.cut).max(axis=0) >= _FINISHED
            self._is_sharp = samples.is_wide & samples.is_of_a_face & is_cut_whole[samples.face]
            surfaces = candidates.job.surfaces
            self._is_flat = surfaces.is_flat[surfaces.of_facet[samples.facets]]

        #: There is one penalty for each column of `Candidates.sets`.
        worths = self.worths(_POSITION_FRACTION)
        self.for_positions = np.concatenate(
            [worths, worths, _CORNER_WORTH * self._by_area(_POSITION_FRACTION)]
        )

    def worths(self, fraction: float) -> Floats:
        """Return the worth of serving each point, in units that are worth this fraction of the
        surface.
        """
        samples = self._samples
        as_feature = _FEATURE_WORTH * samples.areas / samples.face_areas[samples.face]
        return np.asarray(np.maximum(self._by_area(fraction), as_feature * self._is_feature))

    def after(self, done: Bools, possible: Bools) -> Floats:
        """Return the penalties for a further setup from stock, given the columns that are done and
        possible.

        A feature is worth one, and a remnant is not. Nor is a flat that no one direction finishes:
        it needs another cutter, and not to be nibbled at from its ends.
        """
        unserved, _, uncut = np.split(possible & ~done, 3)
        by_area = self._by_area(SETUP_FRACTION) * (self._is_finishable | ~self._is_flat)
        penalties = self.for_setups(
            np.maximum(by_area, self._as_features(unserved & self._is_finishable))
        )
        penalties[-len(uncut) :] += self._as_features(uncut & self._is_sharp)
        return penalties

    def _as_features(self, left: Bools) -> Floats:
        """What is left of each face shares the worth of a feature, if it is more than a remnant."""
        samples = self._samples
        fractions = samples.face_fractions(left)[samples.face]
        is_due = left & (samples.is_in_hole | (fractions >= _REMNANT))
        areas_left = np.where(is_due, fractions * samples.face_areas[samples.face], np.inf)
        return np.asarray(_FEATURE_WORTH * samples.areas / areas_left)

    def for_setups(self, worths: Floats) -> Floats:
        """Return the penalty for each column of `Candidates.sets`.

        Poor cuts and corners cost less than a setup.
        """
        flaws = _POOR_PENALTY * self._by_area(1)
        return np.concatenate([worths, flaws, _CORNER_WORTH * flaws])

    def _by_area(self, fraction: float) -> Floats:
        return np.asarray(self._samples.areas / (fraction * self._samples.areas.sum()))
