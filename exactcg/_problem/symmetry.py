"""`Symmetry`: what permutations of the positions do to a tensor.

A symmetry relates some entries by a sign. Each orbit of related tuples of states is a *class*, and
is listed by its first member in the order "m_N ascending, then m_(N-1), ...".
"""

import itertools
import math
from collections import Counter
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeAlias

import numpy as np

from exactcg._linalg.integers import Ints, times
from exactcg._problem.exchange import (
    ANTISYMMETRIC,
    SYMMETRIC,
    Exchange,
    Row,
    runs_of,
    sorted_classes,
    stabilisers,
)

SYMMETRIES = ("none", "symmetric", "antisymmetric")
Blocks: TypeAlias = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Symmetry:
    """`value` is the normal form of what the user gave. The `rows` hold every position once."""

    value: Hashable
    rows: tuple[Row, ...]

    def __str__(self) -> str:
        return str(self.value)

    @cached_property
    def blocks(self) -> Blocks:
        """The positions that the coupled construction solves together."""
        return tuple(row.positions for row in self.rows)

    @cached_property
    def moving(self) -> tuple[Row, ...]:
        """The rows of more than one position."""
        return tuple(row for row in self.rows if len(row.positions) > 1)

    @property
    def is_trivial(self) -> bool:
        return not self.moving

    @property
    def allows_pooling(self) -> bool:
        """Whether a function can be non-zero where equal factors take the same values."""
        return all(row.exchange is SYMMETRIC for row in self.rows)

    def classes_of(self, states: Ints) -> tuple[Ints, Ints]:
        """Return the class of each tuple of states, and the sign between the two.

        The sign is 0 where the symmetry forces the entry to vanish.
        """
        return sorted_classes(states, self.moving)

    def class_of(self, states: Sequence[int]) -> tuple[tuple[int, ...], int]:
        classes, signs = self.classes_of(np.array([states]))
        return tuple(classes[0].tolist()), int(signs[0])

    def all_orderings(self, classes: Ints) -> Ints:
        """Return the number w of members of each class."""
        counts = np.ones(len(classes), dtype=np.int64)
        for positions, _ in self.moving:
            fixed = stabilisers(runs_of(classes[:, positions]), len(classes), [len(positions)])
            counts = times(counts, math.factorial(len(positions)) // fixed)
        return counts

    def orderings(self, states: Sequence[int]) -> int:
        """Return w for one class, by arithmetic of its own: `check` holds it against the other."""
        count = 1
        for positions, _ in self.moving:
            repeats = Counter(states[p] for p in positions).values()
            count *= math.factorial(len(positions)) // math.prod(map(math.factorial, repeats))
        return count

    def neighbours(self, states: Sequence[int]) -> Iterator[tuple[int, ...]]:
        """Yield the images of a tuple under some permutations that generate all the others."""
        for positions, _ in self.moving:
            for p, q in itertools.pairwise(positions):
                other = list(states)
                other[p], other[q] = states[q], states[p]
                yield tuple(other)


def find_blocks(keys: Sequence[Hashable]) -> Blocks:
    """Return the positions with equal keys, in order of first appearance."""
    found: dict[Hashable, list[int]] = {}
    for p, key in enumerate(keys):
        found.setdefault(key, []).append(p)
    return tuple(map(tuple, found.values()))


def exchange_of(word: str) -> Exchange:
    return ANTISYMMETRIC if word == "antisymmetric" else SYMMETRIC


def word_symmetry(word: str, keys: Sequence[Hashable]) -> Symmetry:
    """Return one of `SYMMETRIES`, which acts among the positions with equal keys."""
    blocks = find_blocks(range(len(keys)) if word == "none" else keys)
    exchange = exchange_of(word)
    return Symmetry(word, tuple(Row(block, exchange.among(len(block))) for block in blocks))
