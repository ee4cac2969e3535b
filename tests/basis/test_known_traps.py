"""Inputs on which other libraries have given wrong answers or failed."""

import math
from fractions import Fraction

import numpy as np
import pytest

import exactcg as cg
from exactcg._solve import construct


def test_6j_with_one_numpy_float():
    for k in range(6):
        assert cg.wigner_6j(*[5] * k, np.float64(5), *[5] * (5 - k)) == Fraction(1, 52)


def test_3j_whose_projections_do_not_fit_its_spins():
    assert cg.wigner_3j(0.5, 0.0, 0.5, 0.0, 0.0, 0.0) == 0
    assert cg.wigner_3j(1, "1/2", 1, -1, "1/2", "1/2") == 0


def test_9j_with_half_integers():
    assert cg.wigner_9j(0, 0, 0, 0, 0.5, 0.5, 0, 0.5, 0.5) == Fraction(1, 2)
    assert cg.wigner_9j(1.5, 1.5, 1, 2, 2, 2, 0.5, 0.5, 1) == cg.Surd.sqrt(210) / 300


@pytest.mark.parametrize("j", [60, 60.0])
def test_spin_60_to_a_scalar(j):
    value = cg.clebsch_gordan(j, j, 0, 0, 0, 0)
    assert value == Fraction(1, 11) and float(value) == 1 / 11
    b = cg.basis([j, j], 0)
    assert b.coefficient(0, (0, 0)) == value and b.to_numpy()[0, 0, 60, 60] == 1 / 11


def test_stretched_spin_15():
    value = cg.clebsch_gordan(15, 15, 30, 0, 0, 0)
    assert value.signed_square == Fraction(math.comb(30, 15) ** 2, math.comb(60, 30))
    assert f"{value:.12f}" == "0.451059155967"
    assert cg.basis([15, 15], 30).coefficient(0, (0, 0)) == value


@pytest.mark.parametrize(("ls", "L", "count"), [([3] * 5, 3, 4), ([2] * 6, 6, 3)])
def test_repeated_irreps_are_counted_right(ls, L, count):
    b = cg.basis(ls, L, symmetry="symmetric")
    assert len(b) == count == np.linalg.matrix_rank(b.to_numpy().reshape(count, -1))
    assert b.check()


def test_labelled_real_basis_has_real_coefficients():
    b = cg.basis([1, 2, 2, 1], 0, symmetry="symmetric", labels=(1, 1, 1, 3), real=True)
    tensor = b.to_numpy().reshape(2, -1)
    assert len(b) == 2 and tensor.dtype == np.float64 and b.check()
    assert {type(value) for *_, value in b.entries()} == {cg.Surd}
    np.testing.assert_allclose(tensor @ tensor.T, np.eye(2), atol=1e-14)


@pytest.mark.parametrize(("N", "counts"), [(3, [8, 12, 14]), (4, [23, 31, 46])])
def test_symmetric_powers_of_a_reducible_factor(N, counts):
    for L, count in zip(["0e", "1o", "2e"], counts, strict=True):
        b = cg.basis(["0e+1o+2e+3o"] * N, L, symmetry="symmetric", real=True)
        assert len(b) == count and b.check()


def test_an_empty_output_spoils_nothing():
    bases = [cg.basis(["2e"] * 3, L, symmetry="symmetric", real=True) for L in ("0e", "1e", "2e")]
    assert [b.to_numpy().shape[:2] for b in bases] == [(1, 1), (0, 3), (1, 5)]
    assert all(b.check() for b in bases)


def test_a_large_irrep_times_the_trivial_one_needs_no_solve(monkeypatch):
    for solver in ("direct", "coupled"):
        monkeypatch.setattr(construct, solver, lambda *_: pytest.fail("a solver was called"))
    rows = (7, 6, 4, 2, 0)
    size = math.prod(
        Fraction(rows[i] - rows[j] + j - i, j - i) for j in range(5) for i in range(j)
    )  # Weyl's formula.
    b = cg.basis([rows, (0, 0, 0, 0)], rows, group="SU(5)")
    assert b.shape == (1, size, size, 1)
    assert list(b.entries()) == [(0, k, (k, 0), 1) for k in range(int(size))]
