"""Subgroups that are given by their generators."""

import itertools
from fractions import Fraction

import pytest
import sympy

import exactcg as cg

HALF, THIRD = Fraction(1, 2), Fraction(1, 3)
TRIPLET = cg.irrep(3, "SU(3)")
(E1, E2), (F1, F2), (H1, H2) = TRIPLET.raising, TRIPLET.lowering, TRIPLET.cartan


def unit(n, a, b):
    return sympy.Matrix(n, n, lambda i, j: int((i, j) == (a, b)))


def rotations(n):
    return [unit(n, a, b) - unit(n, b, a) for a, b in itertools.combinations(range(n), 2)]


def hermitian(raising, diagonal):
    return [raising + raising.T, sympy.I * (raising - raising.T), diagonal]


def test_generators_give_what_the_name_gives():
    flavour = [*hermitian(E1, H1), (H1 + 2 * H2) / 3]
    spin = hermitian(E1 + E2, H1 + H2)
    for own, name in ((flavour, "SU(2)xU(1)"), (spin, "SO(3)"), (cg.Representation(spin), "SO(3)")):
        assert cg.adapted_states(27, "SU(3)", own) == cg.adapted_states(27, "SU(3)", name)
        found, expected = (
            cg.isoscalar_factors(27, 8, 27, group="SU(3)", subgroup=x) for x in (own, name)
        )
        assert found == expected != []
    keywords = {"group": "SU(3)", "convention": "de Swart"}
    assert cg.isoscalar_factors(8, 8, 8, subgroup=flavour, **keywords) == cg.isoscalar_factors(
        8, 8, 8, subgroup="SU(2)xU(1)", **keywords
    )


def test_a_charge_keeps_its_scale_less_its_square_root():
    isospin = hermitian(unit(3, 0, 1), sympy.diag(1, -1, 0))
    found = cg.branch(3, "SU(3)", [*isospin, sympy.diag(1, 1, -2) / sympy.sqrt(3)])
    assert found == {(0, -2 * THIRD): 1, (HALF, THIRD): 1}
    assert cg.branch(3, "SU(3)", [sympy.diag(2, -1, -1) / 3]) == {-THIRD: 2, 2 * THIRD: 1}


@pytest.mark.parametrize(
    "raising", [E2, E1 * E2, E1 - E2, E1 + F2 * F1, E1 * E2 - F2], ids=lambda x: str(x.tolist())
)
def test_the_adapted_states_carry_the_users_own_matrices(raising):
    generators = [raising, raising.T, raising * raising.T - raising.T * raising]
    states = cg.adapted_states(3, "SU(3)", generators)
    change = sympy.Matrix(3, 3, lambda s, k: states[k].components.get(s, 0))
    spins = [cg.irrep(x.irrep) for x in states if x.state == x.irrep]
    assert change.T * change == sympy.eye(3)
    wanted = sympy.diag(*(spin.raising[0] for spin in spins))
    found = change.T * raising * change
    assert any(sympy.Matrix([[*x], [*wanted]]).rank() == 1 for x in (found, found.T))


def test_generators_on_another_irrep():
    spinor = cg.irrep(16, "SO(10)")
    raising = list(spinor.raising[:4])
    for _ in range(3):
        brackets = (a * b - b * a for a in spinor.raising[:4] for b in raising)
        raising += [x for x in brackets if any(x) and x not in raising and -x not in raising]
    generators = [*raising, *(x.T for x in raising), *spinor.cartan[:4]]
    subgroup = cg.Subgroup("SO(10)", generators, irrep=16)
    assert subgroup.name == "SU(5)"
    assert cg.branch(126, "SO(10)", subgroup) == cg.branch(126, "SO(10)", "SU(5):remove 5")


@pytest.mark.parametrize(("n", "name"), [(3, "SU(2)"), (4, "SU(2)xSU(2)"), (5, "SO(5)")])
def test_real_rotations_are_turned_to_a_named_subgroup(n, name):
    group = f"SU({n})"
    subgroup, adjoint = cg.Subgroup(group, rotations(n)), n * n - 1
    assert subgroup.name == name
    assert cg.branch(adjoint, group, subgroup) == cg.branch(adjoint, group, f"{name}:vector")
    named = f"{name}:{'standard' if n == 4 else 'vector'}"
    found, expected = (
        cg.isoscalar_factors(n, adjoint, n, group=group, subgroup=x) for x in (subgroup, named)
    )
    assert found == expected != []
    with pytest.raises(cg.InputError, match="adapted states of this subgroup need"):
        cg.adapted_states(n, group, subgroup)


def test_a_turned_subgroup_with_no_name_only_branches():
    circle = rotations(3)[:1]
    assert sorted(cg.branch(8, "SU(3)", circle).values()) == [1, 1, 2, 2, 2]
    with pytest.raises(cg.InputError, match="isoscalar factors of this subgroup need"):
        cg.isoscalar_factors(3, 3, 6, group="SU(3)", subgroup=circle)


def test_complex_states_are_refused():
    generators = [E1 + sympy.I * E2, F1 - sympy.I * F2, H1 + H2]
    assert cg.branch(8, "SU(3)", generators) == {1: 1, 2: 1}
    with pytest.raises(cg.InputError, match="are complex"):
        cg.adapted_states(3, "SU(3)", generators)


@pytest.mark.parametrize(
    ("generators", "message"),
    [
        ([E1, F1], "no subalgebra: the commutator of generator 0 and generator 1"),
        ([E1, F1, H1, E2], "no subalgebra: the commutator"),
        ([E1 + 2 * E2, F1 + 2 * F2, H1 + H2], "no subalgebra: the commutator"),
        (rotations(3)[:2], "no subalgebra: the commutator"),
        ([E1, H1], "compact group: the adjoint of generator 0"),
        ([sympy.eye(3)], "generator 0 is not in the Lie algebra"),
        ([sympy.zeros(3)], "all zero"),
        ([sympy.diag(1, -1)], "have 2 states"),
        ([H1 + sympy.sqrt(2) * H2], "rational ratios"),
        (cg.Representation([H1], elements=[sympy.eye(3)]), "no finite elements"),
        ([], "must be a name"),
    ],
)
def test_bad_generators(generators, message):
    with pytest.raises(cg.InputError, match=message):
        cg.branch(8, "SU(3)", generators)


def test_the_irrep_must_suit_the_generators():
    with pytest.raises(cg.InputError, match="a name needs none"):
        cg.Subgroup("SU(3)", "SO(3)", irrep=3)
    with pytest.raises(cg.InputError, match="does not tell all the group's generators apart"):
        cg.Subgroup("SU(3)xSU(2)", [H1], irrep=(3, 0))
