"""`to_sympy` and `to_latex`."""

import shutil
import subprocess

import numpy as np
import pytest
import sympy
from sympy import Matrix, Symbol, sqrt, symbols
from sympy.physics.quantum.spin import Rotation

import exactcg as cg
from exactcg._basis.symbolic import polynomials

x, y, z = symbols("x y z", real=True)


def test_default_symbols_are_shared_inside_a_symmetric_block_only():
    def names(**options):
        return {s.name for s in cg.basis([0.5, 0.5], **options).to_sympy()[0].free_symbols}

    separate = {"A_{1,-1/2}", "A_{1,1/2}", "A_{2,-1/2}", "A_{2,1/2}"}
    assert names(L=1, symmetry="symmetric") == {"A_{-1/2}", "A_{1/2}"}
    assert names(L=1) == names(L=0, symmetry="antisymmetric") == separate
    assert names(L=1, symmetry="symmetric", labels="ab") == separate


def test_the_published_cubic_invariant():
    a = {m: Symbol(f"A_{{{m}}}") for m in range(-2, 3)}
    expected = sqrt(70) / 35 * (6 * a[2] * a[0] * a[-2] + 3 * a[1] * a[0] * a[-1] - a[0] ** 3)
    expected -= 3 * sqrt(105) / 35 * (a[1] ** 2 * a[-2] + a[2] * a[-1] ** 2)
    assert cg.basis([2] * 3, 0, symmetry="symmetric").to_sympy() == [Matrix([expected.expand()])]


@pytest.mark.parametrize("real", [False, True])
def test_three_antisymmetric_vectors_give_the_triple_product(real):
    u, v, w = (Matrix(symbols(f"{name}:3")) for name in "uvw")
    b = cg.basis([1] * 3, 0, symmetry="antisymmetric", real=real)
    (column,) = b.to_sympy(u, v, w, functions="solid")
    phase = 1 if real else -sympy.I
    assert column[0].expand() == (phase * u.dot(v.cross(w)) / sqrt(6)).expand()


def test_the_cubic_invariant_of_spin_2_is_the_trace_of_q_cubed():
    a = symbols("a:5")
    r = [x, y, z]
    solid = cg.basis([2], 2, real=True).to_sympy(r, functions="solid")[0]
    Q = sympy.hessian(solid.dot(a), r) / sqrt(6)
    assert Q.trace().expand() == 0 and (Q * Q).trace().expand() == sum(c * c for c in a)
    (column,) = cg.basis([2] * 3, 0, symmetry="symmetric", real=True).to_sympy(a)
    assert column[0] == (2 * sqrt(105) / 35 * (Q**3).trace()).expand()


@pytest.mark.parametrize(
    ("ls", "L", "options"),
    [
        ([1, "1/2", 1], "3/2", {}),
        ([2, 1, 2, 2], 1, {"symmetry": "symmetric"}),
        ([2, 1, 2, 1], 2, {"symmetry": "antisymmetric", "real": True}),
        (["5/2"] * 3, "3/2", {"symmetry": "antisymmetric"}),
        (["0e+1o"] * 3, "1o", {"symmetry": "symmetric", "real": True}),
        ([3, 3, 3], 1, {"symmetry": "antisymmetric", "group": "SU(3)"}),
    ],
    ids=str,
)
def test_one_variable_for_each_factor_gives_the_full_tensor(ls, L, options):
    b = cg.basis(ls, L, **options)
    variables = [symbols(f"v{p}_:{size}") for p, size in enumerate(b.shape[2:])]
    state = {symbol: k for own in variables for k, symbol in enumerate(own)}
    tensor = np.zeros(b.shape)
    for i, column in enumerate(b.to_sympy(*variables)):
        assert column.shape == (b.shape[1], 1)
        for K, component in enumerate(column):
            for term in sympy.Add.make_args(component):
                value, product = term.as_independent(*state)
                tensor[i, K, *map(state.get, sorted(product.args, key=str))] = cg.Surd(value)
    assert tensor.any() and np.array_equal(tensor, b.to_numpy())


def test_interleaved_blocks_share_their_variables():
    b = cg.basis([2, 1, 2, 1], 1, symmetry="symmetric")
    d, p = symbols("d:5"), symbols("p:3")
    assert b.to_sympy(d, p) == b.to_sympy(d, p, d, p)
    assert [list(column) for column in b.to_sympy(d, p)] == b.evaluate(d, p).tolist() != []


