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

_Rows: TypeAlias = list[list[Any]]  # Of GMP's integers, which multiply faster than Python's.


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
    size, products = len(gram), gram[::-1, ::-1].tolist()
    lengths = [(row[k].bit_length() + 1) // 2 for k, row in enumerate(products)]
    precision = max(wanted * 3 // 2, 2 * wanted - 70)  # This is nearly always enough.
    while True:
        factor = _factor(products, lengths, precision)
        if factor is None:
            precision *= 2
            continue
        columns = _inverse(factor, precision)
        squares = sum(sum(map(mul, column, column)) for column in columns)
        kappa = 1 + (squares.bit_length() + 1) // 2 - precision
        lost = 4 + 3 * kappa + size.bit_length()
        if precision - lost >= wanted:
            break
        precision = wanted + lost + 30
    rows = [[*map(int, column[::-1]), *[0] * k] for k, column in enumerate(columns)]
    matrix = np.array(rows[::-1], dtype=object)
    return Whitening(matrix, lengths[::-1], precision, precision - lost)


def conditioning(first: Whitening, bits: int) -> tuple[Ints, Whitening]:
    """Return a lower triangular matrix of integers, and the whitening of the vectors times it.

    The matrix A is the whitening W, rounded so that the new vectors are orthogonal and equally long
    to about so many bits. Their whitening A⁻¹·W is then that near to the identity. Scaled as W
    is, A⁻¹ has a norm of at most 2√d, and so no entry errs by more than 4d times those of W.
    """
    size, length, precision = len(first.lengths), max(first.lengths) + bits, first.precision
    rounded, columns = [], [list[Any]() for _ in range(size)]
    for j, (row, own) in enumerate(zip(first.matrix.tolist(), first.lengths, strict=True)):
        progress.report(f"conditioning vector {j + 1:,} of {size:,}")
        scaled = [gmpy2.mpz(x) << length - own for x in row[: j + 1]]
        whole = [(x + (1 << precision - 1)) >> precision for x in scaled]
        for i, x in enumerate(scaled):
            columns[i].append((x - sum(map(mul, columns[i], whole[i:]))) // whole[j])
        rounded.append([*map(int, whole), *[0] * (size - 1 - j)])
    matrix = np.array([[*[0] * i, *map(int, x)] for i, x in enumerate(columns)], dtype=object).T
    accuracy = first.accuracy - 2 - size.bit_length()
    return np.array(rounded, dtype=object), Whitening(
        matrix, [length] * size, precision, accuracy, True
    )


def _factor(products: list[list[int]], lengths: list[int], precision: int) -> _Rows | None:
    """Return the rows of L up to its diagonal; None if the precision leaves no positive pivot."""
    rows: _Rows = []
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


def _inverse(rows: _Rows, precision: int) -> _Rows:
    """Return the columns of W from its diagonal down."""
    columns = []
    for k, first in enumerate(rows):
        progress.report(f"orthonormalising: column {k + 1:,} of {len(rows):,}")
        column = [(1 << 2 * precision) // first[-1]]
        for row in rows[k + 1 :]:
            column.append(-sum(map(mul, column, row[k:])) // row[-1])
        columns.append(column)
    return columns
