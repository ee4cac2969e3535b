"""A product of two matrices of long numbers, by BLAS, to far more than 53 bits (after Ozaki).

Both factors are cut into a few *slices* of short integers times a power of two, and a rest. The
products of the first slices are exact. All others are small, so one rounded sum is enough for them
together. That is `Sliced`. `ForShort` and `NearIdentity` need fewer products, in special cases.

Both factors are given by their columns, whose products are taken. Each column has a *unit*: a
power of two in which its first slice has a root mean square of at most 2^(bits - 1). Each further
slice counts 2^-bits of the one before, and has no entry above 0.76·2^bits. By Cauchy and Schwarz,
that bounds the sums of products.
"""

import itertools
import operator
from collections.abc import Sequence

import numpy as np

from exactcg._linalg.integers import Floats, Ints
from exactcg._linalg.limbs import summed

_GROUP_COLUMNS = 24  # So many at least are multiplied together, without their common zeros.
_DOUBLE_BITS = 50  # Slices of so many bits in all come from one float, with room to spare.
_SLICE = 0.76


def slice_bits(count: int, size: int) -> int:
    """Return the length of so many slices, such that sums of `size` products stay below 2^53."""
    return (53 - (6 * count * size // 10).bit_length()) // 2


def expansion(matrix: Ints, bits: int) -> Floats:
    """Return parts for slices of so many bits. Each is the float nearest to what is still left."""
    integers = matrix.ravel().tolist()
    parts = [list(map(float, integers))]
    while 53 * len(parts) < bits + 50:
        integers = list(map(operator.sub, integers, map(int, parts[-1])))
        parts.append(list(map(float, integers)))
    return np.array(parts).reshape(-1, *matrix.shape)


class Sliced:
    """A matrix that is the sum of some `parts`, and is known to within `error` in each entry.

    Column i is zero before the row `starts[i]`. The parts are as `_cut` needs them.
    """

    def __init__(
        self, parts: Sequence[Floats], error: float, starts: Sequence[int], count: int
    ) -> None:
        size = len(parts[0])
        self._count, self._bits, self._groups = count, slice_bits(count, size), _groups(starts)

        # Slice k of the other factor meets k slices fewer. Those join the rest.
        pieces, units = _cut(parts, self._bits, count)
        self._weights = [pieces.transpose(0, 2, 1)]
        sizes = size**0.5 * _norms(pieces[-1])
        for k in range(1, count + 1):
            rest = pieces[-2] + pieces[-1]
            pieces = pieces[:-1].copy()
            pieces[-1] = rest
            self._weights.append(pieces.transpose(0, 2, 1))
            sizes += np.add.reduce(abs(rest)) * 2.0 ** (-self._bits * k)

        # A sum of n products errs by at most n·2^-53 of the sum of their sizes. The rests are
        # rounded too, and so is what the caller does with the last sum.
        largest = _SLICE * 2.0**self._bits
        of_sums = sizes * ((size + 2 * count + 32) * 2.0**-53)
        of_rests = units * (largest * 2.0 ** (-self._bits * count - 48))
        self.errors = ((of_sums + size * (error + of_rests)) * largest)[:, None]

    def times(self, parts: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
        """Return selfᵀ·Σ parts as a sum of two floats, and a scale for each column of it.

        An entry errs by at most 2^-100 of its size, plus the `errors` of its row times that scale.
        """
        pieces, units = _cut(parts, self._bits, self._count)
        sums = np.empty((len(pieces), len(self.errors), len(units)))
        for rows, start in self._groups:
            np.matmul(self._weights[0][:, rows, start:], pieces[0, start:], out=sums[:, rows])
            for k in range(1, len(pieces)):
                sums[k:, rows] += self._weights[k][:, rows, start:] @ pieces[k, start:]
        *exact, rest = sums
        return *_joined(exact, rest), units


class ForShort:
    """As `Sliced`, for integers that are a slice as they stand. `short_bits` gives the `bits`."""

    def __init__(self, parts: Sequence[Floats], error: float, bits: int) -> None:
        size = len(parts[0])
        pieces, units = _cut(parts, bits, 2)
        self._weights = pieces.transpose(0, 2, 1).reshape(-1, size)
        of_sums = (size + 32) * 2.0**-53 * _norms(pieces[-1])
        self.errors = (of_sums + size * (error + units * 2.0 ** (-bits - 48)))[:, None]

    def times(self, parts: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
        (integers,) = parts
        *exact, rest = (self._weights @ integers).reshape(3, len(self.errors), -1)
        return *_joined(exact, rest), _norms(integers)


def short_bits(size: int, height: int) -> int:
    """Return the length of two slices whose products with so many short integers sum exactly."""
    return min(_DOUBLE_BITS // 2, 53 - (size * height).bit_length())


class NearIdentity:
    """The `chosen` columns of the identity plus a `small` triangle, with the methods of `Sliced`.

    This needs no slices: the identity's part is exact, and the rounded product is the rest.
    """

    def __init__(self, small: Floats, error: float, chosen: Sequence[int]) -> None:
        size, self._small, self._groups = len(small), small.T, _groups(chosen)
        self._chosen = slice(None) if list(chosen) == list(range(size)) else np.array(chosen)
        self.errors = ((size + 32) * 2.0**-53 * _norms(small) + size * error)[:, None]

    def times(self, parts: Sequence[Floats]) -> tuple[Floats, Floats, Floats]:
        near, low = summed(parts)
        rest = np.empty((len(self.errors), near.shape[1]))
        for rows, start in self._groups:
            np.matmul(self._small[rows, start:], near[start:], out=rest[rows])
        if low is not None:
            rest += low[self._chosen]
        return np.ascontiguousarray(near[self._chosen]), rest, _norms(near)


def _groups(starts: Sequence[int]) -> list[tuple[slice, int]]:
    """Return some columns at a time, with the first row in which one of them is not zero."""
    count = max(1, len(starts) // _GROUP_COLUMNS)
    edges = itertools.pairwise(len(starts) * k // count for k in range(count + 1))
    return [(slice(a, b), min(starts[a:b])) for a, b in edges]


def _joined(exact: list[Floats], rest: Floats) -> tuple[Floats, Floats]:
    high, low = summed(exact)
    if low is not None:
        rest += low
    return high, rest


def _norms(matrix: Floats) -> Floats:
    """Bound the length of each column. The squares of the entries must be normal floats."""
    norms: Floats = np.sqrt(np.einsum("ij,ij->j", matrix, matrix) * 1.001)
    return norms


def _cut(parts: Sequence[Floats], bits: int, count: int) -> tuple[Floats, Floats]:
    """Return the slices of a sum of matrices with their rest, and the unit of each column.

    The parts are an `expansion` or at most 24 limbs, largest first, and are used up. Only the rest
    is rounded. What rounding a part leaves is at most half a step, and the smaller parts then add
    up to hardly more than a quarter.
    """
    small = None
    if count * bits <= _DOUBLE_BITS:
        near, small = summed(parts)
        parts = [near]
    else:
        near = sum(parts[1:], parts[0])
    units = np.ldexp(2.0 ** (1 - bits), np.frexp(_norms(near) * len(near) ** -0.5)[1])
    pieces = np.empty((count + 1, *near.shape))
    for k, piece in enumerate(pieces[:count]):
        # Adding this rounds to a whole step, and taking it off again is exact.
        shifter = units * (1.5 * 2.0 ** (52 - bits * k))
        for j, part in enumerate(parts):
            nearest = np.add(part, shifter, out=None if j else piece)
            nearest -= shifter
            part -= nearest
            if j:
                piece += nearest
    first, *others = parts if small is None else (*parts, small)
    np.add(first, others.pop(0) if others else 0.0, out=pieces[count])
    for part in others:
        pieces[count] += part
    return pieces, units
