"""The built-in groups beyond rotations."""

import itertools
import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy

import exactcg as cg
from exactcg._groups import modules
from exactcg._groups.group import parse_group
from exactcg._solve import direct

LINES = (Path(__file__).parents[1] / "data" / "lie_multiplicities.jsonl").read_text().splitlines()
POWERS = [json.loads(line) for line in LINES]
SYMMETRIES = ["none", "symmetric", "antisymmetric"]


def power_id(case):
    return f"{case['group']}-{case['irrep']}-{case['N']}-{case['symmetry']}"


def top_entries(b, form="tensor"):
    return {m: value for i, K, m, value in b.entries(form) if (i, K) == (0, b.shape[1] - 1)}


@pytest.mark.parametrize("case", POWERS, ids=power_id)
def test_counts_equal_lie_and_the_bases_have_them(case):
    ls, options = (
        [case["irrep"]] * case["N"],
        {"symmetry": case["symmetry"], "group": case["group"]},
    )
    expected = {tuple(label): count for label, count in case["decomposition"]}
    assert cg.decompose(ls, **options) == expected
    for L, count in expected.items():
        assert cg.dimension(ls, L, **options) == count
        states = cg.irrep(L, case["group"]).dimension
        b = cg.basis(ls, L, **options)
        assert len(b) == count and (states > 100 or b.check())


@pytest.mark.parametrize(
    ("group", "label", "states"),
    [
        ("A3", (1, 1, 0), 20),
        ("B3", (0, 0, 1), 8),
        ("SO(7)", (1, 0, 0), 7),
        ("Sp(6)", (0, 0, 1), 14),
        ("SO(8)", (0, 1, 0, 0), 28),
        ("G2", (2, 0), 27),
        ("F4", (0, 0, 0, 1), 26),
        ("SO(6)", (1, 0, 0), 6),
        ("E6", (0, 0, 0, 0, 0, 1), 27),
        ("SO(4)", (2, 1), 6),
        ("SO(1,3)xSU(3)", (("1/2", 0), 8), 16),
    ],
)
def test_generators_obey_the_chevalley_relations(group, label, states):
    irrep, cartan = cg.irrep(label, group), parse_group(group).algebra.cartan.tolist()
    H, E, F = irrep.cartan, irrep.raising, irrep.lowering
    assert irrep.dimension == len(set(irrep.states)) == H[0].rows == states
    assert [weight for weight, _ in irrep.states] == list(
        zip(*(h.diagonal() for h in H), strict=True)
    )
    for i, j in itertools.product(range(len(H)), repeat=2):
        assert (E[i] * F[j] - F[j] * E[i]).expand() == H[i] * int(i == j)
        assert H[j] * E[i] - E[i] * H[j] == E[i] * cartan[i][j]


@pytest.mark.parametrize("symmetry", SYMMETRIES)
@pytest.mark.parametrize(
    ("group", "ls", "L"),
    [
        ("SU(3)", [8, 8], 8),
        ("SU(3)", [3, "3bar", 3], 3),
        ("Sp(4)", [4, 4, 5], 5),
        ("G2", [7, 7, 7], 7),
        ("SO(1,3)", ["1/2,1/2"] * 3, "1/2,1/2"),
        ("SU(2)xU(1)", ["1,1/2", "1,1/2", "1,-1"], "1,0"),
    ],
)
def test_equal_to_the_solution_from_generators(group, ls, L, symmetry):
    """The other solver uses every generator, with the square roots, on all components."""
    built = cg.basis(ls, L, symmetry=symmetry, group=group, construction="direct")
    *factors, target = (cg.irrep(x, group).representation() for x in (*ls, L))
    assert list(built.entries()) == list(cg.basis(factors, target, symmetry=symmetry).entries())
    assert len(built) > 0 or (group, symmetry) == ("G2", "antisymmetric")


