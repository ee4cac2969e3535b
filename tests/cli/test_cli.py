"""The command line as a process, and its `basis` table."""

import os
import signal
import subprocess
import sys

import pytest

import exactcg as cg

COMMAND = [sys.executable, "-m", "exactcg"]
LONG_OUTPUT = [*COMMAND, "basis", "6^6", "-L", "12", "--symmetric"]


@pytest.mark.parametrize(
    "ls", [["2", "2", "2"], ["2,2,2"], ["[2,", "2,", "2]"], ["2^3"], ["2.0", "4/2", "2"]]
)
def test_table_holds_the_exact_values(cli, ls):
    done = cli("basis", *ls, "-L", "0", "--symmetric")
    rows = [line.split() for line in done.out.splitlines() if line.startswith(" 0")]
    expected = cg.basis([2, 2, 2], 0, symmetry="symmetric").entries()
    assert (done.status, done.err, len(rows)) == (0, "", 5)
    assert [(tuple(map(int, r[1:4])), cg.Surd(r[4]), float(r[5])) for r in rows] == [
        (m, c, float(c)) for _, _, m, c in expected
    ]


@pytest.mark.parametrize(
    ("arguments", "reason"),
    [
        ("1o 1o -L 1o", "parity"),
        ("1 1 -L 3", "triangle rule"),
        ("5 1 1 -L 2", "from 3 to 7"),
        ("1 1/2 -L 1", "half-integer spins only"),
        ("1 1 1 -L 0 --symmetric", "symmetry"),
        ("1/2^3 -L 1/2 --antisymmetric", "cannot all differ"),
        ("3 3 -L 1 --group SU(3)", "does not occur"),
        ("3 3 -L 6 --group SU(3) --antisymmetric", "symmetry"),
        ("1 1 -L 0 --group U(1)", "charge"),
    ],
)
def test_an_empty_space_says_why(cli, arguments, reason):
    done = cli("basis", *arguments.split())
    assert done.status == 0 and "0 vectors" in done.out and reason in done.out


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("basis 0.3 -L 0", "'0.3'"),
        ("basis -1/2 -L 0", "'-1/2'"),
        ("basis 1 1 -L 0 --symetric", "did you mean '--symmetric'"),
        ("basis 1 1 -L 0 --symmetry boson", "'boson'"),
        ("basis 1 1 -L 0 --symmetric --antisymmetric", "not allowed"),
        ("basis 1 1 -L 0 --labels a b c", "must have 2"),
        ("prove 1 1", "-L"),
        ("bases 1 1", "did you mean 'basis'"),
        ("basis 20^20 -L 0 --symmetric", "over the memory limit"),
        ("basis 4^6 -L 0 --symmetric --memory-limit 1kB", "limit of 1 kB"),
        ("basis 1 1 -L 0 -o no/such/folder.txt", "cannot write"),
    ],
)
def test_bad_input_exits_2_with_one_line(cli, arguments, words):
    done = cli(*arguments.split())
    assert (done.status, done.out, done.err.count("\n")) == (2, "", 1) and words in done.err


def test_help_has_examples(cli):
    listing = cli("--help").out
    for name in ("basis", "check", "dim", "export", "prove", "table", "verify"):
        assert (
            f"  {name} " in listing and f"examples:\n  exactcg {name} " in cli(name, "--help").out
        )


def test_start_up_imports_no_heavy_library():
    script = (
        "import sys; from exactcg._cli.main import main;"
        "main('basis 2 2 2 -L 0 --symmetric'.split()); main('dim 2 2 -L 0'.split()); main(['-h']);"
        "sys.exit(str({'sympy', 'scipy', 'matplotlib', 'yaml', 'distributed'} & set(sys.modules)))"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True)
    assert done.stderr == "set()\n" and "6*sqrt(70)/35" in done.stdout


def test_a_closed_pipe_ends_quietly():
    with subprocess.Popen(LONG_OUTPUT, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as process:
        process.stdout.readline()
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


@pytest.mark.skipif(os.name != "posix", reason="needs a pseudo-terminal and signals")
def test_long_work_shows_progress_and_ctrl_c_ends_it_cleanly():
    ours, theirs = os.openpty()
    with subprocess.Popen(
        [*COMMAND, "basis", "8^8", "-L", "0", "--symmetric"],
        stdout=subprocess.DEVNULL,
        stderr=theirs,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        os.close(theirs)
        seen = os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    seen += os.read(ours, 10_000)
    os.close(ours)
    assert b" s] " in seen and b"interrupted" in seen and b"Traceback" not in seen
