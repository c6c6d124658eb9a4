"""Choose the weights of the automatic pose on the bed, from the training authors alone.

Each part's candidates are given chances that fall exponentially with their cost. The weights make
the designers' poses likeliest.
"""

from __future__ import annotations

import warnings
from typing import Any

import numpy as np
from scipy.optimize import minimize

import wayup
from designed import SETS, Design, designs
from wayup._mesh.mesh_like import as_solid
from wayup._mesh.printed import as_printed
from wayup._printing.orient import candidates, filament
from wayup._printing.orient.constraints import Constraints

#: Some poses are chosen for strength or looks, which no term sees. This chance allows for them.
UNEXPLAINED = 0.02
#: Keeps a weight from growing for the sake of a few parts.
RIDGE = 0.05


def sample(design: Design) -> tuple[Any, Any]:
    """The terms of each candidate, and which of them match."""
    score = filament.FilamentScore(as_printed(as_solid(design.shuffled)), wayup.FDM)
    ups = candidates.resting(score.shape, Constraints(score.mesh, score.rule), score.facets_tried)
    terms = score.terms(ups)[0] | {"unsupported": score.unsupported_term(ups)}
    matches = np.array([design.matches(up @ design.turn) for up in ups])
    return np.column_stack([terms[name] for name in filament.WEIGHTS]), matches


def loss(weights: Any, samples: list[tuple[Any, Any]]) -> float:
    total = RIDGE * weights @ weights
    for terms, matches in samples:
        costs = terms @ weights
        chances = np.exp(costs.min() - costs)
        total -= np.log(chances[matches].sum() / chances.sum() + UNEXPLAINED)
    return float(total)


if __name__ == "__main__":
    warnings.simplefilter("ignore", wayup.MeshWarning)
    training = [sample(design) for name in SETS for design in designs(name) if design.is_training]
    fitted = minimize(loss, np.ones(len(filament.WEIGHTS)), args=(training,)).x
    print(dict(zip(filament.WEIGHTS, fitted.round(2).tolist(), strict=True)))
