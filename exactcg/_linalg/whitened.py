"""The correctly rounded entries of Gram-Schmidt's vectors, without its exact integers.

The vectors are columns of short integers times a `Whitening`. That product is taken by the
cheapest class of `slicing` that suits the integers. What it leaves in doubt is tried with more
slices, then with the whole whitening, and last with the exact integers.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from exactcg._base.lazy import cached_property
from exactcg._linalg import rounding
from exactcg._linalg.cholesky import Whitening
from exactcg._linalg.integers import Floats, Ints, Marks
from exactcg._linalg.limbs import BITS, Limbs
from exactcg._linalg.roots import Roots
from exactcg._linalg.slicing import (
    ForShort,
    NearIdentity,
    Sliced,
    expansion,
    short_bits,
    slice_bits,
)
from exactcg._linalg.units import CHUNK_ENTRIES, Squares, slices

_MAX_RANGE = 700  # Bits. Within this range of the limbs, their squares and products stay normal.
_MAX_COEFFICIENT = 300  # Bits. A longer coefficient is beyond what the slices can make up for.
_WANTED_BITS = 64  # Of a row's largest entry. Then few entries stay in doubt.
_MAX_SLICES = 16
_FEW_PRODUCTS = 1000  # Of Python's integers. They cost as much as an attempt with more slices.


_Product: TypeAlias = Sliced | ForShort | NearIdentity


class Orthonormalised:
    """The `chosen` vectors of Gram-Schmidt, with the methods of `Normalised`.

    A vector is mixed with later ones only, so the columns start at the `first` that is chosen.
    Given a row from some vector's own column on, `exact` returns that vector's integer entry and
    its squared norm. It is called only if an entry is so near to zero, or to a tie, that the
    whitening leaves it open.
    """

    def __init__(
        self, whitening: Whitening, chosen: list[int], exact: Callable[[Ints], tuple[int, int]]
    ) -> None:
        self.first = min(chosen)
        self._whitening, self._exact = whitening, exact
        self._own_columns = [i - self.first for i in chosen]
        self._matrix = whitening.matrix[self.first :].take(chosen, axis=1)
        self._lengths = whitening.lengths[self.first :]
        self._size, self._spread = len(self._lengths), max(self._lengths) - min(self._lengths)
        largest = max(map(int.bit_length, self._matrix.ravel().tolist()))
        self._coefficient_bits = largest - whitening.precision
        # The floats that stand for the matrix keep so many bits after the point.
        self._kept = min(whitening.precision, _MAX_RANGE // 2)
        self._error = 2.0 ** (1 - min(whitening.accuracy, self._kept))
        self._by_count: dict[int, Sliced] = {}

    def __len__(self) -> int:
        return len(self._own_columns)

    def _fixed_point(self) -> Ints:
        excess = self._whitening.precision - self._kept
        return self._matrix >> excess if excess else self._matrix.copy()

    def _sliced(self, count: int) -> Sliced:
        if count not in self._by_count:
            parts = expansion(self._fixed_point(), count * slice_bits(count, self._size))
            parts *= 2.0**-self._kept
            self._by_count[count] = Sliced(list(parts), self._error, self._own_columns, count)
        return self._by_count[count]

    @cached_property
    def _two_floats(self) -> Floats:
        return expansion(self._fixed_point(), 50)

    def _for_short(self, bits: int) -> ForShort:
        """Here the matrix, and not the integers, makes up for the lengths of the columns."""
        scales = [[2.0 ** (min(self._lengths) - x - self._kept)] for x in self._lengths]
        return ForShort(list(self._two_floats * scales), self._error, bits)

    @cached_property
    def _near_identity(self) -> NearIdentity:
        small = self._fixed_point()
        small[self._own_columns, range(len(self))] -= 1 << self._kept
        return NearIdentity(small.astype(float) * 2.0**-self._kept, self._error, self._own_columns)

    def estimate(self, numbers: Limbs, roots: Roots, out: Floats) -> Ints:
        limbs = numbers.parts
        span = BITS * len(limbs) + self._spread
        if span > _MAX_RANGE or self._coefficient_bits > _MAX_COEFFICIENT:
            return np.arange(out.size)
        # An entry is smaller than its terms by about the largest coefficient.
        wanted = _WANTED_BITS + self._coefficient_bits + 2 * self._size.bit_length() - 53
        count = min(max(2, math.ceil(wanted / slice_bits(2, self._size))), _MAX_SLICES)
        bits = short_bits(self._size, int(abs(limbs).max())) if len(limbs) == 1 else 0
        if self._whitening.is_near_identity:
            doubtful = self._attempt(self._near_identity, limbs, roots, out)
        elif 2 * bits - self._spread >= wanted + 8:  # Columns of unequal length cost bits here.
            doubtful = self._attempt(self._for_short(bits), limbs, roots, out)
        else:
            doubtful = self._attempt(self._sliced(count), limbs, roots, out)

        places = doubtful.ravel().nonzero()[0]
        if len(places):
            places = self._without_zeros(limbs, places, out)
        while len(places) * self._size > _FEW_PRODUCTS and count < _MAX_SLICES:
            count = min(count + 2, _MAX_SLICES)
            vectors, rows = np.divmod(places, out.shape[1])
            again, among = np.unique(rows, return_inverse=True)
            better = np.empty((len(out), len(again)))
            failed = self._attempt(self._sliced(count), limbs[:, again], roots[again], better)
            out[vectors, rows] = better[vectors, among]
            before, places = len(places), places[failed[vectors, among]]
            if 10 * len(places) > 9 * before:  # Most of these are near a tie, or are zero.
                break
        return places

    def _attempt(self, product: _Product, limbs: Floats, roots: Roots, out: Floats) -> Marks:
        """Round with one of the ways to multiply by the matrix."""
        lowest, scales = min(self._lengths), None
        if not isinstance(product, ForShort):
            # The limbs are scaled to the middle of the floats' range, and the roots make up for it.
            lowest += (self._spread - BITS * len(limbs)) // 2
            exponents = np.arange(lowest, lowest + BITS * len(limbs), BITS)[:, None]
            lengths = self._lengths if self._spread else self._lengths[:1]
            scales = np.ldexp(1.0, exponents - lengths)[:, :, None]
        roots, doubtful = roots.scaled(-lowest), np.empty(out.shape, dtype=bool)
        for rows in slices(out.shape[1], max(64, CHUNK_ENTRIES // self._size)):
            parts = limbs[:, rows].transpose(0, 2, 1)
            if scales is not None:  # Transposing them at once pays only if each column has a scale.
                parts = np.multiply(parts, scales, order="C" if self._spread else "K")
            high, low, row_scales = product.times(list(parts[::-1]))
            errors = product.errors, row_scales
            doubtful[:, rows] = rounding.round_into(out[:, rows], high, low, roots[rows], 1, errors)
        return doubtful

    def _without_zeros(self, limbs: Floats, places: Ints, out: Floats) -> Ints:
        """Where a row is zero from a vector's own column on, that vector is zero exactly."""
        vectors = places // out.shape[1]
        rows = places - vectors * out.shape[1]
        ends = np.bincount(rows)
        some = ends.nonzero()[0]
        filled = np.ones((len(some), self._size + 1), dtype=bool)
        np.logical_or.reduce(limbs.take(some, axis=1) != 0, out=filled[:, -2::-1])
        ends[some] = self._size - filled.argmax(axis=1)
        is_open = ends.take(rows) > np.take(self._own_columns, vectors)
        out[vectors[~is_open], rows[~is_open]] = 0.0
        return places.compress(is_open)

    def settled(self, numbers: Limbs, rows: Ints, vectors: Ints, squares: Squares) -> list[float]:
        longest, whitening = max(self._lengths), self._whitening
        integers = numbers.integers(rows)
        scaled = integers << (longest - np.array(self._lengths, dtype=object))
        centres = (scaled * self._matrix.T[vectors]).sum(axis=1)
        own_columns = np.take(self._own_columns, vectors)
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
                number, norm = self._exact(integers[k, own_columns[k] :])
                value = rounding.marked_entry(number, p, q * norm)
            values.append(value)
        return values
