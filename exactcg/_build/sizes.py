"""Predict memory from the counts, before anything is allocated.

The counts are exact. The bytes for each class and entry are fitted: scripts/memory_sweep.py holds
them against measured peaks. No result depends on them.
"""

import math
import operator
from dataclasses import dataclass

from exactcg._base.cache import BUDGET, cached
from exactcg._base.limits import fits, format_count, require_memory
from exactcg._build.characters import weight_counts, weight_system
from exactcg._build.counting import multiplicities, multiplicity
from exactcg._build.floats import lowers_in_floats
from exactcg._build.gaussian import level_sizes
from exactcg._build.multiplets import Multiplets, lone_factor
from exactcg._build.real import real_sizes
from exactcg._groups.algebra import Weight
from exactcg._groups.modules import require_module
from exactcg._groups.space import Space

COUNT_INSTEAD = "`exactcg dim` or exactcg.dimension for the count alone"


def plainly_fits(space: Space) -> bool:
    """Tell whether a space is so small that a prediction would be wasted time."""
    return space.size < 5000 and fits(500 * space.size**2)


def require_listable(space: Space, target: Weight) -> None:
    """Refuse a long product of spins before its exact count, which can itself take seconds.

    Levels grow with their depth, so a shallow one bounds the target's from below.
    """
    if space.algebra.rank == 1 and space.top[0] > 2000 and (depth := space.depth(target)):
        least = level_sizes(space, shallow := min(depth[0], 64))[shallow]
        if least > 10**15:  # Otherwise the full prediction says more.
            what = f"a basis on {format_count(least)} classes or more"
            require_memory(least * _class_bytes(space, shallow), what, COUNT_INSTEAD)


def top_classes(space: Space, target: Weight) -> int:
    """Return the number of classes in the top component of a target that occurs."""
    if lone_factor(space, target) is not None:
        return 1
    if space.algebra.rank != 1:
        return weight_counts(space, target)[target]
    depth = (space.top[0] - target[0]) // 2
    return level_sizes(space, depth)[depth]


@dataclass(frozen=True)
class Extent:
    """The `classes` of all components together, and those of the `widest` one.

    A real basis is converted from a complex one on `sources` classes, with `terms` products in
    memory at one time.
    """

    classes: int
    widest: int
    sources: int = 0
    terms: int = 0


def shape_of(multiplets: Multiplets, real: bool) -> Extent:
    return extent(multiplets.space, multiplets.target, real)


