"""Time each kernel solver on both sides of the thresholds that choose between them.

Prints milliseconds, the best of three, with the ladder matrices already built.
"""

import timeit
from functools import partial

from exactcg._counting.multiplicities import multiplicity
from exactcg._groups.algebra import SL2
from exactcg._linalg import dense
from exactcg._problem.levels import raising_matrix
from exactcg._problem.space import Space
from exactcg._solve.direct import echelon_kernel

# Spin, N and L of a symmetric power.
CASES = [
    (3, 4, 2), (4, 4, 2), (8, 3, 4), (5, 4, 4), (4, 5, 4), (4, 6, 12), (4, 6, 2), (4, 8, 0),
    (4, 8, 12), (6, 6, 20), (8, 5, 0), (8, 6, 0), (8, 6, 20), (2, 30, 0), (2, 60, 0), (40, 3, 20),
]  # fmt: skip


def milliseconds(work: partial[object]) -> str:
    return f"{1000 * min(timeit.repeat(work, number=1, repeat=3)):.2f}"


def main() -> None:
    print("| case | classes | d | dense | substitution | projection | chosen |")
    print("|---|---|---|---|---|---|---|")
    for l, N, L in CASES:
        space, target = Space.of(SL2, [((2 * l,), N)]), (2 * L,)
        matrix = raising_matrix(space, (l * N - L,))
        small = matrix.shape[1] <= 300
        cells = [f"{l}^{N}, L = {L}", matrix.shape[1], multiplicity(space, target)]
        cells.append(milliseconds(partial(dense.nullspace, matrix.dense())) if small else "")
        for method in ("substitution", "projection", None):
            cells.append(milliseconds(partial(echelon_kernel, space, target, method)))
        print("|", " | ".join(map(str, cells)), "|", flush=True)


if __name__ == "__main__":
    main()
