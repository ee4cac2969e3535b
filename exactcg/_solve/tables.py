"""The small tables from which a coupled basis of spins is multiplied.

All are for the states w_k = J-^k·top / k!, on which both ladders are integers:
J-·w_k = (k + 1)·w_(k+1) and J+·w_k = (2j - k + 1)·w_(k-1). Each table is checked to commute with
J+, so their product does too; of a coupling, the lower half is the mirror image of the upper one.
Spins are doubled.
"""

import math
import operator
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from exactcg._base.cache import cached, cached_small
from exactcg._base.errors import CheckError
from exactcg._groups.algebra import SL2, Weight
from exactcg._groups.modules import module
from exactcg._linalg.integers import Ints, magnitude, nbytes, times
from exactcg._linalg.limbs import Limbs
from exactcg._problem.levels import whole_ladder, whole_level
from exactcg._problem.space import Space
from exactcg._solve.descent import descent
from exactcg._solve.direct import direct


class Table(NamedTuple):
    """Integers of at most so many `bits`. Each vector's norm gets the factor norm / divisor."""

    numbers: Ints
    bits: int
    norms: Sequence[int]
    divisor: int = 1


@cached(lambda norm: norm.bit_length() // 7)
def plain_norm(spin: int, count: int) -> int:
    """Return the squared norm of the top of one spin, or of several spins 0."""
    return int(module(SL2, (spin,)).metric[-1]) * math.factorial(count)


@cached(lambda table: nbytes(table.numbers))
def block_table(block: Space, spin: Weight) -> Table:
    """Return a row for each copy of the spin: all its states w_k, at the `block_columns`."""
    if len(block.order) == 2:
        return _pair_table(block, spin[0])
    vectors, (q,) = direct(block, spin, True), spin
    space, (depth,) = vectors.space, vectors.depth
    stack = next(descent(space, depth, Limbs.of(vectors.top), [q + 1])).matrix()
    whole, starts = whole_level(space)
    # How many steps each class lies above the lowest state of the spin.
    heights = np.einsum("ij->i", whole.states, dtype=np.int64) - depth
    first = len(whole) - starts[depth + q + 1]
    numbers = np.zeros((len(whole), len(vectors)), dtype=stack.dtype)
    numbers[heights.argsort(kind="stable")[first : first + len(stack)]] = stack
    # Each component has a level of its own, so one product raises them all.
    if (whole_ladder(space, 0, -1).apply(numbers) != times(numbers, heights[:, None])).any():
        raise CheckError("internal error: a block's components failed their exact check")
    return Table(numbers.T, magnitude(stack).bit_length(), vectors.norms)


def block_columns(block: Space, states: list[Ints]) -> Ints:
    """Return where some classes stand in a block's tables, given their states at each position."""
    if len(states) > 2:
        return whole_level(block.free)[0].find(np.array(states).T)
    columns: Ints = states[0] * (block.blocks[0].highest[0] + 1) + states[1]
    return columns


def _pair_table(block: Space, r: int) -> Table:
    """Two equal spins need no solve. A class of two different states has two orderings."""
    (p,) = block.blocks[0].highest
    pair, (sums, second, orderings) = coupling_table(p, p, r, True, True), _pairs_of_states(p)
    framed = np.zeros((2 * p + 1, p + 1), dtype=pair.numbers.dtype)
    framed[p - r // 2 : p + r // 2 + 1] = pair.numbers
    norm = 2 * plain_norm(p, 1) ** 2 * pair.norms[0] // pair.divisor
    return Table((framed[sums, second] * orderings)[None], pair.bits + 1, [norm])


@cached(lambda arrays: 3 * arrays[0].nbytes)
def _pairs_of_states(p: int) -> tuple[Ints, Ints, Ints]:
    first, second = np.divmod(np.arange((p + 1) ** 2), p + 1)
    return first + second, second, 1 + (first != second)


@cached(lambda table: nbytes(table.numbers))
def coupling_table(p: int, q: int, r: int, plain_left: bool, plain_right: bool) -> Table:
    """Return the coefficient of w_a ⊗ w_b in the state w_s of r.

    It stands at [r - s, q - b], and a = n + s - b. A plain factor's w_a is replaced by its value,
    C(p, a) times a state.
    """
    n, lefts, rights = (p + q - r) // 2, _binomials(p), _binomials(q)
    row, norm = [0] * (q + 1), 0
    for b in range(n + 1):
        c = math.perm(p - n + b, b) * math.perm(q - b, n - b)
        row[b], norm = -c if (n - b) % 2 else c, norm + c * c * lefts[n - b] * rights[b]
    # Lower to the middle. The other half is the mirror image, with the sign (-1)^n.
    upper: list[int] = []
    above = [0] * (q + 1)
    for s in range(r // 2 + 1):
        depth = n + s
        if s:
            above, row = row, _lowered(row, depth - 1, p, s)
        for b in range(min(depth, q + 1)):
            raised = (p - depth + b + 1) * row[b] + ((q - b) * row[b + 1] if b < q else 0)
            if raised != (r - s + 1) * above[b]:
                raise CheckError("internal error: a coupling failed its exact check")
        values = [x and x * lefts[depth - b] for b, x in enumerate(row)] if plain_left else row
        upper += map(operator.mul, values, rights) if plain_right else values
    if (shared := math.gcd(*upper)) > 1:
        upper = [x // shared for x in upper]
    bits, lower = max(map(int.bit_length, upper)), upper[: (r + 1) // 2 * (q + 1)]
    cells = [*(map(operator.neg, lower) if n % 2 else lower), *reversed(upper)]
    numbers = np.array(cells, dtype=np.int64 if bits < 62 else object).reshape(r + 1, q + 1)
    common = math.gcd(norm, shared**2)
    return Table(numbers, bits, [norm // common], shared**2 // common)


def _lowered(row: list[int], depth: int, p: int, divisor: int) -> list[int]:
    """Return J- of the terms w_(depth - b) ⊗ w_b, over the divisor."""
    return [
        (b * row[b - 1] + (depth + 1 - b) * x) // divisor if depth - b < p else 0
        for b, x in enumerate(row)
    ]


@cached_small(entries=200, size=8000)
def _binomials(n: int) -> list[int]:
    return [math.comb(n, k) for k in range(n + 1)]
