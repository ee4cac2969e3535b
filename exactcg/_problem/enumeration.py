"""List the classes of one weight.

A *class* is a tuple of states, one for each position, that is non-increasing inside each block;
for an antisymmetric block, decreasing. It stands for the monomial or wedge of those states.
Classes come in canonical order: by the last position ascending, then the one before, and so on.
"""

from collections.abc import Sequence

import numpy as np

from exactcg._base.limits import require_memory
from exactcg._groups.algebra import Weight
from exactcg._groups.modules import module
from exactcg._linalg.integers import Ints, ragged_range
from exactcg._problem.space import Space

_CANDIDATES = 10**6  # Extensions of partial classes that are tested in one piece.


def classes(space: Space, depth: Weight) -> Ints:
    """Return the classes at a depth below the top weight, one in each row."""
    nothing = np.zeros((0, len(space.order)), dtype=np.int32)
    if min(depth, default=0) < 0 or not space.size:
        return nothing
    if space.algebra.rank != 1:
        return _canonical(space, _by_search(space, depth))
    if depth[0] > space.top[0]:
        return nothing
    return _canonical(space, _partitions(space, np.array(depth))[0])


def classes_by_depth(space: Space, span: range) -> tuple[Ints, list[int]]:
    """For sl(2): return the classes of several depths, and the row at which each depth starts."""
    states, roots = _partitions(space, np.array(span))
    if space.order != sorted(space.order):
        states = states[np.lexsort((*states.T, roots))]
    return states, roots.searchsorted(np.arange(len(span) + 1)).tolist()


def canonical_order(states: Ints) -> Ints:
    """Return the permutation that sorts classes canonically."""
    return np.lexsort(states.T)


def _canonical(space: Space, states: Ints) -> Ints:
    """The enumerations run block by block, which is canonical unless blocks interleave."""
    return states if space.order == sorted(space.order) else states[canonical_order(states)]


def _assembled(space: Space, steps: Sequence[tuple[Ints, Ints]]) -> tuple[Ints, Ints]:
    """Follow (parent, state) choices back to whole classes, and to the root of each."""
    rows = np.arange(len(steps[-1][0]))
    states = np.empty((len(rows), len(steps)), dtype=np.int32)
    for position, (parents, chosen) in zip(space.order, steps[::-1], strict=True):
        states[:, position] = chosen[rows]
        rows = parents[rows]
    return states, rows


def _partitions(space: Space, depths: Ints) -> tuple[Ints, Ints]:
    """For sl(2): partitions of each depth into parts l - m. Every partial choice completes."""
    gaps = [block.exchange.gap for block in space.blocks]
    least = [gap * n * (n - 1) // 2 for gap, (_, n) in zip(gaps, space.powers, strict=True)]
    low, high = sum(least), space.top[0] - sum(least)  # What the open positions can absorb.
    left, steps = depths, []
    for ((top,), n), floor, gap in zip(space.powers[::-1], least[::-1], gaps[::-1], strict=True):
        low, high = low - floor, high - (n * top - floor)
        cap: Ints | int = top
        for r in reversed(range(n)):  # r positions of this block remain open.
            largest = np.minimum(cap, left - (low + gap * r * (r - 1) // 2))
            smallest = np.maximum(gap * r, (left + (gap * r * (r + 1) // 2 - high + r)) // (r + 1))
            parents, offsets = ragged_range(np.maximum(largest - smallest + 1, 0))
            parts = largest[parents] - offsets
            left, cap = left[parents] - parts, parts - gap
            steps.append((parents, top - parts))
    return _assembled(space, steps)


def _by_search(space: Space, depth: Weight) -> Ints:
    """For any algebra: extend partial classes while the depth that is left stays within reach."""
    tables = [module(space.algebra, highest).depths for highest, _ in space.powers]
    # The total height, as one more coordinate, prunes the most.
    tables = [np.concatenate((t, t.sum(axis=1, keepdims=True)), axis=1) for t in tables]
    high = sum(n * t.max(axis=0) for t, (_, n) in zip(tables, space.powers, strict=True))
    left, steps = np.array([[*depth, sum(depth)]]), []
    for table, block in zip(tables[::-1], space.blocks[::-1], strict=True):
        n, gap = len(block.positions), block.exchange.gap
        high = high - n * table.max(axis=0)
        # What a state from s upwards can absorb, at least and at most.
        least = np.minimum.accumulate(table[::-1])[::-1]
        most = np.maximum.accumulate(table[::-1])[::-1]
        floor = np.zeros(len(left), dtype=np.int64)
        for r in reversed(range(n)):
            parents, chosen = _extensions(left, floor, table + r * least, table + r * most + high)
            left, floor = left[parents] - table[chosen], chosen + gap
            steps.append((parents, chosen))
    return _assembled(space, steps)[0]


def _extensions(left: Ints, floor: Ints, low: Ints, high: Ints) -> tuple[Ints, Ints]:
    """Return the pairs (row, s) with s >= floor[row] and low[s] <= left[row] <= high[s]."""
    step = max(1, _CANDIDATES // len(low))
    pieces, found = [np.zeros((2, 0), dtype=np.int64)], 0
    for start in range(0, len(left), step):
        fits = np.arange(len(low)) >= floor[start : start + step, None]
        for k, column in enumerate(left[start : start + step].T):
            fits &= (low[:, k] <= column[:, None]) & (column[:, None] <= high[:, k])
        rows, states = fits.nonzero()
        pieces.append(np.stack((rows + start, states)))
        found += len(rows)
        require_memory(found * 32 * (left.shape[1] + 2), "listing the classes", "fewer factors")
    parents, chosen = np.concatenate(pieces, axis=1)
    return parents, chosen
