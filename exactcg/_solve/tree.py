"""A coupled basis of spins as a product of small tables.

A class fixes the projection of every block, and so of every intermediate spin. So each entry, of
any component, is one entry of each block's vector times one coefficient for each coupling.
"""

import functools
import itertools
import math
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from exactcg._base.lazy import cached_property
from exactcg._counting.extents import top_classes
from exactcg._counting.multiplicities import multiplicity
from exactcg._groups.algebra import Weight
from exactcg._linalg.integers import Floats, Ints
from exactcg._linalg.limbs import Doubles, Limbs
from exactcg._linalg.roots import head_product, split, word_doubles
from exactcg._linalg.rounding import MAX_BITS, MAX_FACTORS
from exactcg._problem.levels import level, whole_level
from exactcg._problem.space import Space
from exactcg._solve.direct import direct
from exactcg._solve.multiplets import Multiplets, Route
from exactcg._solve.tables import Table, block_table, coupling_table, plain_norm

_MAX_SPIN = 200  # Doubled. Beyond, the integers of a table are too long to multiply as floats.
_SPARE_CELLS = 50_000  # The tables may have so many cells more than the top component.


@dataclass(frozen=True, eq=False)
class Factors:
    """Entry [m, i] is Π_k tables[k][places[k][m], i], and has at most so many `bits`."""

    tables: Sequence[Ints]
    places: Sequence[Ints]
    norms: list[int]
    bits: int

    def integers(
        self, rows: Ints | slice = slice(None), columns: Ints | slice = slice(None)
    ) -> Ints:
        """Return the entries that numpy's indexing by these rows and columns would give."""
        dtype = np.int64 if self.bits < 62 else object
        pairs = zip(self.tables, self.places, strict=True)
        entries = (table[place[rows], columns].astype(dtype, copy=False) for table, place in pairs)
        return functools.reduce(np.multiply, entries)

    def doubles(self, rows: slice, columns: slice) -> Doubles:
        """Return the transpose of a block."""
        if self.bits < 62:
            return Doubles(*word_doubles(self.integers(rows, columns).T, self.bits))
        pairs = zip(self._heads, self.places, strict=True)
        (head, tail), *others = (
            table[:, columns].take(place[rows], axis=2) for table, place in pairs
        )
        for other in others:
            head, tail = head_product(head, tail, *other)
        return Doubles(head, tail, None, len(self.tables))

    @cached_property
    def _heads(self) -> list[Floats]:
        doubles = (Limbs.of(table).doubles(slice(None), slice(None)) for table in self.tables)
        return [np.ldexp(split(x.high, x.low), 0 if x.shifts is None else x.shifts) for x in doubles]


