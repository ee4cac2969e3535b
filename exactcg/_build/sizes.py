"""Predict memory from the counts, before anything is allocated.

Floats appear here because these are only estimates; no result depends on them.
"""

import math

import numpy as np

from exactcg._base.limits import format_count, memory_limit, require_memory
from exactcg._build.characters import weight_system
from exactcg._build.counting import multiplicities, multiplicity
from exactcg._build.gaussian import level_sizes
from exactcg._build.multiplets import lone_factor
from exactcg._groups.algebra import Weight
from exactcg._groups.space import Space

COUNT_INSTEAD = "`exactcg dim` or exactcg.dimension for the count alone"

_COPIES = 4  # Of the top component, while it is lifted, orthogonalised and converted.


def plainly_fits(space: Space) -> bool:
    """Tell whether a space is so small that a prediction would be wasted time."""
    return space.size < 5000 and 500 * space.size**2 < memory_limit()


def require_listable(space: Space, target: Weight) -> None:
    """Refuse a long product of spins before its exact count, which can itself take seconds.

    Levels grow with their depth, so a shallow one bounds the target's from below.
    """
    if space.algebra.rank == 1 and space.top[0] > 2000 and (depth := space.depth(target)):
        least = level_sizes(space, shallow := min(depth[0], 64))[shallow]
        if least > 10**15:  # Otherwise the full prediction says more.
            what = f"a basis on {format_count(least)} classes or more"
            require_memory(least * _class_bytes(space), what, COUNT_INSTEAD)


def class_counts(space: Space, target: Weight) -> tuple[int, int]:
    """Return the number of classes in the top component, and in all components together.

    The counts are exact for spins. Otherwise the weights of a product are taken to be normally
    distributed, and the peak of that distribution stands for every weight.
    """
    states = space.algebra.dimension(target)
    if lone_factor(space, target) is not None:
        return 1, states
    depth = space.depth(target)
    assert depth is not None
    if space.algebra.rank == 1:
        upper = level_sizes(space, space.top[0] // 2)[depth[0] : space.top[0] // 2 + 1]
        return upper[0], 2 * sum(upper) - upper[-1] * (states % 2)
    peak = _peak(space) if any(depth) or states > 1 else 1
    return max(peak if any(depth) else 1, multiplicity(space, target)), states * peak


def _peak(space: Space) -> int:
    algebra = space.algebra
    covariance = np.eye(algebra.rank) / (2 * math.pi)  # One class, if there is no spread.
    to_roots = np.linalg.inv(algebra.cartan)
    for highest, n in space.powers:
        weights, counts = weight_system(algebra, highest)
        size, points = int(counts.sum()), weights @ to_roots
        spread = (
            n * (size - n) / max(size - 1, 1)
            if space.antisymmetric
            else n * (size + n) / (size + 1)
        )
        covariance += spread * (points.T * counts) @ points / size
    return 1 + space.size // max(1, int(math.sqrt(np.linalg.det(2 * math.pi * covariance))))


def _block_bits(space: Space, count: int, orthonormal: bool) -> int:
    """The typical length of an integer of one solve; fitted to spins up to 8^8."""
    spread = sum(sum(highest) * n for highest, n in space.powers)
    return spread + (count * spread // 5 if orthonormal else 0)


def solve_bytes(space: Space, target: Weight, orthonormal: bool) -> int:
    """Return the memory of the direct construction."""
    count, (classes, _) = multiplicity(space, target), class_counts(space, target)
    entry = 40 + _block_bits(space, count, orthonormal) // 7
    return classes * (_COPIES * count * entry + _class_bytes(space))


def _class_bytes(space: Space) -> int:
    metric_bits = sum(sum(highest) * n for highest, n in space.powers)
    return 300 + 60 * len(space.order) + metric_bits // 3


def coupled_bytes(space: Space, target: Weight) -> int:
    """Return the memory of the coupled construction: the result, or its largest block."""
    count, (classes, _) = multiplicity(space, target), class_counts(space, target)
    bits, largest = 0, 0
    for power in set(space.powers):
        block = Space.of(space.algebra, [power], space.antisymmetric)
        most = 1
        if power[1] > 2:
            # A block is solved only for the irreps that the other blocks can turn into the target.
            reach = sum(target) + sum(space.top) - sum(block.top)
            found = multiplicities(block)
            usable = [q for q in found if space.algebra.rank > 1 or q[0] <= reach]
            worst = max(usable, key=found.__getitem__)
            most, largest = found[worst], max(largest, solve_bytes(block, worst, True))
        bits += space.powers.count(power) * _block_bits(block, most - 1, True)
    entry = 8 if bits <= 60 else 8 + bits // 14  # Half of a coupling tree's entries are zero.
    return max(largest, classes * (_COPIES * count * entry + _class_bytes(space)))


def lowering_bytes(space: Space, target: Weight, count: int, entry: int) -> int:
    """Return the memory of all components of `count` vectors, at `entry` bytes for each value."""
    _, classes = class_counts(space, target)
    return classes * (count * entry + _class_bytes(space)) + 1000 * space.algebra.dimension(target)
