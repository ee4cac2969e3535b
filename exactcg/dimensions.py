"""The paper's other routes to a dimension, and its tables.

`exactcg.dimension` is the fast route. `explicit` and `recursive` give the same numbers by other
formulas; `unconstrained` and `permutation_only` give the larger spaces that the paper compares.
"""

import itertools
import math
from collections import defaultdict
from typing import Any

import gmpy2

from exactcg._base import progress
from exactcg._base.errors import TooLargeError, choice
from exactcg._base.limits import require_memory
from exactcg._build.counting import multiplicities
from exactcg._build.gaussian import level_sizes
from exactcg._build.sectors import sector_space
from exactcg._dimensions.grid import FORMATS, grid_lines
from exactcg._dimensions.tables import power_grid
from exactcg._groups.algebra import SL2
from exactcg._groups.problem import parse_product
from exactcg._groups.space import Space
from exactcg._numbers.spins import twice
from exactcg._proofs.request import (
    built_in_factors,
    built_in_problem,
    kinds,
    require_plain_spins,
    spin_depth,
    spin_problem,
    twice_depth,
)

__all__ = ["class_count", "explicit", "permutation_only", "recursive", "table", "unconstrained"]

_MAX_WORK = 10**9  # Predicted word operations of `explicit` and `recursive`.
_OVERHEAD = 20  # Of one operation on integers, in words.


def class_count(
    ls: Any, K: Any, *, symmetry: str = "none", labels: Any = None, group: str | None = None
) -> int:
    """Return |M_K|, the number of classes m with Σm = K. A dimension is |M_L| - |M_(L+1)|.

    >>> [class_count([2, 2, 2], K, symmetry="symmetric") for K in (0, 1, -1)]
    [5, 4, 4]
    """
    product = parse_product(built_in_factors("class_count", ls), symmetry, labels, group)
    require_plain_spins("class_count", product)
    space = sector_space(product, (0,) * len(product.factors))
    depth = space.depth((abs(twice(K, "K", signed=True)),))
    return 0 if depth is None else level_sizes(space, depth[0])[depth[0]]


