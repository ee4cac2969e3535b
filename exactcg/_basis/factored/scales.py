"""From integers on classes to correctly rounded floats: what each class multiplies them by."""

import math
import operator
from collections.abc import Iterator, Sequence
from fractions import Fraction
from functools import reduce
from typing import Any, TypeAlias

import numpy as np

from exactcg._base.cache import cached
from exactcg._base.lazy import cached_property
from exactcg._basis.factored.real import RealClasses
from exactcg._groups.algebra import SL2
from exactcg._groups.modules import module
from exactcg._linalg.integers import WORD, Floats, Ints, magnitude, nbytes, times
from exactcg._linalg.roots import Roots, roots, word_roots
from exactcg._linalg.rounding import MAX_FACTORS
from exactcg._linalg.units import Normalised
from exactcg._linalg.whitened import Orthonormalised
from exactcg._problem.layout import ORDERING_POWERS
from exactcg._problem.levels import Classes
from exactcg._solve.multiplets import Form, form_squares

_Bounded: TypeAlias = tuple[Ints, int]  # Positive integers, and a bound on them.

_LISTED_CLASSES = 300  # Up to here all squares cost hardly more than a few.
_FEW_ENTRIES = 12


class ListedScales:
    """For each class a square p/q, and its root."""

    def __init__(self, above: list[int], below: list[int]) -> None:
        self._listed = above, below

    def __len__(self) -> int:
        return len(self._listed[0])

    def _squares(self, rows: Ints) -> list[tuple[int, int]]:
        above, below = self._listed
        return [(above[m], below[m]) for m in rows.tolist()]

    @cached_property
    def _roots(self) -> Roots:
        return self._all_roots()

    def _all_roots(self) -> Roots:
        return roots(*self._listed)

    def round_into(
        self,
        out: Floats,
        numbers: Any,
        units: Normalised | Orthonormalised,
        divisors: Sequence[int],
        sizes: Sequence[int],
    ) -> bool:
        """Write the entries of unit vectors times √(square / divisor), one vector in each row.

        The `numbers` are on the first classes. These come in runs of the given sizes, each with
        its divisor. Tell whether a tiny value was marked, as by `rounding.marked_entry`.
        """
        width, divided = out.shape[1], max(divisors) > 1
        if out.size <= _FEW_ENTRIES:
            doubtful = np.arange(out.size)
        else:
            of_rows = self._roots if width == len(self) else self._roots[:width]
            if divided:
                of_runs = roots([1] * len(divisors), divisors)
                of_rows *= of_runs if len(sizes) == 1 else of_runs.repeated(sizes)
            doubtful = units.estimate(numbers, of_rows, out)
            if not len(doubtful):
                return False
        vectors, rows = np.divmod(doubtful, width)
        squares = self._squares(rows)
        if divided:
            runs = np.cumsum(sizes).searchsorted(rows, side="right").tolist()
            squares = [(p, q * divisors[run]) for (p, q), run in zip(squares, runs, strict=True)]
        out[vectors, rows] = values = units.settled(numbers, rows, vectors, squares)
        return any(map(math.isinf, values))


class Scales(ListedScales):
    """The squares that `form_squares` gives, for spins. Those of many classes are never listed."""

    def __init__(self, classes: Classes, form: Form) -> None:
        self.classes, self._form = classes, form

    def __len__(self) -> int:
        return len(self.classes)

    @cached_property
    def _listed(self) -> tuple[list[int], list[int]]:  # type: ignore[override]
        return form_squares(self.classes, self.classes.weights, Fraction(1), self._form)

    def _squares(self, rows: Ints) -> list[tuple[int, int]]:
        if len(self) <= _LISTED_CLASSES:
            return super()._squares(rows)
        kind = RealClasses if isinstance(self.classes, RealClasses) else Classes
        chosen = Scales(kind(self.classes.space, self.classes.states[rows]), self._form)
        return list(zip(*chosen._listed, strict=True))

    def _all_roots(self) -> Roots:
        """A weight is a product of short factors, whose roots are taken on whole arrays."""
        power, orderings = ORDERING_POWERS[self._form.name], self.classes.permutations
        orderings *= self._form.spread
        first = orderings if power == 2 and orderings < WORD else 1
        if self._form.orbits is not None or (power < 2 and self.classes.permutations >= WORD):
            return super()._all_roots()
        if (product := _root_of_product(first, self._factors(2 - power), len(self))) is None:
            return super()._all_roots()
        if power != 1 and first != orderings:
            product *= roots([orderings ** (power // 2)], [orderings ** (1 - power // 2)])
        return product

    def _factors(self, stabilisers: int) -> Iterator[_Bounded | Roots]:
        """Yield the metric at each position, and then the stabilisers so many times."""
        classes, real = self.classes, isinstance(self.classes, RealClasses)
        for (spin,), positions, *_ in classes.space.blocks:
            metric, largest = _metric(spin, real)
            for position in positions if largest > 1 else ():
                states = classes.states[:, position]
                is_word = largest < WORD
                yield (metric.take(states), largest) if is_word else _long_roots(spin, real)[states]
        for _ in range(stabilisers if classes.permutations > 1 else 0):
            yield classes.stabilisers, classes.permutations


@cached(lambda pair: nbytes(pair[0]))
def _metric(spin: int, real: bool) -> _Bounded:
    """Return the squared norms of the states of a doubled spin."""
    metric = module(SL2, (spin,)).metric
    if real:
        metric = times(metric, 1 + (2 * np.arange(spin + 1) != spin))
    return metric, magnitude(metric)


@cached(lambda table: 3 * table.head.nbytes)
def _long_roots(spin: int, real: bool) -> Roots:
    return roots(_metric(spin, real)[0].tolist(), [1] * (spin + 1))


def _root_of_product(first: int, factors: Iterator[_Bounded | Roots], size: int) -> Roots | None:
    """Integers are multiplied for as long as they fit in a word. None if there are too many."""
    found: list[Roots] = []
    word, bound = np.empty(size, dtype=np.int64), first
    word.fill(first)
    for factor in factors:
        if isinstance(factor, Roots):
            found.append(factor)
        elif bound * factor[1] < WORD:
            word *= factor[0]
            bound *= factor[1]
        else:
            found.append(word_roots(word, bound))
            word, bound = factor[0].astype(np.int64), factor[1]
        if len(found) >= MAX_FACTORS:
            return None
    return reduce(operator.mul, found, word_roots(word, bound))
