"""The correctly rounded entries of Gram-Schmidt's vectors, without its exact integers.

The vectors are columns of short integers times a `Whitening`. That product is taken in `slicing`'s
way. What it leaves in doubt is tried with more slices, then with the whole whitening, and last with
the exact integers.
"""

import math
from collections.abc import Callable

import numpy as np

from exactcg._base.lazy import cached_property
from exactcg._linalg import rounding
from exactcg._linalg.cholesky import Whitening
from exactcg._linalg.integers import Floats, Ints, Marks
from exactcg._linalg.limbs import BITS, Limbs
from exactcg._linalg.roots import Roots
from exactcg._linalg.slicing import NearIdentity, Sliced, expansion, slice_bits
from exactcg._linalg.units import CHUNK_ENTRIES, Squares, slices

_MAX_RANGE = 700  # Bits. Within this range of the limbs, their squares and products stay normal.
_MAX_COEFFICIENT = 300  # Bits. A longer coefficient is beyond what the slices can make up for.
_WANTED_BITS = 64  # Of a row's largest entry. Then about one entry in a thousand stays in doubt.
_FEW_VECTORS = 40  # Up to here another slice costs less than the entries that it would settle.
_MAX_SLICES = 16
_FEW_PRODUCTS = 1000  # Of Python's integers. They cost as much as an attempt with more slices.


class Orthonormalised:
    """The `chosen` vectors of Gram-Schmidt, with the methods of `Normalised`.

    A vector is mixed with later ones only, so the columns start at the `first` that is chosen.
    `exact` gives the integer matrix of Gram-Schmidt and its squared norms. It is called only if an
    entry is so near to zero, or to a tie, that the whitening leaves it open. A whitening
    that `is_conditioned` lies near the identity.
    """

    def __init__(
        self,
        whitening: Whitening,
        chosen: list[int],
        exact: Callable[[], tuple[Ints, list[int]]],
        is_conditioned: bool = False,
    ) -> None:
        self.first = min(chosen)
        self._whitening, self._exact, self._is_conditioned = whitening, exact, is_conditioned
        self._own_columns = np.array(chosen) - self.first
        self._matrix = whitening.matrix[self.first :, chosen]
        self._lengths = whitening.lengths[self.first :]
        self._size = len(self._lengths)
        self._sliced: dict[int, Sliced | NearIdentity] = {}

    def __len__(self) -> int:
        return len(self._own_columns)

    @cached_property
    def _coefficient_bits(self) -> int:
        return max(map(int.bit_length, self._matrix.ravel().tolist())) - self._whitening.precision

    def _with_slices(self, count: int) -> Sliced | NearIdentity:
        if count not in self._sliced:
            whitening, own = self._whitening, self._own_columns.tolist()
            kept = min(whitening.precision, _MAX_RANGE // 2)
            error, excess = 2.0 ** (1 - min(whitening.accuracy, kept)), whitening.precision - kept
            matrix = self._matrix >> excess if excess else self._matrix.copy()
            if count:
                parts = expansion(matrix, count) * 2.0**-kept
                self._sliced[count] = Sliced(list(parts), error, own, count)
            else:
                matrix[own, range(len(own))] -= 1 << kept
                self._sliced[count] = NearIdentity(matrix.astype(float) * 2.0**-kept, error, own)
        return self._sliced[count]

    def _first_count(self) -> int:
        if self._is_conditioned:
            return 0
        # An entry is smaller than its terms by about the largest coefficient.
        wanted = _WANTED_BITS + self._coefficient_bits + 2 * self._size.bit_length() - 53
        if self._size <= _FEW_VECTORS:
            wanted += 8
        return min(max(1, math.ceil(wanted / slice_bits(2, self._size))), _MAX_SLICES)

    def estimate(self, numbers: Limbs, roots: Roots, out: Floats) -> Ints:
        spread = BITS * len(numbers.parts) + max(self._lengths) - min(self._lengths)
        if spread > _MAX_RANGE or self._coefficient_bits > _MAX_COEFFICIENT:
            return np.arange(out.size)
        count = self._first_count()
        # The limbs are scaled to the middle of the floats' range, and the roots make up for it.
        lowest = max(self._lengths) - spread // 2
        exponents = BITS * np.arange(len(numbers.parts))[:, None] + lowest - self._lengths
        if self._is_conditioned:  # All columns are equally long.
            exponents = exponents[:, :1]
        scales, roots = np.ldexp(1.0, exponents)[:, :, None], roots.scaled(-lowest)
        doubtful = self._attempt(numbers.parts, scales, roots, out, count)

        # Where a row is zero from a vector's own column on, that vector is zero exactly.
        rows = np.flatnonzero(~numbers.parts[:, :, -1].any(axis=0))
        filled = (numbers.parts.take(rows, axis=1) != 0).any(axis=0)
        ends = (self._size - filled[:, ::-1].argmax(axis=1)) * filled.any(axis=1)
        vectors, of_rows = np.divmod(np.flatnonzero(self._own_columns[:, None] >= ends), len(rows))
        zeros = vectors, rows[of_rows]
        out[zeros], doubtful[zeros] = 0.0, False

        places = np.flatnonzero(doubtful)
        while len(places) * self._size > _FEW_PRODUCTS and count < _MAX_SLICES:
            count = min(max(count, 2) + 2, _MAX_SLICES)
            vectors, rows = np.divmod(places, out.shape[1])
            again, among = np.unique(rows, return_inverse=True)
            better = np.empty((len(out), len(again)))
            failed = self._attempt(numbers.parts[:, again], scales, roots[again], better, count)
            out[vectors, rows] = better[vectors, among]
            before, places = len(places), places[failed[vectors, among]]
            if 10 * len(places) > 9 * before:  # Most of these are near a tie, or are zero.
                break
        return places

    def _attempt(
        self, limbs: Floats, scales: Floats, roots: Roots, out: Floats, count: int
    ) -> Marks:
        """Round with so many slices."""
        sliced, doubtful = self._with_slices(count), np.empty(out.shape, dtype=bool)
        for rows in slices(out.shape[1], max(64, CHUNK_ENTRIES // self._size)):
            parts = np.multiply(limbs[:, rows].transpose(0, 2, 1), scales, order="C")
            high, low, units = sliced.times(list(parts[::-1]))
            doubtful[:, rows] = rounding.round_into(
                out[:, rows], high, low, roots[rows], errors=(sliced.errors, units)
            )
        return doubtful

    def settled(self, numbers: Limbs, rows: Ints, vectors: Ints, squares: Squares) -> list[float]:
        longest, whitening = max(self._lengths), self._whitening
        integers = numbers.integers(rows)
        scaled = integers << (longest - np.array(self._lengths, dtype=object))
        centres = (scaled * self._matrix.T[vectors]).sum(axis=1)
        own_columns = self._own_columns[vectors]
        used = np.arange(self._size) >= own_columns[:, None]
        radii = (
            abs(scaled).sum(axis=1, where=used, initial=0)
            << whitening.precision - whitening.accuracy
        )
        values = []
        for k, (p, q) in enumerate(squares):
            below = q << 2 * (longest + whitening.precision)
            ends = centres[k] - radii[k], centres[k] + radii[k]
            value, other = (rounding.marked_entry(end, p, below) for end in ends)
            if value != other or math.isinf(value):
                matrix, norms = self._exact()
                own = self.first + own_columns[k]
                number = int(integers[k] @ matrix[self.first :, own])
                value = rounding.marked_entry(number, p, q * norms[own])
            values.append(value)
        return values
