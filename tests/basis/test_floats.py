"""Every way to the floats gives the rounding of the exact entries, which come by another way."""

import pickle
import random
from dataclasses import replace

import numpy as np
import pytest

import exactcg as cg
from exactcg._base.cache import clear_cache
from exactcg._linalg import slicing, whitened
from exactcg._linalg.limbs import annihilates
from exactcg._linalg.sparse import Sparse
from exactcg._solve import tables, tree
from exactcg._solve.mixing import Mixing
from exactcg._solve.multiplets import Deferred

S, A = {"symmetry": "symmetric"}, {"symmetry": "antisymmetric"}
REAL = {"real": True}


def assert_rounded(b, form):
    indices, values = b.to_sparse(form)
    exact = list(b.entries(form))
    assert indices[:, 0].tolist() == [i for i, *_ in exact]
    assert values.tolist() == [float(value) for *_, value in exact]
    assert len(values) and not np.signbit(values[values == 0]).any()


def recipe(b):
    multiplets = b._vectors.sectors[0].multiplets
    return multiplets.recipe if isinstance(multiplets, Deferred) else None


@pytest.mark.sampled(every=4)
@pytest.mark.parametrize("form", ["monomial", "tensor", "state"])
@pytest.mark.parametrize(
    "ls, L, options",
    [
        ([3, 2, 2, 0], 1, S),
        ([0, 0, 2, 0, 2], 2, {}),
        ([3] * 6, 0, S | {"labels": "aaabbb"}),
        ([2, 3, 2, 3, 1], 3, S | REAL),
        (["5/2"] * 3 + [2, 2], "3/2", A),
        ([3, 3, 3, 2, 2], 2, A | REAL),
        ([2, 2, 2, 1], 2, {"symmetry": [(2, 1), "none"]} | REAL),
        ([30, 25], 7, {}),
    ],
)
def test_products_of_tables(ls, L, options, form):
    clear_cache()
    b = cg.basis(ls, L, **options)
    b.to_sparse(form)
    assert isinstance(recipe(b), tree.Tree) and "expanded" not in vars(recipe(b))
    assert_rounded(b, form)
    assert_rounded(b[::-2], form)


@pytest.mark.sampled(every=2)
@pytest.mark.parametrize("ls, L, options", [([5] * 6, 2, S), ([10] * 6, 1, A)])
def test_vectors_that_are_not_multiplied_out(ls, L, options):
    clear_cache()
    b = cg.basis(ls, L, **options)
    b.to_sparse()
    assert isinstance(recipe(b), Mixing) and "expanded" not in vars(recipe(b))
    assert_rounded(b, "monomial")
    assert_rounded(b[1::3], "state")


def test_the_routes_of_spins_come_in_the_order_of_the_exact_vectors():
    assert_rounded(cg.basis([2, 1, 1, 3, 2], 1, **S), "state")


def test_a_real_basis_of_long_integers():
    b = cg.basis([6] * 6, 2, **S, **REAL)[:1]
    assert b._vectors.sectors[0].top.dtype == object
    assert_rounded(b, "tensor")


def test_spins_beyond_the_tables():
    b = cg.basis([101, 100], 1)
    assert not recipe(b).has_small_tables
    assert_rounded(b, "monomial")


def test_a_wrong_table_is_noticed(monkeypatch):
    clear_cache()
    right = tables.descent

    def one_wrong_sign(*arguments):
        (stack,) = right(*arguments)
        stack.parts[:, 0] *= -1
        yield stack

    monkeypatch.setattr(tables, "descent", one_wrong_sign)
    with pytest.raises(cg.CheckError, match="components failed"):
        cg.basis([2, 2, 2, 1], 2, **S).to_sparse()
    monkeypatch.setattr(tables.math, "perm", lambda n, k: 1)
    with pytest.raises(cg.CheckError, match="coupling failed"):
        cg.basis([3, 2], 2).to_sparse()
    clear_cache()


@pytest.mark.parametrize("bits", [20, 63, 64, 95, 96, 128, 400])
def test_long_kernels_are_checked_to_the_last_bit(bits):
    draw = random.Random(bits).getrandbits
    half = np.array([draw(bits) - draw(bits) for _ in range(1500)], dtype=object).reshape(50, 30)
    vectors, rows = np.concatenate((3 * half, -half)), np.arange(50)
    matrix = Sparse((50, 100), np.tile(rows, 2), np.arange(100), np.repeat([1, 3], 50))
    assert annihilates(matrix, vectors)
    for error in (1, -1, 1 << 32, 1 << bits, -(1 << bits + 40)):
        wrong = vectors.copy()
        wrong[7, 29] += error
        assert not annihilates(matrix, wrong)


def test_floats_need_no_exact_gram_schmidt():
    clear_cache()
    for options in (S, S | REAL):
        b = cg.basis([4] * 6, 6, **options)
        values, classes = b.to_matrix()
        assert "exact" not in vars(recipe(b))
    expanded = pickle.loads(pickle.dumps(b))
    assert recipe(expanded) is None
    assert all(map(np.array_equal, expanded.to_matrix(), (values, classes)))


