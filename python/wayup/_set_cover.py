"""Set cover. Each row of a Boolean matrix is a set, and each column an element to cover."""

from __future__ import annotations

import math

import numpy as np

from ._arrays import Bools, Floats, Ints


def greedy_cover(sets: Bools, costs: Floats) -> Ints:
    """The most new elements per cost each time; then sets that became redundant are dropped."""
    chosen: list[int] = []
    missing = np.array(sets.any(axis=0))
    while missing.any():
        chosen.append(int(np.argmax(np.count_nonzero(sets[:, missing], axis=1) / costs)))
        missing &= ~sets[chosen[-1]]
    depth = sets[chosen].sum(axis=0)
    for i in chosen[::-1]:
        if (depth[sets[i]] > 1).all():
            chosen.remove(i)
            depth -= sets[i]
    return np.array(chosen, dtype=np.int64)


def undominated(sets: Bools, costs: Floats) -> Ints:
    """The distinct sets that lie within no other that is as cheap."""
    order = np.lexsort((-sets.sum(axis=1), costs))
    packed = np.packbits(sets[order], axis=1)
    order = order[np.sort(np.unique(packed.view(f"V{packed.shape[1]}"), return_index=True)[1])]
    kept: list[Ints] = []
    absent = np.empty((0, sets.shape[1]), dtype=np.float32)
    for block in np.array_split(order, len(order) // 512 + 1):
        block = block[(sets[block].astype(np.float32) @ absent.T).all(axis=1)]
        rows = sets[block].astype(np.float32)
        block = block[~np.tril(rows @ (1 - rows).T == 0, -1).any(axis=1)]
        kept.append(block)
        absent = np.vstack([absent, ~sets[block]], dtype=np.float32)
    return np.concatenate(kept)


def least_cover(
    sets: Bools, costs: Floats, *, seconds: float = math.inf, nodes: int | None = None
) -> tuple[Ints, float]:
    """The cheapest cover found of the elements that have one, and a lower bound on its cost.

    HiGHS searches for at most `seconds` or `nodes`. The result is never worse than greedy.
    """
    from scipy.optimize import Bounds, LinearConstraint, milp
    from scipy.sparse import csr_array

    best = greedy_cover(sets, costs)
    needed = sets[:, sets.any(axis=0)]
    if not len(best):
        return best, 0
    bound = math.ceil(needed.shape[1] / needed.sum(axis=1).max()) * float(costs.min())
    if costs[best].sum() <= bound or seconds <= 0:
        return best, bound
    limits = {"time_limit": seconds} | ({} if nodes is None else {"node_limit": nodes})
    found = milp(
        costs,
        constraints=LinearConstraint(csr_array(needed.T).astype(np.float64), lb=1),
        integrality=np.ones(len(costs)),
        bounds=Bounds(0, 1),
        options=limits | {"presolve": False},  # Presolve ignores the time limit on dense rows.
    )
    if found.x is not None and found.fun < costs[best].sum():
        best = np.flatnonzero(found.x > 0.5)
    proven = found.get("mip_dual_bound")
    return best, max(bound, proven) if proven is not None and math.isfinite(proven) else bound
