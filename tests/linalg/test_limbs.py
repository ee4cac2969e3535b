"""Arithmetic in floats that must be exact, or within its bound, against Python's integers."""

import math
import random
from fractions import Fraction

import numpy as np
import pytest

from exactcg._linalg.cholesky import whitening
from exactcg._linalg.conditioning import conditioning
from exactcg._linalg.integers import exact_array
from exactcg._linalg.limbs import Limbs
from exactcg._linalg.orthogonal import diagonalising, gram, squared_norms
from exactcg._linalg.roots import relative_error, rescaled, roots, word_roots
from exactcg._linalg.slicing import (
    ForShort,
    NearIdentity,
    Sliced,
    expansion,
    short_bits,
    slice_bits,
)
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
    result = whitening(products, 100)
    assert result.accuracy >= 100
    assert_accurate(result, products)

    rounded, second = conditioning(products, 150)
    assert second.accuracy >= 145 and not np.triu(rounded, 1).any()
    assert_accurate(second, rounded.T @ products @ rounded)
    off = second.matrix - (np.eye(6, dtype=int).astype(object) << second.precision)
    assert abs(off).max() < 1 << second.precision - 54


def assert_accurate(result, products):
    matrix, norms = diagonalising(products)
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


@pytest.mark.parametrize("bits", [(1, 1), (15, 16), (47, 90), (62, 31), (200, 300)])
def test_a_product_as_limbs_is_exact(bits):
    rng = random.Random(bits[0])
    a, b = integers(rng, 9, 70, bits[0]), integers(rng, 70, 5, bits[1])
    a[0], b[:, 0] = -(1 << bits[0]), (1 << bits[1]) - 1
    limbs = Limbs.of_product(exact_array(a), exact_array(b))
    assert limbs.integers().tolist() == (a @ b).tolist()
    assert abs(limbs.parts).max() <= 2**31 + 2**15


def as_fractions(floats):
    return np.frompyfunc(Fraction, 1, 1)(floats)


@pytest.mark.parametrize("count, bits", [(1, 53), (1, 62), (6, 62), (3, 1500), (45, 40)])
def test_a_product_of_roots_is_within_its_bound(count, bits):
    rng = random.Random(count)
    product, squares = None, np.ones(40, dtype=object)
    for k in range(count):
        above = [1 + rng.getrandbits(rng.randrange(1, bits)) for _ in squares]
        if bits <= 62 and k % 2 == 0:
            factor, below = word_roots(np.array(above), (1 << bits) - 1), [1] * len(above)
        else:
            below = [1 + rng.getrandbits(rng.randrange(1, bits)) for _ in squares]
            factor = roots(above, below)
        product = factor if product is None else np.multiply(*rescaled(product, factor))
        squares = squares * list(map(Fraction, above, below))
    product = product.shifted(0)
    near = as_fractions(product.head) + as_fractions(product.tail)
    near *= [Fraction(2) ** x for x in product.exponents.tolist()]
    assert product.factors == count
    assert abs(near**2 / squares - 1).max() <= 2 * relative_error(count)


def triangle(rng, size, bits):
    """Some columns are constant, which gives the largest slices and sums."""
    matrix = integers(rng, size, size, bits)
    matrix[:, ::3] = (1 << bits) - 1 - (1 << bits) // 4099
    return np.tril(matrix)


def assert_within_errors(product, matrix, numbers, gained):
    """The bound must hold, and must be so many bits better than a plain product's."""
    parts = Limbs.of(numbers).parts
    high, low, scales = product.times([x * 2.0 ** (32 * j) for j, x in enumerate(parts)][::-1])
    exact, bounds = matrix.T @ numbers, as_fractions(product.errors * scales)
    errors = abs(as_fractions(high) + as_fractions(low) - exact)
    assert (errors <= bounds + abs(exact) * Fraction(1, 2**100)).all()
    largest = np.outer(abs(matrix).max(axis=0), abs(numbers).max(axis=0))
    assert (bounds * 2 ** (53 + gained) <= largest).all()


@pytest.mark.parametrize("size", [5, 53])
@pytest.mark.parametrize("count, bits", [(2, 30), (2, 110), (3, 80), (7, 250)])
def test_a_sliced_product_is_within_its_bound(size, count, bits):
    rng = random.Random(size + count)
    matrix, numbers = triangle(rng, size, 240), triangle(rng, size, bits)[:, :4]
    parts = expansion(matrix, count * slice_bits(count, size))
    product = Sliced(list(parts), 0.0, range(size), count)
    assert_within_errors(product, matrix, numbers, 20 * count - 16)


@pytest.mark.parametrize("size", [5, 53])
def test_the_special_products_are_within_their_bounds(size):
    rng = random.Random(size)
    matrix, short = triangle(rng, size, 150), triangle(rng, size, 12)[:, :4]
    short[:, 0] = height = (1 << 29) // size
    assert_within_errors(
        ForShort(list(expansion(matrix, 50)), 0.0, short_bits(size, height)), matrix, short, 32
    )

    small = triangle(rng, size, 100) * Fraction(1, 2**140)
    for chosen in (range(size), range(size)[::-2]):
        product = NearIdentity(small[:, chosen].astype(float), 0.0, chosen)
        whole = (small + np.eye(size, dtype=int))[:, chosen]
        assert_within_errors(product, whole, triangle(rng, size, 105)[:, :4], 26)


@pytest.mark.parametrize("bits", range(59, 67))
def test_products_near_the_end_of_a_word_do_not_wrap(bits):
    vectors, weights = np.array([[1 << 20, 3], [-(1 << 20), 5]]), np.array([1 << bits - 41] * 2)
    exact = vectors.T.astype(object) @ (vectors * weights[:, None].astype(object))
    assert gram(vectors, weights).tolist() == exact.tolist()
    assert squared_norms(vectors, weights) == exact.diagonal().tolist()
