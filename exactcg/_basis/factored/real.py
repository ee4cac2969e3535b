"""Components in the real basis, for integer spins.

The real states u are those of `_groups/real_harmonics.py` without the 1/√2, so for μ > 0 those of
±μ have the squared norm 2·metric[μ]. Substituting them for the complex states v in a polynomial
never changes a |m|, so each coefficient stays an integer times one square root. The component
K = μ > 0, times (-i)^(Σl - L), has the real components ±μ as its real and imaginary parts.
"""

import functools
import itertools
from collections.abc import Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactcg._base.cache import cached
from exactcg._groups.real_harmonics import complex_sign
from exactcg._linalg.integers import Ints, ragged_range, times
from exactcg._linalg.rows import distinct_rows
from exactcg._linalg.sparse import Sparse
from exactcg._problem.enumeration import canonical_order, classes_by_depth
from exactcg._problem.exchange import runs_of
from exactcg._problem.levels import Classes, level
from exactcg._problem.space import Space, lone_factor
from exactcg._solve.multiplets import Component, Multiplets, components

_SMALL_SPACE = 1000  # Classes. Such a space is converted whole, once for all its targets.


class RealClasses(Classes):
    """Classes of the states u."""

    @functools.cached_property
    def doublings(self) -> Ints:
        """For each class, how many of its states have twice the squared norm of the complex one."""
        counts: Ints = (self.states != self.space.spins).sum(axis=1)
        return counts

    @functools.cached_property
    def weights(self) -> Ints:
        doubled = 1 << self.doublings.astype(np.int64 if self.states.shape[1] < 62 else object)
        return times(Classes(self.space, self.states).weights, doubled)