@cached(lambda _: 0)
def extent(space: Space, target: Weight, real: bool) -> Extent:
    states = space.algebra.dimension(target)
    if lone_factor(space, target) is not None:
        return Extent(states, 1)
    if space.algebra.rank != 1:
        require_module(space.algebra, target)
        weights, repeats = weight_system(space.algebra, target)
        counts = weight_counts(space, (0,) * len(target))
        sizes = [counts[tuple(w)] for w in space.algebra.dominant(weights)[0].tolist()]
        return Extent(sum(map(operator.mul, sizes, repeats.tolist())), max(sizes))
    middle = space.top[0] // 2
    upper = level_sizes(space, middle)[middle - target[0] // 2 : middle + 1]
    total = 2 * sum(upper) - upper[-1] * (states % 2)
    if not real:
        return Extent(total, upper[-1])
    what = f"a real basis on {format_count(total)} classes or more"
    require_memory(upper[-1] * _class_bytes(space, middle), what)
    classes, terms = real_sizes(space, target)
    return Extent(sum(classes), max(classes), total, terms)


def _class_bytes(space: Space, depth: int) -> int:
    """One class with its key, its weight and its entries in the ladder matrices."""
    distinct = sum(min(n, space.algebra.dimension(highest)) for highest, n in space.powers)
    weight_bits = min(sum(space.top), 8 * depth) + 4 * sum(n for _, n in space.powers if n > 1)
    return 300 + 30 * len(space.order) + 90 * min(distinct, depth + 1) + weight_bits // 2


def _depth(space: Space, target: Weight) -> int:
    return sum(space.depth(target) or ())


def _bits(depth: int, mixed: int) -> int:
    """The typical length of an integer, after Gram-Schmidt has mixed so many vectors."""
    return depth * (4 + mixed) // 6


def solve_bytes(space: Space, target: Weight, orthonormal: bool) -> int:
    """Return the memory of the direct construction."""
    count, classes = multiplicity(space, target), top_classes(space, target)
    depth, mixed = _depth(space, target), count if orthonormal else 0
    if len(space.blocks) > 1 and orthonormal:
        # The vectors are nearly those of a coupling tree, and exactly so without symmetry.
        copies = [multiplicity(block, q) for block, q in _hardest_blocks(space, target)]
        across = math.isqrt(count) if space.order == sorted(space.order) else count // 4
        mixed = max([across, *copies]) if copies else 0
    bits = _bits(depth, mixed)
    entry = 130 if bits < 20 else 220 + 3 * bits // 10
    return classes * (count * entry + (1 + space.algebra.rank) * _class_bytes(space, depth))


def _hardest_blocks(space: Space, target: Weight) -> list[tuple[Space, Weight]]:
    """Return each block of several factors, with its most frequent irrep that can be of use."""
    found = []
    for power in space.powers:
        if power[1] > 1:
            block = Space.of(space.algebra, [power], space.antisymmetric)
            counts, depth = multiplicities(block), _depth(space, target)
            reach = sum(target) + sum(space.top) - sum(block.top)
            usable = [q for q in counts if _depth(block, q) <= depth]
            usable = [q for q in usable if space.algebra.rank > 1 or q[0] <= reach]
            found.append((block, max(usable, key=counts.__getitem__)))
    return found


def coupled_bytes(space: Space, target: Weight) -> int:
    """Return the memory of the coupled construction: the result, and its largest block."""
    count, classes = multiplicity(space, target), top_classes(space, target)
    depth, blocks = _depth(space, target), _hardest_blocks(space, target)
    bits = depth + sum(_bits(_depth(x, q), multiplicity(x, q) - 1) // 2 for x, q in blocks)
    entry = 45 if bits <= 40 else 100 + bits // 3
    own = classes * (count * entry + 2 * _class_bytes(space, depth))
    # The steps before the last leave their classes in the cache.
    earlier = min(3 * BUDGET, len(space.blocks) * classes * _class_bytes(space, depth)) // 2
    routes = count * (200 + 30 * len(space.blocks))
    return own + earlier + routes + max((solve_bytes(x, q, True) for x, q in blocks), default=0)


def _integer_bytes(multiplets: Multiplets) -> int:
    """One exact entry of a lowered component."""
    bits = max(multiplets.norms).bit_length() // 2
    return 8 if bits < 30 and multiplets.top.dtype != object else 45 + bits // 7


def _classes_bytes(multiplets: Multiplets, found: Extent) -> int:
    space = multiplets.space
    each = _class_bytes(space, sum(space.top))
    if found.terms:  # A real class has no ladder matrices.
        conversion = found.terms * (120 + 16 * len(space.order))
        return found.sources * each + found.classes * (380 + 10 * len(space.order)) + conversion
    return found.classes * each


def exact_bytes(multiplets: Multiplets, real: bool) -> int:
    """Return the memory of all exact components of these vectors, while they are read."""
    found, entry = shape_of(multiplets, real), _integer_bytes(multiplets)
    entries = len(multiplets) * (found.classes + found.sources + 4 * found.widest)
    return _classes_bytes(multiplets, found) + entries * entry


def rounding_bytes(multiplets: Multiplets, real: bool) -> tuple[int, int]:
    """Return the memory for rounding all components: once, and again for each vector."""
    found = shape_of(multiplets, real)
    if lowers_in_floats(multiplets.space, real):
        bits = max(multiplets.norms).bit_length() // 2 + 2 * multiplets.target[0]
        limbs = 30 * min(1 + bits // 32, 6) + (100 if multiplets.top.dtype == object else 0)
        each = 14 * found.classes + limbs * found.widest
    else:
        each = (found.classes + found.sources) * _integer_bytes(multiplets) + 220 * found.classes
    return _classes_bytes(multiplets, found), each