def test_ways_to_name_a_variable():
    b, f, A = cg.basis([0.5, 0.5], 0), sympy.Function("f"), sympy.IndexedBase("A")
    up = sympy.S.Half
    assert b.to_sympy(f, A)[0][0] == ((f(up) * A[-up] - f(-up) * A[up]) / sqrt(2)).expand()
    assert b.to_sympy(lambda m: 2 * m, np.array([x, y]))[0][0] == x / sqrt(2) + y / sqrt(2)
    assert b.to_sympy("1/0", [1, 0])[0][0] == Symbol("1/0_{1/2}") / sqrt(2)


def test_an_empty_basis_has_no_formulas():
    b = cg.basis([2] * 3, 1, symmetry="symmetric")
    assert b.to_sympy() == b.to_sympy(functions="Ynm") == []
    assert b.to_latex() == r"\text{no vectors}"


@pytest.mark.parametrize("real", [False, True])
def test_ynm_stays_a_sympy_function_and_has_the_right_values(real):
    b, points = cg.basis([1, 2], 1, real=real), [(0.3, 1.1), (2.0, -0.7)]
    (column,) = b.to_sympy(functions="Ynm")
    assert column.has(sympy.Ynm)
    angles = symbols("theta1 phi1 theta2 phi2", real=True)
    found = column.subs(dict(zip(angles, np.ravel(points), strict=True))).evalf()
    expected = b.evaluate_points(points, "Ynm", pooled=False)
    np.testing.assert_allclose(np.array(found.T, dtype=complex), expected, atol=1e-14)


def test_solid_harmonics_are_harmonic_polynomials():
    (column,) = cg.basis([2], 2, real=True).to_sympy(functions="solid")
    rest = [y * z, (2 * z * z - x * x - y * y) / sqrt(12), x * z, (x * x - y * y) / 2]
    assert column == (sqrt(3) * Matrix([x * y, *rest])).expand()
    for f in cg.basis([4], 4).to_sympy(functions="solid")[0]:
        assert f != 0 and sum(f.diff(c, 2) for c in (x, y, z)).expand() == 0


@pytest.mark.parametrize(("j", "column"), [("1/2", None), (1, -1), ("3/2", "-1/2")])
def test_d_columns_equal_sympys(j, column):
    angles = sympy.pi / 5, sympy.pi / 3, sympy.pi / 7
    (found,) = cg.basis([j], j).to_sympy(functions="D", column=column)
    found = found.subs(dict(zip(symbols("alpha beta gamma", real=True), angles, strict=True)))
    j, mu = sympy.Rational(j), sympy.Rational(column or "1/2")
    expected = [Rotation.D(j, k - j, mu, *angles).doit() for k in range(2 * j + 1)]
    np.testing.assert_allclose(list(map(complex, found)), list(map(complex, expected)), atol=1e-14)


def test_two_columns_of_one_d_matrix_couple_to_its_determinant():
    b, angles = cg.basis([0.5, 0.5], 0, labels=[0.5, -0.5]), symbols("a b c")
    (column,) = b.to_sympy(angles, angles, functions="D", column=lambda n, l: n)
    assert sympy.simplify(column[0]) == 1 / sqrt(2)


def test_radial_factors_and_pooled_sums():
    b = cg.basis([1, 1], 0, symmetry="symmetric", labels=["1/0", 2], real=True)
    points, R = [(x, 0, 0), (0, 3, 4)], sympy.Function
    (column,) = b.to_sympy(*points, functions="solid", radial="R", pooled=True)
    first, second = R("R_{1/0,1}"), R("R_{2,1}")
    expected = x * x * first(abs(x)) * second(abs(x)) + 25 * first(5) * second(5)
    assert column[0].expand() == (expected / sqrt(3)).expand()
    (column,) = b.to_sympy((1, 0, 0), functions="solid", radial=R("R"), pooled=True)
    assert column[0] == R("R")(Symbol("1/0"), 1, 1) * R("R")(2, 1, 1) / sqrt(3)
    (column,) = cg.basis([0], 0).to_sympy(functions="Ynm", radial=lambda n, l, r: r + n + l)
    assert column[0].expand(func=True) == Symbol("r", real=True) / sqrt(4 * sympy.pi)


@pytest.mark.parametrize(
    ("variables", "options", "message"),
    [
        (["u"], {}, "must be 3, one for each factor"),
        (["u", "v", [x, y]], {}, "variable 3 .* 3 expressions"),
        (["u", "v", x], {}, "variable 3 .* 3 expressions"),
        (["u", "v", [x, y, "z"]], {}, "neither a number"),
        ([], {"radial": "R"}, "functions is None"),
        ([], {"functions": "solid", "pooled": True}, "needs the points"),
        ([(x, y)] * 3, {"functions": "solid"}, r"\(x, y, z\)"),
        ([[(x, y, z)] * 3], {"functions": "solid"}, "separate argument"),
    ],
)
def test_bad_variables(variables, options, message):
    with pytest.raises(cg.InputError, match=message):
        cg.basis([1] * 3, 0, symmetry="antisymmetric").to_sympy(*variables, **options)


