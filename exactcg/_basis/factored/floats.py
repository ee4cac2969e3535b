"""All components of some multiplets as correctly rounded floats."""

import bisect
import itertools
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactcg._base import progress
from exactcg._base.cache import cached
from exactcg._basis.factored.real import real_components
from exactcg._linalg import rounding
from exactcg._linalg.integers import Floats, Ints, times
from exactcg._linalg.limbs import FEW, MANY, MAX_GAIN, Limbs, bit_lengths
from exactcg._problem.levels import Level, Slice, level, lowering
from exactcg._problem.space import Space, lone_factor
from exactcg._solve.multiplets import (
    Form,
    Multiplets,
    components,
    form_squares,
    lone_states,
    mirror_sign,
)

_Place: TypeAlias = tuple[int, int, int]  # A step k, a class m of it, and a vector i.

_RARE_ENTRIES = 20
_SHORT_BITS = 125
_SMALL_BASIS = 30_000  # Entries.


@dataclass(frozen=True, eq=False)
class Rounded:
    """values[i, m] for the classes `states`, of which `sizes[K]` belong to each component in turn.

    A tiny value may round to 0.0, hence `nonzero`.
    """

    states: Ints
    sizes: list[int]
    values: Floats
    nonzero: NDArray[np.bool_]


def lowers_in_floats(space: Space, real: bool) -> bool:
    """Tell whether the components can be rounded without computing them exactly."""
    return not real and space.algebra.rank == 1 and space.top[0] <= MAX_GAIN


def rounded_components(multiplets: Multiplets, form: Form, real: bool) -> Rounded:
    space = multiplets.space
    if (position := lone_factor(space, multiplets.target)) is not None:
        states = lone_states(multiplets, position)
        p, q = (form.spread if form.name == x else 1 for x in ("monomial", "tensor"))
        number = int(multiplets.top[0, 0])
        one = rounding.rounded_entry(number, p, q * multiplets.norms[0])
        values = np.full((1, len(states)), one)
        return Rounded(states, [1] * len(states), values, values != 0)
    if lowers_in_floats(space, real):
        return _Chain(multiplets, form).rounded()
    parts = (real_components if real else components)(multiplets)
    numbers = np.concatenate([part.numbers for part in parts])
    above, below = zip(*(part.squares(form) for part in parts), strict=True)
    return Rounded(
        np.concatenate([part.classes.states for part in parts]),
        [len(part.classes) for part in parts],
        rounding.rounded(numbers, _joined(above), _joined(below), multiplets.norms),
        numbers.T != 0,
    )


def _joined(lists: tuple[list[int], ...]) -> list[int]:
    return list(itertools.chain(*lists))


@dataclass(frozen=True, eq=False)
class _Scales:
    """For each class of a level, the square p/q that `form_squares` gives, and its root."""

    above: list[int]
    below: list[int]
    roots: Floats


@cached(lambda scales: 200 * len(scales.above))
def _scales(space: Space, depth: int | None, form: Form) -> _Scales:
    """Return the scales at one depth; for None, those of the whole of a small space."""
    classes = level(space, (depth or 0,))
    if isinstance(classes, Slice):
        if depth is not None:
            whole, rows = _scales(space, None, form), slice(classes.rows.start, classes.rows.stop)
            return _Scales(whole.above[rows], whole.below[rows], whole.roots[:, rows])
        classes = classes.whole
    above, below = form_squares(classes, classes.weights, Fraction(1), form)
    return _Scales(above, below, rounding.roots(above, below))


