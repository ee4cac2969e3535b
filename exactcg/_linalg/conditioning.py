"""Integer combinations of some vectors that are nearly Gram-Schmidt's, and all equally long.

Row k of the Cholesky factor holds the coordinates of vector k in the orthonormal frame. Each
combination is chosen, one coefficient at a time, to come nearest to a large multiple of a unit
vector (Babai's nearest plane). The remainders give its coordinates I + F exactly, with a tiny F.
So the whitening of the combinations is I - F + F², and floats are enough for F².

With the symbols of `cholesky`, the frame is orthonormal to δ, which adds an error of at most 3δ.
"""

import math
from operator import mul
from typing import Any

import gmpy2
import numpy as np

from exactcg._base import progress
from exactcg._linalg.cholesky import Rows, Whitening, kappa_bits, scaled_factor
from exactcg._linalg.integers import Ints

_LEAST_BITS = 42  # Of F after the point. Then it leaves hardly more in doubt than the roots do.


def conditioning(gram: Ints, wanted: int) -> tuple[Ints, Whitening]:
    """Return a lower triangular matrix of integers, and the whitening of the vectors times it.

    That is accurate to about the `wanted` bits, at most 900.
    """
    size, bits, precision = len(gram), max(_LEAST_BITS, (wanted - 40) // 2), wanted * 3 // 2
    while True:
        factor, lengths, precision = scaled_factor(gram, precision)
        rows = [[x << own for x in row] for row, own in zip(factor, lengths, strict=True)]
        length = max(row[-1] for row in rows).bit_length() - precision + bits
        coefficients, misses = _nearest_planes(rows, length + precision)
        scaled = ([x << own for x, own in zip(row, lengths, strict=False)] for row in coefficients)
        squares = sum(sum(map(mul, row, row)) for row in scaled)
        lost = 4 + 2 * kappa_bits(squares, length) + size.bit_length()
        if precision - lost >= wanted:
            break
        precision = wanted + lost + 30

    kept = wanted + 2 + size.bit_length()
    first = _square(misses, length + precision - kept)
    small = first.astype(float) * 2.0**-kept
    second = np.frompyfunc(int, 1, 1)(small @ small * 2.0**kept)
    matrix = (np.eye(size, dtype=int).astype(object) << kept) + first + second
    norm = 1.001 * math.sqrt(np.vdot(small, small))
    error = 2.0 ** (1 - wanted) + (size + 3) * 2.0**-53 * norm**2 + 2 * norm**3
    accuracy = -math.frexp(error)[1]
    return _square(coefficients, 0), Whitening(matrix, [length] * size, kept, accuracy, True)


def _nearest_planes(rows: Rows, bits: int) -> tuple[Rows, Rows]:
    """Combine the rows to come near 2^bits times each unit vector, and say what is missing."""
    size, goal = len(rows), gmpy2.mpz(1) << bits
    columns = [[row[j] for row in rows[j + 1 :]] for j in range(size)]
    halves = [row[-1] >> 1 for row in rows]
    coefficients, misses = [], []
    for i in range(size):
        progress.report(f"orthonormalising: combination {i + 1:,} of {size:,}")
        own, missing = list[Any](), []
        for j in range(i, -1, -1):
            start = halves[j] + goal if j == i else halves[j]
            whole, rest = divmod(start - sum(map(mul, own, columns[j])), rows[j][-1])
            own.insert(0, whole)
            missing.append(rest - halves[j])
        coefficients.append(own)
        misses.append(missing[::-1])
    return coefficients, misses


def _square(rows: Rows, shift: int) -> Ints:
    """Return a column for each row, shifted down, with the vectors in their first order again."""
    padded = [[int(x >> shift) for x in row] + [0] * (len(rows) - len(row)) for row in rows]
    return np.array(padded, dtype=object)[::-1, ::-1].T
