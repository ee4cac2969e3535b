"""Time the paper's own code, EquivariantTensors.jl, beside exactcg, and measure its accuracy.

Both run in a process that stays alive, and take turns, so that they meet the same machine.
"""

import itertools
import subprocess
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

from report import number, publish, seconds_text, table, target

# The turns of a case go on for so long, since a shared machine has slow spells of many seconds.
LEAST_SECONDS, LEAST_ROUNDS = 20, 2
FOURS = [ls[::-1] for ls in itertools.combinations_with_replacement(range(7), 4)]


class Call(NamedTuple):
    spins: tuple[int, ...]
    L: int
    labels: tuple[int, ...]

    @property
    def text(self) -> str:
        return ":".join(",".join(map(str, x)) for x in ([self.L], self.spins, self.labels))


class Case(NamedTuple):
    """Our time should be at most `ratio` times theirs. `word` is that of paper_code.jl."""

    calls: list[Call]
    ratio: float | None
    word: str = "complex"


def power(l: int, N: int, L: int | None = None) -> list[Call]:
    return [Call((l,) * N, x, (1,) * N) for x in (range(l * N + 1) if L is None else [L])]


CASES = {
    "8^6, L = 0": Case(power(8, 6, 0), 0.75),
    "8^6, L = 2": Case(power(8, 6, 2), 1.5),
    "8^6, L = 20, against only the part that the paper times": Case(power(8, 6, 20), 1.5, "core"),
    "4^6, all L": Case(power(4, 6), 1.25),
    "4^4, all L, real": Case(power(4, 4), 0.75, "real"),
    "6^6, L = 10, real": Case(power(6, 6, 10), 1, "real"),
    "the 210 patterns of four spins up to 6, L = 0": Case([Call(x, 0, (1,) * 4) for x in FOURS], 2),
    "8^8, L = 0": Case(power(8, 8, 0), 0.3),
    "8^6, labels aaabbb, L = 0": Case([Call((8,) * 6, 0, (1, 1, 1, 2, 2, 2))], None),
}
GROWING_ERRORS = [(4, 12), (6, 6), (6, 14), (8, 4), (8, 8), (8, 12)]  # l and L, for l^6.


class Julia:
    def __init__(self, program: str) -> None:
        command = [program, "--threads=1", str(Path(__file__).with_suffix(".jl"))]
        self._process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, bufsize=1
        )

    def ask(self, *fields: str) -> float:
        assert self._process.stdin and self._process.stdout
        print(*fields, sep="\t", file=self._process.stdin)
        answer = self._process.stdout.readline()
        if not answer:
            raise SystemExit("Julia stopped. It must be able to run `using EquivariantTensors`.")
        return float(answer)

    def close(self) -> None:
        self._process.communicate()


def _ours(call: Call, real: bool) -> tuple[Any, Any]:
    import exactcg as cg

    options = {"symmetry": "symmetric", "labels": call.labels, "real": real}
    return cg.basis(call.spins, call.L, **options).to_matrix()


def _our_seconds(case: Case) -> float:
    from exactcg._base.cache import clear_cache

    clear_cache()
    start = time.process_time()
    for call in case.calls:
        _ours(call, case.word == "real")
    return time.process_time() - start


def distance(julia: Julia, call: Call, real: bool) -> float:
    """Return how far one of its vectors, scaled to length 1, can lie from the exact space."""
    import numpy as np

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "basis"
        julia.ask("write", str(path), "real" if real else "complex", call.text)
        words = np.fromfile(path, dtype=np.int64)
    count, columns = words[:2]
    values, classes = _ours(call, real)
    if count != len(values):
        return 1.0
    if not count:
        return 0.0
    end = 2 + columns * (1 + len(call.spins))
    names, theirs = words[2:end].reshape(columns, -1), words[end:].view(float).reshape(columns, -1)
    names += [call.L, *call.spins]
    blocks = list(zip(call.spins, call.labels, strict=True))
    for block in set(blocks):  # Its classes ascend inside a block, and ours descend.
        places = [k for k, x in enumerate(blocks, 1) if x == block]
        names[:, places] = -np.sort(-names[:, places], axis=1)
    _, rows = np.unique(np.concatenate((classes, names)), axis=0, return_inverse=True)
    exact, given = np.zeros((2, rows.max() + 1, count))
    exact[rows[: len(classes)]], given[rows[len(classes) :]] = values.T, theirs
    space = np.linalg.qr(exact).Q
    given /= np.linalg.norm(given, axis=0)
    return float(np.linalg.norm(given - space @ (space.T @ given), axis=0).max())


def _error_text(error: float) -> str:
    return f"{error:.1g}" if error >= 0.01 else f"{error:.0e}"


def compare(program: str) -> None:
    julia, rows = Julia(program), []
    for name, case in CASES.items():
        request = case.word, *(call.text for call in case.calls)
        first = julia.ask(*request)
        rounds: list[tuple[float, float]] = []
        end = time.monotonic() + LEAST_SECONDS
        while len(rounds) < LEAST_ROUNDS or time.monotonic() < end:
            rounds.append((julia.ask(*request), _our_seconds(case)))
        theirs, ours = map(min, zip(*rounds, strict=True))
        error = max(distance(julia, call, case.word == "real") for call in case.calls)
        times = map(seconds_text, (ours, first, theirs))
        rows.append([name, *times, number(ours / theirs), _error_text(error)])
        if case.ratio is not None:
            target(f"{name}: our time over theirs", ours / theirs, most=case.ratio)
    header = ["case", "exactcg", "Julia, first call", "Julia, compiled", "exactcg / compiled"]
    publish("paper", table([*header, "its error"], rows))
    errors = [_error_text(distance(julia, power(l, 6, L)[0], False)) for l, L in GROWING_ERRORS]
    header = ["case", *(f"{l}^6, L = {L}" for l, L in GROWING_ERRORS)]
    publish("accuracy", table(header, [["its error", *errors]]))
    julia.close()