class _Chain:
    """The components of spins. Step k is K = L - k, and holds J-^k of the top component.

    Only the steps down to K = 0 or 1/2 are computed; the others are their mirror images. The exact
    integers run to thousands of bits, so only their leading bits are lowered. An entry that these
    do not settle, such as a zero by cancellation, is computed exactly.
    """

    def __init__(self, multiplets: Multiplets, form: Form) -> None:
        self.multiplets, space = multiplets, multiplets.space
        (self.top,), (depth,) = multiplets.target, multiplets.depth
        depths = range(depth, depth + self.top // 2 + 1)
        self.levels: list[Level] = [level(space, (d,)) for d in depths]
        self.scales = [_scales(space, d, form) for d in depths]
        self.ladders = [lowering(space, (d,), 0) for d in depths[:-1]]
        # |J-^k·v|² / |v|²
        steps = (k * (self.top - k + 1) for k in range(1, len(depths)))
        self.growth = list(itertools.accumulate(steps, int.__mul__, initial=1))
        self.starts = [0, *itertools.accumulate(map(len, self.levels))]
        self.upper = np.empty((len(multiplets), self.starts[-1]))  # The steps, side by side.
        self.tiny: list[tuple[int, int]] = []  # Non-zero entries of `upper` that round to 0.0.

    def rounded(self) -> Rounded:
        if self.upper.size <= rounding.FEW_ENTRIES:
            vectors = range(len(self.multiplets))
            rows = [(k, m) for k, classes in enumerate(self.levels) for m in range(len(classes))]
            self._store(self._by_vectors({(k, m, i) for k, m in rows for i in vectors}))
        else:
            lengths = bit_lengths(self.multiplets.top)
            with np.errstate(over="ignore", invalid="ignore"):  # Such a bound settles nothing.
                for vectors, limbs in self._groups(lengths):
                    self._settle(list(self._estimate(vectors, lengths, limbs)))
        lower = self.levels[: (self.top + 1) // 2]
        places = [x.mirror[1] + start for x, start in zip(lower, self.starts, strict=False)]
        places += [np.arange(a, b) for a, b in itertools.pairwise(self.starts)][::-1]
        order = np.concatenate(places)
        values = self.upper.take(order, axis=1)
        if mirror_sign(self.multiplets) < 0:
            mirrored = values[:, : self.starts[len(lower)]]
            np.subtract(0.0, mirrored, out=mirrored)
        nonzero = values != 0
        if self.tiny:
            marks = np.zeros(self.upper.shape, dtype=bool)
            marks[tuple(zip(*self.tiny, strict=True))] = True
            nonzero |= marks.take(order, axis=1)
        states = [*(x.mirror[0] for x in lower), *(x.states for x in self.levels[::-1])]
        return Rounded(np.concatenate(states), list(map(len, states)), values, nonzero)

    def _groups(self, lengths: list[int]) -> Iterator[tuple[range, int]]:
        """Yield runs of vectors, each with its number of limbs.

        Vectors of short integers are the ones with many zeros, so they get limbs enough to stay
        exact. Splitting a small basis would cost more than it saves.
        """
        short = _SHORT_BITS if self.upper.size > _SMALL_BASIS else 2 * _SHORT_BITS
        start = 0
        for exact, run in itertools.groupby(length <= short for length in lengths):
            vectors = range(start, start := start + len(list(run)))
            yield vectors, MANY if exact else FEW + 1 if len(self.levels) > 8 else FEW

    def _entry(self, number: int, k: int, m: int, i: int) -> float:
        scales, norm = self.scales[k], self.multiplets.norms[i] * self.growth[k]
        return rounding.rounded_entry(number, scales.above[m], scales.below[m] * norm)

    def _settle(self, entries: list[_Place]) -> None:
        """Round these entries from the exact integers.

        Often a few vectors have many zeros, and many vectors vanish on the same few classes. The
        former are lowered whole. For the latter it is cheaper to raise the classes.
        """
        if not entries:
            return
        counts = Counter(i for _, _, i in entries)
        rare = [place for place in entries if counts[place[2]] <= _RARE_ENTRIES]
        if len({place[:2] for place in rare}) >= len({place[2] for place in rare}):
            rare = []
        common = set(entries).difference(rare)
        self._store(itertools.chain(self._by_vectors(common), self._by_classes(rare)))

    def _store(self, exact: Iterator[tuple[_Place, int]]) -> None:
        for (k, m, i), number in exact:
            place = (i, self.starts[k] + m)
            self.upper[place] = value = self._entry(number, k, m, i)
            if number and not value:
                self.tiny.append(place)

    def _by_vectors(self, entries: set[_Place]) -> Iterator[tuple[_Place, int]]:
        columns = {i: j for j, i in enumerate({i for _, _, i in entries})}
        numbers, step = self.multiplets.top[:, list(columns)].astype(object), 0
        for k, m, i in sorted(entries):
            while step < k:
                numbers, step = self.ladders[step].apply_unchecked(numbers), step + 1
            yield (k, m, i), numbers[m, columns[i]]

    def _by_classes(self, entries: list[_Place]) -> Iterator[tuple[_Place, int]]:
        """Entry [m, i] of step k is row m of J-^k, times vector i."""
        for (k, m), group in itertools.groupby(sorted(entries), key=lambda place: place[:2]):
            row: Ints = np.eye(len(self.levels[k]), 1, -m, dtype=np.int64)
            for ladder in reversed(self.ladders[:k]):
                row = ladder.transposed().apply(row)
            support = row[:, 0].nonzero()[0]
            for place in group:
                terms = times(row[support, 0], self.multiplets.top[support, place[2]])
                yield place, sum(terms.tolist())

    def _lowered(self, limbs: Limbs, count: int) -> Iterator[tuple[Limbs, int]]:
        """Yield each step, and the bits that lowering has cut off so far."""
        cut = 0
        for k, classes in enumerate(self.levels):
            progress.report(f"rounding component {k + 1} of {len(self.levels)}")
            if k:
                limbs, more = limbs.after(self.ladders[k - 1], count)
                cut += more
            if 2 * k == self.top and limbs.errors is not None and mirror_sign(self.multiplets) < 0:
                odd = classes.mirror[1] == np.arange(len(classes))  # Its own negative.
                limbs.parts[:, odd] = limbs.errors[odd] = 0
            yield limbs, cut

    def _estimate(self, vectors: range, lengths: list[int], kept: int) -> Iterator[_Place]:
        """Fill `upper`, several short steps at a time; yield the entries left unsettled."""
        chosen, count = slice(vectors.start, vectors.stop), len(vectors)
        first, shifts = Limbs.of(self.multiplets.top[:, chosen], lengths[chosen], kept)
        factors = rounding.roots(
            [1 << 2 * shift for shift in shifts] + [1] * len(self.growth),
            [*self.multiplets.norms[chosen], *self.growth],
        )
        batch: list[Limbs] = []
        cuts: list[int] = []
        for end, (limbs, cut) in enumerate(self._lowered(first, kept), 1):
            batch.append(limbs)
            cuts.append(cut)
            steps = range(end - len(batch), end)
            low, high = self.starts[steps.start], self.starts[end]
            if (high - low) * count < rounding.CHUNK_ENTRIES and end < len(self.levels):
                continue
            own = factors[:, count + steps.start : count + end]
            own[2] += cuts[steps.start :]
            rows = rounding.root_products(
                np.concatenate([self.scales[k].roots for k in steps], axis=1),
                own.repeat([len(self.levels[k]) for k in steps], axis=1),
            )
            stack, batch = Limbs.stacked(batch), []
            out = self.upper[chosen, low:high]
            for row, j in rounding.estimate(stack, rows, factors[:, :count], out):
                k = bisect.bisect_right(self.starts, low + row) - 1
                m, i, ends = low + row - self.starts[k], vectors[j], stack.interval(row, j)
                values = {self._entry(x << shifts[j] + cuts[k], k, m, i) for x in ends or ()}
                if len(values) == 1 and (ends == (0, 0) or 0.0 not in values):
                    out[j, row] = values.pop()
                else:
                    yield k, m, i
