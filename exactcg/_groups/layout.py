"""The axes of a coupling tensor, and the blocks in which it is symmetric or antisymmetric."""

import math
from collections import Counter
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from exactcg._base.errors import InputError, InputTypeError, shown
from exactcg._groups.lists import as_items
from exactcg._linalg.integers import Ints

SYMMETRIES = ("none", "symmetric", "antisymmetric")
FORMS = ("monomial", "state", "tensor")

Blocks: TypeAlias = tuple[tuple[int, ...], ...]


@dataclass(frozen=True)
class Layout:
    """`sizes` has the target's number of states, then each factor's. `spins` says, for the same
    axes, whether users name a state by its projection m and not by its index."""

    sizes: tuple[int, ...]
    spins: tuple[bool, ...]
    blocks: Blocks
    antisymmetric: bool

    def orderings(self, states: Sequence[int]) -> int:
        """Return the number w of distinct orderings of a class."""
        count = 1
        for block in self.blocks:
            repeats = Counter(states[p] for p in block).values()
            count *= math.factorial(len(block)) // math.prod(map(math.factorial, repeats))
        return count

    def representative(self, states: Sequence[int]) -> tuple[tuple[int, ...], int]:
        """Return the factors' states, non-increasing in each block, and the sign of sorting them.

        The sign is 0 where an antisymmetric block repeats a state.
        """
        ordered, sign = list(states), 1
        for block in self.blocks:
            items = [states[p] for p in block]
            for p, state in zip(block, sorted(items, reverse=True), strict=True):
                ordered[p] = state
            if self.antisymmetric:
                sign *= int(sorting_signs(np.array([items]))[0])
        return tuple(ordered), sign


def sorted_classes(states: Ints, blocks: Blocks, antisymmetric: bool) -> tuple[Ints, Ints]:
    """Return the class of each row of states, and the sign between the two."""
    classes, signs = states.copy(), np.ones(len(states), dtype=np.int64)
    for block in blocks:
        if antisymmetric:
            signs *= sorting_signs(states[:, block])
        classes[:, block] = -np.sort(-states[:, block], axis=1)
    return classes, signs


def sorting_signs(rows: Ints) -> Ints:
    """Return the sign of the permutation that makes each row decrease; 0 if it has a repeat."""
    signs = np.ones(len(rows), dtype=np.int64)
    for k in range(1, rows.shape[1]):
        signs *= np.sign(rows[:, :k] - rows[:, k, None]).prod(axis=1)
    return signs


def parse_labels(labels: Any, count: int) -> tuple[Hashable, ...] | None:
    """Return one hashable for each of `count` factors, or None if there are no labels."""
    if labels is None:
        return None
    items = as_items(labels.tolist() if hasattr(labels, "tolist") else labels)
    if items is None:
        raise InputTypeError(f"labels is {shown(labels)}; it must be a list, one for each factor")
    if isinstance(labels, str) and len(items) == 1 and len(labels) == count:
        items = list(labels)
    if len(items) != count:
        raise InputError(
            f"labels {shown(labels)} has {len(items)} item{'s' * (len(items) != 1)}; "
            f"it must have {count}, one for each factor"
        )
    for item in items:
        try:
            hash(item)
        except TypeError:
            raise InputTypeError(
                f"the label {shown(item)} is not hashable; use a number, a string or a tuple"
            ) from None
    return tuple(items)


def find_blocks(
    factors: Sequence[Hashable], labels: Sequence[Hashable] | None, symmetry: str
) -> Blocks:
    """Return the positions with equal factor and label, in order of first appearance."""
    if symmetry == "none":
        return tuple((p,) for p in range(len(factors)))
    found: dict[Hashable, list[int]] = {}
    for p, factor in enumerate(factors):
        found.setdefault((factor, labels[p] if labels else None), []).append(p)
    return tuple(map(tuple, found.values()))
