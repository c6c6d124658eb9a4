"""These covers may leave elements out, at a penalty. Rows are sets, and columns are elements."""

from __future__ import annotations

import itertools
from collections.abc import Sequence

import numpy as np

from .._base.sums import sums
from .._base.types import Bools, Floats, Ints
from .set_cover import undominated

#: Covers of up to this many sets have pairs exchanged, and up to this many triples.
_PAIRS_UP_TO, _TRIPLES_UP_TO = 10, 5
#: A pair is sought among this many sets, which are those that do best alone.
_PAIRED = 200
#: A smaller gain is rounding.
_LEAST_GAIN = 1e-9


def cheapest_cover(sets: Bools, costs: Floats, prices: Floats, start: Sequence[int] = ()) -> Ints:
    """Sets whose costs, with the prices of the elements left out, are low. Nothing is proven.

    It exchanges up to three sets for up to two, until no exchange gains.
    """
    chosen = list(start)
    if not sets.size:
        return np.array(chosen, dtype=np.int64)

    # Elements that lie in the same sets are one.
    packed = np.ascontiguousarray(np.packbits(sets, axis=0).T)
    _, first, same = np.unique(
        packed.view(f"V{packed.shape[1]}")[:, 0], return_index=True, return_inverse=True
    )
    sets, prices = sets[:, first], sums(same, prices)
    offer = undominated(sets, costs)

    def total(cover: list[int]) -> float:
        return float(costs[cover].sum() + prices @ ~sets[cover].any(axis=0))

    out = 0
    while out <= min(
        len(chosen), 1 + (len(chosen) <= _PAIRS_UP_TO) + (len(chosen) <= _TRIPLES_UP_TO)
    ):
        for kept in map(list, itertools.combinations(chosen, len(chosen) - out)):
            left = ~sets[kept].any(axis=0)
            added = _best_addition(~sets[offer][:, left], costs[offer], prices[left], pairs=out > 1)
            if total(better := [*kept, *offer[added].tolist()]) < total(chosen) - _LEAST_GAIN:
                chosen, out = better, 0
                break
        else:
            out += 1
    return np.array(chosen, dtype=np.int64)


def _best_addition(lacks: Bools, costs: Floats, prices: Floats, *, pairs: bool) -> list[int]:
    """Return the best sets to add, which may be none, one or two."""
    unpaid = lacks * prices
    alone = unpaid.sum(axis=1) + costs
    choices: list[tuple[float, list[int]]] = [
        (prices.sum(), []),
        (alone.min(), [int(alone.argmin())]),
    ]
    if pairs:
        few = np.argsort(alone, kind="stable")[:_PAIRED]
        together = unpaid[few] @ lacks[few].T + costs[few, None] + costs[few]
        pair = np.unravel_index(together.argmin(), together.shape)
        choices.append((together.min(), few[list(pair)].tolist()))
    return min(choices, key=lambda choice: choice[0])[1]
