"""The array form against the exact values, bit for bit."""

import itertools
import math
from fractions import Fraction

import numpy as np
import pytest
import sympy

import exactcg as cg
from exactcg._linalg import rounding

COUPLINGS = [cg.clebsch_gordan, cg.wigner_3j]
HARMONIC = [cg.gaunt, cg.real_gaunt]


def nearest(value):
    if isinstance(value, cg.Surd) or value == 0:
        return float(value)
    return float(str(sympy.N(value, 40)))


def assert_exact(function, rows):
    """Compare the bytes, so that -0.0 is not 0.0. Return the number of non-zero values."""
    rows = np.array(rows)
    found = function(*rows.T)
    expected = np.array([nearest(function(*row)) for row in rows.tolist()])
    assert found.dtype == np.float64
    assert rows[found.view(np.int64) != expected.view(np.int64)].tolist() == []
    return np.count_nonzero(found)


def scattered(function, largest, count):
    """Return random arguments, most of them allowed."""
    rng, step = np.random.default_rng(largest), 1 if function in HARMONIC else 0.5
    j1, j2 = rng.integers(0, largest / step + 1, (2, count)) * step
    j3 = abs(j1 - j2) + rng.integers(0, 2 * np.minimum(j1, j2) + 1)
    m1, m2 = (rng.integers(0, 2 * j + 1) - j for j in (j1, j2))
    return np.column_stack([j1, j2, j3, m1, m2, m1 + m2 if function is COUPLINGS[0] else -m1 - m2])


@pytest.mark.parametrize("function", COUPLINGS)
def test_all_small_couplings(function):
    spins, projections = np.arange(4) / 2, np.arange(-3, 4) / 2
    assert assert_exact(function, list(itertools.product(*[spins] * 3, *[projections] * 3))) > 90


@pytest.mark.parametrize("function", COUPLINGS)
@pytest.mark.parametrize("largest", [6, 20, 40, 64, 130])
def test_scattered_couplings(function, largest):
    assert assert_exact(function, scattered(function, largest, 1500)) > 1000


@pytest.mark.parametrize("j", [3, 20, 45, 63, 63.5, 64])
def test_zeros_that_no_selection_rule_gives(j):
    rows = [(j, j, J, m, m, 2 * m) for J in range(64) for m in (j % 1, j % 1 + 1, j % 1 + 2)]
    assert 0 < assert_exact(cg.clebsch_gordan, rows) <= len(rows) / 2


@pytest.mark.parametrize(("low", "high"), [(0, 4), (10, 24), (30, 50), (120, 130)])
def test_6j(low, high):
    rows = np.random.default_rng(low).integers(low, high, (3000, 6)) / 2
    zero, largest = [2, 2, 2, 1.5, 1.5, 1.5], [[63] * 6, [63.5, 63.5, 63] * 2]
    assert assert_exact(cg.wigner_6j, [*rows, zero, *largest]) > 80


def test_9j():
    rows = np.random.default_rng(9).integers(1, 5, (2000, 9)) / 2
    assert assert_exact(cg.wigner_9j, rows) > 15


@pytest.mark.parametrize("function", HARMONIC)
@pytest.mark.parametrize("largest", [4, 70])
def test_gaunt(function, largest):
    rows = scattered(function, largest, 500)
    if function is cg.real_gaunt:
        rows[:, 3:] *= np.random.default_rng(0).choice([-1, 1], (len(rows), 3))
    assert assert_exact(function, rows) > 80
    assert assert_exact(function, rows[:30]) > 0


@pytest.mark.parametrize("function", [cg.wigner_3j, cg.gaunt])
def test_doubtful_values_are_rounded_exactly(function, monkeypatch):
    rows = scattered(function, 12, 500)
    expected = function(*rows.T)
    monkeypatch.setattr(rounding, "relative_error", lambda factors: 2.0**-40)
    assert function(*rows.T).tobytes() == expected.tobytes() and expected.any()


