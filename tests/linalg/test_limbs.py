"""Arithmetic in floats that must be exact, or within its bound, against Python's integers."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from exactcg._linalg.cholesky import whitening
from exactcg._linalg.integers import exact_array
from exactcg._linalg.limbs import Limbs
from exactcg._linalg.orthogonal import diagonalising, gram
from exactcg._linalg.sparse import Sparse


def integers(rng, rows, columns, bits):
    """Entries of every length up to `bits`, with zeros and both signs."""
    lengths = (rng.randrange(bits + 1) for _ in range(rows * columns))
    entries = [rng.getrandbits(n) * rng.choice((-1, 1)) for n in lengths]
    return np.array(entries, dtype=object).reshape(rows, columns)


@pytest.mark.parametrize("bits", [10, 45, 53, 64, 130, 900])
@pytest.mark.parametrize("entry_bits", [4, 17, 30])
def test_products_and_quotients_of_limbs_are_exact(bits, entry_bits):
    rng = random.Random(bits)
    exact = integers(rng, 6, 4, bits) * math.factorial(9)
    limbs = Limbs.of(exact)
    for divisor in range(1, 10):
        dense = integers(rng, 6, 6, entry_bits).astype(np.int64)
        limbs = limbs.after(Sparse((6, 6), *dense.nonzero(), dense[dense != 0]), divisor)
        exact = dense.astype(object) @ exact // divisor
        assert limbs.integers().tolist() == exact.tolist()
    short = integers(rng, 2, 4, 50)
    both = Limbs.stacked([Limbs.of(short), limbs])
    high, low, shifts, _ = both.doubles(slice(None), slice(None))
    high, low, shifts = np.broadcast_arrays(high, *(0 if x is None else x for x in (low, shifts)))
    for (m, i), x in np.ndenumerate(np.concatenate((short, exact))):
        near = (Fraction(high[i, m]) + Fraction(float(low[i, m]))) * 2 ** int(shifts[i, m])
        assert abs(near - x) * 2**96 <= abs(x)


@pytest.mark.parametrize("closeness", [0, 20, 150])
def test_a_whitening_is_as_accurate_as_it_says(closeness):
    """The vectors are parallel up to 2^-closeness, which calls for a higher precision."""
    rng = random.Random(closeness)
    vectors = integers(rng, 12, 6, 30) + (integers(rng, 12, 1, 30) << closeness)
    products = gram(vectors, np.arange(1, 13))
    result, (matrix, norms) = whitening(products, 100), diagonalising(products)
    assert result.accuracy >= 100
    for (j, i), x in np.ndenumerate(matrix):
        size = math.isqrt((x * x << 2 * (result.lengths[j] + result.precision)) // norms[i])
        error = result.matrix[j, i] - (size if x > 0 else -size)
        assert abs(error) <= 1 << result.precision - result.accuracy


@pytest.mark.parametrize("rows", [130, 4200])
@pytest.mark.parametrize(
    "bits, weight_bits", [(5, 3), (23, 24), (47, 120), (62, 62), (71, 47), (256, 400)]
)
def test_a_gram_matrix_is_exact(rows, bits, weight_bits):
    """Constant columns give the largest digits and sums."""
    rng = random.Random(bits)
    vectors, weights = integers(rng, rows, 4, bits), 1 + abs(integers(rng, rows, 1, weight_bits))
    vectors[:, 0], vectors[:, 1] = (1 << bits) - 1, -((1 << bits + 23) // ((1 << 24) - 1))
    weights[::2] = 1 << weight_bits
    products = gram(exact_array(vectors), exact_array(weights[:, 0]))
    assert products.tolist() == (vectors.T @ (vectors * weights)).tolist()