class Tree:
    """The `Recipe` of a coupled basis of spins. `expand` multiplies out its top component."""

    def __init__(
        self, space: Space, target: Weight, routes: list[Route], expand: Callable[[], Multiplets]
    ) -> None:
        self._space, self._target, self._routes, self._expand = space, target, routes, expand
        self._blocks = [space.part(b, b + 1) for b in range(len(space.blocks))]
        # Such a block is a spin itself, and goes into the table of its coupling.
        self._plain = [n == 1 or not highest[0] for highest, n in space.powers]
        self._sums = list(itertools.accumulate(block.top[0] for block in self._blocks))
        self._depth = (space.top[0] - target[0]) // 2
        self._cells = len(routes) * top_classes(space, target)

    @cached_property
    def expanded(self) -> Multiplets:
        return self._expand()

    @cached_property
    def _solved(self) -> list[tuple[Space, set[Weight]]]:
        """Each block that is not plain, with the spins of it that are used."""
        return [
            (block, {route[b][0] for route in self._routes})
            for b, block in enumerate(self._blocks)
            if not self._plain[b]
        ]

    @cached_property
    def bits(self) -> int:
        of_blocks = (max(direct(x, q, True).bits for q in spins) for x, spins in self._solved)
        return sum(of_blocks) + self._depth

    @property
    def nbytes(self) -> int:
        """No block is solved for this. Each copy of a spin adds about a quarter of its length."""
        bits = self._depth
        for b, block in enumerate(self._blocks):
            if len(block.order) > 2:
                bits += block.top[0] * (5 + max(route[b][1] for route in self._routes)) // 8
        return self._cells * (8 if bits < 62 else 40 + bits // 7)

    def count_entries(self, vectors: Sequence[int]) -> int:
        classes = level(self._space.free, (self._depth,))
        if (factors := self.factors(classes.states, vectors)) is None:
            return self.expanded.select(vectors).count_entries()
        pairs = zip(factors.tables, factors.places, strict=True)
        marks = (table.astype(bool)[place] for table, place in pairs)
        return int(np.count_nonzero(functools.reduce(np.logical_and, marks)))

    @cached_property
    def has_small_tables(self) -> bool:
        cells = sum(x.free.size * multiplicity(x, q) for x, spins in self._solved for q in spins)
        largest = max(max(q, total)[0] for route in self._routes for q, _, total, _ in route)
        return (
            len(self._blocks) + len(self._solved) <= MAX_FACTORS
            and largest <= _MAX_SPIN
            and cells <= self._cells + _SPARE_CELLS
        )

    def factors(self, states: Ints, vectors: Sequence[int]) -> Factors | None:
        """Return some vectors on classes of any components; None if the tables are too large.

        The component k steps below the top has C(2L, k) times the top's squared norm.
        """
        if not self.has_small_tables:
            return None
        routes = [self._routes[i] for i in vectors]
        lookups: list[tuple[Table, Ints]] = []
        # For each block: how far its states lie below its top, and how far all blocks so far.
        tops = [block.top[0] for block in self._blocks]
        starts = [0, *itertools.accumulate(n for _, n in self._space.powers[:-1])]
        sums = np.add.reduceat(states.T[self._space.order], starts, dtype=np.int64)
        depths = np.array(tops)[:, None] - sums
        totals, norm = depths.cumsum(axis=0), 1
        for b, block in enumerate(self._space.blocks):
            (spin,), count = block.highest, len(block.positions)
            if self._plain[b]:
                norm *= plain_norm(spin, count)
            else:
                rows = whole_level(self._blocks[b].free)[0].find(states[:, block.positions])
                lookups.append((self._block_table(b, routes), rows))
            if b and (spin or (b == 1 and self._plain[0])):  # Spin 0 changes nothing.
                lookups.append(self._coupling_table(b, routes, depths[b], totals[b]))
        tables, places = zip(*lookups, strict=True)
        numbers, lengths, of_tables, divisors = zip(*tables, strict=True)
        if sum(lengths) > MAX_BITS:
            return None
        divisor = math.prod(divisors)
        norms = [norm * math.prod(column) // divisor for column in zip(*of_tables, strict=True)]
        return Factors(numbers, places, norms, sum(lengths))

    def _block_table(self, b: int, routes: list[Route]) -> Table:
        by_spin = {q: block_table(self._blocks[b], q) for q in {x[b][0] for x in routes}}
        chosen = [(by_spin[x[b][0]], x[b][1]) for x in routes]
        numbers = np.array([table.numbers[copy] for table, copy in chosen]).T
        norms = [table.norms[copy] for table, copy in chosen]
        return Table(numbers, max(table.bits for table in by_spin.values()), norms)

    def _coupling_table(
        self, b: int, routes: list[Route], depth: Ints, total: Ints
    ) -> tuple[Table, Ints]:
        """Centre all couplings of one step in one array, whose border is zero."""
        triples = [(x[b - 1][2][0], x[b][0][0], x[b][2][0]) for x in routes]
        plain = b == 1 and self._plain[0], self._plain[b]
        distinct = {triple: coupling_table(*triple, *plain) for triple in set(triples)}
        _, rights, results = zip(*distinct, strict=True)
        _, lengths, _, divisors = zip(*distinct.values(), strict=True)
        wide, high, bits, divisor = max(rights), max(results), max(lengths), math.lcm(*divisors)
        cells = np.zeros((high + 3, wide + 3, len(routes)), np.int64 if bits < 62 else object)
        columns = defaultdict(list)
        for i, triple in enumerate(triples):
            columns[triple].append(i)
        for (p, q, r), chosen in columns.items():
            i, j, table = (high - r) // 2, (wide - q) // 2, distinct[p, q, r].numbers
            if len(chosen) == 1:
                cells[i : i + r + 3, j : j + q + 3, chosen[0]] = table
            else:
                cells[i : i + r + 3, j : j + q + 3, chosen] = table[:, :, None]
        # A coupling of the spin j starts (top - j)/2 below the top of its blocks.
        rows = _inside(total + (1 - (self._sums[b] - high) // 2), high + 2) * (wide + 3)
        if self._plain[b]:
            rows += depth + 1
        else:
            rows += _inside(depth + (1 - (self._blocks[b].top[0] - wide) // 2), wide + 2)
        norms = [distinct[x].norms[0] * divisor // distinct[x].divisor for x in triples]
        return Table(cells.reshape(-1, len(routes)), bits, norms, divisor), rows


def _inside(places: Ints, last: int) -> Ints:
    return np.maximum(np.minimum(places, last), 0)
