"""Surds, and correct rounding."""

import copy
import math
import pickle
import random
from fractions import Fraction

import gmpy2
import numpy as np
import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exactcg as cg
from exactcg import Surd
from exactcg._basis.factored.scales import ListedScales
from exactcg._exact.text import int_from_text, int_to_text
from exactcg._linalg.limbs import Limbs
from exactcg._linalg.rounding import unmarked
from exactcg._linalg.units import Normalised

squares = st.fractions(min_value=-(10**6), max_value=10**6, max_denominator=10**6)


def as_sympy(square):
    return sympy.sign(square) * sympy.sqrt(abs(sympy.Rational(square)))


def is_nearest(x, square):
    """The true root lies between the midpoints to the neighbouring floats."""
    low, high = (
        (Fraction(abs(x)) + Fraction(math.nextafter(abs(x), end))) / 2 for end in (0, math.inf)
    )
    return low**2 <= abs(square) <= high**2 and x * (-1 if square < 0 else 1) >= 0


@given(squares, squares)
def test_arithmetic_equals_sympy(p, q):
    a, b = Surd.from_signed_square(p), Surd.from_signed_square(q)
    assert sympy.sympify(a) == as_sympy(p) == sympy.sympify(str(a))
    assert sympy.sympify(a * b) == as_sympy(p * q) and a * 3 == 3 * a == a + a + a
    assert (a < b, a == b, a >= b) == (p < q, p == q, p >= q)
    assert not b or (a / b * b == a and b**-3 * b**2 == 1 / b)
    assert Surd(str(a)) == Surd(as_sympy(p)) == eval(repr(a)) == a
    assert is_nearest(float(a), p)


def test_equal_numbers_hash_alike():
    assert {Surd.sqrt("9/4"), Fraction(3, 2), 1.5, Surd("3/2")} == {1.5}
    assert {Surd("2*sqrt(2)"), Surd.sqrt(8), Surd("√8"), Surd(" 4 * SQRT(1/2) ")} == {Surd.sqrt(8)}
    assert Surd.sqrt(2) != math.sqrt(2) and Surd.sqrt(2) < math.sqrt(2) < math.inf
    assert Surd.sqrt(2) != "sqrt(2)" and Surd("6√70/35").signed_square == Fraction(72, 35)


def test_immutable_and_picklable_at_any_size():
    huge = -Surd.sqrt(Fraction(3**20001, 7**11001))
    for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
        assert pickle.loads(pickle.dumps(huge, protocol)) == huge
    assert copy.deepcopy(huge) == Surd(str(huge)) == huge
    assert is_nearest(float(huge), huge.signed_square)
    assert int_from_text(int_to_text(-(10**5000))) == -(10**5000)
    with pytest.raises(AttributeError):
        huge._square = 1


@pytest.mark.parametrize(
    "text", ["", "sqrt(-2)", "1/0", "sqrt(2)/0", "sqrt 2", "1 2", "pi", "2+sqrt(2)"]
)
def test_bad_text(text):
    with pytest.raises(cg.InputError, match="not a surd"):
        Surd(text)


def test_what_is_not_a_surd_raises():
    with pytest.raises(cg.InputError, match="not a surd"):
        Surd(Surd.sqrt(2) + Surd.sqrt(3))
    with pytest.raises(ZeroDivisionError):
        Surd(1) / 0
    with pytest.raises(TypeError):
        Surd(0.1)


def test_ties_round_to_even_and_tiny_values_are_subnormal():
    assert float(Surd(2**53 + 1)) == 2**53 and float(Surd(2**53 + 3)) == 2**53 + 4
    assert float(Surd.sqrt(Fraction((2**53 + 1) ** 2 * 2**200 + 1, 2**200))) == 2**53 + 2
    assert float(Surd(Fraction(3, 2**1075))) == 2 * 2.0**-1074


@pytest.mark.parametrize("bits", [20, 61, 150, 700, 3000])
def test_vectorised_rounding_is_correct_even_near_ties(bits):
    rng = random.Random(bits)
    rows = [(rng.getrandbits(40) + 1, rng.getrandbits(9) + 1) for _ in range(40)]
    columns = [(1, rng.getrandbits(2 * bits) + 1) for _ in range(6)]
    numbers = np.zeros((40, 6), dtype=object)
    for (m, i), _ in np.ndenumerate(numbers):
        numbers[m, i] = rng.getrandbits(rng.choice([0, bits // 2, bits])) * rng.choice([1, -1])
        if m % 2:  # The integer whose value is nearest to a midpoint between two floats.
            midpoint = Fraction(2 * (2**52 + rng.getrandbits(52)) + 1, 2**40)
            square = midpoint**2 * Fraction(*rows[m][::-1]) * columns[i][1]
            numbers[m, i] = int(gmpy2.isqrt(int(square))) + rng.choice([0, 1])
    given_numbers = numbers.astype(np.int64) if bits < 30 else numbers
    scales, units = ListedScales(*zip(*rows, strict=True)), Normalised([q for _, q in columns])
    values = np.empty((len(columns), len(rows)))
    scales.round_into(values, Limbs.of(given_numbers), units, [1], [len(rows)])
    values = unmarked(values).T
    for (m, i), x in np.ndenumerate(numbers):
        assert is_nearest(values[m, i], x * abs(x) * Fraction(*rows[m]) * Fraction(*columns[i]))


@pytest.mark.parametrize(
    ("text", "value"),
    [("0x1_0", 16), ("0x_f", 15), ("-0o1_0", -8), ("1_000", 1000), ("sqrt(4,) # two", 2)],
)
def test_an_entry_reads_integers_as_python_does(text, value):
    assert cg.Representation([[[text]]]) == cg.Representation([[[value]]])


def test_decimals_are_not_the_start_of_a_hexadecimal_number():
    with pytest.raises(cg.InputError, match="cannot read"):
        cg.Representation([[["1.0x5"]]])
