"""A product of symmetric or exterior powers of irreps."""

import functools
import math
from dataclasses import dataclass

from exactcg._groups.algebra import Algebra, Weight


@dataclass(frozen=True)
class Block:
    """The positions that hold copies of one irrep and are permuted among themselves."""

    highest: Weight
    positions: tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Space:
    """Labels and charges have done their work by now, so equal patterns share their results."""

    algebra: Algebra
    blocks: tuple[Block, ...]
    antisymmetric: bool

    @staticmethod
    def of(algebra: Algebra, powers: list[tuple[Weight, int]], antisymmetric: bool) -> "Space":
        """Return the space whose blocks, each an irrep and a size, follow one another."""
        blocks, start = [], 0
        for highest, size in powers:
            blocks.append(Block(highest, tuple(range(start, start + size))))
            start += size
        return Space(algebra, tuple(blocks), antisymmetric and start > len(blocks))

    # Spaces key the cache, so they compare as one plain tuple.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Space) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @functools.cached_property
    def _key(self) -> tuple[object, ...]:
        blocks = ((block.highest, block.positions) for block in self.blocks)
        return (self.algebra.summands, self.antisymmetric, *blocks)

    @functools.cached_property
    def powers(self) -> list[tuple[Weight, int]]:
        """The irrep and the size of each block."""
        return [(block.highest, len(block.positions)) for block in self.blocks]

    @functools.cached_property
    def order(self) -> list[int]:
        """All positions, block after block."""
        return [p for block in self.blocks for p in block.positions]

    @functools.cached_property
    def top(self) -> Weight:
        """The sum of the factors' highest weights, from which depths are counted."""
        roots = range(self.algebra.rank)
        return tuple(sum(n * highest[i] for highest, n in self.powers) for i in roots)

    @functools.cached_property
    def size(self) -> int:
        """The number of classes: the dimension of the space."""
        sizes = [(self.algebra.dimension(highest), n) for highest, n in self.powers]
        return math.prod(math.comb(d if self.antisymmetric else d + n - 1, n) for d, n in sizes)

    def depth(self, weight: Weight) -> Weight | None:
        return self.algebra.depth(self.top, weight)
