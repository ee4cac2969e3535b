"""`verify` reads the text of `exactcg basis` in each layout, and that of earlier releases."""

from pathlib import Path

import pytest

import exactcg as cg

STORED = Path(__file__).parent.parent / "data" / "stored"
CASES = [
    ("3/2 1", ""),
    ("3/2 1", "--textbook"),
    ("1 1 --antisymmetric", "--textbook"),
    ("1o 2e", "--textbook"),
    ("2 2 1 --symmetric", "--kets"),
    ("2 2 --real", "--kets --digits 9"),
    ("0e+2x1o 1o", "--weights"),
    ("0e+2x1o 1o", "--kets"),
    ("8 3 --group SU3", "--weights"),
    ("3,1/2 3bar,1/2 --group SU3xSU2", "--kets"),
]


@pytest.mark.parametrize(
    ("file", "request_"),
    [
        ("text-v1-spins.txt", "1 1 1/2 -L 1/2"),
        ("text-v1-su3.txt", "8 8 -L 8 --group SU3 --symmetric"),
        ("text-v2-rows.txt", "1 1 1/2"),
        ("text-v2-textbook.txt", "1 1/2"),
        ("text-v2-kets.txt", "3 3 --group SU3"),
        ("text-v2-weights.txt", "3 3bar --group SU3"),
    ],
)
def test_stored_text_is_read(cli, file, request_):
    done = cli("verify", STORED / file, *request_.split(), "--canonical")
    assert done.status == 0, done


@pytest.mark.parametrize(("request_", "flags"), CASES)
def test_each_layout_is_read_and_a_wrong_sign_is_found(cli, tmp_path, request_, flags):
    path, words = tmp_path / "b.txt", request_.split()
    cli("basis", *words, *flags.split(), "-o", path)
    done = cli("verify", path, *words, "--canonical")
    assert done.status == 0, done
    text = path.read_text("utf-8")
    for old, new in [
        ("  - ", "  + "),
        ("   -0.", "    0."),
        (" -1/2\n", " 1/2\n"),
        ("  -3/5", "   3/5"),
        ("  -1/3", "   1/3"),
    ]:
        if old in text:
            path.write_text(text.replace(old, new, 1), "utf-8")
            assert cli("verify", path, *words).status == 1
            return
    pytest.fail("no sign to turn")


@pytest.mark.parametrize("flags", [[], ["--textbook"], ["--kets"]])
def test_one_target_of_many(cli, tmp_path, flags):
    path = tmp_path / "b.txt"
    cli("basis", "1", "1", *flags, "-o", path)
    assert cg.verify(path, [1, 1], 1).relation == "equal"
    assert list(cg.verify(path, [1, 1]).parts) in (list("012"), list("210"))
    with pytest.raises(cg.InputError, match="it has the targets"):
        cg.verify(path, [1, 1], 3)
    cli("basis", "1", "1", "-L", "2", *flags, "-o", path)
    assert cg.verify(path, [1, 1], 2).ok
    assert "Missing targets: 0, 1." in str(report := cg.verify(path, [1, 1])) and not report.ok


def test_a_target_too_many(cli, tmp_path):
    cli("basis", "1", "1", "-o", tmp_path / "b.txt")
    report = cg.verify(tmp_path / "b.txt", [1, 1], symmetry="symmetric")
    assert not report.ok and "does not hold: 1." in str(report)


def test_the_naming_does_not_matter_and_a_table_is_searched(cli, tmp_path):
    path = tmp_path / "b.txt"
    cli("basis", "3,1/2", "3,1/2", "--group=SU3xSU2", "--kets", "-o", path)
    assert cg.verify(path, [(3, 2)] * 2, group=cg.Group("SU3xSU2", names="physics")).ok
    cli("table", "--lmax=1", "--order=3", "-L", "0", "1", "--nmax=2", "-o", tmp_path / "t.db")
    for file in (path, tmp_path / "b.csv"):
        cli("export", tmp_path / "t.db", "-o", file)
        report = cg.verify(file, [1, 1], 0, symmetry="symmetric")
        assert report.ok and len(report.parts) == 2
        assert cg.verify(file, [1, 1], 1, symmetry="symmetric", labels="ab").relation == "equal"


def test_the_csv_of_every_target_and_text_with_hard_spaces(cli, tmp_path):
    path = tmp_path / "b.csv"
    cli("basis", "3", "3", "--group=SU3", "-o", path)
    assert cg.verify(path, [3, 3], 6, group="SU3").ok and cg.verify(path, [3, 3], group="SU3").ok
    path.write_text(path.read_text().replace(",-0.", ",0.", 1))
    assert "differ in line" in str(cg.verify(path, [3, 3], group="SU3"))
    text = (STORED / "text-v2-kets.txt").read_text("utf-8")
    (tmp_path / "b.txt").write_text(text.replace(" ", "\xa0"), "utf-8")
    assert cg.verify(tmp_path / "b.txt", [3, 3], group="SU3").ok


@pytest.mark.parametrize(
    ("flags", "old", "new", "words"),
    [
        ("--subgroup U1", "", "", "without --subgroup"),
        ("", "format 2", "format 3", "upgrade exactcg"),
        ("--kets", "|1, 0>", "|2, 0>", "line 6: '|2, 0>' is no state of factor 1"),
        ("--kets", " |1, 0>", "", "line 6: the line must name 2 factors"),
        ("--textbook", "2/3", "two", "line 11: 'two' is not a fraction"),
        ("--textbook", "2/3", "", "line 11: the row has 3 numbers, not 4"),
    ],
)
def test_bad_text(cli, tmp_path, flags, old, new, words):
    text = cli("basis", "1", "1/2", *flags.split()).out
    (tmp_path / "b.txt").write_text(text.replace(old, new, 1), "utf-8")
    done = cli("verify", tmp_path / "b.txt", "1", "1/2")
    assert done.status == 2 and words in done.err
