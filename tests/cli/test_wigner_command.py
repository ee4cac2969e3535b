"""`exactcg wigner`."""

import pytest
import sympy
from sympy.physics import wigner


@pytest.mark.parametrize(
    ("kind", "function", "numbers"),
    [
        ("cg", wigner.clebsch_gordan, "1 1/2 1/2 -1 1/2 -1/2"),
        ("3J", wigner.wigner_3j, "3/2 1 1/2 -1/2 1 -1/2"),
        ("3j", wigner.wigner_3j, "1 1 1 0 0 0"),
        ("6j", wigner.wigner_6j, "3 4 5 4 3 2"),
        ("9j", wigner.wigner_9j, "3/2 3/2 1 2 2 2 1/2 1/2 1"),
        ("gaunt", wigner.gaunt, "1 0 1 1 0 -1"),
        ("gaunt", wigner.gaunt, "1 1 1 1 0 -1"),
        ("real-gaunt", wigner.real_gaunt, "1 1 2 -1 1 -2"),
    ],
)
def test_symbols_equal_sympys(cli, kind, function, numbers):
    done = cli("wigner", kind, *numbers.split())
    expected = function(*map(sympy.Rational, numbers.split()))
    exact, rounded = done.out.split(" = ")
    assert (done.status, done.err) == (0, "")
    assert sympy.sympify(exact) == expected and float(rounded) == float(str(sympy.N(expected, 40)))


@pytest.mark.parametrize("numbers", ["1 ½ ½ 1 -½ ½", "1 .5 0.5 1 -.5 .5", "1, 1/2,1/2, 1,-1/2,1/2"])
def test_spellings(cli, numbers):
    assert cli("wigner", "cg", *numbers.split()).out == "sqrt(6)/3 = 0.816496580927726\n"


def test_more_digits_than_python_prints(cli):
    done = cli("wigner", "gaunt", 20000, 20000, 20000, 10, -30, 20)
    assert done.status == 0 and len(done.out) > 9000


@pytest.mark.parametrize(
    ("angle", "printed"),
    [
        ("pi/3", "-1/2 = -0.5"),
        ("-pi/3", "1/2 = 0.5"),
        ("-2*π/6", "1/2 = 0.5"),
        ("-60deg", "1/2 = 0.5"),
        ("0.5", "-sin(1/4) = -0.24740395925452294"),
        ("theta", "-sin(theta/2)"),
    ],
)
def test_angles(cli, angle, printed):
    assert cli("wigner", "d", "1/2", "1/2", "-1/2", angle).out == printed + "\n"


def test_the_whole_matrix(cli, tmp_path):
    assert cli("wigner", "d", "1/2", "pi", "-o", tmp_path / "d.txt").status == 0
    rows = [line.split() for line in (tmp_path / "d.txt").read_text().splitlines()]
    assert rows[4:6] == [["-1/2", "0", "1"], ["1/2", "-1", "0"]]
    assert rows[-2:] == [["-1/2", "0.0", "1.0"], ["1/2", "-1.0", "0.0"]]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("4j 1", "unknown symbol '4j'"),
        ("cg 1 1", "the 6 numbers j1 j2 j3 m1 m2 m3, not 2"),
        ("6j 1 1 1 -1 1 1", "j4: invalid spin '-1'"),
        ("gaunt 1/2 1/2 1 0 0 0", "l1: invalid argument"),
        ("9j" + " 3000" * 9, "beyond 2,000"),
        ("d 1 0 0", "d takes j m1 m2 beta"),
        ("d 1 pi/0", "invalid angle"),
        ("d 1 nan", "invalid angle"),
        ("d 21 beta", "beyond 20"),
    ],
)
def test_bad_input(cli, arguments, words):
    done = cli("wigner", *arguments.split())
    assert (done.status, done.out) == (2, "") and words in done.err
