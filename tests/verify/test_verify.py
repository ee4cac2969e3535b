"""`verify` on arrays: what passes, what fails, and what the report says about it."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sympy.physics import wigner

import exactcg as cg

SYMMETRIC = {"symmetry": "symmetric"}
CASES = [
    ([1, 2], 2, {}),
    (["1/2", 1, "3/2"], 1, {}),
    ([3, 3, 3], 3, SYMMETRIC),
    ([3, 3, 3], 3, {**SYMMETRIC, "real": True}),
    (["7/2"] * 4, 2, {"symmetry": "antisymmetric"}),
    ([3, 3, 3], 3, {"symmetry": "antisymmetric", "real": True}),
    ([1, 2, 1, 2], 2, {**SYMMETRIC, "labels": "aaab"}),
    (["0e+1o+2e"] * 3, "1o", {**SYMMETRIC, "real": True}),
    ([(1, 1)] * 2, (1, 1), {"group": "SU(3)"}),
    ([(1, 0)] * 3, (0, 0), {"group": "G2", "symmetry": "antisymmetric"}),
    ([("1/2", "1/2")] * 2, (1, 1), {**SYMMETRIC, "group": "SO(1,3)"}),
    ([(2, "1/6"), (2, "1/2")], (3, "2/3"), {"group": "SU(2)xU(1)"}),
]


def tensor(ls, L, **options):
    return cg.basis(ls, L, **options).to_numpy()


def from_sympy(symbol, l1, l2, L):
    states = [range(-l, l + 1) for l in (L, l1, l2)]
    values = [float(symbol(l1, l2, L, m1, m2, K)) for K, m1, m2 in itertools.product(*states)]
    return np.reshape(values, [1, *map(len, states)])


@pytest.mark.parametrize(("ls", "L", "options"), CASES)
def test_the_canonical_basis_passes_and_its_kind_is_found(ls, L, options):
    T = tensor(ls, L, **options)
    report = cg.verify(T, ls, L, **{**options, "real": None})
    assert report.ok and report and report.orthonormal
    assert report.count == report.rank == report.dimension == len(T) > 0
    assert (report.relation, report.real) == ("equal", options.get("real", False))
    assert report.max_error < 1e-14


@pytest.mark.parametrize(("ls", "L", "options"), CASES)
@pytest.mark.parametrize("choose", [np.argmax, np.argmin])
def test_one_entry_changed_by_1e_9_is_caught_and_located(ls, L, options, choose):
    T = tensor(ls, L, **options)
    T[-1].flat[choose(abs(T[-1]))] += 1e-9
    report = cg.verify(T, ls, L, **options)
    assert not report.ok and not report
    assert 3e-10 < report.max_error == report.errors[-1] < 1.1e-9
    assert f"Vector {len(T) - 1} is off by" in str(report)
    assert "set the tolerance to 1e-0" in str(report)
    assert cg.verify(T, ls, L, **options, tolerance=1e-8).ok


@given(st.data())
def test_errors_are_those_of_a_dense_projection(data):
    ls, L, options = data.draw(st.sampled_from(CASES[:8]))
    T = tensor(ls, L, **options)
    rng = np.random.default_rng(data.draw(st.integers(0, 99)))
    given = T * (rng.random(T.shape) < 0.9) + rng.normal(size=T.shape) * (
        rng.random(T.shape) < 0.01
    )
    exact, flat = T.reshape(len(T), -1), given.reshape(len(T), -1)
    left = flat - np.linalg.lstsq(exact.T, flat.T)[0].T @ exact
    scales = np.maximum(np.linalg.norm(flat, axis=1) / T.shape[1] ** 0.5, abs(flat).max(axis=1))
    report = cg.verify(given, ls, L, **{"real": False, **options})
    assert np.allclose(report.errors, abs(left).max(axis=1) / np.where(scales, scales, 1))


def test_the_report_names_the_entry_and_both_values():
    T = tensor([2, 2, 2], 0, **SYMMETRIC)
    T[0, 0, 3, 0, 2] = 0.001
    text = str(cg.verify(T, [2, 2, 2], 0, **SYMMETRIC))
    assert (
        "1.0e-03 at K = 0, m = (1, -2, 0): it has 0.001, the nearest vector of the space 0." in text
    )


def test_a_missing_ordering_is_located_with_its_sign():
    T = tensor([1, 1, 1], 0, symmetry="antisymmetric")
    lost, T[0, 0, 1, 2, 0] = T[0, 0, 1, 2, 0], 0
    text = str(cg.verify(T, [1, 1, 1], 0, symmetry="antisymmetric", real=False))
    assert (
        f"m = (0, 1, -1): it has 0, the nearest vector of the space {lost * 5 / 6:.15f}"[:-3]
        in text
    )


def test_sympy_agrees_and_its_3j_is_named():
    assert cg.verify(from_sympy(wigner.clebsch_gordan, 2, 1, 2), [2, 1], 2).relation == "equal"
    three_j = from_sympy(wigner.wigner_3j, 2, 1, 2)
    for array in (three_j, three_j[:, ::-1]):
        assert cg.verify(array, [2, 1], 2).mistakes[0] == "3j in place of Clebsch-Gordan"


@pytest.mark.parametrize(
    ("matrix", "relation", "orthonormal", "words"),
    [
        ([[1, 0], [0, -1]], "signs", True, "vector 1 negated"),
        ([[3, 0], [0, 3]], "scale", False, "a scale: times 3."),
        ([[1e-200, 0], [0, 1e200]], "scale", False, "times 1e-200, 1e+200"),
        ([[1j, 0], [0, 1j]], "scale", True, "1j"),
        (np.eye(2) / 7**0.5, "scale", False, "3j symbol, 1/sqrt(7)"),
        ([[0, 1], [-1, 0]], "order", True, "its vectors 1, 0"),
        ([[0.6, 0.8], [-0.8, 0.6]], "mixing", True, "mixing"),
        ([[1, 0], [0.6, 0.8]], "mixing", False, "vectors 0, 1 overlap by 0.6"),
        ([[1, 0], [0, 1], [1, 1]], None, False, "overcomplete): 1 vector can"),
        ([[1, 0], [0, 1], [0, 0]], None, False, "spanning nothing: vector 2"),
    ],
)
def test_relation_to_the_canonical_basis(matrix, relation, orthonormal, words):
    array = np.tensordot(matrix, tensor([3, 3, 3], 3, **SYMMETRIC), 1)
    report = cg.verify(array, [3, 3, 3], 3, **SYMMETRIC)
    assert (report.ok, report.rank) == (True, 2)
    assert (report.relation, report.orthonormal) == (relation, orthonormal)
    assert words in str(report)


@pytest.mark.parametrize("dtype", ["float64", "float32", "float16"])
@pytest.mark.parametrize("matrix", [[[1, 0]], [[0.3, 0.7], [0.9, 2.1]], [[1, 0], [0, 0]]])
def test_an_incomplete_set_fails_even_with_rounding(matrix, dtype):
    array = np.tensordot(matrix, tensor([3, 3, 3], 3, **SYMMETRIC), 1).astype(dtype)
    report = cg.verify(array, [3, 3, 3], 3, **SYMMETRIC)
    assert (report.ok, report.rank, report.dimension) == (False, 1, 2)
    assert "Incomplete: 1 of 2" in str(report)


def test_nothing_passes_for_something():
    T = tensor([1, 1], 2)
    spoilt = [np.concatenate((T, np.where(T > 0.9, x, T))) for x in (np.nan, np.inf)]
    for array in (0 * T, T[:0], [], np.nan * T, *spoilt):
        assert not cg.verify(array, [1, 1], 2).ok
    assert cg.verify(spoilt[0], [1, 1], 2).max_error == math.inf
    assert "NaN or infinity in vector 1" in str(cg.verify(spoilt[0], [1, 1], 2))


def test_an_empty_space_takes_nothing_but_zeros():
    for array, ok in (([], True), (np.zeros((1, 3, 3, 3)), True), (tensor([1, 1], 1), False)):
        report = cg.verify(array, [1, 1], 1, **SYMMETRIC)
        assert (report.ok, report.dimension) == (ok, 0)
    assert not cg.verify(tensor([1, 1], 1), ["1o", "1o"], "1o").ok


def test_a_wrong_vector_that_is_spread_thinly_fails():
    noise = np.random.default_rng(0).choice([-1.0, 1.0], size=(1, 1, 21, 21, 21))
    report = cg.verify(noise, [10] * 3, 0, tolerance=0.05)
    assert report.max_error < 0.05 and not report.ok


@pytest.mark.parametrize("dtype", ["float32", ">f4", "complex64"])
def test_the_tolerance_follows_the_dtype(dtype):
    T = tensor([3, 3, 3], 3, **SYMMETRIC).astype(dtype)
    assert cg.verify(T, [3, 3, 3], 3, **SYMMETRIC).relation == "equal"
    assert cg.verify(list(T), [3, 3, 3], 3, **SYMMETRIC).ok
    assert not cg.verify(T.astype(complex), [3, 3, 3], 3, **SYMMETRIC).ok
    T[0, 0, 0, 0, 0] = 1e-4
    assert not cg.verify(T, [3, 3, 3], 3, **SYMMETRIC).ok


class TorchLike:
    """A tensor that requires a gradient, and so refuses to become a numpy array."""

    def __init__(self, array, attached=True):
        self._array, self._attached = array, attached
        self.shape, self.dtype = array.shape, f"torch.{array.dtype}"

    def detach(self):
        return TorchLike(self._array, attached=False)

    def cpu(self):
        return self

    to_dense = resolve_conj = resolve_neg = cpu

    def numpy(self):
        assert not self._attached
        return self._array


class JaxLike:
    def __init__(self, array):
        self._array, self.shape, self.dtype = array, array.shape, array.dtype

    def __array__(self, dtype=None, copy=None):
        return self._array


@pytest.mark.parametrize("kind", [TorchLike, JaxLike])
def test_foreign_arrays(kind):
    report = cg.verify(kind(tensor([1, 2], 2).astype("float32")), [1, 2], 2)
    assert report.ok and report.tolerance == 1e-5 and report.max_error > 1e-10


def test_omitted_axes():
    assert cg.verify(tensor([1, 2], 2)[0], [1, 2], 2).ok
    assert cg.verify(tensor([1] * 4, 0)[:, 0], [1] * 4, 0).rank == 3
    assert cg.verify(np.eye(3, dtype=int), [1, 1], 0).real


def without_phase(T):
    for axis, size in enumerate(T.shape[1:], 1):
        signs = [(-1) ** max(m, 0) for m in range(-(size // 2), size // 2 + 1)]
        T = np.moveaxis(np.moveaxis(T, axis, -1) * signs, -1, axis)
    return T


@pytest.mark.parametrize(
    ("real", "spoil", "name", "words"),
    [
        (False, lambda T: T[:, :, ::-1, ::-1, ::-1], "m reversed", "the factors' axes"),
        (False, lambda T: T[:, :, :, ::-1], "m reversed", "factor 2"),
        (True, lambda T: T[:, ::-1, ::-1, ::-1, ::-1], "m reversed", "every axis"),
        (False, without_phase, "no Condon-Shortley phase", "(-1)^m"),
        (True, lambda T: T[:, :, [2, 0, 1]], "(x,y,z) order", "(x,y,z)"),
        (False, lambda T: T.swapaxes(1, 3), "axes swapped", "transpose(0, 3, 2, 1, 4)"),
        (True, lambda T: T.swapaxes(2, 4), "axes swapped", "transpose(0, 1, 4, 3, 2)"),
        (True, lambda T: np.moveaxis(T, 0, -1), "axes swapped", "layout 'mace'"),
    ],
)
def test_the_usual_mistakes_are_named(real, spoil, name, words):
    report = cg.verify(spoil(tensor([1, 2, 3], 2, real=real)), [1, 2, 3], 2)
    assert not report.ok and report.mistakes == (name,)
    assert words in str(report).splitlines()[-1]


def test_mistakes_in_a_reducible_factor():
    ls, T = ["0e+1o+2e"] * 2, tensor(["0e+1o+2e"] * 2, "2e", **SYMMETRIC, real=True)
    order = [0, 3, 1, 2, 4, 5, 6, 7, 8]
    assert cg.verify(T[:, :, order][..., order], ls, "2e", **SYMMETRIC).mistakes == (
        "(x,y,z) order",
    )


def test_a_reversal_of_every_complex_axis_is_only_a_sign():
    assert cg.verify(tensor([1, 2], 2)[:, ::-1, ::-1, ::-1], [1, 2], 2).relation == "signs"


def test_the_wrong_kind_of_harmonics_is_named():
    for real, name in ((True, "real basis"), (False, "complex basis")):
        assert cg.verify(tensor([1, 2], 2, real=real), [1, 2], 2, real=not real).mistakes == (name,)


@pytest.mark.parametrize("symmetry", ["symmetric", "antisymmetric"])
def test_an_unsymmetrised_basis_passes_only_as_polynomials(symmetry):
    T = tensor([2, 2, 2], 3)
    assert cg.verify(T, [2, 2, 2], 3, symmetry=symmetry).mistakes == ("not symmetrised",)
    report = cg.verify(T, [2, 2, 2], 3, symmetry=symmetry, form="monomial")
    assert (report.ok, report.count, report.rank) == (True, 4, 1)


@pytest.mark.parametrize("symmetry", ["symmetric", "antisymmetric"])
@pytest.mark.parametrize("real", [False, True])
def test_reducible_blocks_hold_the_projections_of_all_couplings(symmetry, real):
    ls = ["0+2x1", "2", "0+2x1", "0+2x1"]
    report = cg.verify(tensor(ls, 2, real=real), ls, 2, symmetry=symmetry, form="monomial")
    assert report.ok and report.real == real and report.count > report.rank > 0


def test_noise_has_no_explanation():
    report = cg.verify(np.random.default_rng(1).normal(size=(1, 5, 5, 5)), [2, 2], 2, **SYMMETRIC)
    assert not report.ok and report.mistakes == ()
    assert "None of the usual mistakes" in str(report)


def test_one_convention_must_serve_all_output_irreps():
    parts = [tensor([1, 1], 0, real=True)[0], tensor([1, 1], 2)[0]]
    assert not cg.verify(np.concatenate(parts), [1, 1], irreps_out="0+2").ok
    parts[0] = tensor([1, 1], 0)[0]
    report = cg.verify(np.concatenate(parts), [1, 1], "0+2")
    assert report.ok and list(report.parts) == ["0", "2"]
    assert "Not in irreps_out, though in the product: 1." in str(report)
    assert not cg.verify(np.concatenate(parts), [1, 1], 1, irreps_out="0+2").ok


@pytest.mark.parametrize(
    ("arguments", "options", "words"),
    [
        ((np.ones((1, 4, 3, 3)), [1, 1], 2), {}, r"shape \(1, 4, 3, 3\).*\(n, 5, 3, 3\)"),
        ((np.ones((4, 3, 3)), [1, 1], 2), {"layout": "e3nn"}, r"\(5\*n, 3, 3\)"),
        ((np.eye(3), [1, 1], 0), {"layout": "e3n"}, "did you mean 'e3nn'"),
        ((np.eye(3), [1, 1], 0), {"tolerance": math.nan}, "tolerance"),
        ((np.eye(3), [1, 1], 0), {"tolerance": "1e-3"}, "tolerance"),
        ((np.eye(3), [1, 1], 0), {"real": "no"}, "True or False"),
        ((np.eye(3), [1, 1], 0), {"form": "state"}, "for tables"),
        ((np.eye(3), [1, 1], 0), {"key": "a"}, "npz"),
        ((np.eye(2), ["1/2"] * 2, 0), {"real": True}, "integer spins"),
        ((np.eye(3), [1, 1]), {}, "give the target"),
        ((np.eye(3),), {}, "give the factors"),
        ((None, [1, 1], 0), {}, "not an array"),
        (([[1, 2], [3]], [1, 1], 0), {}, "not an array"),
        (([["a"]], [0, 0], 0), {}, "not an array"),
        (([[None]], [0, 0], 0), {}, "not an array"),
        ((cg.basis([1, 1], 0), [1, 1], 0), {}, "to_numpy"),
    ],
)
def test_bad_input(arguments, options, words):
    with pytest.raises(cg.InputError, match=words):
        cg.verify(*arguments, **options)


def test_an_array_beyond_the_memory_limit_is_refused_at_once():
    with pytest.raises(cg.TooLargeError):
        cg.verify(np.broadcast_to(1.0, (1, *[17] * 8)), [8] * 8, 0, **SYMMETRIC)


def test_the_assertion():
    T = tensor([1, 1, 1], 1)
    assert cg.testing.assert_basis(T, [1, 1, 1], 1, orthonormal=True, canonical=True).rank == 3
    for array, options, words in (
        (T[:2], {}, "Incomplete"),
        (T[[0, 1, 2, 0]], {"independent": True}, "not independent"),
        (2 * T, {"orthonormal": True}, "not orthonormal"),
        (-T, {"canonical": True}, "not the canonical"),
        (T, SYMMETRIC, "not symmetrised"),
    ):
        with pytest.raises(AssertionError, match=words):
            cg.testing.assert_basis(array, [1, 1, 1], 1, **options)
