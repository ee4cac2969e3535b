"""The classes of one weight, and the ladder operators between neighbouring weights.

A vector is a polynomial Σ z_m·v_m1···v_mN in the rescaled states of `modules`, so E_i and F_i are
derivations with small integer coefficients, and the inner product is diagonal.

A class is found by its key, the sum of one pseudo-random word for each of its states. A key
ignores order and follows a move with two additions. Lookups are exact, not probable: a level's
keys are checked to be distinct, and we only look up classes that belong to it.
"""

import itertools
import math
from collections.abc import Sequence
from functools import cached_property

import numpy as np

from exactcg._base.cache import cached
from exactcg._groups.algebra import Weight, shifted
from exactcg._groups.enumeration import classes
from exactcg._groups.modules import Ladder, module
from exactcg._groups.space import Space
from exactcg._linalg.integers import WORD, Ints, magnitude, nbytes, scrambled, times
from exactcg._linalg.sparse import Sparse


class Alphabet:
    """The states of all blocks, numbered in one sequence of *letters*."""

    def __init__(self, space: Space) -> None:
        self.modules = [module(space.algebra, highest) for highest, _ in space.powers]
        self.starts = [0, *itertools.accumulate(m.size for m in self.modules)]
        self.offsets = np.repeat(self.starts[:-1], [n for _, n in space.powers]).astype(np.int32)
        self.metric = np.concatenate([m.metric for m in self.modules])
        self.raising = [
            self._joined(x) for x in zip(*(m.raising for m in self.modules), strict=True)
        ]
        self.lowering = [
            self._joined(x) for x in zip(*(m.lowering for m in self.modules), strict=True)
        ]
        self._words: dict[int, Ints] = {}

    def words(self, seed: int) -> Ints:
        if seed not in self._words:
            self._words[seed] = scrambled(self.starts[-1], seed)
        return self._words[seed]

    def _joined(self, ladders: Sequence[Ladder]) -> Ladder:
        if len(ladders) == 1:
            return ladders[0]
        q = math.lcm(*(x.denominator for x in ladders))
        scaled = [times(x.values, q // x.denominator) for x in ladders]
        shape = (self.starts[-1], max(x.targets.shape[1] for x in ladders))
        targets = np.zeros(shape, dtype=np.int64)
        values = np.zeros(shape, dtype=np.result_type(*{x.dtype for x in scaled}))
        for start, x, part in zip(self.starts, ladders, scaled, strict=False):
            place = slice(start, start + len(part)), slice(part.shape[1])
            targets[place], values[place] = x.targets + start, part
        return Ladder(targets, values, q)


@cached(lambda a: nbytes(a.metric) + 64 * a.starts[-1] * len(a.raising))
def alphabet(space: Space) -> Alphabet:
    return Alphabet(space)


class Classes:
    """Some classes of a space, one in each row of `states`."""

    def __init__(self, space: Space, states: Ints) -> None:
        self.space, self.states = space, states

    def __len__(self) -> int:
        return len(self.states)

    def letters(self, states: Ints) -> Ints:
        """Return rows of states as letters, block after block."""
        letters: Ints = states[:, self.space.order] + alphabet(self.space).offsets
        return letters

    @cached_property
    def runs(self) -> tuple[Ints, Ints, Ints]:
        """For each distinct letter of each class: the row, the letter and how often it occurs."""
        letters = self.letters(self.states)
        count, flat = letters.shape[1], letters.ravel()
        new = np.ones(flat.size + 1, dtype=bool)
        np.not_equal(flat[1:], flat[:-1], out=new[1:-1])
        new[::count] = True
        edges = new.nonzero()[0]
        return edges[:-1] // count, flat[edges[:-1]], edges[1:] - edges[:-1]

    @cached_property
    def stabilisers(self) -> Ints:
        """For each class, the number of permutations inside the blocks that fix it."""
        rows, _, lengths = self.runs
        largest = max(n for _, n in self.space.powers)
        if largest == 1 or not len(self):
            return np.ones(len(self), dtype=np.int64)
        dtype = np.int64 if self.permutations < WORD else object
        factorials = np.arange(largest + 1).clip(1).astype(dtype).cumprod()
        return np.multiply.reduceat(factorials[lengths], rows.searchsorted(np.arange(len(self))))

    @cached_property
    def permutations(self) -> int:
        return math.prod(math.factorial(n) for _, n in self.space.powers)

    @property
    def orderings(self) -> Ints:
        """For each class, the number w of its distinct orderings."""
        return self.permutations // self.stabilisers

    @cached_property
    def weights(self) -> Ints:
        """The squared norms of the monomials, up to a factor that is common to the space."""
        metric = alphabet(self.space).metric
        fits = magnitude(metric) ** self.states.shape[1] < WORD
        factors = (metric if fits else metric.astype(object))[self.letters(self.states)]
        return times(factors.prod(axis=1), self.stabilisers)


class Level(Classes):
    """All classes of one weight, in canonical order."""

    @cached_property
    def _index(self) -> tuple[Ints, Ints, Ints]:
        for seed in itertools.count():
            words = alphabet(self.space).words(seed)
            keys = words[self.letters(self.states)].sum(axis=1)
            order = keys.argsort()
            keys = keys[order]
            if (keys[1:] != keys[:-1]).all():
                break
        return words, keys, order

    def find(self, states: Ints) -> Ints:
        """Return the row of each class, which must have this level's weight."""
        words, keys, order = self._index
        rows: Ints = order[keys.searchsorted(words[self.letters(states)].sum(axis=1))]
        return rows

    def reached_from(self, source: "Level", ladder: Ladder) -> Sparse:
        """Return the ladder's matrix from the source to this level, times its denominator."""
        rows, letters, lengths = source.runs
        run, slot = ladder.values[letters].nonzero()
        columns, old = rows[run], letters[run]
        new, values = ladder.targets[old, slot], times(ladder.values[old, slot], lengths[run])
        whole = source.letters(source.states)
        if self.space.antisymmetric:
            others, low, high = whole[columns], np.minimum(old, new), np.maximum(old, new)
            passed = ((low[:, None] < others) & (others < high[:, None])).sum(axis=1)
            allowed = (others != new[:, None]).all(axis=1)
            values = (values * (1 - 2 * (passed % 2)))[allowed]
            columns, old, new = columns[allowed], old[allowed], new[allowed]
        words, keys, order = self._index
        moved = words[whole].sum(axis=1)[columns] + words[new] - words[old]
        return Sparse((len(self), len(source)), order[keys.searchsorted(moved)], columns, values)


@cached(lambda found: 7 * found.states.nbytes + 150 * len(found))
def level(space: Space, depth: Weight) -> Level:
    return Level(space, classes(space, depth))


@cached(lambda matrix: matrix.nbytes)
def raising(space: Space, depth: Weight, root: int) -> Sparse:
    """Return E_root on the level at this depth, times `alphabet(space).raising`'s denominator."""
    above = level(space, shifted(depth, root, -1))
    return above.reached_from(level(space, depth), alphabet(space).raising[root])


@cached(lambda matrix: matrix.nbytes)
def lowering(space: Space, depth: Weight, root: int) -> Sparse:
    """Return F_root on the level at this depth, times `alphabet(space).lowering`'s denominator."""
    below = level(space, shifted(depth, root, 1))
    return below.reached_from(level(space, depth), alphabet(space).lowering[root])
