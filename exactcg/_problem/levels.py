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

import numpy as np

from exactcg._base import progress
from exactcg._base.cache import cached
from exactcg._base.lazy import cached_property
from exactcg._groups.algebra import Weight, shifted
from exactcg._groups.modules import Ladder, module
from exactcg._linalg.integers import WORD, Ints, magnitude, nbytes, scrambled, times
from exactcg._linalg.keys import KeyIndex
from exactcg._linalg.sparse import Sparse
from exactcg._problem.enumeration import all_classes, canonical_order, classes
from exactcg._problem.exchange import Runs, runs_of, stabilisers
from exactcg._problem.space import Space

_SMALL_SPACE = 4000  # Classes.


class Alphabet:
    """The states of all blocks, numbered in one sequence of *letters*."""

    def __init__(self, space: Space) -> None:
        self.modules = [module(space.algebra, highest) for highest, _ in space.powers]
        self.starts = [0, *itertools.accumulate(m.size for m in self.modules)]
        self.offsets = np.array(self.starts[:-1], np.int32).repeat([n for _, n in space.powers])
        self.metric = np.concatenate([m.metric for m in self.modules])
        self._blocks = space.blocks
        self._words: dict[int, Ints] = {}

    @cached_property
    def raising(self) -> list[Ladder]:
        return [self._joined(x) for x in zip(*(m.raising for m in self.modules), strict=True)]

    @cached_property
    def lowering(self) -> list[Ladder]:
        return [self._joined(x) for x in zip(*(m.lowering for m in self.modules), strict=True)]

    @cached_property
    def gaps(self) -> Ints:
        """For each letter, 1 if it is a fermion's."""
        return np.repeat([x.exchange.gap for x in self._blocks], np.diff(self.starts))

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


@cached(lambda a: nbytes(a.metric) + 64 * a.starts[-1] * len(a.modules[0].raising))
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
        if len(self.space.blocks) == 1:
            return states
        letters: Ints = states[:, self.space.order] + alphabet(self.space).offsets
        return letters

    @cached_property
    def runs(self) -> Runs:
        """For each distinct letter of each class: the row, the letter and how often it occurs."""
        return runs_of(self.letters(self.states))

    @cached_property
    def stabilisers(self) -> Ints:
        """For each class, the number of permutations inside the blocks that fix it."""
        return stabilisers(self.runs, len(self), [n for _, n in self.space.powers])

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

    @cached_property
    def mirror(self) -> tuple[Ints, Ints]:
        """For spins: the classes -m, by K and then canonically, and for each the row of m."""
        states = np.empty_like(self.states)
        for block in self.space.blocks:
            states[:, block.positions] = block.highest[0] - self.states[:, block.positions[::-1]]
        order = canonical_order(states, np.einsum("ij->i", states))
        return states.take(order, axis=0), order


class Level(Classes):
    """All classes of one weight, in canonical order; or all classes of a small space."""

    @cached_property
    def _index(self) -> tuple[Ints, KeyIndex]:
        for seed in itertools.count():
            words = alphabet(self.space).words(seed)
            if (index := KeyIndex(self._keys(words, self.states))).distinct:
                break
        return words, index

    def _keys(self, words: Ints, states: Ints) -> Ints:
        keys: Ints = np.einsum("ij->i", words.take(self.letters(states)))
        return keys

    def find(self, states: Ints) -> Ints:
        """Return the row of each class, which must belong to this level."""
        words, index = self._index
        return index.rows(self._keys(words, states))

    def moves_to(self, target: "Level", ladder: Ladder) -> tuple[Ints, Ints, Ints]:
        """Return the entries of a ladder's matrix, times its denominator, by source.

        Each is a row of the target, the number of one of this level's `runs`, and a value.
        """
        rows, letters, lengths = self.runs
        width = ladder.values.shape[1]
        run, slot = np.divmod(np.flatnonzero(ladder.values.take(letters, axis=0)), width)
        old = letters[run]
        place = old * width + slot
        new, values = ladder.targets.take(place), times(ladder.values.take(place), lengths[run])
        if self.space.fermions:
            others = self.letters(self.states)[rows[run]]
            low, high = np.minimum(old, new), np.maximum(old, new)
            passed = ((low[:, None] < others) & (others < high[:, None])).sum(axis=1)
            gaps = alphabet(self.space).gaps[old]
            allowed = (gaps == 0) | (others != new[:, None]).all(axis=1)
            values = (values * (1 - 2 * (passed & gaps)))[allowed]
            run, old, new = run[allowed], old[allowed], new[allowed]
        words, index = target._index
        own_words, stored_index = self._index
        keys = stored_index.keys if words is own_words else self._keys(words, self.states)
        return index.rows(keys[rows[run]] + words[new] - words[old]), run, values


