"""Choose the weights of the automatic pose on the bed, from the training projects alone.

Each part's candidates are given chances that fall exponentially with their cost. The weights make
the designers' poses likeliest.
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from scipy.optimize import minimize

import wayup
from designed import Design, designs
from wayup._mesh.mesh import shape_of
from wayup._printing.orient import candidates, standing
from wayup._printing.orient.constraints import Constraints
from wayup._printing.supports import footings

#: Some poses are chosen for strength or looks, which no term sees. This chance allows for them.
UNEXPLAINED = 0.02
#: Keeps a weight from growing for the sake of a few parts.
RIDGE = 0.05


def sample(design: Design) -> tuple[Any, Any]:
    """The terms of each candidate that does not tip, and which of them match."""
    shape, rule = shape_of(design.shuffled), wayup.FDM
    ups = candidates.resting(shape, Constraints(design.shuffled, rule), standing.FACETS_TRIED)
    ups = ups[footings(shape, ups, rule).tip_margin >= 0]
    unsupported = standing.estimate_unsupported(shape, rule, ups)
    terms = standing.terms(shape, rule, ups, footings(shape, ups, rule), unsupported)
    return np.transpose(terms), np.array([design.matches(up @ design.turn) for up in ups])


def loss(weights: Any, samples: list[tuple[Any, Any]]) -> float:
    total = RIDGE * weights @ weights
    for terms, matches in samples:
        costs = terms @ weights
        chances = np.exp(costs.min() - costs)
        total -= np.log(chances[matches].sum() / chances.sum() + UNEXPLAINED)
    return float(total)


if __name__ == "__main__":
    warnings.simplefilter("ignore", wayup.MeshWarning)
    training = [sample(design) for design in designs() if design.is_training]
    fitted = minimize(loss, np.ones(len(standing.WEIGHTS)), args=(training,)).x
    print(dict(zip(standing.WEIGHTS, fitted.round(2).tolist(), strict=True)))
