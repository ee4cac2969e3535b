"""Gram-Schmidt over the integers, for a diagonal inner product."""

import gmpy2
import numpy as np

from exactcg._base import progress
from exactcg._linalg import dense, digits
from exactcg._linalg.integers import WORD, Ints, content, plus, primitive_columns, times

_ELIMINATED = 16  # Up to so many vectors, plain elimination is faster than halving.
_FEW_PRODUCTS = 200_000  # Up to here numpy's own product of words beats digits and BLAS.


def gram(vectors: Ints, weights: Ints) -> Ints:
    """Return the matrix of the products Σ_m weights[m]·a[m]·b[m] of the columns."""
    if vectors.size * vectors.shape[1] <= _FEW_PRODUCTS and _fits_words(vectors, weights):
        small: Ints = (vectors.T * weights) @ vectors
        return small
    if vectors.size > 500 and (products := digits.weighted_gram(vectors, weights)) is not None:
        return products
    return dense.matmul(vectors.T, times(vectors, weights[:, None]))


def squared_norms(vectors: Ints, weights: Ints) -> list[int]:
    """Return Σ_m weights[m]·a[m]² for each column a."""
    if _fits_words(vectors, weights):
        return list((weights @ (vectors * vectors)).tolist())
    return [int(n) for n in dense.matmul(weights[None, :], times(vectors, vectors))[0]]


def _fits_words(vectors: Ints, weights: Ints) -> bool:
    """Tell whether the squared norms, which bound all terms and products, are far below 2^63."""
    if vectors.dtype != np.int64 or weights.dtype != np.int64:
        return False
    floats = vectors.astype(np.float64)
    return bool(max((abs(weights) @ (floats * floats)).tolist(), default=0) < WORD)


def orthogonalised(vectors: Ints, weights: Ints) -> tuple[Ints, list[int]]:
    """Return primitive orthogonal columns and their squared norms.

    Column i is a positive multiple of the old column i plus a combination of the later ones, so
    an echelon form stays one. The elimination runs on the small Gram matrix; the long vectors
    are touched once before and once after.
    """
    if vectors.shape[1] <= 1:
        return vectors, squared_norms(vectors, weights)
    return mixed(vectors, *orthogonal_mixing(vectors, weights))


def orthogonal_mixing(vectors: Ints, weights: Ints) -> tuple[Ints, list[int]]:
    """Return the lower triangular matrix that orthogonalises, and the squared norms it gives."""
    return diagonalising(gram(vectors, weights))


def mixed(vectors: Ints, mixing: Ints, norms: list[int]) -> tuple[Ints, list[int]]:
    """Return vectors·mixing with primitive columns, and what becomes of its squared norms."""
    columns, contents = primitive_columns(dense.matmul(vectors, mixing))
    return columns, [norm // c**2 for norm, c in zip(norms, contents, strict=True)]


def diagonalising(products: Ints) -> tuple[Ints, list[int]]:
    """Return a lower triangular A such that Aᵀ·products·A is diagonal, and that diagonal.

    The later half of the vectors is taken out of the earlier half by one solve, whose cost follows
    the size of its answer. Each half is then treated alone.
    """
    size, half = len(products), len(products) // 2
    if size <= _ELIMINATED:
        return _by_elimination(products)
    progress.report(f"orthogonalising a group of {size:,} vectors")
    shadow, q = dense.solve(products[half:, half:], products[half:, :half])
    rest = plus(times(products[:half, :half], q), -dense.matmul(products[:half, half:], shadow))
    common = content(rest)
    early, early_norms = diagonalising(rest // common)
    late, late_norms = diagonalising(products[half:, half:])
    mixing = np.zeros((size, size), dtype=object)
    columns = np.concatenate((times(early, q), -dense.matmul(shadow, early)))
    mixing[:, :half], contents = primitive_columns(columns)
    mixing[half:, half:] = late
    norms = [q * common * norm // c**2 for norm, c in zip(early_norms, contents, strict=True)]
    return mixing, norms + late_norms


def _by_elimination(products: Ints) -> tuple[Ints, list[int]]:
    """As `diagonalising`, one vector at a time.

    While vector k is taken out of the earlier ones, row i holds the products of vector i with
    the old vectors 0..k, then its coefficients on the old vectors k+1.. . Its coefficient on
    the old vector i is `own[i]`. Rows stay primitive, far smaller than Bareiss's minors.
    """
    size = len(products)
    rows = [[gmpy2.mpz(x) for x in row] for row in products.tolist()]
    divisors = [gmpy2.mpz(1)] * size
    norms = [0] * size
    for k in reversed(range(size)):
        last = rows[k]
        pivot, last[k] = last[k], divisors[k]
        norms[k] = int(pivot * divisors[k])
        for i in range(k):
            row = rows[i]
            if not row[k]:
                continue
            common = gmpy2.gcd(pivot, row[k])
            a, b, row[k] = pivot // common, row[k] // common, gmpy2.mpz(0)
            row = [a * x - b * y for x, y in zip(row, last, strict=True)]
            common = gmpy2.gcd(a * divisors[i], *row)
            divisors[i] = a * divisors[i] // common
            rows[i] = [gmpy2.divexact(x, common) for x in row] if common > 1 else row
    mixing = [[0] * k + [int(x) for x in row[k:]] for k, row in enumerate(rows)]
    return np.array(mixing, dtype=object).T, norms
