"""Components in the real basis, for integer spins.

The real states are u_0 = v_0 and, for μ > 0,

    u_μ = v_-μ + (-1)^μ·v_μ,        u_-μ = i·(v_-μ - (-1)^μ·v_μ),

of squared norm 2·metric[μ]. Substituting v_±μ = (±1)^μ·(u_μ ± i·u_-μ)/2 into a polynomial never
changes a |m|, so each coefficient stays an integer times one square root. The component K = μ > 0,
times the phase (-i)^(Σl - L), has the real components ±μ as its real and imaginary parts.
"""

import math
from fractions import Fraction

import numpy as np

from exactcg._base.cache import cached
from exactcg._groups.algebra import Weight
from exactcg._linalg.integers import Ints, exact_array, times
from exactcg._linalg.sparse import Sparse
from exactcg._problem.exchange import ANTISYMMETRIC, Exchange
from exactcg._problem.levels import Classes, level
from exactcg._problem.space import Space, lone_factor
from exactcg._solve.multiplets import Component, Multiplets, components


def real_components(multiplets: Multiplets) -> list[Component]:
    """Return the component for each real state of the target, K ascending."""
    space, parts = multiplets.space, components(multiplets)
    if lone_factor(space, multiplets.target) is not None:
        return parts
    L, excess = multiplets.target[0] // 2, multiplets.depth[0]
    found = {}
    for K in range(L + 1):
        part = parts[L + K]
        shrink = Fraction(2 if K else 1, 2 ** len(space.order))
        for imaginary in range(2 if K else 1):
            # A term with r states u_-μ carries i^(r - excess), and r must match the part.
            classes, weights, matrix = _substitution(
                space, (excess + L - K,), (excess + imaginary) % 2
            )
            numbers = matrix.apply(part.numbers)
            if (K + (excess + imaginary) // 2) % 2:
                numbers = -numbers
            found[-K if imaginary else K] = Component(
                classes,
                numbers,
                weights,
                part.factor * shrink,
                part.scale * shrink / 2 ** len(space.order),
            )
    return [found[K] for K in range(-L, L + 1)]


def _substitution(space: Space, depth: Weight, parity: int) -> tuple[Classes, Ints, Sparse]:
    return _substitutions(space, depth)[parity]


@cached(lambda halves: sum(matrix.nbytes + 300 * len(classes) for classes, _, matrix in halves))
def _substitutions(space: Space, depth: Weight) -> list[tuple[Classes, Ints, Sparse]]:
    """For even and odd r: the real classes, their weights, and the matrix onto them from a level.

    The matrix holds 2^N times the coefficients, with i^r replaced by (-1)^(r // 2).
    """
    source, spins = level(space, depth), space.spins
    columns, real, values = _expanded(space, source.states - spins)
    sines = (real < 0).sum(axis=1)
    values = times(values, 1 - 2 * (sines // 2 % 2))
    halves = []
    for parity in (0, 1):
        kept = (sines % 2 == parity).nonzero()[0]
        kept = kept[np.lexsort(real[kept].T)]
        rows = real[kept]
        new = np.ones(len(kept), dtype=bool)
        new[1:] = (rows[1:] != rows[:-1]).any(axis=1)
        classes = Classes(space, (rows[new] + spins).astype(np.int32))
        doubling = exact_array([1 << k for k in range(len(spins) + 1)])[
            (rows[new] != 0).sum(axis=1)
        ]
        matrix = Sparse((len(classes), len(source)), new.cumsum() - 1, columns[kept], values[kept])
        halves.append((classes, times(classes.weights, doubling), matrix))
    return halves


def _expanded(space: Space, ms: Ints) -> tuple[Ints, Ints, Ints]:
    """Expand each row of projections; return each term's row, real class and coefficient.

    In a block, the n factors of one |m| = μ, q of them negative, give a term for each number r of
    states u_-μ. Its coefficient is that of x^r in (1 + x)^(n-q)·(1 - x)^q, times i^r.
    """
    columns, real = np.arange(len(ms)), ms.astype(np.int32)
    values = exact_array([1 << k for k in range(ms.shape[1] + 1)])[(ms == 0).sum(axis=1)]
    values = times(values, 1 - 2 * (ms.clip(0).sum(axis=1) % 2))
    for block in space.blocks:
        places = list(block.positions)
        own = real[:, places]
        own = np.take_along_axis(own, np.argsort(-abs(own), axis=1, kind="stable"), axis=1)
        if block.exchange is ANTISYMMETRIC:
            values = times(values, block.exchange.signs(own))
        real[:, places] = own
        n, q, r = np.zeros((3, len(real)), dtype=np.int64)
        for k, place in enumerate(places):
            # Within a run, the u_μ come first: once a u_-μ is chosen, the rest follow it.
            cosine, sine = (r == 0).nonzero()[0], real[:, place].nonzero()[0]
            rows = np.concatenate((cosine, sine))
            is_sine = np.arange(len(rows)) >= len(cosine)
            columns, real, values = columns[rows], real[rows], values[rows]
            n, q, r = n[rows] + 1, q[rows] + (real[:, place] < 0), r[rows] + is_sine
            size = abs(real[:, place])
            real[:, place] = np.where(is_sine, -size, size)
            ends = size != abs(real[:, places[k + 1]]) if k + 1 < len(places) else size >= 0
            base = len(places) + 1
            codes, which = np.unique(ends * ((n * base + q) * base + r), return_inverse=True)
            table = [_coefficient(code, base, block.exchange) for code in codes.tolist()]
            values = times(values, exact_array(table)[which])
            alive = values.nonzero()[0]
            columns, real, values = columns[alive], real[alive], values[alive]
            n, q, r = ((x * ~ends)[alive] for x in (n, q, r))
        if block.exchange is ANTISYMMETRIC:
            values = times(values, block.exchange.signs(real[:, places]))
        real[:, places] = -np.sort(-real[:, places], axis=1)
    return columns, real, values


def _coefficient(code: int, base: int, exchange: Exchange) -> int:
    n, q, r = code // base**2, code // base % base, code % base
    if exchange is ANTISYMMETRIC and n == 2:
        return -2 if r == 1 else 0  # (c + x·s) ∧ (c - x·s) = -2x·c ∧ s
    return sum((-1) ** j * math.comb(q, j) * math.comb(n - q, r - j) for j in range(min(q, r) + 1))