def test_broadcasting_gives_an_orthogonal_matrix():
    J, m1, m2 = np.ogrid[0:41, -20:21, -20:21]
    table = cg.clebsch_gordan(20, "20", J, m1, m2, m1 + m2)
    assert table.shape == (41, 41, 41)
    assert table[17, 3, 30] == float(cg.clebsch_gordan(20, 20, 17, -17, 10, -7)) != 0
    np.testing.assert_allclose((table**2).sum(axis=0), 1, atol=1e-15)


@pytest.mark.parametrize(
    "dtype", [np.int8, np.uint8, np.uint64, np.float16, np.longdouble, object, str]
)
def test_every_dtype(dtype):
    j = np.array([[100, 3], [0, 127]])
    expected = [[float(cg.wigner_3j(x, x, 0, 0, 0, 0)) for x in row] for row in j.T.tolist()]
    assert cg.wigner_3j(j.astype(dtype).T, j.T, 0, 0, 0, 0).tolist() == expected


def test_exact_objects_and_empty_arrays():
    halves = np.array(["1/2", Fraction(1, 2), sympy.S.Half], dtype=object)
    assert cg.wigner_6j(halves, 0.5, 1, "1/2", 0.5, np.array(1)).tolist() == [1 / 6] * 3
    assert cg.gaunt(np.zeros((2, 0)), 1, 1, 0, 0, 0).shape == (2, 0)


@pytest.mark.parametrize("bad", [-1, 0.3, math.nan, math.inf, "x", None], ids=repr)
def test_the_first_bad_index_is_named(bad):
    with pytest.raises(cg.InputError, match=r"j2\[1, 0\]: invalid spin"):
        cg.wigner_3j(1, np.array([[1, 2], [bad, bad]]), 1, 0, 0, 0)


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        (cg.wigner_3j, (1, 1, 1, np.array([-1, 0.25]), 0, 0), r"m1\[1\]: invalid m 0\.25"),
        (cg.wigner_3j, (np.array([True]), 1, 1, 0, 0, 0), r"j1\[0\]: invalid spin"),
        (cg.wigner_3j, (np.array([1j]), 1, 1, 0, 0, 0), r"j1\[0\]: invalid spin"),
        (cg.wigner_3j, (np.ones(2), [1, 1], 1, 0, 0, 0), "j2: invalid spin"),
        (cg.wigner_3j, (np.ma.array([1, 1], mask=[0, 1]), 1, 1, 0, 0, 0), "j1 has masked"),
        (cg.gaunt, (np.array([1, 1.5]), 1, 1, 0, 0, 0), r"l1\[1\]: .* integer l and m"),
        (cg.wigner_6j, (np.ones(2), np.ones(3), 1, 1, 1, 1), r"j1 \(2,\), j2 \(3,\)"),
    ],
)
def test_bad_arguments(function, arguments, words):
    with pytest.raises(cg.InputError, match=words):
        function(*arguments)


@pytest.mark.parametrize("large", [100_002, 2**63 - 2, 1e30])
@pytest.mark.parametrize("function", COUPLINGS + HARMONIC)
def test_large_spins_are_refused_only_if_they_couple(function, large):
    j = np.array([2] * 99 + [large])
    assert np.flatnonzero(function(j, 1, 1, 0, 0, 0) == 0).tolist() == [99]
    with pytest.raises(cg.TooLargeError, match=r"at \[99\]: .*100,000"):
        function(j, j, j, 0, 0, 0)


def test_an_oversized_broadcast_is_refused():
    with pytest.raises(cg.TooLargeError, match="memory limit"):
        cg.wigner_6j(*np.ogrid[(slice(10_000),) * 6])
    with pytest.raises(cg.TooLargeError, match="memory limit"):
        cg.wigner_3j(np.broadcast_to(1, (10**12,)), 1, 1, 0, 0, 0)
