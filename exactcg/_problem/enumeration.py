"""List the classes of one weight.

A *class* is a tuple of states, one for each position, that is non-increasing inside each block;
for an antisymmetric block, decreasing. It stands for the monomial or wedge of those states.
Classes come in canonical order: by the last position ascending, then the one before, and so on.
"""

import itertools
from collections.abc import Sequence

import numpy as np

from exactcg._base.cache import cached
from exactcg._groups.algebra import Weight
from exactcg._linalg.integers import Ints, ragged_range
from exactcg._problem.exchange import Exchange
from exactcg._problem.search import listed_classes, searched_classes
from exactcg._problem.space import Space

_SIFTED_CLASSES = 40_000  # Up to here it is faster to go through all classes of a space.
_LISTED_CLASSES = 500  # The same, for one block.
_SIFTED_FACTORS = 12


def classes(space: Space, depth: Weight) -> Ints:
    """Return the classes at a depth below the top weight, one in each row."""
    nothing = np.zeros((0, len(space.order)), dtype=np.int32)
    if min(depth, default=0) < 0 or not space.size:
        return nothing
    if space.algebra.rank != 1:
        return _canonical(space, searched_classes(space, depth))
    if depth[0] > space.top[0]:
        return nothing
    return _canonical(space, _partitions(space, np.array(depth))[0])


def classes_by_depth(space: Space, span: range) -> tuple[Ints, list[int]]:
    """For sl(2): return the classes of several depths, and the row at which each depth starts."""
    few = _SIFTED_CLASSES if len(space.blocks) > 1 else _LISTED_CLASSES
    if len(space.order) <= _SIFTED_FACTORS and space.size <= few:
        states, roots = _sifted(space, span)
    else:
        states, roots = _partitions(space, np.array(span))
    if space.order != sorted(space.order):
        states = states[canonical_order(states, roots)]
    if len(span) == 1:
        return states, [0, len(states)]
    return states, roots.searchsorted(np.arange(len(span) + 1)).tolist()


def all_classes(space: Space) -> tuple[Ints, dict[Weight, range]]:
    """Return all classes of a space that has some, by depth, and the rows of each depth."""
    if space.algebra.rank == 1:
        states, starts = classes_by_depth(space, range(space.top[0] + 1))
        depths = [(k,) for k in range(space.top[0] + 1)]
    else:
        states, class_depths = listed_classes(space)
        if space.order != sorted(space.order):
            states = states[np.lexsort((*states.T, *class_depths.T[::-1]))]
        starts = [
            0,
            *((class_depths[1:] != class_depths[:-1]).any(axis=1).nonzero()[0] + 1).tolist(),
            len(class_depths),
        ]
        depths = list(map(tuple, class_depths[starts[:-1]].tolist()))
    states = np.ascontiguousarray(states)
    return states, dict(zip(depths, map(range, starts, starts[1:]), strict=True))


def canonical_order(states: Ints, groups: Ints | None = None) -> Ints:
    """Return the permutation that sorts classes canonically; first by their groups, if given."""
    keys = [states.T] if groups is None else [states.T, groups[None]]
    # numpy sorts short keys by radix, several times faster.
    short = [x.astype(np.min_scalar_type(x.max(initial=0)), order="C") for x in keys]
    return np.lexsort(list(itertools.chain(*short)))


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


def _sifted(space: Space, span: range) -> tuple[Ints, Ints]:
    """As `_partitions`, from the depths of all choices of a class for each block."""
    blocks = [_block_classes(x.highest, len(x.positions), x.exchange) for x in space.blocks]
    totals = blocks[0][1]
    for _, depths in blocks[1:]:  # A later block changes more slowly.
        totals = np.add.outer(depths, totals).ravel()
    if len(span) == 1:
        chosen = (totals == span.start).nonzero()[0]
    else:
        roots = (totals - span.start) * span.step
        chosen = (roots.view(np.uint32) < len(span)).nonzero()[0]
        chosen = chosen[roots[chosen].astype(np.uint16).argsort(kind="stable")]
    rows = np.unravel_index(chosen, [len(depths) for _, depths in blocks], order="F")
    by_position = [x[0].take(k, axis=1) for x, k in zip(blocks, rows, strict=True)]
    states = np.concatenate(by_position).T
    if space.order != sorted(space.order):
        states = states[:, np.argsort(space.order)]
    return states, roots[chosen] if len(span) > 1 else np.zeros(len(chosen), dtype=np.int32)


@cached(lambda pair: 2 * pair[0].nbytes)
def _block_classes(spin: Weight, count: int, exchange: Exchange) -> tuple[Ints, Ints]:
    """Return all classes of one block in canonical order, one in each column, and their depths."""
    # Ascending tuples in lexicographic order are the classes, read from their last position.
    choose = itertools.combinations if exchange.gap else itertools.combinations_with_replacement
    tuples = itertools.chain.from_iterable(choose(range(spin[0] + 1), count))
    states = np.fromiter(tuples, dtype=np.int32).reshape(-1, count).T[::-1].copy()
    return states, count * spin[0] - states.sum(axis=0, dtype=np.int32)


def _partitions(space: Space, depths: Ints) -> tuple[Ints, Ints]:
    """For sl(2): partitions of each depth into parts l - m. Every partial choice completes."""
    gaps = [block.exchange.gap for block in space.blocks]
    least = [gap * n * (n - 1) // 2 for gap, (_, n) in zip(gaps, space.powers, strict=True)]
    low, high = sum(least), space.top[0] - sum(least)  # What the open positions can absorb.
    left, steps = depths, list[tuple[Ints, Ints]]()
    for ((top,), n), floor, gap in zip(space.powers[::-1], least[::-1], gaps[::-1], strict=True):
        low, high = low - floor, high - (n * top - floor)
        cap: Ints | int = top
        for r in reversed(range(n)):  # r positions of this block remain open.
            if steps and len(steps) == len(space.order) - 1:  # The last part is what is left.
                steps.append((np.arange(len(left)), top - left))
                break
            largest = np.minimum(cap, left - (low + gap * r * (r - 1) // 2))
            smallest = np.maximum(gap * r, (left + (gap * r * (r + 1) // 2 - high + r)) // (r + 1))
            parents, offsets = ragged_range(np.maximum(largest - smallest + 1, 0))
            parts = largest[parents] - offsets
            left, cap = left[parents] - parts, parts - gap
            steps.append((parents, top - parts))
    return _assembled(space, steps)