@pytest.mark.parametrize("symmetry", SYMMETRIES)
@pytest.mark.parametrize(
    ("group", "ls", "L"),
    [
        ("SU(3)", [8, 8, 8], 8),
        ("SU(3)", [8, 3, 8, "3bar"], 10),
        ("G2", [7, 14, 7], 14),
        ("SO(5)", [4, 1, 4, 10], 10),
    ],
)
def test_coupled_and_direct_span_one_space(group, ls, L, symmetry):
    both = [
        cg.basis(ls, L, symmetry=symmetry, group=group, construction=c)
        for c in ("coupled", "direct")
    ]
    assert all(b.check() for b in both) and len(both[0]) == len(both[1]) > 0
    a, b = (x.to_numpy().reshape(len(x), -1) for x in both)
    overlap = a @ b.T / both[0].shape[1]
    assert np.allclose(overlap @ b, a, rtol=0, atol=1e-14)


@pytest.mark.parametrize("symmetry", SYMMETRIES)
@pytest.mark.parametrize(
    ("group", "left", "right", "L"),
    [("SU(3)", [8, 8], [8], 8), (None, [2, 1, 2], [2, 1], 2), (None, ["1o"], ["0e"], "1o")],
)
def test_spanning_set_is_the_symmetrised_products(group, left, right, L, symmetry):
    options, ls = {"group": group, "symmetry": symmetry}, [*left, *right]
    found = cg.spanning_set(left, right, L, **options)
    direct = cg.basis(ls, L, construction="direct", **options)
    assert list(found.basis.entries()) == list(direct.entries()) != [] and found.basis.check()
    ours = direct.to_numpy().reshape(len(direct), direct.shape[1], -1)
    for path, coefficients in zip(found.paths, found.coefficients, strict=True):
        a, b = (
            cg.basis(part, irrep, construction="direct", **options).to_numpy()[copy]
            for part, irrep, copy in zip((left, right), path.irreps, path.copies, strict=True)
        )
        coupling = cg.basis(path.irreps, L, group=group).to_numpy()[path.couplings[-1]]
        product = np.einsum("kab,ax,by->kxy", coupling, *(x.reshape(len(x), -1) for x in (a, b)))
        expected = ours[:, -1] @ product[-1].ravel()
        assert np.allclose(np.array(coefficients, dtype=float), expected, rtol=0, atol=1e-14)
    kept = sympy.Matrix([found.coefficients[k] for k in found.independent])
    assert kept.rank() == len(found.independent) == len(direct)
    assert (len(found.paths) > len(direct)) == (symmetry != "none" and len(ls) > 2)


def test_spanning_set_of_an_empty_space():
    found = cg.spanning_set([1], [1], 1, symmetry="symmetric")
    assert (found.coefficients, found.independent, len(found.basis)) == (((),), (), 0)
    assert cg.spanning_set(["1o"], ["1o"], "1o").paths == ()


def test_outer_multiplicity_is_in_the_paths():
    paths = cg.basis([8, 8], 8, group="SU(3)").paths
    assert [(path.irreps, path.couplings) for path in paths] == [
        (((1, 1), (1, 1)), (0, k)) for k in (0, 1)
    ]


@pytest.mark.parametrize("symmetry", SYMMETRIES)
def test_a1_agrees_with_su2(symmetry):
    a1 = cg.basis([(3,), (3,), 2, (3,)], (3,), group="A1", symmetry=symmetry)
    spins = cg.basis(["3/2", "3/2", 1, "3/2"], "3/2", symmetry=symmetry)
    assert [e[3] for e in a1.entries()] == [e[3] for e in spins.entries()] != []
    assert (a1.to_numpy() == spins.to_numpy()).all()


