"""Orthogonal columns of integers as unit vectors, with correctly rounded entries.

Entry [m, i] of a unit vector is also multiplied by the root of a fraction that belongs to row m.
`estimate` rounds nearly all entries, on whole arrays, and `settled` the others, one by one. Results
are transposed, with one row for each vector.
"""

import itertools
from collections.abc import Sequence
from typing import Protocol, TypeAlias

import numpy as np

from exactcg._base.lazy import cached_property
from exactcg._linalg import rounding
from exactcg._linalg.integers import Floats, Ints, Marks
from exactcg._linalg.limbs import Doubles
from exactcg._linalg.roots import Roots, rescaled, roots

Squares: TypeAlias = Sequence[tuple[int, int]]  # Numerators and denominators.

CHUNK_ENTRIES = 16_000  # The temporaries of so many entries stay in the processor's cache.
_CHUNK_VECTORS = 32


class Numbers(Protocol):
    """A matrix of integers, with the methods of `Limbs`."""

    def doubles(self, rows: slice, columns: slice) -> Doubles: ...

    def integers(self, rows: Ints, columns: Ints) -> Ints: ...


def slices(length: int, step: int) -> list[slice]:
    return [slice(start, start + step) for start in range(0, length, step)]


class Normalised:
    """Orthogonal columns, with these squared norms."""

    def __init__(self, norms: Sequence[int]) -> None:
        self._norms = norms

    def __len__(self) -> int:
        return len(self._norms)

    @cached_property
    def _roots(self) -> Roots:
        return roots([1] * len(self._norms), self._norms)[:, None]

    def estimate(self, numbers: Numbers, of_rows: Roots, out: Floats) -> Ints:
        """Fill `out`, given the roots of the rows. Return its flat places that may be wrong."""
        of_vectors, of_rows = rescaled(self._roots, of_rows)
        if out.size <= CHUNK_ENTRIES:
            doubles = numbers.doubles(slice(None), slice(None))
            return _round(out, doubles, of_vectors, of_rows).ravel().nonzero()[0]
        doubtful, height = np.empty(out.shape, dtype=bool), min(len(out), _CHUNK_VECTORS)
        tiles = slices(len(out), height), slices(out.shape[1], CHUNK_ENTRIES // height)
        for vectors, rows in itertools.product(*tiles):
            doubles, a, b = numbers.doubles(rows, vectors), of_vectors[vectors], of_rows[rows]
            doubtful[vectors, rows] = _round(out[vectors, rows], doubles, a, b)
        return np.flatnonzero(doubtful)

    def settled(self, numbers: Numbers, rows: Ints, vectors: Ints, squares: Squares) -> list[float]:
        """Return some entries, given the fraction of each one's row."""
        entries = zip(numbers.integers(rows, vectors).tolist(), vectors.tolist(), strict=True)
        return [
            rounding.marked_entry(number, p, q * self._norms[i])
            for (number, i), (p, q) in zip(entries, squares, strict=True)
        ]


def _round(out: Floats, doubles: Doubles, a: Roots, b: Roots) -> Marks:
    high, low, shifts, factors = doubles
    product = a * b if shifts is None else (a.shifted(0) * b).shifted(shifts)
    return rounding.round_into(out, high, low, product, factors)
