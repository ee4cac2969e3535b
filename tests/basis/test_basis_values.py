"""Bases compare and hash by value, and print as a short table."""

import itertools
import json
import pickle

import pytest
from format_cases import NAMES, case, resealed

import exactcg as cg


@pytest.mark.parametrize("name", NAMES)
def test_a_basis_equals_its_copies(name, tmp_path):
    b = case(name)
    cg.save(b, tmp_path / "b.json")
    copies = [case(name), b[:], pickle.loads(pickle.dumps(b)), cg.load(tmp_path / "b.json")]
    assert all(x == y for x, y in itertools.product([b, *copies], repeat=2))
    assert len({b, *copies}) == 1 and b != repr(b)
    for x, y in itertools.product([b, copies[-1]], repeat=2):
        assert [list(x).index(vector) for vector in y] == list(range(len(b)))
        assert (x[::-1] == y) == (len(b) < 2) and x[::-1][::-1] == y


@pytest.mark.parametrize(
    ("ls", "L", "symmetry"),
    [([2, 1, 2, 1], 2, "symmetric"), ([1, 1, 2], 2, "none"), (["0e+1o"] * 3, "1o", (2, 1))],
)
def test_equality_is_that_of_the_coefficients(ls, L, symmetry):
    kinds = itertools.product(["coupled", "direct"], [True, False], [True, False])
    wholes = [
        cg.basis(ls, L, symmetry=symmetry, construction=c, orthonormal=o, real=r)
        for c, o, r in kinds
    ]
    parts = [x for b in wholes for x in (b, b[0], b[-1], b[1:], pickle.loads(pickle.dumps(b[-1])))]
    listed = [(x, (x.real, list(x.entries()))) for x in parts]
    for (a, first), (b, second) in itertools.combinations(listed, 2):
        assert (a == b) == (first == second)
        assert a != b or hash(a) == hash(b)


def test_the_request_is_part_of_the_value():
    others = [{}, {"group": "SO(3)"}, {"labels": "ab"}, {"symmetry": "symmetric"}, {"real": True}]
    assert len({cg.basis([1, 1], 0, **keywords) for keywords in others}) == len(others)
    assert cg.basis([1, 1], 3) != cg.basis([1, 1], 4)
    first, second = cg.basis(["1/2"] * 3, "1/2", symmetry=(2, 1)).partners().values()
    assert first != second == pickle.loads(pickle.dumps(second))
    physics = cg.Group("SU(3)xSU(2)", names="physics")
    assert cg.basis([(3, 2)], (3, 2), group=physics) == cg.basis(
        [(3, "1/2")], (3, "1/2"), group="SU3xSU2"
    )


def test_a_file_with_another_sign_is_another_basis(tmp_path):
    b, path = cg.basis([1, 1], 0), tmp_path / "b.json"
    cg.save(b, path)
    document = json.loads(path.read_text())
    vector = document["sectors"][0]["vectors"][0]
    vector["integers"] = " ".join(str(-int(x)) for x in vector["integers"].split())
    path.write_text(resealed(document))
    assert cg.load(path) != b != pickle.loads(pickle.dumps(cg.load(path)))


def test_requests_decide_without_the_numbers(monkeypatch):
    a, b = (cg.basis([3] * 4, 4, symmetry="symmetric") for _ in "ab")
    monkeypatch.delattr(type(a._vectors), "equals")
    assert a == b and a[1:] == b[::-1][-2::-1] and a[0] != b[1]


def test_str_is_a_short_table():
    b = cg.basis([1, 1], 0, symmetry="symmetric")
    assert repr(b) == "<Basis: 1 vector, 1 1 -> 0, SU(2), symmetric>"
    assert str(b).split("\n") == [
        "1 × 1 -> 0 in SU(2), symmetric: 1 vector",
        "monomial form: F_K = sum over m of c * A_m1 ... A_mN",
        "",
        "vector 0",
        " K m1 m2         exact    float",
        " 0  1 -1   2*sqrt(3)/3    1.15470",
        " 0  0  0    -sqrt(3)/3   -0.577350",
    ]
    large = str(cg.basis([5] * 6, 4, symmetry="symmetric")).split("\n")
    assert len(large) == 18 and max(map(len, large)) < 80 and "entries()" in large[-1]


@pytest.mark.parametrize("name", NAMES)
def test_str_shows_the_first_entries(name):
    b = case(name)
    lines = str(b).split("\n")
    rows = [x.split() for x in lines[1:] if x and x.lstrip()[0] in "-0123456789"]
    entries = list(itertools.islice(b.entries(), 12))
    assert len(rows) == len(entries)
    for row, (_, K, m, value) in zip(rows, entries, strict=True):
        assert row[: len(m) + 1] == list(map(str, (K, *m)))
        assert complex(row[-1]) == pytest.approx(complex(value), rel=1e-5)
