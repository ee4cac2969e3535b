"""The matrix that makes some vectors orthonormal, to a proved precision, without exact fractions.

Exact Gram-Schmidt gives integers that grow with the number d of vectors. In fixed point they keep
one length, so the cost is d³/3 products of a few words.

Let u be the unit, and scale the Gram matrix G to a diagonal of at most 1. The computed Cholesky
factor has L·Lᵀ = G + E, and its computed inverse has L·W = I + F, with no entry of E above 4u and
none of F above 2u. Let κ be twice the Frobenius norm of W, which bounds the norm of the exact
inverse of L. Whitened by L, the matrix G is then within δ = 4κ²·d·u of I in that norm, and so is
its Cholesky factor. So no entry of W is further than 2κδ + 2κ·d·u ≤ 16κ³·d·u from the true one.
"""

from dataclasses import dataclass
from operator import mul
from typing import Any, TypeAlias

import gmpy2
import numpy as np

from exactcg._base import progress
from exactcg._linalg.integers import Ints

Rows: TypeAlias = list[list[Any]]  # Of GMP's integers, which multiply faster than Python's.


@dataclass(frozen=True, eq=False)
class Whitening:
    """Unit vector i is about Σ_j vector[j]·matrix[j, i] / 2^(lengths[j] + precision).

    Vector j has a norm of about 2^lengths[j]. `matrix` is lower triangular, and no entry of
    matrix / 2^precision errs by more than 2^-accuracy.
    """

    matrix: Ints
    lengths: list[int]
    precision: int
    accuracy: int
    is_near_identity: bool = False


def whitening(gram: Ints, wanted: int) -> Whitening:
    """Return Gram-Schmidt from the last vector to the first, given their exact products.

    It is accurate to the `wanted` bits or more.
    """
    size, precision = len(gram), max(wanted * 3 // 2, 2 * wanted - 70)  # Nearly always enough.
    while True:
        factor, lengths, precision = scaled_factor(gram, precision)
        columns = _inverse(factor, precision)
        squares = sum(sum(map(mul, column, column)) for column in columns)
        lost = 4 + 3 * kappa_bits(squares, precision) + size.bit_length()
        if precision - lost >= wanted:
            break
        precision = wanted + lost + 30
    rows = [[*map(int, column[::-1]), *[0] * k] for k, column in enumerate(columns)]
    matrix = np.array(rows[::-1], dtype=object)
    return Whitening(matrix, lengths[::-1], precision, precision - lost)


def kappa_bits(squares: int, precision: int) -> int:
    """Return the length of κ, given the sum of the squares of W in fixed point."""
    return 1 + (squares.bit_length() + 1) // 2 - precision


def scaled_factor(gram: Ints, precision: int) -> tuple[Rows, list[int], int]:
    """Return L for the vectors in reverse, their lengths, and a precision that is high enough."""
    products = gram[::-1, ::-1].tolist()
    lengths = [(row[k].bit_length() + 1) // 2 for k, row in enumerate(products)]
    while (factor := _factor(products, lengths, precision)) is None:
        precision *= 2
    return factor, lengths, precision


def _factor(products: list[list[int]], lengths: list[int], precision: int) -> Rows | None:
    """Return the rows of L up to its diagonal; None if the precision leaves no positive pivot."""
    rows: Rows = []
    for i, length in enumerate(lengths):
        progress.report(f"orthonormalising vector {i + 1:,} of {len(lengths):,}")
        pairs = zip(products[i], lengths[: i + 1], strict=False)
        scaled = [(gmpy2.mpz(x) << 2 * precision) >> length + other for x, other in pairs]
        row: list[Any] = []
        for product, above in zip(scaled, rows, strict=False):
            row.append((product - sum(map(mul, row, above))) // above[-1])
        square = scaled[-1] - sum(map(mul, row, row))
        if square <= 0:
            return None
        rows.append([*row, gmpy2.isqrt(square)])
    return rows


def _inverse(rows: Rows, precision: int) -> Rows:
    """Return the columns of W from its diagonal down."""
    columns = []
    for k, first in enumerate(rows):
        progress.report(f"orthonormalising: column {k + 1:,} of {len(rows):,}")
        column = [(1 << 2 * precision) // first[-1]]
        for row in rows[k + 1 :]:
            column.append(-sum(map(mul, column, row[k:])) // row[-1])
        columns.append(column)
    return columns
