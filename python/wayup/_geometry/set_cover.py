"""This module solves set cover.

Each row of a Boolean matrix is a set, and each column an element to cover.
"""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable
from typing import Any

import numpy as np

from .._base.types import Bools, Floats, Ints

#: Sets compared with each other in one matrix product.
_BLOCK = 512
#: The local search makes this many swaps.
_SWAPS = 400
#: HiGHS takes a time limit of 0 for none.
_LEAST_SECONDS = 1e-3
#: HiGHS's bound may exceed a whole number by this much, which is its own tolerance.
_SOLVER_SLACK = 1e-6


def greedy_cover(sets: Bools, costs: Floats) -> Ints:
    """Take the set with the most new elements for its cost each time, and then drop those that
    became redundant.
    """
    chosen: list[int] = []
    missing = np.array(sets.any(axis=0))
    gains = np.count_nonzero(sets, axis=1)
    while missing.any():
        chosen.append(int(np.argmax(gains / costs)))
        gains -= np.count_nonzero(sets[:, missing & sets[chosen[-1]]], axis=1)
        missing &= ~sets[chosen[-1]]
    depth = sets[chosen].sum(axis=0)
    for i in chosen[::-1]:
        if (depth[sets[i]] > 1).all():
            chosen.remove(i)
            depth -= sets[i]
    return np.array(chosen, dtype=np.int64)


def undominated(sets: Bools, costs: Floats) -> Ints:
    """Return the distinct sets that lie within no other that is as cheap."""
    order = np.lexsort((-sets.sum(axis=1), costs))
    packed = np.packbits(sets[order], axis=1)
    order = order[np.sort(np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1])]
    kept: list[Ints] = []
    absent = np.empty((0, sets.shape[1]), dtype=np.float32)
    for block in np.array_split(order, len(order) // _BLOCK + 1):
        block = block[(sets[block].astype(np.float32) @ absent.T).all(axis=1)]
        rows = sets[block].astype(np.float32)
        block = block[~np.tril(rows @ (1 - rows).T == 0, -1).any(axis=1)]
        kept.append(block)
        absent = np.vstack([absent, ~sets[block]], dtype=np.float32)
    return np.concatenate(kept)


def good_cover(sets: Bools, costs: Floats, deadline: float = math.inf) -> Ints:
    """Cover the elements that can be covered, with few sets first and cheap ones second.

    Nothing is proven.

    It drops a set and swaps others until all is covered again, putting ever more weight on the
    elements that stay out. On a planner's covers, HiGHS takes a hundred times as long.
    """
    best = greedy_cover(sets, costs)
    matrix = sets[:, sets.any(axis=0)].astype(np.float32)
    weights, chosen = np.ones(matrix.shape[1], dtype=np.float32), list(best)
    for _ in range(_SWAPS if len(best) > 2 else 0):
        if time.monotonic() >= deadline:
            break
        depth = matrix[chosen].sum(axis=0)
        if depth.all():
            best = np.array(chosen)
            if len(chosen) == 2:  # Greedy would have found a single set.
                break
            del chosen[np.argmin(matrix[chosen] @ (weights * (depth == 1)))]
            continue
        weights += depth == 0
        # The newest set stays, and the one that leaves may not come straight back.
        left = chosen.pop(int(np.argmin(matrix[chosen[:-1]] @ (weights * (depth == 1)))))
        out = np.flatnonzero(depth == matrix[left])
        gains = matrix[:, out] @ weights[out] / costs
        gains[left] = -1
        chosen.append(np.argmax(gains))

    # Swap each set for the cheapest that covers what only it covered.
    covers = sets[best].sum(axis=0)
    for _ in range(2):
        for place in range(len(best)):
            covers -= sets[best[place]]
            own = sets[best[place]] & (covers == 0)
            best[place] = np.argmin(np.where(sets[:, own].all(axis=1), costs, np.inf))
            covers += sets[best[place]]
    return best


def least_cover(sets: Bools, seconds: float) -> tuple[Ints, int]:
    """Return the fewest sets that HiGHS finds in the time, and a lower bound on their number."""
    deadline, ones = time.monotonic() + seconds, np.ones(len(sets))
    best = good_cover(sets, ones, deadline)
    bound = math.ceil(sets.shape[1] / sets.sum(axis=1).max())
    if len(best) <= bound or time.monotonic() >= deadline:
        return best, bound

    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    found = _interruptibly(
        milp,
        ones,
        constraints=LinearConstraint(csr_array(sets.T).astype(np.float64), lb=1),
        integrality=np.ones(len(sets), dtype=np.int32),
        bounds=Bounds(0, 1),
        # Presolve ignores the time limit on dense rows.
        options={"time_limit": max(deadline - time.monotonic(), _LEAST_SECONDS), "presolve": False},
    )
    if found.x is not None and round(found.fun) < len(best):
        best = np.flatnonzero(found.x > 0.5)
    proven = found.get("mip_dual_bound") or 0
    return best, max(bound, math.ceil(proven - _SOLVER_SLACK)) if math.isfinite(proven) else bound


def _interruptibly(function: Callable[..., Any], *arguments: Any, **options: Any) -> Any:
    """HiGHS never looks for Ctrl-C, so it gets a thread that can be left to run out its time."""
    from concurrent.futures import Future

    future: Future[Any] = Future()

    def work() -> None:
        try:
            future.set_result(function(*arguments, **options))
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=work, daemon=True).start()
    return future.result()
