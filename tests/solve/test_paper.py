"""What docs/paper.md states, where its own examples do not show it."""

import itertools
import math

import pytest
import sympy
from sympy.physics.wigner import wigner_d_small

import exactcg as cg


def triangular_orders(matrix):
    """Count the orders of the columns in which, for each k, the first k touch at most k rows."""
    touched = [{i for i in range(matrix.rows) if matrix[i, j]} for j in range(matrix.cols)]
    return sum(
        all(len(rows) <= k for k, rows in enumerate(itertools.accumulate(order, set.union), 1))
        for order in itertools.permutations(touched)
    )


def test_no_order_makes_the_last_block_triangular():
    assert triangular_orders(cg.matrix([2] * 3, 0, symmetry="symmetric")) > 0
    matrix = cg.matrix([2] * 4, 0, symmetry="symmetric")
    assert matrix.shape == (7, 8) and triangular_orders(matrix) == 0
    for columns in itertools.combinations(range(8), 3):
        assert sum(any(row) for row in matrix[:, list(columns)].tolist()) >= 4


def test_the_sign_of_the_explicit_formula():
    def formula(ls, L, exponent):
        n, total = len(ls), 0
        for size in range(n + 1):
            for subset in itertools.combinations(range(1, n + 1), size):
                top = L + sum(ls) - sum(2 * ls[s - 1] + 1 for s in subset) + n - 1
                total += (-1) ** (1 + exponent(subset)) * (math.comb(top, n - 2) if top >= 0 else 0)
        return total

    assert formula([1, 1], 0, sum) == -1
    assert formula([1, 1], 0, len) == 1 and formula([3] * 4, 3, len) == 31


def test_the_denominator_of_wigners_small_d():
    beta, factorial = sympy.Symbol("beta"), math.factorial

    def d_00(l, sign):
        cosine, sine = sympy.cos(beta / 2), sympy.sin(beta / 2)
        return factorial(l) ** 2 * sum(
            (-1) ** s
            * cosine ** (2 * l - 2 * s)
            * sine ** (2 * s)
            / (factorial(l - s) * factorial(s) ** 2 * factorial(l + sign * s))
            for s in range(l + 1)
        )

    assert sympy.expand(d_00(2, -1) - wigner_d_small(sympy.Integer(2), beta)[2, 2]) == 0
    assert [d_00(1, sign).subs(beta, sympy.pi) for sign in (1, -1)] == [-sympy.S.Half, -1]


def test_the_remainder_for_spin_1_is_of_order_n_to_the_minus_2():
    for n in (1280, 5120):
        error = 1 - cg.estimate_dimension([1] * n, 0, symmetry="symmetric")
        assert cg.dimension([1] * n, 0, symmetry="symmetric") == 1
        assert float(error * n**2 / math.comb(n + 2, 2)) == pytest.approx(2, rel=0.01)


def test_eigenvectors_miss_part_of_the_kernel():
    nilpotent = cg.Representation([[[0, 1], [0, 0]]])
    assert cg.dimension([nilpotent] * 2, cg.Representation([[[0]]])) == 2
