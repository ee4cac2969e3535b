"""Sparse integer matrices that act exactly on dense ones."""

from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from exactcg._linalg import modular
from exactcg._linalg.integers import Ints, magnitude, nbytes, widened

_SCIPY_PRODUCTS = 20_000  # Below this, setting up SciPy's matrix costs more than it saves.
_CHUNK_PRODUCTS = 200_000  # Bounds the temporaries of a product of Python integers.


class Sparse:
    """A matrix held as (row, column, value) triples sorted by row; repeated positions add up.

    `gain` bounds the absolute row sums: no product is more than `gain` times its largest input.
    """

    def __init__(self, shape: tuple[int, int], rows: Ints, columns: Ints, values: Ints) -> None:
        # numpy sorts 16-bit keys by radix, several times faster.
        order = (rows.astype(np.uint16) if shape[0] <= 1 << 16 else rows).argsort(kind="stable")
        self.shape = shape
        self.rows, self.columns, self.values = rows[order], columns[order], values[order]
        self.counts = np.bincount(rows, minlength=shape[0])
        self.starts = np.concatenate(([0], self.counts.cumsum()))
        self.gain = magnitude(values) * magnitude(self.counts)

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
        )

    @property
    def nbytes(self) -> int:
        return 24 * len(self.rows) + 16 * self.shape[0] + nbytes(self.values)

    def select(self, rows: Ints) -> "Sparse":
        """Return the matrix made of the given rows."""
        counts = self.counts[rows]
        owner = np.arange(len(rows)).repeat(counts)
        places = np.arange(len(owner)) + (self.starts[rows] - counts.cumsum() + counts)[owner]
        return Sparse((len(rows), self.shape[1]), owner, self.columns[places], self.values[places])

    def dense(self) -> Ints:
        matrix = np.zeros(self.shape, dtype=self.values.dtype)
        np.add.at(matrix, (self.rows, self.columns), self.values)
        return matrix

    def apply(self, matrix: Ints) -> Ints:
        """Return self · matrix, exactly."""
        return self.apply_unchecked(widened(matrix, self.gain))

    def apply_unchecked(self, matrix: Ints) -> Ints:
        """Return self · matrix in the matrix's dtype, which must hold `gain` times its entries."""
        products = len(self.values) * matrix.shape[1]
        if matrix.dtype != object and products >= _SCIPY_PRODUCTS:
            product: Ints = self._scipy @ matrix
            return product
        values = self.values.astype(matrix.dtype, copy=False)[:, None]
        if products <= _CHUNK_PRODUCTS:
            return self._row_sums(values * matrix[self.columns])
        step = max(1, _CHUNK_PRODUCTS // len(values))
        chunks = [matrix[:, i : i + step] for i in range(0, matrix.shape[1], step)]
        return np.concatenate([self._row_sums(values * c[self.columns]) for c in chunks], axis=1)

    def apply_mod(self, residues: Ints, prime: int) -> Ints:
        """Return self · residues modulo a prime."""
        if self.gain * prime < 1 << 63:
            return modular.reduced(self.apply_unchecked(residues), prime)
        values = modular.reduced(self.values, prime)[:, None]
        terms = modular.multiply(residues[self.columns], values, prime)
        return modular.reduced(self._row_sums(widened(terms, magnitude(self.counts))), prime)

    def _row_sums(self, terms: Ints) -> Ints:
        if len(terms) and self.counts.all():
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