@pytest.mark.parametrize(("symmetry", "sign"), [("antisymmetric", -1), ("symmetric", 1)])
def test_su3_f_and_d_tensors(symmetry, sign):
    """With the matrices t_a that 8 x 3 -> 3 gives, they are tr(t_a t_b t_c -+ t_a t_c t_b)."""
    t = [sympy.zeros(3) for _ in range(8)]
    for _, K, (a, m), value in cg.basis([8, 3], 3, group="SU(3)").entries():
        t[a][K, m] = value
    traces = {
        (a, b, c): (t[a] * (t[b] * t[c] + sign * t[c] * t[b])).trace()
        for a, b, c in itertools.product(range(8), repeat=3)
    }
    norm = sympy.sqrt(sum(x**2 for x in traces.values()))
    # In these units f_abc f_abc = 24 and d_abc d_abc = 40/3.
    assert norm**2 == sympy.Rational(3, 4) ** 3 / 4 * (24 if sign < 0 else sympy.Rational(40, 3))
    ours = cg.basis([8, 8, 8], 1, group="SU(3)", symmetry=symmetry)
    values = [sympy.sympify(ours.coefficient(0, m, form="tensor")) * norm for m in traces]
    assert len(ours) == 1 and list(traces.values()) in (values, [-x for x in values])


def test_g2_three_form_is_the_octonion_product():
    phi = cg.basis([7] * 3, 1, group="G2", symmetry="antisymmetric")
    assert len(phi) == 1 and phi.check()
    # Five terms in a weight basis; in a real orthonormal one they become the seven Fano lines.
    assert sorted(c * c * 7 for c in top_entries(phi, "state").values()) == [1, 1, 1, 2, 2]
    assert cg.dimension([7] * 3, 1, group="SO(7)", symmetry="antisymmetric") == 0


def test_e6_cubic_has_the_45_tritangent_planes():
    cubic = cg.basis([27] * 3, 1, group="E6", symmetry="symmetric")
    terms = top_entries(cubic, "state")
    assert len(cubic) == 1 and cubic.check() and len(terms) == 45
    assert {c * c for c in terms.values()} == {Fraction(1, 45)}
    assert np.bincount(np.ravel(list(terms))).tolist() == [5] * 27


def test_standard_model_yukawa_couplings():
    fields = {
        "Q": (3, "1/2", "1/6"),
        "u": ("3bar", 0, "-2/3"),
        "d": ("3bar", 0, "1/3"),
        "L": (1, "1/2", "-1/2"),
        "e": (1, 0, 1),
    }
    higgs = {"H": (1, "1/2", "1/2"), "H*": (1, "1/2", "-1/2")}
    found = {}
    for (a, b), h in itertools.product(itertools.combinations_with_replacement(fields, 2), higgs):
        basis = cg.basis([fields[a], fields[b], higgs[h]], (1, 0, 0), group="SU(3)xSU(2)xU(1)")
        if len(basis):
            assert basis.check()
            found[a, b, h] = [c * c for *_, c in basis.entries()]
    sixths, halves = [Fraction(1, 6)] * 6, [Fraction(1, 2)] * 2
    assert found == {("Q", "u", "H"): sixths, ("Q", "d", "H*"): sixths, ("L", "e", "H*"): halves}


def test_lorentz_labels():
    vector, half = ("1/2", "1/2"), Fraction(1, 2)
    assert cg.dimension([vector] * 4, (0, 0), group="SO(1,3)") == 4
    assert cg.decompose([vector] * 2, group="SO(1,3)", symmetry="antisymmetric") == {
        (0, 1): 1,
        (1, 0): 1,
    }
    assert cg.decompose([(half, 0), (0, half)], group="so(3, 1)") == {(half, half): 1}


def test_a_product_with_the_trivial_irrep_needs_no_solve(monkeypatch):
    monkeypatch.delattr(direct, "kernel")
    monkeypatch.delattr(modules, "_Builder")
    young = (7, 6, 4, 2, 0)
    b = cg.basis([young, 1], young, group="SU(5)")
    indices, values = b.to_sparse()
    assert b.ls == ((1, 2, 2, 2), (0, 0, 0, 0)) and b.shape == (1, 26730, 26730, 1)
    assert (values == 1).all() and indices[:, 1].tolist() == indices[:, 2].tolist() == [
        *range(26730)
    ]


