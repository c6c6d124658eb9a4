"""This module says what is worth one more setup from stock, where a setup costs 1."""

from __future__ import annotations

import numpy as np

from ..._base.types import Bools, Floats
from ..shop.candidates import Candidates
from ..shop.penalties import FEATURE_WORTH, SETUP_FRACTION, Penalties

#: Any face of this many mm² is a feature, if one direction serves this fraction of it, and cuts
#: this fraction.
_LEAST_FEATURE, _FINISHED, _TOUCHED = 1.0, 0.9, 0.3
#: Less than this fraction of a face is a remnant. Of a hole, nothing is.
_REMNANT = 0.3
#: A figure has no features but its holes. A setup must cut this fraction of it, or else a hand tool
#: would be quicker.
_CARVED_FRACTION = 0.05


class Worth:
    """Its arrays have the columns of `Candidates.sets`.

    Attributes:
        for_positions: The worth of each, where an indexed position costs 1.
    """

    def __init__(self, candidates: Candidates) -> None:
        samples = self._samples = candidates.samples
        finishes = samples.face_fractions(candidates.served) >= _FINISHED
        finishes &= samples.face_fractions(candidates.cut) >= _TOUCHED
        is_whole = finishes.any(axis=0) & (samples.face_areas >= _LEAST_FEATURE)
        is_whole &= not candidates.job.is_carved
        self._is_finishable = samples.is_in_hole | is_whole[samples.face] & samples.is_of_a_face
        # One example is a square slot's floor, which is mostly corner from the slot's end.
        is_cut_whole = samples.face_fractions(candidates.cut).max(axis=0) >= _FINISHED
        self._is_sharp = samples.is_wide & samples.is_of_a_face & is_cut_whole[samples.face]
        self._is_sharp &= not candidates.job.is_carved

        penalties, surfaces = Penalties(candidates, self._is_finishable), candidates.job.surfaces
        is_flat = surfaces.is_flat[surfaces.of_facet[samples.facets]]
        self._by_area = penalties.by_area(SETUP_FRACTION) * (self._is_finishable | ~is_flat)
        if candidates.job.is_carved:
            self._by_area = penalties.by_area(_CARVED_FRACTION)
        # The floor of a groove that no cutter enters passes for a corner, but no setup can cut it.
        self._by_area *= (samples.face_fractions(candidates.cut).max(axis=0) > 0)[samples.face]
        self.for_positions = penalties.for_positions

    def of(self, left: Bools) -> Floats:
        """Return the worth of each column that is `left`, and 0 for the others.

        A feature is worth a setup, and a remnant is not. Nor is a flat that no one direction
        finishes: it needs another cutter, and not to be nibbled at from its ends.
        """
        unserved, _, uncut = np.split(left, 3)
        worths = np.maximum(
            self._by_area * unserved, self._as_features(unserved & self._is_finishable)
        )
        return np.concatenate([worths, 0 * worths, self._as_features(uncut & self._is_sharp)])

    def _as_features(self, left: Bools) -> Floats:
        """What is left of each face shares the worth of a feature, if it is more than a remnant."""
        samples = self._samples
        fractions = samples.face_fractions(left)[samples.face]
        is_due = left & (samples.is_in_hole | (fractions >= _REMNANT))
        areas_left = np.where(is_due, fractions * samples.face_areas[samples.face], np.inf)
        return np.asarray(FEATURE_WORTH * samples.areas / areas_left)
