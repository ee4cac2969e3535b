"""A product of symmetric or exterior powers of irreps."""

import functools
import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from exactcg._groups.algebra import Algebra, Weight
from exactcg._linalg.integers import Ints
from exactcg._problem.exchange import ANTISYMMETRIC, SYMMETRIC, Exchange, Row


@dataclass(frozen=True)
class Block:
    """The positions that hold copies of one irrep and are permuted among themselves."""

    highest: Weight
    positions: tuple[int, ...]
    exchange: Exchange = SYMMETRIC


@dataclass(frozen=True, eq=False)
class Space:
    """Labels and charges have done their work by now, so equal patterns share their results."""

    algebra: Algebra
    blocks: tuple[Block, ...]

    @staticmethod
    def of(
        algebra: Algebra, powers: Sequence[tuple[Weight, int]], exchange: Exchange = SYMMETRIC
    ) -> "Space":
        """Return the space whose blocks, each an irrep and a size, follow one another."""
        return Space.in_turn(algebra, [(highest, n, exchange) for highest, n in powers])

    @staticmethod
    def in_turn(algebra: Algebra, powers: Iterable[tuple[Weight, int, Exchange]]) -> "Space":
        """As `of`, with an exchange for each block."""
        blocks, start = [], 0
        for highest, n, exchange in powers:
            blocks.append(Block(highest, tuple(range(start, start + n)), exchange.among(n)))
            start += n
        return Space(algebra, tuple(blocks))

    def part(self, start: int, stop: int) -> "Space":
        """Return the space of some consecutive blocks."""
        powers = ((x.highest, len(x.positions), x.exchange) for x in self.blocks[start:stop])
        return Space.in_turn(self.algebra, powers)

    # Spaces key the cache, so they compare as one plain tuple.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Space) and self._key == other._key

    def __hash__(self) -> int:
        return hash(self._key)

    @functools.cached_property
    def _key(self) -> tuple[object, ...]:
        blocks = ((block.highest, block.positions, block.exchange) for block in self.blocks)
        return (self.algebra.summands, *blocks)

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
        dimension = self.algebra.dimension
        return math.prod(
            x.exchange.size(dimension(x.highest), len(x.positions)) for x in self.blocks
        )

    @functools.cached_property
    def rows(self) -> list[Row]:
        return [Row(block.positions, block.exchange) for block in self.blocks]

    @functools.cached_property
    def fermions(self) -> list[Block]:
        """The antisymmetric blocks."""
        return [block for block in self.blocks if block.exchange is ANTISYMMETRIC]

    @property
    def spins(self) -> Ints:
        """For integer spins: that of each position."""
        spins = np.array([block.highest[0] // 2 for block in self.blocks])
        return spins.repeat([n for _, n in self.powers])[np.argsort(self.order)]

    def depth(self, weight: Weight) -> Weight | None:
        return self.algebra.depth(self.top, weight)


def lone_factor(space: Space, target: Weight) -> int | None:
    """Return the position of the target if all other factors are trivial, and so need no solve."""
    others = [block for block in space.blocks if any(block.highest)]
    if len(others) == 1 and len(others[0].positions) == 1 and others[0].highest == target:
        return others[0].positions[0]
    return None
