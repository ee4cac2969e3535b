"""Big integer matrices as stacks of float64 limbs, on which sparse products are fast and exact."""

import itertools
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exactcg._linalg.digits import product_digits, split_digits
from exactcg._linalg.integers import WORD, Floats, Ints, exact_array, magnitude
from exactcg._linalg.sparse import Sparse

BITS = 32
MAX_GAIN = 1 << 20  # A limb times this stays clear of 2^53.
FULL = 1 << 52  # Sums up to this are exact, with room for a carry.

_BASE = 2.0**BITS
_LEADING = 4  # Limbs that give an entry to 2^-96 of its size.
_FEW_ENTRIES = 2000
_CHUNK_ENTRIES = 100_000
_CACHED_LIMBS = 24_000  # The temporaries of so many limbs stay in the processor's cache.


class Doubles(NamedTuple):
    """The numbers (high + low)·2^shifts, as accurate as `Roots` of so many `factors`."""

    high: Floats
    low: Floats | None
    shifts: Ints | None = None
    factors: int = 1


class Limbs(NamedTuple):
    """The matrix Σ_j parts[j]·2^(32j), exactly.

    The last limb is at most `height`, and the others are hardly more than 2^31 in size. So the
    highest limb of an entry that is not zero outweighs the rest, and nothing cancels between them.
    """

    parts: Floats
    height: int

    @staticmethod
    def of(matrix: Ints) -> "Limbs":
        height = magnitude(matrix)
        if height < FULL:
            return Limbs(matrix.astype(np.float64, order="C")[None], height)
        return Limbs(_carried(split_digits(matrix, height.bit_length() // BITS + 1, BITS)), 1 << 32)

    @staticmethod
    def of_product(a: Ints, b: Ints) -> "Limbs":
        """Return a·b, which is never made of Python's integers."""
        digits = product_digits(a, b)
        while len(digits) > 2 and not digits[-2:].any():
            digits = digits[:-2]
        return Limbs(digits[::2] + digits[1::2] * 2.0**16, 1 << BITS)

    @staticmethod
    def stacked(pieces: Sequence["Limbs"]) -> "Limbs":
        """Return the pieces one above the other."""
        if len(pieces) == 1:
            return pieces[0]
        count = max(len(x.parts) for x in pieces)
        pieces = [x if len(x.parts) == count else x._lengthened(count) for x in pieces]
        return Limbs(
            np.concatenate([x.parts for x in pieces], axis=1), max(x.height for x in pieces)
        )

    @property
    def shape(self) -> tuple[int, ...]:
        return self.parts.shape[1:]

    def after(self, operator: Sparse, divisor: int = 1) -> "Limbs":
        """Return operator · self / divisor, which must be a matrix of integers."""
        gain = operator.gain
        if gain > MAX_GAIN or divisor > MAX_GAIN:
            return Limbs.of(operator.apply(self.matrix()) // divisor)
        roomy = self if self.height * gain <= FULL else self._with_room(gain)
        sums, height = operator.apply_floats(roomy.parts), roomy.height * gain // divisor
        if len(sums) == 1:
            sums /= divisor
            return Limbs(sums, height)
        step = max(1, _CACHED_LIMBS // (min(len(sums), _LEADING) * sums.shape[2]))
        for start in range(0, sums.shape[1], step):
            _carried(_divided(sums[:, start : start + step], divisor))
        return Limbs(sums, height + 2 * MAX_GAIN)

    def _with_room(self, gain: int) -> "Limbs":
        """`height` is only a bound. So measure the last limb before adding another."""
        height = int(max(self.parts[-1].max(initial=0), -self.parts[-1].min(initial=0)))
        measured = Limbs(self.parts, height)
        return measured if height * gain <= FULL else measured._lengthened(len(self.parts) + 1)

    def _lengthened(self, count: int) -> "Limbs":
        parts = np.zeros((count, *self.shape))
        parts[: len(self.parts)] = self.parts
        _carried(parts[len(self.parts) - 1 : len(self.parts) + 1])
        return Limbs(parts, (self.height >> BITS) + 1)

    def matrix(self) -> Ints:
        """Return all entries, in int64 if they fit."""
        if len(self.parts) == 1:
            return np.asarray(self.parts[0], dtype=np.int64)
        return exact_array(self.integers())

    def integers(
        self, rows: Ints | slice = slice(None), columns: Ints | slice = slice(None)
    ) -> Ints:
        """Return the entries that numpy's indexing by these rows and columns would give."""
        *others, total = self.parts[:, rows, columns].astype(np.int64).astype(object)
        for part in reversed(others):
            total = (total << BITS) + part
        entries: Ints = total
        return entries

    def doubles(self, rows: slice, columns: slice) -> Doubles:
        """Return the transpose of a block, to 2^-96 of each entry."""
        parts = self.parts[:, rows, columns].transpose(0, 2, 1)
        shifts = None
        if len(parts) > _LEADING:
            lowest = (len(parts) - _LEADING - (parts[::-1] != 0).argmax(axis=0)).clip(0)
            places = lowest + np.arange(_LEADING)[:, None, None]
            parts, shifts = np.take_along_axis(parts, places, axis=0), BITS * lowest
        scaled = [np.multiply(part, _BASE**j, order="C") for j, part in enumerate(parts)]
        return Doubles(*summed(scaled[::-1]), shifts)


def summed(terms: Sequence[Floats]) -> tuple[Floats, Floats | None]:
    """Return the sum of some terms as two floats, to 2^-100 of its size. They are used up.

    Each term must hold multiples of a unit, fewer than 2^53, and the units must descend. A sum so
    far is then a multiple of the next term's unit, which makes Dekker's two-sum exact. Once a
    sum has been rounded, it is too large for the later terms to cancel it.
    """
    high, low = terms[0], None
    for term in terms[1:]:
        total = high + term
        high -= total
        term += high
        high, low = total, term if low is None else np.add(low, term, out=low)
    return high, low


def _carried(parts: Floats) -> Floats:
    """Move each limb's excess into the next, in place."""
    carries = parts[:-1] * (1 / _BASE)
    np.rint(carries, out=carries)
    parts[1:] += carries
    carries *= _BASE
    parts[:-1] -= carries
    return parts


def _divided(parts: Floats, divisor: int) -> Floats:
    """Long division in place, which must leave no remainder."""
    if divisor == 1:
        return parts
    for limb, lower in itertools.pairwise(parts[::-1]):
        quotient = limb * (1 / divisor)
        np.rint(quotient, out=quotient)
        limb -= divisor * quotient
        limb *= _BASE
        lower += limb
        limb[:] = quotient
    parts[0] /= divisor
    return parts


def annihilates(operator: Sparse, matrix: Ints) -> bool:
    """Tell whether operator · matrix is exactly zero."""
    fits = matrix.dtype != object and magnitude(matrix) * operator.gain < WORD
    if fits or matrix.size < _FEW_ENTRIES or operator.gain > MAX_GAIN:
        return not np.count_nonzero(operator.apply(matrix))
    step = max(1, _CHUNK_ENTRIES // len(matrix))
    pieces = (Limbs.of(matrix[:, k : k + step]) for k in range(0, matrix.shape[1], step))
    return not any(piece.after(operator).parts.any() for piece in pieces)
