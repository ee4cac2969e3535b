"""Predict memory from the counts, before anything is allocated.

The counts are exact. The bytes for each class and entry are fitted: scripts/memory_sweep.py holds
them against measured peaks. No result depends on them.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Protocol

from exactcg._base.cache import BUDGET
from exactcg._base.limits import fits, format_count, require_memory
from exactcg._counting.extents import Extent, class_bytes, extent, top_classes
from exactcg._counting.gaussian import level_sizes
from exactcg._counting.multiplicities import multiplicities, multiplicity
from exactcg._groups.algebra import Weight
from exactcg._groups.modules import building_bytes, require_module
from exactcg._problem.space import Space, lone_factor

COUNT_INSTEAD = "`exactcg dim` or exactcg.dimension for the count alone"
LOWERING = "lowering a vector to all its components"
JSON_INSTEAD = "JSON, which holds only the top component"
_FEW_INVARIANTS = 16
_GROUP_LIMBS = 500_000


def pairs_up(space: Space, target: Weight) -> bool:
    """Tell whether a coupled basis is best picked out of one kernel: if that peels well."""
    if len(space.blocks) != 2 or any(target) or space.filled:
        return False
    peels = any(rank > 2 for _, rank in space.algebra.summands)
    return peels and multiplicity(space, target) <= _FEW_INVARIANTS


def plainly_fits(space: Space, among: int = 1) -> bool:
    """Tell whether a space, `among` so many, is too small to be worth a prediction."""
    classes = space.free.size
    if space.algebra.rank == 1 and 2000 < classes < 50_000 and space.top[0] <= 100:
        classes = max(level_sizes(space.free, space.top[0] // 2))  # No solve has more.
    return classes < 5000 and fits(500 * classes**2 * among)


def require_listable(space: Space, target: Weight) -> None:
    """Refuse a long product of spins before its exact count, which can itself take seconds.

    Levels grow with their depth, so a shallow one bounds the target's from below.
    """
    if space.algebra.rank == 1 and space.top[0] > 2000 and (depth := space.depth(target)):
        shallow = min(depth[0], 64)
        least = level_sizes(space.free, shallow)[shallow]
        if least > 10**15:  # Otherwise the full prediction says more.
            what = f"a basis on {format_count(least)} classes or more"
            require_memory(least * class_bytes(space, shallow), what, COUNT_INSTEAD)


def _depth(space: Space, target: Weight) -> int:
    return sum(space.depth(target) or ())


def _bits(depth: int, mixed: int) -> int:
    """The typical length of an integer, after Gram-Schmidt has mixed so many vectors."""
    return depth * (4 + mixed) // 6


class Cost(NamedTuple):
    """The memory of a solve: at its `peak`, and what is `kept` of it."""

    peak: int
    kept: int


def _kept(count: int, classes: int, bits: int) -> int:
    return count * (600 + classes * (8 if bits <= 40 else 30 + bits // 7))


def direct_cost(space: Space, target: Weight, orthonormal: bool) -> Cost:
    count, classes = multiplicity(space, target), top_classes(space, target)
    depth, mixed = _depth(space, target), count if orthonormal else 0
    if len(space.blocks) > 1 and orthonormal:
        # The vectors are nearly those of a coupling tree, and exactly so without symmetry.
        copies = [multiplicity(block, q) for block, q in _hardest_blocks(space, target)]
        across = math.isqrt(count) if space.order == sorted(space.order) else count // 4
        mixed = max([across, *copies]) if copies else 0
    return _kernel_cost(space, classes, count, _bits(depth, mixed), depth)


def _kernel_cost(space: Space, classes: int, count: int, bits: int, depth: int) -> Cost:
    entry = 130 if bits < 20 else 220 + 3 * bits // 10
    # The more roots, the fewer states each moves. Each pair of a diagram's rows counts as a root.
    matrices = 1 + min(space.algebra.rank, 2) + sum(len(x.diagram) for x in space.blocks)
    peak = classes * (count * entry + (matrices + space.tied) * class_bytes(space.free, depth))
    return Cost(peak, _kept(count, classes, bits))


def tied_cost(spaces: Sequence[Space], target: Weight, count: int, orthonormal: bool) -> Cost:
    """Return the cost of one solve over the arrangements of a sector."""
    classes, depth = sum(top_classes(space, target) for space in spaces), _depth(spaces[0], target)
    return _kernel_cost(spaces[0], classes, count, _bits(depth, count if orthonormal else 0), depth)


def _hardest_blocks(space: Space, target: Weight) -> list[tuple[Space, Weight]]:
    """Return each block of several factors, with its most frequent irrep that can be of use."""
    hardest = []
    for b, (_, n) in enumerate(space.powers):
        if n > 1:
            block = space.parts[b]
            counts, depth = multiplicities(block), _depth(space, target)
            reach = sum(target) + sum(space.top) - sum(block.top)
            usable = [q for q in counts if _depth(block, q) <= depth]
            usable = [q for q in usable if space.algebra.rank > 1 or q[0] <= reach]
            hardest.append((block, max(usable, key=counts.__getitem__)))
    return hardest


def coupled_cost(space: Space, target: Weight) -> Cost:
    """Return the cost of the coupled construction: the result, and its largest block."""
    count, classes = multiplicity(space, target), top_classes(space, target)
    depth, blocks = _depth(space, target), _hardest_blocks(space, target)
    bits = depth + sum(_bits(_depth(x, q), multiplicity(x, q) - 1) // 2 for x, q in blocks)
    entry = 45 if bits <= 40 else 100 + bits // 3
    this_step = classes * (count * entry + 2 * class_bytes(space, depth))
    # The steps before the last leave their classes in the cache.
    earlier = min(3 * BUDGET, len(space.blocks) * classes * class_bytes(space, depth)) // 2
    routes = count * (200 + 30 * len(space.blocks))
    largest = max((direct_cost(x, q, True).peak for x, q in blocks), default=0)
    return Cost(this_step + earlier + routes + largest, _kept(count, classes, bits))


class Solved(Protocol):
    """Some vectors of a space, by their top component."""

    @property
    def space(self) -> Space: ...
    @property
    def target(self) -> Weight: ...
    @property
    def bits(self) -> int: ...
    def __len__(self) -> int: ...


def _integer_bytes(multiplets: Solved) -> int:
    """One exact entry of a lowered component."""
    return 8 if multiplets.bits < 30 else 45 + multiplets.bits // 7


def _classes_bytes(multiplets: Solved, sizes: Extent) -> int:
    space = multiplets.space
    each = class_bytes(space, sum(space.top))
    if sizes.terms:  # A real class has no ladder matrices.
        conversion = sizes.terms * (120 + 16 * len(space.order))
        return sizes.sources * each + sizes.classes * (380 + 10 * len(space.order)) + conversion
    if space.algebra.rank > 1 and not any(multiplets.target):  # Nothing is lowered.
        return sizes.classes * each // 3
    return sizes.classes * each


def exact_bytes(multiplets: Solved, real: bool) -> int:
    """Return the memory of all exact components of these vectors, while they are read."""
    sizes, entry = extent(multiplets.space, multiplets.target, real), _integer_bytes(multiplets)
    entries = len(multiplets) * (sizes.classes + sizes.sources + 4 * sizes.widest)
    return _classes_bytes(multiplets, sizes) + entries * entry


def require_lowering(space: Space, target: Weight, *, real: bool, exact: bool) -> None:
    """Refuse to lower a vector that is not yet built, if even short integers would not fit.

    Floats, which are not `exact`, may take only a part of the classes' memory.
    """
    shortest = _Unsolved(space, target)
    needed = exact_bytes(shortest, real) if exact else rounding_bytes(shortest, real, "tables")[0]
    require_memory(needed, LOWERING, JSON_INSTEAD)


@dataclass(frozen=True)
class _Unsolved:
    space: Space
    target: Weight
    bits: int = 0

    def __len__(self) -> int:
        return 1


def rounding_bytes(multiplets: Solved, real: bool, way: str) -> tuple[int, int]:
    """Return the memory for rounding all components: once, and again for each vector.

    The floats come from "tables", from "whitened" echelon vectors, from an expanded "top", or from
    "exact" entries.
    """
    sizes = extent(multiplets.space, multiplets.target, real)
    once = _classes_bytes(multiplets, sizes)
    if way == "exact":
        integers = (sizes.classes + sizes.sources) * _integer_bytes(multiplets)
        return once, integers + 260 * sizes.classes
    if way == "tables" and not real:
        return once // 3, 20 * sizes.classes
    if not real:  # The lower half is a mirror image, and needs no ladders.
        once = 2 * once // 3
    bits = multiplets.space.top[0] // 2 if way == "whitened" else multiplets.bits
    limbs = 1 + (bits + multiplets.target[0]) // 32
    step = (20 + 40 * limbs) * sizes.widest * (2 if real else 1)
    if way == "top":
        group = min(len(multiplets), group_size(limbs * sizes.widest))
        return once + group * step, 10 * sizes.classes
    return once, 10 * sizes.classes + step


def group_size(limbs: int) -> int:
    """Return how many vectors are lowered together, if a component of one has so many limbs."""
    return max(8, _GROUP_LIMBS // limbs)


def permuted_bytes(space: Space, target: Weight, norms: Sequence[int], copies: int) -> int:
    """Return the memory of so many copies of some vectors on a space, while one more is made."""
    entry = 45 + max(norms).bit_length() // 14
    each = (copies + 4) * len(norms) * entry + class_bytes(space, _depth(space, target))
    return top_classes(space, target) * each


def predicted_cost(space: Space, target: Weight, recursive: bool, orthonormal: bool) -> Cost:
    if lone_factor(space, target) is not None:
        return Cost(0, 0)
    for highest, _ in space.powers:  # The target's matrices are needed only for lowering.
        require_module(space.algebra, highest)
    if recursive and len(space.blocks) > 1 and not pairs_up(space, target):
        peak, kept = coupled_cost(space, target)
    else:
        peak, kept = direct_cost(space, target, orthonormal)
    return Cost(peak + max(building_bytes(space.algebra, x) for x, _ in space.powers), kept)


def in_turn(costs: Sequence[Cost]) -> int:
    """Return the peak of several solves, which leave their results and fill the cache."""
    if not costs:
        return 0
    largest, *others = sorted(costs, reverse=True)
    cache = min(4 * BUDGET // 3, sum(cost.peak for cost in others) // 2)
    return largest.peak + cache + sum(cost.kept for cost in others)


def stored_bytes(space: Space, target: Weight, recursive: bool, orthonormal: bool) -> int:
    """Return the length of the JSON of a basis of spins."""
    count, classes = multiplicity(space, target), top_classes(space, target)
    # Fitted to tables of spins up to 8: orthogonalising lengthens the integers of a solved block.
    spread = space.top[0]
    growth = min(count, 1000) * spread / 65 if orthonormal else 0
    if recursive and len(space.blocks) > 1:
        blocks = (block for block in space.parts if len(block.order) > 2)
        growth = sum(min(max(multiplicities(b).values()), 1000) * b.top[0] / 150 for b in blocks)
    width = math.ceil(10 * (2 + spread / 35 + growth))
    per_class = 2 * len(space.order) + 4 + spread // 8
    per_vector = 50 + 15 * len(space.blocks) + classes * width // 10
    return (classes * per_class + count * per_vector) * 11 // 10
