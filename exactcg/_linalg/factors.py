"""A matrix of integers whose entries are products of entries of small tables."""

import functools
import operator
from collections.abc import Sequence

import numpy as np

from exactcg._base.lazy import cached_property
from exactcg._linalg.integers import Floats, Ints
from exactcg._linalg.limbs import Doubles, Limbs
from exactcg._linalg.roots import head_product, split, word_doubles


class Factors:
    """Entry [m, i] is Π_k tables[k][i, places[k][m]], and has at most so many `bits`.

    Column i has the squared norm `norms[i]`.
    """

    def __init__(
        self, tables: Sequence[Ints], places: Sequence[Ints], norms: list[int], bits: int
    ) -> None:
        self._lookups, self.norms, self._bits = list(zip(tables, places, strict=True)), norms, bits

    def block(self, rows: slice, columns: slice = slice(None)) -> Ints:
        """Return the transpose of a block."""
        return self._product([x[columns].take(at[rows], axis=1) for x, at in self._lookups])

    def integers(self, rows: Ints, columns: Ints) -> Ints:
        """Return the entry at each row and its column."""
        return self._product([table[columns, places[rows]] for table, places in self._lookups])

    def _product(self, entries: list[Ints]) -> Ints:
        dtype = np.int64 if self._bits < 62 else object
        entries = [x.astype(dtype, copy=False) for x in entries]
        product: Ints = functools.reduce(operator.imul, entries)
        return product

    def count_entries(self) -> int:
        marks = (table.astype(bool).take(places, axis=1) for table, places in self._lookups)
        return int(np.count_nonzero(functools.reduce(np.logical_and, marks)))

    def doubles(self, rows: slice, columns: slice) -> Doubles:
        """Return the transpose of a block."""
        if self._bits < 62:
            return Doubles(*word_doubles(self.block(rows, columns), self._bits))
        (head, tail), *others = (x[:, columns].take(at[rows], axis=2) for x, at in self._heads)
        for other in others:
            head, tail = head_product(head, tail, *other)
        return Doubles(head, tail, None, len(self._lookups))

    @cached_property
    def _heads(self) -> list[tuple[Floats, Ints]]:
        heads = []
        for table, places in self._lookups:
            high, low, shifts, _ = Limbs.of(table.T).doubles(slice(None), slice(None))
            heads.append((np.ldexp(split(high, low), 0 if shifts is None else shifts), places))
        return heads