@dataclass(frozen=True, eq=False)
class Conversion:
    """The matrix onto real classes from the complex ones of some K, which ascend in both.

    It holds 2^N times the coefficients, with i^r replaced by (-1)^(r // 2) for r states u_-μ. The
    rows of each K come in two halves, for even and odd r, between the `starts`.
    """

    Ks: range
    classes: RealClasses
    matrix: Sparse
    starts: list[int]
    source_starts: list[int]
    _by_excess: dict[int, list["Half"]] = field(default_factory=dict)

    def count(self, L: int) -> int:
        """Return how many of its complex components a target has."""
        return min(len(self.Ks), L + 1 - self.Ks.start)

    def halves(self, L: int) -> list["Half"]:
        """Return the real components of a target that these rows hold, K ascending."""
        # Only Σl - L modulo 4 matters.
        excess, unused = (self.classes.space.top[0] // 2 - L) % 4, len(self.Ks) - self.count(L)
        if (halves := self._by_excess.get(excess)) is None:
            halves = self._by_excess[excess] = sorted(self._halves_with(excess))
        return halves[unused : len(halves) - unused]

    def _halves_with(self, excess: int) -> Iterator["Half"]:
        for k, K in enumerate(self.Ks):
            for imaginary in range(2 if K else 1):
                # A term with r states u_-μ carries i^(r - excess), and r must match the part.
                half = 2 * k + (excess + imaginary) % 2
                sign = -complex_sign(K) if (excess + imaginary) // 2 % 2 else complex_sign(K)
                rows = slice(self.starts[half], self.starts[half + 1])
                yield Half(-K if imaginary else K, rows, sign, self.classes.states[rows])


class Half(NamedTuple):
    """The real component K: `sign` times some `rows` of a conversion, on these `states`."""

    K: int
    rows: slice
    sign: int
    states: Ints


def conversions(space: Space, L: int) -> Iterator[Conversion]:
    """Yield conversions that cover K = 0 to L."""
    if space.size <= _SMALL_SPACE:
        yield _conversion(space, range(space.top[0] // 2 + 1))
    else:
        yield from (_conversion(space, range(K, K + 1)) for K in range(L + 1))


def real_components(multiplets: Multiplets) -> list[Component]:
    """Return the component for each real state of the target, K ascending."""
    space, parts = multiplets.space, components(multiplets)
    if lone_factor(space, multiplets.target) is not None:
        return parts
    L, by_projection = multiplets.target[0] // 2, {}
    for conversion in conversions(space, L):
        for K, rows, sign, states in conversion.halves(L):
            part, k = parts[L + abs(K)], abs(K) - conversion.Ks.start
            columns = range(*conversion.source_starts[k : k + 2])
            matrix = conversion.matrix.block(range(rows.start, rows.stop), columns)
            shrink = Fraction(2 if K else 1, 2 ** len(space.order))
            by_projection[K] = Component(
                Classes(space, states),
                times(matrix.apply(part.numbers), sign),
                conversion.classes.weights[rows],
                part.factor * shrink,
                part.scale * shrink / 2 ** len(space.order),
            )
    return [by_projection[K] for K in range(-L, L + 1)]


@cached(lambda conversion: conversion.matrix.nbytes + 200 * len(conversion.classes))
def _conversion(space: Space, Ks: range) -> Conversion:
    middle = space.top[0] // 2
    if len(Ks) == 1:
        states = level(space, (middle - Ks.start,)).states
        source_starts = [0, len(states)]
    else:
        states, source_starts = classes_by_depth(
            space, range(middle - Ks.start, middle - Ks.stop, -1)
        )
    terms = _Terms(space, states, np.arange(len(Ks)).repeat(np.diff(source_starts)))
    rows, columns, values = terms.entries()
    used = np.bincount(rows, minlength=len(terms.states)).nonzero()[0]
    halves = terms.halves[used]
    order = used[canonical_order(terms.states.take(used, axis=0), halves)]
    ranks = np.empty(len(terms.states), dtype=np.int64)
    ranks[order] = np.arange(len(used))
    matrix = Sparse((len(used), source_starts[-1]), ranks[rows], columns, values)
    starts = terms.halves[order].searchsorted(np.arange(2 * len(Ks) + 1)).tolist()
    return Conversion(
        Ks, RealClasses(space, terms.states.take(order, axis=0)), matrix, starts, source_starts
    )


class _Terms:
    """The expansion of complex classes, each of one of several levels, into real ones.

    In a block, the *run* of the n factors of one |m| = μ > 0, q of them negative, gives a term for
    each number r of states u_-μ. Its coefficient is that of x^r in (1 + x)^(n-q)·(1 - x)^q, times
    i^r. The r of all runs are the digits of a term's number, and classes with equal runs share
    their terms: the rows of `states`.
    """

    def __init__(self, space: Space, states: Ints, owners: Ints) -> None:
        self._space, spins = space, space.spins[space.order]
        sizes, span = [n for _, n in space.powers], 2 * int(spins.max()) + 1
        blocks = np.arange(len(sizes)).repeat(sizes)
        # Block after block, and inside each by |m| descending.
        ms = states[:, space.order] - spins
        keys = span * blocks + spins - abs(ms)
        order = np.arange(len(ms))[:, None], keys.argsort(axis=1, kind="stable")
        ms, keys = ms[order], keys[order]
        self._signs = (1 - 2 * (ms.clip(0).sum(axis=1) % 2)) * self._sorting_signs(ms)

        lines, _, n = runs_of(keys)
        first = n.cumsum() - n
        slots = np.arange(len(n)) - lines.searchsorted(lines)
        gaps = np.array([block.exchange.gap for block in space.blocks])[blocks]
        kinds = np.where(ms.ravel()[first] == 0, 2, gaps[first % len(spins)])
        q = np.add.reduceat(ms.ravel() < 0, first, dtype=np.int64)
        # One column for each run. The padding is a run of no factors.
        self._runs = np.zeros((3, len(ms), slots.max() + 1), dtype=np.int64)
        self._runs[:, lines, slots] = n, q, kinds
        radices = np.where(self._runs[2] == 2, 1, self._runs[0] + 1)
        self._counts = radices.prod(axis=1)

        patterns = distinct_rows(np.concatenate((owners[:, None], keys), axis=1))[1]
        models = np.empty(patterns.max() + 1, dtype=np.int64)
        models[patterns] = np.arange(len(patterns))
        self._first = (self._counts[models].cumsum() - self._counts[models])[patterns]
        model, number = ragged_range(self._counts[models])
        model = models[model]
        self._digits = np.empty((radices.shape[1], len(model)), dtype=np.int64)
        for digits, radix in zip(self._digits, radices.T, strict=True):
            number, digits[:] = np.divmod(number, radix[model])

        # The last r positions of a run hold u_-μ.
        to_end = ((first + n).repeat(n) - np.arange(ms.size)).reshape(ms.shape).take(model, axis=0)
        places = (slots * len(model)).repeat(n).reshape(ms.shape).take(model, axis=0)
        places += np.arange(len(model))[:, None]
        real = abs(ms).take(model, axis=0)
        real = np.where(to_end <= self._digits.take(places), -real, real)
        sines = self._digits.sum(axis=0)
        self._real_signs = (1 - (sines & 2)) * self._sorting_signs(real)
        self.halves = 2 * owners[model] + sines % 2
        offsets = span * blocks + spins
        self.states = np.empty(real.shape, dtype=np.int32)
        self.states[:, space.order] = spins + offsets - np.sort(offsets - real, axis=1)

    def _sorting_signs(self, ms: Ints) -> Ints | int:
        """Return the sign of making the fermions of each row decrease."""
        signs: Ints | int = 1
        start = 0
        for block in self._space.blocks:
            first, start = start, start + len(block.positions)
            block_columns = slice(first, start)
            if block.exchange.gap:
                signs = signs * block.exchange.signs(ms[:, block_columns])
        return signs

    def entries(self) -> tuple[Ints, Ints, Ints]:
        """Return the non-zero terms: a row of `states`, a complex class and a coefficient."""
        runs, which = distinct_rows(self._runs.reshape(3, -1).T)
        lists = [_coefficients(*run) for run in runs.tolist()]
        offsets = np.array([0, *itertools.accumulate(map(len, lists))])[which]
        dtype = np.int64 if len(self._space.order) < 62 else object
        table = np.array(list(itertools.chain(*lists)), dtype=dtype)
        columns, number = ragged_range(self._counts)
        rows = self._first[columns] + number
        values = self._signs[columns] * self._real_signs[rows]
        for table_starts, digits in zip(
            offsets.reshape(self._runs.shape[1:]).T, self._digits, strict=True
        ):
            values = values * table[table_starts[columns] + digits[rows]]
        kept = values.nonzero()[0]
        return rows[kept], columns[kept], values[kept]


def _coefficients(n: int, q: int, kind: int) -> tuple[int, ...]:
    """Return the coefficient of each r for a run of bosons (0), of fermions (1) or of m = 0 (2)."""
    if kind == 2:
        return (1 << n,)
    if kind == 1 and n == 2:
        return (0, -2, 0)  # (c + x·s) ∧ (c - x·s) = -2x·c ∧ s
    sequence = [1, n - 2 * q]  # Krawtchouk's polynomials, by their recurrence.
    for r in range(1, n):
        sequence.append(((n - 2 * q) * sequence[r] - (n - r + 1) * sequence[r - 1]) // (r + 1))
    return tuple(sequence[: n + 1])
