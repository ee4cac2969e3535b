"""Each clause of `check`, for generators, has a forged basis that no other clause rejects."""

from dataclasses import replace

import pytest

import exactcg as cg
from exactcg._basis.making import prove_stored
from exactcg._exact.radicals import I_UNIT, ONE, ZERO
from exactcg._problem.parser import parse_problem
from exactcg._solve.generators.solve import Vector

PLANE = cg.Representation([[[0, -1], [1, 0]]])
SHEAR = cg.Representation([[[0, 1], [0, 0]]])  # It is not unitary.
STILL = cg.Representation([[[0, 0], [0, 0]]])  # Every tensor is invariant.


def forged(b, *vectors, whole=False):
    return cg.Basis(replace(b._vectors, vectors=vectors), "direct", whole)


def scaled(vector, factor):
    return replace(vector, numbers={name: x * factor for name, x in vector.numbers.items()})


def rejected(b, message):
    with pytest.raises(cg.CheckError, match=message):
        b.check()


def not_canonical(b):
    assert b.check()
    with pytest.raises(cg.CheckError, match="not the canonical vector"):
        prove_stored(b)


@pytest.fixture
def plane():
    return cg.basis([PLANE] * 2, 0)


@pytest.fixture
def shear():
    return cg.basis([SHEAR], SHEAR, orthonormal=False)


def test_untouched_copies_pass(plane, shear):
    for b in (plane, shear):
        assert len(b) == 2
        prove_stored(forged(b, *b._vectors.vectors, whole=True))


def test_a_tuple_that_is_no_class():
    b = cg.basis([STILL] * 2, 0, symmetry="symmetric")
    assert forged(b, Vector({(0, (1, 0)): ONE}, ONE.scaled(2), 0)).check()
    rejected(forged(b, Vector({(0, (0, 1)): ONE}, ONE.scaled(2), 0)), "equivariance")


def test_a_tensor_that_is_not_invariant(plane):
    rejected(forged(plane, Vector({(0, (0, 0)): ONE}, ONE, 0)), "equivariance")


@pytest.mark.parametrize("symmetry", [(2, 1), ((0, 2), (1,)), "ijk=jki"])
def test_a_tensor_with_only_the_symmetry_of_the_rows(symmetry):
    b = cg.basis([STILL] * 3, 0, symmetry=symmetry)
    rejected(forged(b, Vector({(0, (0, 0, 1)): ONE}, ONE, 0)), "symmetry")


def test_wrong_norm(plane):
    rejected(forged(plane, scaled(plane._vectors.vectors[0], ONE.scaled(2))), "normalisation")


@pytest.mark.parametrize("square", [ZERO, -ONE])
def test_a_square_that_is_not_positive(shear, square):
    rejected(forged(shear, replace(shear._vectors.vectors[0], square=square)), "normalisation")


def test_one_vector_twice(plane, shear):
    rejected(forged(plane, *[plane._vectors.vectors[0]] * 2, whole=True), "orthogonality")
    rejected(forged(shear, *[shear._vectors.vectors[0]] * 2, whole=True), "dependent")


def test_missing_vector(plane):
    rejected(forged(plane, plane._vectors.vectors[0], whole=True), "1 vectors in dimension 2")


def test_the_vectors_of_another_group(plane):
    other = replace(plane._vectors, problem=parse_problem([SHEAR] * 2, 0))
    rejected(cg.Basis(other, "direct"), "equivariance")


# A right basis that is not the canonical one.


def test_vectors_in_another_order(plane):
    prove_stored(plane[::-1])
    not_canonical(forged(plane, *plane._vectors.vectors[::-1], whole=True))


@pytest.mark.parametrize("number", [-1, 0, 2])
def test_a_wrong_number(plane, number):
    not_canonical(forged(plane, replace(plane._vectors.vectors[1], number=number)))


@pytest.mark.parametrize("phase", [-ONE, I_UNIT])
def test_a_wrong_phase(plane, phase):
    not_canonical(forged(plane, scaled(plane._vectors.vectors[0], phase)))


def test_a_wrong_scale(shear):
    not_canonical(forged(shear, scaled(shear._vectors.vectors[0], ONE.scaled(2))))


def test_every_entry_is_compared(plane):
    vector = plane._vectors.vectors[0]
    first, last = sorted(vector.numbers.items())
    for entries in ([first], [first, (last[0], -last[1])]):
        wrong = forged(plane, replace(vector, numbers=dict(entries)))
        with pytest.raises(cg.CheckError, match="not the canonical vector"):
            wrong._vectors.require_part_of(plane._vectors, whole=False)