def explicit(ls: Any, L: Any, *, group: str | None = None) -> int:
    """Return the dimension without permutation symmetry, by inclusion and exclusion:

        Σ_S (-1)^(1 + |S|) · C(L + Σl - Σ_(s in S) (2l_s + 1) + N - 1, N - 2)

    over the subsets S of the N factors; a binomial with a negative top is 0. Subsets with equal
    Σ(2l_s + 1) are collected, so N equal spins need at most N + 1 terms, however large they are.

    >>> explicit([3, 3, 3, 3], 3), explicit([10**12] * 4, 0)
    (31, 2000000000001)
    """
    problem = spin_problem("explicit", ls, L, "none", None, group)
    n, depth = len(problem.product.factors), spin_depth(problem)
    if depth is None or n == 1:  # The formula needs N >= 2.
        return int(depth == 0)
    reach = depth + problem.target.weight[0] + 1  # L + Σl + 1: a larger Σ(2l_s + 1) gives 0.
    steps = [(x.twice_spin + 1, x.copies) for x in kinds(problem.product)]
    terms, work = 1, 0
    for step, copies in steps:
        terms *= min(copies, reach // step) + 1
        work += 5 * terms * (_OVERHEAD + n // 64)
        terms = min(terms, reach + 1)
        _require_work("the explicit formula", work)
    binomial_words = (n - 2) * (reach // n + 2).bit_length() // 64 + 1
    _require_work("the explicit formula", work + terms * binomial_words * (math.isqrt(n) + 100))
    signed = {0: 1}  # Σ(2l_s + 1) -> the sum of (-1)^|S| over those subsets.
    for step, copies in steps:
        row = [(-1) ** j * gmpy2.comb(copies, j) for j in range(min(copies, reach // step) + 1)]
        extended: dict[int, int] = defaultdict(int)
        for total, count in signed.items():
            for j, ways in enumerate(row[: (reach - total) // step + 1]):
                extended[total + j * step] += count * ways
        signed = extended
    return -int(sum(c * gmpy2.comb(reach - total + n - 2, n - 2) for total, c in signed.items()))


def recursive(
    ls: Any, L: Any, *, symmetry: str = "none", labels: Any = None, group: str | None = None
) -> int:
    """Return the dimension by the recursion over blocks, for irreducible spins:

        dim(left + right, L) = Σ dim(left, L1) · dim(right, L2)

    over the L1 and L2, half-integers included, that couple to L. `right` is one block.

    >>> recursive(["1/2", "1/2", "1/2", 1, 1], "3/2", symmetry="symmetric")
    2
    """
    problem = spin_problem("recursive", ls, L, symmetry, labels, group)
    if spin_depth(problem) is None:
        return 0
    product, target = problem.product, problem.target.weight[0]
    found, rest = kinds(product), twice_depth(problem) + target
    words = _OVERHEAD + sum(x.copies * x.size * x.twice_spin.bit_length() for x in found) // 128
    terms = sum(x.copies * (x.size * x.twice_spin // 2 + 1 if x.size > 1 else 1) for x in found)
    _require_work("the recursion", (terms + len(product.blocks)) * (rest // 2 + 1) * words)
    require_memory(30 * words * rest, "the recursion", "dimension")
    left, top = {0: 1}, 0  # Twice a spin -> its multiplicity; and twice the largest spin.
    for kind in found:
        block = Space.of(SL2, [((kind.twice_spin,), kind.size)], product.antisymmetric)
        right = multiplicities(block) if kind.size > 1 else {block.top: 1}
        for _ in range(kind.copies):
            progress.report(f"coupling blocks: up to spin {top // 2:,}")
            top, rest = top + block.top[0], rest - block.top[0]
            changes = [0] * (top // 2 + 2)  # Each pair adds to the range |L1 - L2| ... L1 + L2.
            for (a, m), ((b,), n) in itertools.product(left.items(), right.items()):
                changes[abs(a - b) // 2] += m * n
                changes[(a + b) // 2 + 1] -= m * n
            sums = zip(itertools.count(top % 2, 2), itertools.accumulate(changes))
            left = {a: m for a, m in sums if m and abs(a - target) <= rest}
    return left.get(target, 0)


def unconstrained(ls: Any, L: Any, *, group: str | None = None) -> int:
    """Return the dimension with no symmetry at all: (2L + 1)·Π(2l + 1), or its like for a group.

    >>> unconstrained([2, 2, 2], 1)
    375
    """
    return _without_group("unconstrained", ls, L, "none", None, group)


def permutation_only(
    ls: Any, L: Any, *, symmetry: str = "symmetric", labels: Any = None, group: str | None = None
) -> int:
    """Return the dimension with permutation symmetry alone: (2L + 1)·Π C(N_j + 2l_j, N_j).

    An antisymmetric block has C(2l_j + 1, N_j) states.

    >>> permutation_only([2, 2, 2], 1)
    105
    """
    return _without_group("permutation_only", ls, L, symmetry, labels, group)


def table(l: Any, N: Any, L: Any = None, *, symmetry: Any = None, format: str = "text") -> str:
    """Return the dimensions of l^N as a table in the layout of the paper's appendix.

    `l`, `N` and `L` are each a number, a list, or a range such as "1..4". There is a row for each
    L. Each l and N has the columns GE-PI and GE, unless `symmetry` names one symmetry or several.
    `format` is "text", "csv" or "latex".

    >>> print(table(1, "2..3", format="csv"))
    L,l=1 N=2 GE-PI,l=1 N=2 GE,l=1 N=3 GE-PI,l=1 N=3 GE
    0,1,1,0,1
    1,0,1,1,3
    2,1,1,0,2
    3,,,1,1
    """
    format = choice("format", format, FORMATS)
    return "\n".join(grid_lines(power_grid(l, N, L, symmetry), format))


def _without_group(what: str, ls: Any, L: Any, symmetry: object, labels: Any, group: object) -> int:
    problem = built_in_problem(what, ls, L, symmetry, labels, group)
    product = problem.product
    blocks = [(product.size(kind.factor), kind) for kind in kinds(product)]
    bits = sum(kind.copies * kind.size * states.bit_length() for states, kind in blocks)
    require_memory(bits, "this dimension", "fewer or smaller factors")
    count = product.size((problem.target,))
    for states, kind in blocks:
        top = states if product.antisymmetric else states + kind.size - 1
        count *= gmpy2.comb(top, kind.size) ** kind.copies
    return int(count)


def _require_work(what: str, work: int) -> None:
    if work > _MAX_WORK:
        raise TooLargeError(
            f"{what} is beyond the limit of {_MAX_WORK:.0e} word operations. Try dimension."
        )