def test_too_many_terms_are_refused(monkeypatch):
    with pytest.raises(cg.TooLargeError, match="500,000 terms"):
        cg.basis([6] * 13, 0, symmetry="antisymmetric").to_sympy()
    b = cg.basis([2] * 3, 0, symmetry="symmetric")
    monkeypatch.setattr(polynomials, "MAX_TERMS", 5)
    assert len(b.to_sympy()[0][0].args) == 5
    monkeypatch.setattr(polynomials, "MAX_TERMS", 4)
    with pytest.raises(cg.TooLargeError):
        b.to_sympy()


@pytest.mark.parametrize(
    ("ls", "symmetry", "formula"),
    [
        ([1, 1], "symmetric", r"\frac{2\sqrt{3}}{3} A_{1} A_{-1} - \frac{\sqrt{3}}{3} A_{0}^{2}"),
        ([0, 0], "none", "A_{1,0} A_{2,0}"),
        (
            [1, 0, 1, 1],
            "antisymmetric",
            r"\frac{\sqrt{6}}{6} \det\nolimits_{1,3,4}(1,0,-1) A_{2,0}",
        ),
    ],
)
def test_latex_of_small_bases(ls, symmetry, formula):
    b = cg.basis(ls, 0, symmetry=symmetry)
    assert b.to_latex().splitlines()[1:-1] == ["F^{(0)}_{0} &= " + formula]
    assert b._repr_latex_() == rf"$\displaystyle {b.to_latex()}$"


def test_a_basis_from_generators_with_complex_and_zero_components():
    turn = Matrix([[0, -1], [1, 0]])
    plane, target = cg.Representation([turn]), cg.Representation([sympy.diag(5, 2 * sympy.I, 7)])
    b = cg.basis([plane] * 2, target, symmetry="symmetric", orthonormal=False)
    (column,) = b.to_sympy((x, y))
    assert (
        column[0] == column[2] == 0 and sympy.cancel(column[1] / (x + sympy.I * y) ** 2).is_number
    )
    expected = b.to_numpy() @ [1, 2] @ [3, 5]
    for values, digits in [([3.0, 5], None), ([3, 5], None), ([3, 5], 20)]:
        found = b.evaluate([1, 2], values, digits=digits)
        np.testing.assert_allclose(found.astype(complex), expected)
    lines = b.to_latex().splitlines()
    assert lines[1] == r"F^{(0)}_{0} &= 0 \\" and lines[3] == "F^{(0)}_{2} &= 0"
    with pytest.raises(cg.InputError, match="another group"):
        b.to_sympy(functions="solid")


def test_latex_says_what_it_leaves_out():
    b = cg.basis([2] * 3, 2)
    text = b.to_latex(components=2, terms=3)
    assert text.count("&=") == text.count(r"+ \cdots") == 2 and text.count("A_{1,") == 6
    assert "23 more components; 5 vectors in all" in text
    whole = b.to_latex(10**30, 10**30)
    assert "dots" not in whole and whole.count("A_{1,") == len(list(b.entries()))
    for bad in (0, 1.5, True):
        with pytest.raises(cg.InputError, match="positive integer"):
            b.to_latex(terms=bad)


def test_a_long_coefficient_shows_its_first_digits():
    b = cg.basis([60, 60], 120)
    digits, exponent = f"{cg.clebsch_gordan(60, 60, 120, 60, -60, 0):.12e}".split("e")
    assert rf"{digits[:7]}\ldots\cdot 10^{{{exponent}}}" in b.to_latex(121, 1)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_stays_short_and_compiles(tmp_path):
    bases = [
        cg.basis([4] * 6, 6, symmetry="symmetric"),
        cg.basis([0] * 60 + [1, 1], 1),
        cg.basis([7] * 14, 7, symmetry="antisymmetric"),
        cg.basis(["3/2", "1/2"], 1, labels=["$\\", "}"]),
        cg.basis([1, 1], 5),
    ]
    texts = [b._repr_latex_() for b in bases]
    assert max(map(len, texts)) < 12_000
    body = "\n\n".join(texts)
    source = (
        rf"\documentclass{{article}}\usepackage{{amsmath}}\begin{{document}}{body}\end{{document}}"
    )
    (tmp_path / "a.tex").write_text(source)
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "a.tex"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout
