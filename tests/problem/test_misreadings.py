"""Text that is probably not read as it was meant says so; typeset signs are accepted."""

import warnings
from fractions import Fraction

import pytest

import exactcg as cg


@pytest.mark.parametrize(
    ("line", "out", "note"),
    [
        ("1 x 1 -L 0", "0", "write '1 1'"),
        ("8x8 -L 8 --group SU3", "8", "write '8 8'"),
        ("8,8 -L 1 --group SU3", "0", "write '8 8'"),
        ("[8,8] -L 1 --group SU3", "0", "write '8 8'"),
        ("8,8,8 -L 1 --group SU3", "1", "write '8 8 8'"),
        ("2×1o 1o -L 0e", "1", "write '2x1o'"),
        ("1 1 -L 1 --labels a a", "1", "without --symmetric"),
    ],
)
def test_the_reading_stays_and_is_named(cli, line, out, note):
    done = cli("dim", *line.split())
    assert (done.status, done.out.strip()) == (0, out) and note in done.err


@pytest.mark.parametrize(
    ("line", "out"),
    [
        ("1×1 -L 0", "1"),
        ("½ ⊗ ½ ⊗ ½ -L ½", "2"),
        ("1½×½^3 -L 1", "3"),
        ("8 × 8 -L 8 --group SU3", "2"),
        ("(1,1)⊗(1,1) -L 1,1 --group SU3", "2"),
        ("(1,1) -L 8 --group SU3", "1"),
        ("1,0 0,1 -L 1 --group SU3", "1"),
        ("2x1o 1o -L 0e", "2"),
        ("2x1+0 1 -L 0", "2"),
    ],
)
def test_plain_input_gets_no_note(cli, line, out):
    done = cli("dim", *line.split())
    assert (done.status, done.out.strip(), done.err) == (0, out, "")


@pytest.mark.parametrize("line", ["1/2 x 1/2", "1o x 1o", "1*1", "8 x 8 --group SU3"])
def test_an_x_between_factors_is_explained(cli, line):
    done = cli("dim", *line.split())
    assert done.status == 2 and "by spaces or ×" in done.err


@pytest.mark.parametrize("text", ["1 ×", "× 1", "1 × ⊗ 1", "×"])
def test_a_sign_needs_two_factors(text):
    with pytest.raises(cg.InputError, match="has no factor"):
        cg.decompose(text)


def test_python_warns_of_text_but_not_of_a_list():
    with pytest.warns(UserWarning, match="one factor") as caught:
        assert cg.dimension("1 x 1", 0) == 0
    assert caught[0].filename == __file__
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert cg.dimension(["2x1", "1"], 0) == 2


def test_typeset_fractions():
    assert cg.basis("½ 1½ ³⁄₂ 5⁄2", 0).ls == tuple(Fraction(n, 2) for n in (1, 3, 3, 5))
    assert cg.clebsch_gordan("½", "½", 0, "−½", "½", 0) == -cg.Surd.sqrt("1/2")
    assert cg.basis([1, 1], 0, labels="a×b c").labels == ("a×b", "c")
    with pytest.raises(cg.InputError):
        cg.decompose(["2²"])
