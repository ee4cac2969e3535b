"""Sparse integer matrices that act exactly on dense ones."""

import itertools
from collections.abc import Sequence
from typing import Any

import numpy as np

from exactcg._base.lazy import cached_property
from exactcg._linalg import modular
from exactcg._linalg.integers import Floats, Ints, magnitude, nbytes, widened

_SCIPY_PRODUCTS = 20_000  # Below this, setting up SciPy's matrix costs more than it saves.
_FEW_COLUMNS = 4
_DENSE_CELLS = 30_000  # Up to here BLAS on the dense matrix is faster than SciPy.
_CHUNK_PRODUCTS = 200_000  # Bounds the temporaries of a product that is taken term by term.


class Sparse:
    """A matrix held as (row, column, value) triples sorted by row; repeated positions add up.

    `gain` bounds the absolute row sums: no product is more than `gain` times its largest input.
    """

    def __init__(
        self,
        shape: tuple[int, int],
        rows: Ints,
        columns: Ints,
        values: Ints,
        *,
        by_row: bool = False,
    ) -> None:
        """`by_row` says that the triples are sorted already."""
        if not by_row:
            # numpy sorts 16-bit keys by radix, several times faster.
            order = (rows.astype(np.uint16) if shape[0] <= 1 << 16 else rows).argsort(kind="stable")
            rows, columns, values = rows[order], columns[order], values[order]
        self.shape, self.rows, self.columns, self.values = shape, rows, columns, values

    @cached_property
    def counts(self) -> Ints:
        """The number of entries in each row."""
        return np.bincount(self.rows, minlength=self.shape[0])

    @cached_property
    def starts(self) -> Ints:
        """Where each row's entries start, and where the last row's end."""
        starts = np.zeros(self.shape[0] + 1, dtype=np.int64)
        self.counts.cumsum(out=starts[1:])
        return starts

    @cached_property
    def gain(self) -> int:
        return magnitude(self.values) * int(self.counts.max(initial=0))

    @cached_property
    def is_small(self) -> bool:
        """Whether products in floats are fastest with the dense matrix."""
        return self.shape[0] * self.shape[1] <= _DENSE_CELLS

    @staticmethod
    def stacked(matrices: Sequence["Sparse"], width: int) -> "Sparse":
        """Return the matrices, each of `width` columns, one above the other."""
        if len(matrices) == 1:
            return matrices[0]
        offsets = np.cumsum([0, *(matrix.shape[0] for matrix in matrices)])
        none = np.zeros(0, dtype=np.int64)
        return Sparse(
            (int(offsets[-1]), width),
            np.concatenate([none, *(m.rows + k for m, k in zip(matrices, offsets, strict=False))]),
            np.concatenate([none, *(m.columns for m in matrices)]),
            np.concatenate([none, *(m.values for m in matrices)]),
            by_row=True,
        )

    @staticmethod
    def diagonal(matrices: Sequence["Sparse"]) -> "Sparse":
        """Return the matrices along a diagonal."""
        *starts, width = itertools.accumulate((m.shape[1] for m in matrices), initial=0)
        shifted = [
            Sparse((m.shape[0], width), m.rows, m.columns + start, m.values, by_row=True)
            for m, start in zip(matrices, starts, strict=True)
        ]
        return Sparse.stacked(shifted, width)

    @property
    def nbytes(self) -> int:
        cells = min(self.shape[0] * self.shape[1], _DENSE_CELLS)
        return 32 * len(self.rows) + 16 * self.shape[0] + 8 * cells + nbytes(self.values)

    def select(self, rows: Ints) -> "Sparse":
        """Return the matrix made of the given rows."""
        counts = self.counts[rows]
        owner = np.arange(len(rows)).repeat(counts)
        places = np.arange(len(owner)) + (self.starts[rows] - counts.cumsum() + counts)[owner]
        shape = (len(rows), self.shape[1])
        return Sparse(shape, owner, self.columns[places], self.values[places], by_row=True)

    def block(self, rows: range, columns: range) -> "Sparse":
        """Return consecutive rows, whose entries must all lie in the given columns."""
        part = slice(self.starts.item(rows.start), self.starts.item(rows.stop))
        pairs = (self.rows[part], rows.start), (self.columns[part], columns.start)
        places = [indices - start if start else indices for indices, start in pairs]
        block = Sparse(
            (len(rows), len(columns)), places[0], places[1], self.values[part], by_row=True
        )
        block.gain = self.gain
        return block

    def transposed(self) -> "Sparse":
        return Sparse(self.shape[::-1], self.columns, self.rows, self.values)

    def dense(self) -> Ints:
        matrix = np.zeros(self.shape, dtype=self.values.dtype)
        np.add.at(matrix, (self.rows, self.columns), self.values)
        return matrix

    def apply(self, matrix: Ints) -> Ints:
        """Return self · matrix, exactly."""
        return self.apply_unchecked(widened(matrix, self.gain))

    def apply_unchecked(self, matrix: Ints, repeats: int = 1) -> Ints:
        """Return self · matrix in the matrix's dtype, which must hold `gain` times its entries.

        So many `repeats` of such a product are to come, and share the cost of setting it up.
        """
        products = len(self.values) * matrix.shape[1]
        if matrix.dtype != object and products * min(repeats, 8) >= _SCIPY_PRODUCTS:
            product: Ints = self._scipy @ matrix
            return product
        values = self.values.astype(matrix.dtype, copy=False)[:, None]
        if products <= _CHUNK_PRODUCTS:
            return self._row_sums(values * matrix[self.columns])
        step = max(1, _CHUNK_PRODUCTS // len(values))
        chunks = [matrix[:, i : i + step] for i in range(0, matrix.shape[1], step)]
        return np.concatenate([self._row_sums(values * c[self.columns]) for c in chunks], axis=1)

    def apply_floats(self, stack: Floats) -> Floats:
        """Return self times each matrix of a stack of floats."""
        if self.is_small:
            return self.dense_floats @ stack
        if stack.shape[2] <= _FEW_COLUMNS and len(self.values) < _SCIPY_PRODUCTS:
            terms = stack.transpose(0, 2, 1).take(self.columns, axis=2)
            terms *= self.values.astype(np.float64)
            sums = [np.bincount(self.rows, x, self.shape[0]) for limb in terms for x in limb]
            return np.array(sums, dtype=float).reshape(*terms.shape[:2], -1).transpose(0, 2, 1)
        if len(stack) == 1:
            return np.asarray(self._scipy_floats @ stack[0])[None]
        products = np.empty((len(stack), self.shape[0], stack.shape[2]))
        for matrix, product in zip(stack, products, strict=True):
            product[:] = self._scipy_floats @ matrix
        return products

    def apply_mod(self, residues: Ints, prime: int, plus: tuple[int, Ints] | None = None) -> Ints:
        """Return self · residues modulo a prime; with `plus` = (k, other), add k · other."""
        room = (1 << 63) // prime - 1 - self.gain
        sums = self.apply_unchecked(residues) if room > 0 else self._reduced_sums(residues, prime)
        if plus is not None:
            k, other = plus
            sums += k * other if abs(k) <= room else modular.multiply(other, k % prime, prime)
        return modular.reduced(sums, prime)

    def _reduced_sums(self, residues: Ints, prime: int) -> Ints:
        """Return self · residues with each term reduced, for a few columns at a time."""
        values = modular.reduced(self.values, prime)[:, None]
        step, chunks = max(1, _CHUNK_PRODUCTS // max(1, len(values))), []
        for start in range(0, max(1, residues.shape[1]), step):
            terms = modular.multiply(residues[self.columns, start : start + step], values, prime)
            chunks.append(self._row_sums(widened(terms, magnitude(self.counts))))
        return chunks[0] if len(chunks) == 1 else np.concatenate(chunks, axis=1)

    def _row_sums(self, terms: Ints) -> Ints:
        if len(terms) and np.count_nonzero(self.counts) == self.shape[0]:
            return np.add.reduceat(terms, self.starts[:-1])
        sums = np.zeros((self.shape[0], terms.shape[1]), dtype=terms.dtype)
        if len(terms):
            filled = self.counts.nonzero()[0]
            sums[filled] = np.add.reduceat(terms, self.starts[filled])
        return sums

    @cached_property
    def _scipy(self) -> Any:
        from scipy.sparse import csr_array

        values = self.values.astype(np.int64, copy=False)
        return csr_array((values, self.columns, self.starts), shape=self.shape)

    @cached_property
    def _scipy_floats(self) -> Any:
        from scipy.sparse import csr_array

        return csr_array((self.values.astype(float), self.columns, self.starts), shape=self.shape)

    @cached_property
    def dense_floats(self) -> Floats:
        places, cells = self.rows * self.shape[1] + self.columns, self.shape[0] * self.shape[1]
        return np.bincount(places, self.values, cells).reshape(self.shape).astype(float, copy=False)
