"""The kernel of a sparse matrix modulo a prime, by structured back-substitution.

Rows whose first entries lie in different columns form a triangular system. It gives those columns
in terms of the other, free ones, in waves of rows that depend only on earlier waves. The remaining
rows become a small dense core on the free columns, which FLINT solves.

For a raising operator on classes in canonical order, a row's first entry raises the largest part
of a partition, and its last entry the smallest. We take the end that leaves the smaller core.
"""

import numpy as np

from exactcg._base.limits import require_memory
from exactcg._linalg import dense, modular
from exactcg._linalg.integers import Ints
from exactcg._linalg.sparse import Sparse


def row_ends(matrix: Sparse, last: bool) -> tuple[Ints, Ints]:
    """Return the non-empty rows, and the column of the first or last entry of each."""
    rows = matrix.counts.nonzero()[0]
    if not len(rows):
        return rows, rows
    return rows, (np.maximum if last else np.minimum).reduceat(matrix.columns, matrix.starts[rows])


def triangular_part(matrix: Sparse) -> tuple[Ints, Ints]:
    """Return rows, and the distinct columns that they can be solved for."""
    options = []
    for last in (False, True):
        rows, ends = row_ends(matrix, last)
        columns, first = np.unique(ends, return_index=True)
        options.append((rows[first], columns))
    return max(options, key=lambda option: len(option[0]))


class BackSubstitution:
    """Called with a prime, returns a basis of the kernel modulo it, or None if it is unlucky.

    The matrix must have no zero and no repeated entry.
    """

    def __init__(self, matrix: Sparse) -> None:
        height, self._width = matrix.shape
        rows, pivots = triangular_part(matrix)
        solved = np.ones(self._width, dtype=bool)
        solved[pivots] = False
        self._free = solved.nonzero()[0]
        require_memory(
            48 * max(height, self._width) * len(self._free),
            f"back-substitution for {self._width:,} unknowns, {len(self._free):,} of them free,",
        )
        in_core = matrix.counts > 0
        in_core[rows] = False
        self._core = matrix.select(in_core.nonzero()[0])

        triangle = matrix.select(rows)
        diagonal = triangle.values[triangle.columns == pivots[triangle.rows]]
        distinct, which = np.unique(diagonal, return_inverse=True)
        self._diagonal: list[int] = distinct.tolist()
        self._waves: list[tuple[Sparse, Ints, Ints]] = []
        while not solved.all():
            unknowns = np.add.reduceat(~solved[triangle.columns], triangle.starts[:-1], dtype=int)
            ready = ((unknowns == 1) & ~solved[pivots]).nonzero()[0]
            self._waves.append((triangle.select(ready), pivots[ready], which[ready]))
            solved[pivots[ready]] = True

    def __call__(self, prime: int) -> Ints | None:
        if any(value % prime == 0 for value in self._diagonal):
            return None
        inverses = np.array([pow(-value, -1, prime) for value in self._diagonal], dtype=np.int64)

        def extended(free_values: Ints) -> Ints:
            vectors = np.zeros((self._width, free_values.shape[1]), dtype=np.int64)
            vectors[self._free] = free_values
            for wave, pivots, which in self._waves:
                sums = wave.apply_mod(vectors, prime)
                vectors[pivots] = modular.multiply(sums, inverses[which, None], prime)
            return vectors

        general = extended(np.eye(len(self._free), dtype=np.int64))
        if not self._core.shape[0]:
            return general
        return extended(dense.nullspace_mod(self._core.apply_mod(general, prime), prime))
