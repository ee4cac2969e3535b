"""What users may write, what they may not, and what is too large."""

from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
import sympy

import exactcg as cg


@pytest.mark.parametrize(
    "spin",
    [
        "3/2",
        " 3 / 2 ",
        "1.5",
        "1.50",
        "+3/2",
        "6/4",
        1.5,
        Fraction(3, 2),
        Decimal("1.5"),
        np.float32(1.5),
        np.float64(1.5),
        np.array(1.5),
        sympy.Rational(3, 2),
        sympy.Float(1.5),
    ],
    ids=repr,
)
def test_one_spin_in_every_spelling(spin):
    b = cg.basis([spin, spin], 3)
    assert b.ls == (Fraction(3, 2),) * 2 and b.coefficient(0, [spin, spin]) == 1


@pytest.mark.parametrize(
    "ls",
    [
        "2,2,2",
        "[2, 2, 2]",
        " 2  2 2 ",
        "(2,2,2,)",
        "2; 2; 2",
        "2^3",
        ["2^2", 2],
        "['2', '2', '2']",
        (2, 2.0, "2"),
        np.array([2, 2, 2]),
        np.full(3, 2, dtype=np.uint8),
        sympy.Matrix([2, 2, 2]),
    ],
    ids=repr,
)
def test_one_list_in_every_spelling(ls):
    b = cg.basis(ls, np.int64(0), symmetry=" Symmetric ")
    assert (b.ls, len(b)) == ((2, 2, 2), 1) and type(b.ls[0]) is int


def test_parities_sums_and_powers():
    b = cg.basis("0E + 2 x 1O, 2e", " 1O ", group="o3")
    assert (b.ls, b.L, b.group, b.shape[1:]) == (("0e+2x1o", "2e"), "1o", "O(3)", (3, 7, 5))
    assert cg.basis("(9/2)^2", 0).ls == (Fraction(9, 2),) * 2
    assert cg.basis(iter([1, "1x1"]), 0).ls == (1, 1)


def test_huge_spins_have_counts_and_reasons(cli):
    done = cli("dim", "1o", "-L", "1" + "0" * 5000 + "e")
    assert (done.status, done.out) == (0, "0\n")


def test_labels_are_any_hashables():
    for labels in ([("H", 1), None, ("H", 1)], "aba", "a, b, a", np.array([1, 2, 1])):
        assert cg.decompose([1, 1, 1], symmetry="symmetric", labels=labels) == {1: 2, 2: 1, 3: 1}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"ls": [0.3, 1]}, r"0\.3.*half-integer"),
        ({"ls": [-1, 1]}, "-1.*non-negative"),
        ({"ls": [float("nan")]}, "nan"),
        ({"ls": [float("inf")]}, "inf"),
        ({"ls": [True]}, "True"),
        ({"ls": [np.True_]}, "True"),
        ({"ls": [None]}, "None"),
        ({"ls": [1j]}, "1j"),
        ({"ls": [sympy.sqrt(2)]}, "sqrt"),
        ({"ls": [-(10**5000)]}, "huge"),
        ({"ls": ["1/0"]}, "1/0"),
        ({"ls": ["2q"]}, "2q"),
        ({"ls": ["1+"]}, "invalid spin"),
        ({"ls": ["0x1o"]}, "no copies"),
        ({"ls": [[1, 1]]}, r"\[1, 1\]"),
        ({"ls": "1,,1"}, "empty item"),
        ({"ls": "[1,1"}, "brackets"),
        ({"ls": []}, "no factors"),
        ({"ls": 2}, "list of factors"),
        ({"ls": {1, 2}}, "list of factors"),
        ({"L": 0.25}, r"0\.25"),
        ({"L": "0e+1o"}, "reducible"),
        ({"labels": [1, 2, 3]}, "has 3 items.*must have 2"),
        ({"labels": [[1], [2]]}, "not hashable"),
        ({"symmetry": "symetric"}, "'symetric'.*did you mean 'symmetric'"),
        ({"symmetry": True}, "True.*'antisymmetric'"),
        ({"construction": "recursive"}, "'recursive'.*'coupled', 'direct'"),
        ({"group": "SU(two)"}, "unknown group.*Cartan"),
        ({"group": "E9"}, "unknown group"),
        ({"group": "SO(3)", "ls": ["1/2", "1/2"]}, "1/2.*integer spins only"),
        ({"group": "SU(2)", "ls": ["1o", "1o"]}, "1o.*needs O"),
        ({"real": True, "ls": ["1/2", "1/2"]}, "integer spins"),
        ({"real": "False"}, "True or False"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_gets_one_line(change, words):
    with pytest.raises(cg.InputError, match=words) as caught:
        cg.basis(**{"ls": [1, 1], "L": 0, **change})
    assert isinstance(caught.value, ValueError) and "\n" not in str(caught.value)


@pytest.mark.parametrize(
    "work",
    [
        lambda: cg.basis([20] * 20, 0, symmetry="symmetric"),
        lambda: cg.basis([20] * 20, 0),
        lambda: cg.basis([1] * 20_000, 0),
        lambda: cg.basis([10**12, 10**12], 0),
        lambda: cg.basis([10**12], 10**12),
        lambda: cg.basis([1, 1], 10**400),
        lambda: cg.basis([3000, 3000], 3000).to_sparse(),
        lambda: cg.basis("1^1000000000000", 0),
        lambda: cg.basis(["1000000000x0e"], "0e"),
        lambda: cg.basis(["100x0e+100x1o"] * 6, "0e"),
        lambda: cg.basis([1] * 30, 30, symmetry="symmetric").to_numpy(),
        lambda: cg.dimension([10**12] * 5, 0, symmetry="symmetric"),
        lambda: cg.matrix([8] * 8, 0),
    ],
)
def test_oversized_requests_are_refused(work):
    with pytest.raises(cg.TooLargeError, match="limit"):
        work()


def test_the_limit_is_adjustable(monkeypatch):
    monkeypatch.setenv("EXACTCG_MEMORY_LIMIT", "100 kB")
    with pytest.raises(cg.TooLargeError, match=r"needs about .* limit of 100 kB\. Try"):
        cg.basis([4] * 6, 0, symmetry="symmetric")
    previous = cg.set_memory_limit("1GiB")
    try:
        assert len(cg.basis([4] * 6, 0, symmetry="symmetric")) == 4
    finally:
        assert cg.set_memory_limit(previous) == 2**30
    with pytest.raises(cg.InputError, match="8GB"):
        cg.set_memory_limit("plenty")
