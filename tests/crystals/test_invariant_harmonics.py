"""Invariant harmonics, against counts by characters, the known forms and SciPy's harmonics."""

from fractions import Fraction

import numpy as np
import pytest
import sympy
from crystal_cases import elements, rows
from harmonics import harmonics

import exactcg as cg


def test_the_counts_of_the_table():
    table = rows("harmonics")
    assert len(table) == 299
    for row in table:
        assert len(cg.invariant_harmonics(row["group"], int(row["l"]))) == int(row["count"]), row


@pytest.mark.parametrize(
    ("groups", "l", "text", "norm"),
    [
        ("432 -43m m-3m", 4, "Y(4,0) + sqrt(5/14)*(Y(4,-4) + Y(4,4))", "12/7"),
        ("432 -43m m-3m", 6, "Y(6,0) - sqrt(7/2)*(Y(6,-4) + Y(6,4))", "8"),
        ("235 m-3-5", 6, "Y(6,0) + sqrt(7/11)*(Y(6,-5) - Y(6,5))", "25/11"),
    ],
)
def test_the_cubic_and_icosahedral_harmonics(groups, l, text, norm):
    for group in groups.split():
        (harmonic,) = cg.invariant_harmonics(group, l)
        assert (str(harmonic), harmonic.norm_squared) == (text, Fraction(norm))


def test_the_canonical_basis_holds_the_cubic_harmonic():
    entries = cg.basis([cg.point_group("Oh", 4)], 0).entries()
    assert [(m, c * c) for _, _, m, c in entries] == [
        ((4,), Fraction(7, 12)),
        ((8,), Fraction(5, 12)),
    ]


def test_the_echelon_order():
    assert list(map(str, cg.invariant_harmonics("3", 3))) == [
        "Y(3,0)",
        "Y(3,-3) - Y(3,3)",
        "I*(Y(3,-3) + Y(3,3))",
    ]
    assert cg.invariant_harmonics("Td", 3)[0].polynomial() == sympy.sympify("x*y*z")


@pytest.mark.parametrize(("group", "l"), [("3", 4), ("23", 7), ("432", 9), ("I", 6)])
def test_text_sympy_and_polynomial_are_one_invariant_function(group, l):
    points = np.random.default_rng(0).normal(size=(6, 3))
    points /= np.linalg.norm(points, axis=1, keepdims=True)
    Y, (x, y, z) = harmonics(l, points), points[0]
    theta, phi = sympy.symbols("theta phi", real=True)
    angles = {theta: np.arccos(z), phi: np.arctan2(y, x)}
    for harmonic in cg.invariant_harmonics(group, l):
        values = eval(str(harmonic), {"Y": lambda l, m: Y[:, l + m], "sqrt": np.sqrt, "I": 1j})
        first = harmonic.to_sympy().subs(angles).evalf()
        assert complex(first) == pytest.approx(values[0])
        polynomial = sympy.Poly(harmonic.polynomial(), *sympy.symbols("x y z"))
        assert polynomial.domain == sympy.ZZ and polynomial.content() == 1
        function = sympy.lambdify(polynomial.gens, polynomial.as_expr())
        ratios = function(*points.T) / values
        assert np.allclose(ratios, abs(ratios[0]))
        for R in elements(group):
            assert np.allclose(function(*R @ points.T), function(*points.T))


def test_limits():
    with pytest.raises(cg.InputError, match="whole l"):
        cg.invariant_harmonics("Oh", "1/2")
    with pytest.raises(cg.TooLargeError, match="beyond 30"):
        cg.invariant_harmonics("6mm", 31)[0].polynomial()