@pytest.mark.parametrize("conditioned", [False, True])
def test_what_a_coarse_whitening_leaves_open_is_settled_exactly(monkeypatch, conditioned):
    clear_cache()
    b = cg.basis([4] * 6, 4, **S)
    monkeypatch.setattr(Mixing, "_is_worth_conditioning", lambda *_: conditioned)
    matrix, fine = recipe(b)._conditioning if conditioned else (None, recipe(b).whitening)
    noise = np.tril(np.ones(fine.matrix.shape, dtype=int)).astype(object)
    coarse = fine.matrix + (noise << fine.precision - 56)
    recipe(b).whitening = replace(fine, matrix=coarse, accuracy=55)
    recipe(b)._conditioning = matrix, recipe(b).whitening
    b.to_sparse()
    assert "exact" in vars(recipe(b))
    assert_rounded(b, "state")
    clear_cache()


def test_too_few_slices_call_for_more(monkeypatch):
    clear_cache()
    monkeypatch.setattr(slicing, "slice_bits", lambda count, size: 7)
    counts, right = [], whitened.Sliced
    monkeypatch.setattr(whitened, "Sliced", lambda *x: counts.append(x[-1]) or right(*x))
    b = cg.basis([6] * 6, 0, **S)
    b.to_sparse()
    assert len(counts) > 1 and "exact" not in vars(recipe(b))
    assert_rounded(b, "state")


@pytest.mark.parametrize(
    "ls, L, options", [([4] * 6, 7, S), ([3] * 7, 4, S | REAL), (["13/2"] * 5, "11/2", A)]
)
def test_conditioned_vectors_give_the_same_floats(monkeypatch, ls, L, options):
    clear_cache()
    monkeypatch.setattr(Mixing, "_is_worth_conditioning", lambda *_: True)
    b = cg.basis(ls, L, **options)
    assert_rounded(b, "monomial")
    assert_rounded(b[:1:-2], "tensor")
    assert "_conditioning" in vars(recipe(b))
    clear_cache()


@pytest.mark.slow
def test_many_vectors_are_conditioned():
    b = cg.basis([7] * 6, 18, **S)
    values, classes = b.to_matrix()
    assert "_conditioning" in vars(recipe(b)) and "exact" not in vars(recipe(b))
    assert all(map(np.array_equal, pickle.loads(pickle.dumps(b)).to_matrix(), (values, classes)))


@pytest.mark.parametrize("ls, L", [([1] * 30, 24), ([12] * 3, 30), (["1/2"] * 140, 70)])
def test_a_small_space_whose_integers_outgrow_a_float(ls, L):
    assert_rounded(cg.basis(ls, L, **S), "state")


@pytest.mark.slow
def test_values_below_the_floats_keep_their_place():
    top = cg.basis(["1/2"] * 2300, 1150, **S)
    indices, values = top.to_sparse("tensor")
    assert len(values) == 2301 and values[0] == 1 and values[1150] == 0
    assert top.to_matrix("tensor")[0].tolist() == [values.tolist()]
    assert indices[1150, 1] == 1150


V = cg.point_group("32")


@pytest.mark.parametrize("form", ["monomial", "tensor", "state"])
@pytest.mark.parametrize(
    "ls, L, options",
    [
        ([3] * 5, 3, S),
        ([3] * 5, 4, S),
        ([2] * 3, 3, S),
        ([3] * 4, 4, S | REAL),
        ([2, 1, 2], 2, S),
        (["3/2"] * 3, "3/2", A),
        (["0e+1o+2e"] * 2, "2e", S),
        (["0e+1o"] * 3, "1o", {"symmetry": (2, 1)}),
        ([1] * 4, 2, {"symmetry": "ijkl=jikl=klij"}),
        ([8, 8], 8, {"group": "SU(3)"}),
        (["T2", "T1"], "E", {"group": "O"}),
        (["T", "T"], "1E", {"group": "T"}),
        ([V] * 3, V, {"symmetry": "ijk=ikj"}),
    ],
)
def test_a_matrix_holds_the_entries_in_their_order(ls, L, options, form):
    whole = cg.basis(ls, L, **options)
    for b in (whole, whole[::-2]):
        values, classes = b.to_matrix(form)
        indices, entries = b.to_sparse(form)
        vectors, columns = values.nonzero()
        assert len(entries) and values.shape == (len(b), len(classes))
        assert values[vectors, columns].tolist() == entries.tolist()
        assert np.column_stack((vectors, classes[columns])).tolist() == indices.tolist()
        assert len(np.unique(classes, axis=0)) == len(classes) == len(set(columns))
        assert not np.signbit(values[values == 0].real).any()
        assert classes.dtype == np.int32 and (np.diff(classes[:, 0]) >= 0).all()


def test_the_matrix_of_an_empty_basis():
    for b in (cg.basis([1, 1], 3), cg.basis([V, V], 0)[:0]):
        values, classes = b.to_matrix()
        assert (values.shape, classes.shape) == ((0, 0), (0, 3))
    with pytest.raises(cg.InputError, match="form"):
        b.to_matrix("dense")


def test_too_large_a_matrix_is_refused():
    b = cg.basis([5] * 6, 6, **S)
    previous = cg.set_memory_limit("1MB")
    try:
        with pytest.raises(cg.TooLargeError, match="a matrix of"):
            b.to_matrix()
    finally:
        cg.set_memory_limit(previous)