class Slice(Level):
    """A level of a small space. Such a space is handled whole, in few numpy calls."""

    def __init__(self, whole: Level, rows: range) -> None:
        super().__init__(whole.space, whole.states[rows.start : rows.stop])
        self.whole, self.rows = whole, rows

    @cached_property
    def stabilisers(self) -> Ints:
        return self.whole.stabilisers[self.rows.start : self.rows.stop]

    @cached_property
    def weights(self) -> Ints:
        return self.whole.weights[self.rows.start : self.rows.stop]

    def find(self, states: Ints) -> Ints:
        return self.whole.find(states) - self.rows.start


def is_small(space: Space) -> bool:
    """Tell whether the space is handled whole."""
    return 0 < space.size <= _SMALL_SPACE


def _level_bytes(level: Level) -> int:
    return 8 * level.states.nbytes + 250 * len(level)


@cached(lambda whole: _level_bytes(whole[0]))
def _whole(space: Space) -> tuple[Level, dict[Weight, range]]:
    states, rows = all_classes(space)
    return Level(space, states), rows


def whole_level(space: Space) -> tuple[Level, list[int]]:
    """For spins: return all classes, and the row at which each depth starts."""
    whole, rows = _whole(space)
    return whole, [*(x.start for x in rows.values()), len(whole)]


@cached(_level_bytes)
def level(space: Space, depth: Weight) -> Level:
    if not is_small(space):
        return Level(space, classes(space, depth))
    whole, rows = _whole(space)
    return Slice(whole, rows.get(depth, range(0)))


@cached(lambda pair: 2 * pair[0].nbytes)
def _spin_ladders(space: Space, depth: int | None) -> tuple[Sparse, Sparse]:
    """Return J+ from a depth to the one above and J- back; for None, both on a small space.

    The two have the same pattern, so the classes are looked up once.
    """
    below, above = [
        _whole(space)[0] if depth is None else level(space, (depth - k,)) for k in (0, 1)
    ]
    letters = alphabet(space)
    targets, run, up = below.moves_to(above, letters.raising[0])
    rows, run_states, lengths = below.runs
    sources, raised = rows[run], run_states[run] + 1
    # The raised letter then occurs once more than in the run before, if that run holds it.
    copies = 1 + lengths[run - 1] * (
        (run_states[run - 1] == raised) & (rows[run - 1] == sources) & (run > 0)
    )
    down = letters.lowering[0].values.take(raised) * copies
    return (
        Sparse((len(above), len(below)), targets, sources, up),
        Sparse((len(below), len(above)), sources, targets, down, by_row=True),
    )


def _between(source: Level, target: Level, root: int, step: int) -> Sparse:
    letters = alphabet(source.space)
    rows, run, values = source.moves_to(
        target, (letters.lowering if step > 0 else letters.raising)[root]
    )
    return Sparse((len(target), len(source)), rows, source.runs[0][run], values)


@cached(lambda matrix: matrix.nbytes)
def whole_ladder(space: Space, root: int, step: int) -> Sparse:
    """Return E_root (step -1) or F_root (step 1) on all classes of the space."""
    if space.algebra.rank == 1:
        return _spin_ladders(space, None)[step > 0]
    whole = _whole(space)[0]
    return _between(whole, whole, root, step)


def _new_ladder(space: Space, depth: Weight, root: int, step: int) -> Sparse:
    other = shifted(depth, root, step)
    if is_small(space):
        rows, none = _whole(space)[1], range(0)
        return whole_ladder(space, root, step).block(rows.get(other, none), rows.get(depth, none))
    if space.algebra.rank == 1:
        return _spin_ladders(space, depth[0] + (step > 0))[step > 0]
    return _between(level(space, depth), level(space, other), root, step)


@cached(lambda matrix: matrix.nbytes)
def raising(space: Space, depth: Weight, root: int) -> Sparse:
    """Return E_root on the level at this depth, times `alphabet(space).raising`'s denominator."""
    return _new_ladder(space, depth, root, -1)


@cached(lambda matrix: matrix.nbytes)
def lowering(space: Space, depth: Weight, root: int) -> Sparse:
    """Return F_root on the level at this depth, times `alphabet(space).lowering`'s denominator."""
    return _new_ladder(space, depth, root, 1)


def raising_matrix(space: Space, depth: Weight) -> Sparse:
    """Return all simple raising operators on one level, stacked. Their kernel is the basis."""
    operators = []
    for root in range(space.algebra.rank):
        progress.report(f"building raising operator {root + 1} of {space.algebra.rank}")
        operators.append(_new_ladder(space, depth, root, -1))  # The cache would hold a copy.
    return Sparse.stacked(
        operators, operators[0].shape[1] if operators else len(level(space, depth))
    )
