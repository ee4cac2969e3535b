"""Wigner's small d against sympy, the exponential of J_y and Wigner's sum."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import scipy.linalg
import sympy
from sympy.physics.quantum.spin import Rotation
from sympy.physics.wigner import wigner_d_small

import exactcg as cg

BETA = sympy.Symbol("beta")


def exponential(j, beta):
    m = np.arange(-j, j)
    raising = np.diag(np.sqrt(j * (j + 1) - m * (m + 1)), -1)
    return scipy.linalg.expm(-beta * (raising - raising.T) / 2)


@pytest.mark.parametrize("doubled", range(5))
def test_the_formulas_equal_sympys(doubled):
    j = sympy.Rational(doubled, 2)
    difference = cg.wigner_d(j, beta=BETA) - wigner_d_small(j, BETA)
    assert difference.applyfunc(lambda x: x.rewrite(sympy.exp).expand()).is_zero_matrix


def test_entries_have_the_standard_signs():
    j, angle = sympy.Rational(3, 2), sympy.pi / 3
    matrix = cg.wigner_d(j, angle)
    for row, column in itertools.product(range(4), repeat=2):
        expected = Rotation.d(j, row - j, column - j, angle).doit()
        assert cg.wigner_d(j, row - j, column - j, angle) == matrix[row, column] == expected


@pytest.mark.parametrize(
    "angle",
    [0, 2, Fraction(-1, 3), sympy.Float(0.3), *(sympy.pi / n for n in (1, 2, 5, 7, 12, 15))],
    ids=str,
)
def test_exact_angles(angle):
    found = np.array(cg.wigner_d("5/2", angle).evalf(), dtype=float)
    np.testing.assert_allclose(found, exponential(2.5, float(angle)), atol=1e-12)


def test_special_angles_give_plain_numbers():
    assert cg.wigner_d("3/2", 2 * sympy.pi) == -sympy.eye(4)
    assert cg.wigner_d(2, 0, 0, sympy.acos(1 / sympy.sqrt(3))) == 0
    assert cg.wigner_d(100, 0, 0, sympy.pi / 2) == sympy.Rational(math.comb(100, 50), 2**100)


def test_floats():
    angles = np.array([[0.0, 0.3, -2.0], [np.pi, 7.0, 1e-9]])
    expected = [[exponential(10.5, beta) for beta in row] for row in angles]
    np.testing.assert_allclose(cg.wigner_d(10.5, angles), expected, atol=1e-13)
    assert cg.wigner_d(1, 0, 0, 0.3) == np.cos(0.3)
    assert cg.wigner_d(1, 0, 0, np.arange(2)).tolist() == [1.0, np.cos(1.0)]


@pytest.mark.parametrize(("m1", "m2"), [(0, 0), (3, -7), (250, 249), (-400, 100), (1, 0)])
@pytest.mark.parametrize("t", [Fraction(1, 2), Fraction(1, 2000)], ids=str)
def test_floats_at_the_largest_spin(m1, m2, t):
    """With t = tan(β/4), Wigner's sum is rational."""
    j, n, d = 500, t.numerator, t.denominator
    cosine, sine = d * d - n * n, 2 * n * d
    total = sum(
        (-1) ** ((m1 - m2 + k) % 2)
        * math.comb(j + m2, k)
        * math.comb(j - m2, m1 - m2 + k)
        * cosine ** (2 * j + m2 - m1 - 2 * k)
        * sine ** (m1 - m2 + 2 * k)
        for k in range(max(0, m2 - m1), min(j + m2, j - m1) + 1)
    )
    scale = cg.Surd.sqrt(Fraction(math.comb(2 * j, j + m2), math.comb(2 * j, j + m1)))
    expected = float(scale * Fraction(total, (d * d + n * n) ** (2 * j)))
    assert cg.wigner_d(j, m1, m2, 4 * math.atan(t)) == pytest.approx(expected, abs=1e-10)


def test_a_state_that_the_spin_lacks_gives_zero():
    assert cg.wigner_d(1, 2, 0, BETA) == cg.wigner_d(1, 0, "1/2", BETA) == 0
    assert cg.wigner_d(1, 2, 0, np.ones(2)).tolist() == [0.0, 0.0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((1,), "give wigner_d"),
        ((1, 0, 0), "give wigner_d"),
        ((-1, BETA), "invalid spin"),
        ((1, 0.3, 0, BETA), "invalid m"),
        ((1, "pi/3"), "beta is 'pi/3'"),
        ((1, True), "beta is True"),
        ((1, [BETA, BETA]), "one exact angle"),
        *(((1, x), "real and finite") for x in (math.nan, 1j, sympy.oo, sympy.nan, sympy.I)),
    ],
)
def test_bad_arguments(arguments, words):
    with pytest.raises(cg.InputError, match=words):
        cg.wigner_d(*arguments)


@pytest.mark.parametrize(
    "arguments",
    [
        (20.5, BETA),
        (101, 0, 0, BETA),
        (101, 0.3),
        (501, 0, 0, 0.3),
        (100, np.ones(10**5)),
        (1, np.broadcast_to(1, (10**12,))),
    ],
)
def test_limits(arguments):
    with pytest.raises(cg.TooLargeError, match="limit"):
        cg.wigner_d(*arguments)