def test_a_huge_target_is_built_and_stored_but_not_lowered(tmp_path):
    cg.save(cg.basis([(0, 0, 1, 0)] * 2, (0, 0, 2, 0), group="F4"), tmp_path / "b.json")
    b = cg.load(tmp_path / "b.json")
    assert b.shape == (1, 19448, 273, 273)
    with pytest.raises(cg.TooLargeError, match=r"19,448 states.*at most 10,000"):
        next(b.entries())


def test_reducible_factors():
    ls = ["3+3bar"] * 2
    found = cg.decompose(ls, group="SU(3)", symmetry="antisymmetric")
    assert found == {(0, 0): 1, (0, 1): 1, (1, 0): 1, (1, 1): 1}  # so(6) under su(3)
    assert cg.basis(ls, 8, group="SU(3)", symmetry="antisymmetric").check()


@pytest.mark.parametrize(
    ("name", "group", "label"),
    [
        ("3bar", "SU(3)", (0, 1)),
        ("6", "su3", (2, 0)),
        ("10*", "SU(3)", (0, 3)),
        (10, "SU(5)", (0, 1, 0, 0)),
        (16, "SO(10)", (0, 0, 0, 0, 1)),
        (126, "SO(10)", (0, 0, 0, 0, 2)),
        (56, "E7", (0,) * 6 + (1,)),
        (248, "E8", (0,) * 7 + (1,)),
        ("[1, 1]", "A2", (1, 1)),
        (np.array([2, 1, 0]), "SU(3)", (1, 1)),
    ],
)
def test_names(name, group, label):
    assert cg.irrep(name, group).label == label


@pytest.mark.parametrize(
    ("label", "group", "words"),
    [
        (15, "SU(3)", r"ambiguous.*\(4, 0\)"),
        (8, "SO(8)", "ambiguous"),
        (7, "SU(3)", "no irrep of dimension 7"),
        ((1, -1), "SU(3)", "non-negative"),
        ((1, 0, 2), "SU(3)", "2 non-negative"),
        (1, "SO(1,3)", "two spins"),
        (0.1, "U(1)", "exact rational"),
        ((3, 0), "SU(3)xSU(2)xU(1)", "needs 3 labels"),
    ],
)
def test_bad_labels(label, group, words):
    with pytest.raises(cg.InputError, match=words):
        cg.basis([label], label, group=group)


@pytest.mark.parametrize(
    ("ls", "L", "group", "symmetry"),
    [
        ([248] * 8, 1, "E8", "none"),
        ([248] * 40, 1, "E8", "symmetric"),
        ([8] * 14, 1, "SU(3)", "none"),
        ([(10**9, 10**9)] * 2, 1, "SU(3)", "none"),
        ([1], 1, "SU(100000)", "none"),
    ],
)
def test_oversized_requests_are_refused(ls, L, group, symmetry):
    with pytest.raises(cg.TooLargeError):
        cg.basis(ls, L, group=group, symmetry=symmetry)


def test_matrix_annihilates_the_basis():
    M = cg.matrix([3, 3], "3bar", group="SU(3)")
    b = cg.basis([3, 3], "3bar", group="SU(3)")
    c = sympy.Matrix([b.coefficient(0, m, K) for *m, K in itertools.product(range(3), repeat=3)])
    assert (M * c).is_zero_matrix and not c.is_zero_matrix and M.rank() == 26


def test_command_line(cli):
    assert cli("dim", "8", "1,1", "-L", "(1, 1)", "--group", "SU(3)").out == "2\n"
    assert cli("dim", "[[1,1],", "[1,1]]", "-L", "27", "--group", "A2").out == "1\n"
    assert cli("dim", "3^3", "-L", "1", "--group", "SU(3)", "--antisymmetric").out == "1\n"
    quarks = ["3,1/2,1/6", "(0,1),0,-2/3", "1,1/2,1/2"]
    assert "sqrt(6)/6" in cli("basis", *quarks, "-L", "1,0,0", "--group", "SU(3)xSU(2)xU(1)").out
