"""A product of symmetric or exterior powers of irreps."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from exactcg._base.cache import cached_small
from exactcg._base.lazy import cached_property
from exactcg._groups.algebra import Algebra, Weight
from exactcg._linalg.integers import Ints
from exactcg._problem.diagrams import Filled
from exactcg._problem.exchange import ANTISYMMETRIC, SYMMETRIC, Exchange, Row
from exactcg._problem.partitions import Diagram, first_tableau, schur_dimension

_FEW_FACTORS = 12


class Block(NamedTuple):
    """An irrep, followed by the fields of the `Part` that holds copies of it."""

    highest: Weight
    positions: tuple[int, ...]
    exchange: Exchange = SYMMETRIC
    diagram: Diagram = ()
    stretch: int = 1

    def size(self, states: int) -> int:
        if len(self.positions) == 1:
            return states
        if self.diagram:
            return schur_dimension(self.diagram, states)
        return self.exchange.size(states, len(self.positions))


@dataclass(frozen=True, eq=False)
class Space:
    """Labels and charges have done their work by now, so equal patterns share their results.

    Classes and ladders belong to a space that is `free`. A space that is `tied` holds only a part
    of each vector, and so takes no shortcut.
    """

    algebra: Algebra
    blocks: tuple[Block, ...]
    tied: bool = False

    @staticmethod
    def of(
        algebra: Algebra, powers: Sequence[tuple[Weight, int]], exchange: Exchange = SYMMETRIC
    ) -> "Space":
        """Return the space whose blocks, each an irrep and a size, follow one another."""
        blocks = (Block(highest, (0,) * n, exchange.among(n)) for highest, n in powers)
        return Space.in_turn(algebra, blocks)

    @staticmethod
    def in_turn(algebra: Algebra, blocks: Iterable[Block]) -> "Space":
        """Return the space of these blocks, moved so that they follow one another."""
        moved, start = [], 0
        for x in blocks:
            stop = start + len(x.positions)
            positions = tuple(range(start, stop))
            moved.append(Block(x.highest, positions, x.exchange, x.diagram, x.stretch))
            start = stop
        return Space(algebra, tuple(moved))

    def part(self, start: int, stop: int) -> "Space":
        """Return the space of some consecutive blocks."""
        return Space.in_turn(self.algebra, self.blocks[start:stop])

    @cached_property
    def parts(self) -> list["Space"]:
        """The space of each block."""
        make = _alone if len(self.order) > _FEW_FACTORS else _shared
        return [make(self.algebra, x.highest, len(x.positions), *x[2:]) for x in self.blocks]

    @cached_property
    def filled(self) -> tuple[Filled, ...]:
        """The blocks of mixed symmetry."""
        mixed = [Filled(x.positions, first_tableau(x.diagram)) for x in self.blocks if x.diagram]
        return tuple(mixed)

    @cached_property
    def _of_rows(self) -> "Space":
        blocks = []
        for x in self.blocks:
            rows = Filled(x.positions, first_tableau(x.diagram)).rows if x.diagram else None
            blocks += [x] if rows is None else [Block(x.highest, *row) for row in rows]
        return Space(self.algebra, tuple(blocks))

    @property
    def free(self) -> "Space":
        """The larger space in which each row of a diagram is a symmetric block."""
        return self._of_rows if self.filled else self

    # Spaces key the cache, so they compare as one plain tuple.
    def __eq__(self, other: object) -> bool:
        return isinstance(other, Space) and self._key == other._key

    def __hash__(self) -> int:
        return self._hash

    @cached_property
    def _hash(self) -> int:
        return hash((self.algebra.rank, self.blocks))  # Of integers, so equal in every process.

    @cached_property
    def _key(self) -> tuple[object, ...]:
        return self.algebra.summands, self.blocks, self.tied

    @cached_property
    def powers(self) -> list[tuple[Weight, int]]:
        """The irrep and the size of each block."""
        return [(block.highest, len(block.positions)) for block in self.blocks]

    @cached_property
    def order(self) -> list[int]:
        """All positions, block after block."""
        return [p for block in self.blocks for p in block.positions]

    @cached_property
    def top(self) -> Weight:
        """The sum of the factors' highest weights, from which depths are counted."""
        top = [0] * self.algebra.rank
        for block in self.blocks:
            for i, label in enumerate(block.highest):
                top[i] += block.stretch * len(block.positions) * label
        return tuple(top)

    @cached_property
    def size(self) -> int:
        """The number of classes: the dimension of the space."""
        return math.prod([x.size(self.algebra.dimension(x.highest)) for x in self.blocks])

    @cached_property
    def rows(self) -> list[Row]:
        return [Row(block.positions, block.exchange) for block in self.blocks]

    @cached_property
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


def _alone(algebra: Algebra, highest: Weight, size: int, *rest: Any) -> Space:
    return Space(algebra, (Block(highest, tuple(range(size)), *rest),))


# Small requests meet the same few parts again and again, and each keeps its properties.
_shared = cached_small(entries=1000, size=4000)(_alone)


def lone_factor(space: Space, target: Weight) -> int | None:
    """Return the position of the target if all other factors are trivial, and so need no solve."""
    others = [block for block in space.blocks if any(block.highest)]
    single = len(others) == 1 and len(others[0].positions) == 1
    if single and others[0].highest == target and not space.tied:
        return others[0].positions[0]
    return None
