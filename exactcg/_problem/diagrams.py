"""A symmetry for each block: a word, or a Young diagram.

The tensors of a diagram's first tableau are symmetric in each of its rows. By Howe duality they are
those that vanish when one factor is moved, symmetrically, from a row into a row above it. That is a
derivation with small integer entries, and needs no sum over permutations.
"""

import itertools
import math
import numbers
from collections import Counter
from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from exactcg._base.errors import InputError, InputTypeError, choice, shown
from exactcg._base.limits import require_memory
from exactcg._base.lists import as_items
from exactcg._base.words import counted
from exactcg._groups.group import label_text
from exactcg._linalg.integers import Ints
from exactcg._linalg.projection import projected
from exactcg._linalg.rows import distinct_rows
from exactcg._linalg.sparse import Sparse
from exactcg._problem.exchange import ANTISYMMETRIC, SYMMETRIC, Row, runs_of
from exactcg._problem.partitions import (
    Diagram,
    Tableau,
    contents,
    diagram_of,
    dominating,
    first_tableau,
    is_standard,
    jacobi_trudi,
    tableau_contents,
)
from exactcg._problem.symmetry import (
    SYMMETRIES,
    Blocks,
    Character,
    Combination,
    Part,
    Symmetry,
    exchange_of,
    find_blocks,
    split_rows,
    swap,
    word_symmetry,
)

Item: TypeAlias = str | Diagram | Tableau
ACCEPTED = (
    "'none', 'symmetric', 'antisymmetric', a Young diagram such as (2, 1), a list with one of "
    "these for each block, or an index formula such as 'ijk=-jik'"
)
_HAND_BYTES = 2000  # Generous, so that a hopeless search ends within seconds.


class Filled(NamedTuple):
    """A block of mixed symmetry. The number k of the tableau stands for `positions[k]`."""

    positions: tuple[int, ...]
    tableau: Tableau

    @property
    def diagram(self) -> Diagram:
        return diagram_of(self.tableau)

    @property
    def is_first(self) -> bool:
        return self.tableau == first_tableau(self.diagram)

    @property
    def lines(self) -> Blocks:
        """The numbers that are exchanged freely: the rows, but only of the first tableau."""
        return self.tableau if self.is_first else tuple((k,) for k in range(len(self.positions)))

    @property
    def rows(self) -> list[Row]:
        return [Row(tuple(self.positions[k] for k in line), SYMMETRIC) for line in self.lines]


@dataclass(frozen=True)
class Blockwise(Symmetry):
    """`filled` are the blocks of mixed symmetry. Their rows are among the `rows`."""

    filled: tuple[Filled, ...] = ()

    def __str__(self) -> str:
        return label_text(self.value)

    @cached_property
    def _plain_rows(self) -> list[Row]:
        mixed = {p for block in self.filled for p in block.positions}
        return [row for row in self.rows if row.positions[0] not in mixed]

    @cached_property
    def blocks(self) -> Blocks:
        return tuple(
            sorted([x.positions for x in self._plain_rows] + [x.positions for x in self.filled])
        )

    @property
    def has_conditions(self) -> bool:
        return bool(self.filled)

    def parts(self, choice: Sequence[int]) -> list[Part] | None:
        if any(len({choice[p] for p in block.positions}) > 1 for block in self.filled):
            return None
        own = [Part(block.positions, SYMMETRIC, block.diagram) for block in self.filled]
        return sorted([*own, *split_rows(self._plain_rows, choice)])

    def arrangements(self, choice: tuple[int, ...]) -> list[tuple[int, ...]]:
        options = [
            _dealt([choice[p] for p in block.positions], list(map(len, block.lines)))
            for block in self.filled
        ]
        found = []
        for picks in itertools.product(*options):
            placed = {
                p: summand
                for block, hands in zip(self.filled, picks, strict=True)
                for p, summand in zip(block.positions, itertools.chain(*hands), strict=True)
            }
            found.append(tuple(placed.get(p, k) for p, k in enumerate(choice)))
        return found

    def character(self, choice: Sequence[int]) -> Character:
        plain = split_rows(self._plain_rows, choice)
        options = [list(_block_character(block, choice)) for block in self.filled]
        return [
            (
                Fraction(math.prod(n for n, _ in picks)),
                [*plain, *(x for _, own in picks for x in own)],
            )
            for picks in itertools.product(*options)
        ]

    def identities(self, size: int) -> Iterator[Combination]:
        """Σ_(j<k) (j k)·T = c_k·T, with each position of a row in turn in the row's first place."""
        for block in self.filled:
            positions, content = block.positions, tableau_contents(block.tableau)
            for line in block.lines[1:]:
                for k in line:
                    swaps = [(1, swap(size, p, positions[k])) for p in positions[: line[0]]]
                    yield [*swaps, (-content[line[0]], tuple(range(size)))]

    def conditions(self, classes: Ints) -> Sparse:
        if not all(block.is_first for block in self.filled):
            return self.identity_matrix(classes)
        pairs = [pair for block in self.filled for pair in itertools.pairwise(block.rows)]
        return _moves(classes, pairs)[0]

    def projector(self, classes: Ints) -> Callable[[Ints, int], Ints]:
        """Moving a factor up and back, summed over all pairs of rows, is a Casimir operator.

        On the tensors of a higher diagram, its eigenvalue is the gain in the sum of contents.
        """
        stages = []
        for block in self.filled:
            sums = {sum(contents(higher)) for higher in dominating(block.diagram)}
            eigenvalues = [total - min(sums) for total in sorted(sums)[1:]]
            stages.append(
                (*_moves(classes, list(itertools.combinations(block.rows, 2))), eigenvalues)
            )

        def project(vectors: Ints, prime: int) -> Ints:
            for up, back, eigenvalues in stages:
                vectors = projected(vectors, up, back, eigenvalues, prime)
            return vectors

        return project


def _moves(classes: Ints, pairs: list[tuple[Row, Row]]) -> tuple[Sparse, Sparse]:
    """Return the moves of one factor from the second row of each pair to the first, and back."""
    ups, backs = [], []
    for (upper, _), (lower, _) in pairs:
        lines, letters, lengths = runs_of(classes[:, lower])
        places = (lengths.cumsum() - lengths) % len(lower)
        moved = classes[lines] + 1
        gained = np.sort(np.column_stack((moved[:, upper], letters + 1)), axis=1)
        moved[np.arange(len(lines)), np.array(lower)[places]] = 0
        moved[:, lower], moved[:, upper] = np.sort(moved[:, lower], axis=1), 0
        images, rows = distinct_rows(np.column_stack((moved, gained)))
        shape, copies = (len(images), len(classes)), (gained == letters[:, None] + 1).sum(axis=1)
        ups.append(Sparse(shape, rows, lines, lengths))
        backs.append(Sparse(shape, rows, lines, copies))
    return Sparse.stacked(ups, len(classes)), Sparse.stacked(backs, len(classes)).transposed()


def _dealt(summands: list[int], sizes: Sequence[int]) -> list[Blocks]:
    """Return each way to deal the summands into hands of these sizes, each non-increasing."""
    deals: list[tuple[Blocks, Counter[int]]] = [((), Counter(sorted(summands, reverse=True)))]
    tried = 0
    for size in sizes:
        earlier, deals = deals, []
        for hands, stock in earlier:
            options = [range(min(n, size), -1, -1) for n in stock.values()]
            tried += math.prod(map(len, options))
            require_memory(tried * _HAND_BYTES, "arranging the summands", "fewer summands")
            for counts in itertools.product(*options):
                if sum(counts) == size:
                    hand = Counter(dict(zip(stock, counts, strict=True)))
                    deals.append(((*hands, tuple(hand.elements())), stock - hand))
    return [hands for hands, _ in deals]


def _block_character(block: Filled, choice: Sequence[int]) -> Iterator[tuple[int, list[Part]]]:
    holder = {choice[p]: p for p in block.positions}
    if len(holder) == 1:
        yield 1, [Part(block.positions, SYMMETRIC, block.diagram)]
        return
    exchange, terms = jacobi_trudi(block.diagram)
    for sizes, sign in terms.items():
        for hands in _dealt([choice[p] for p in block.positions], sizes):
            powers = (power for hand in hands for power in Counter(hand).items())
            yield sign, [Part((holder[k],) * n, exchange.among(n)) for k, n in powers]


def parse_blockwise(value: Any, keys: Sequence[Hashable]) -> Symmetry:
    """Read a word, a diagram, a standard tableau, or a list with one of these for each block."""
    if isinstance(value, str) and value.strip().isalpha():
        try:
            return word_symmetry(choice("symmetry", value, SYMMETRIES), keys)
        except InputError as error:
            cause = str(error).partition("; it must")[0]
            raise InputError(f"{cause}; it must be {ACCEPTED}") from None
    given = value.split(";") if isinstance(value, str) and ";" in value else as_items(value)
    if not given:
        raise (InputTypeError if given is None else InputError)(
            f"symmetry is {shown(value)}; it must be {ACCEPTED}"
        )
    blocks, whole = find_blocks(keys), _shape(given)
    items = [_item(item) for item in given] if whole is None else [whole]
    if len(items) != len(blocks):
        sizes = ", ".join(str(len(block)) for block in blocks[:20])
        example = shown(["symmetric"] * len(blocks))
        raise InputError(
            f"symmetry {shown(value)} has {counted(len(items), 'item')}, but equal factors with "
            f"equal labels form {counted(len(blocks), 'block')}, of size {sizes}; give one item "
            f"for each block, as in {example}"
        )
    return blockwise(blocks, [_fitted(*pair) for pair in zip(items, blocks, strict=True)])


def blockwise(blocks: Blocks, items: Sequence[Item]) -> Symmetry:
    """Return the symmetry with these items, which are in normal form, on the blocks."""
    rows, filled = [], []
    for block, item in zip(blocks, items, strict=True):
        if item == "none":
            rows += [Row((p,), SYMMETRIC) for p in block]
        elif isinstance(item, str):
            rows.append(Row(block, exchange_of(item).among(len(block))))
        else:
            filled.append(Filled(block, _tableau(item)))
            rows += filled[-1].rows
    that_matter = {x for x, block in zip(items, blocks, strict=True) if len(block) > 1} or {
        items[0]
    }
    if not filled and len(that_matter) == 1:
        return Symmetry(that_matter.pop(), tuple(sorted(rows)))
    value = items[0] if len(items) == 1 else tuple(items)
    return Blockwise(value, tuple(sorted(rows)), tuple(filled))


def _tableau(shape: Any) -> Tableau:
    return first_tableau(shape) if isinstance(shape[0], int) else tuple(shape)


def _whole_numbers(items: Sequence[Any] | None) -> tuple[int, ...] | None:
    def is_whole(x: Any) -> bool:
        if isinstance(x, str):
            return x.isascii() and x.isdecimal() and len(x) < 10
        return isinstance(x, numbers.Integral) and not isinstance(x, bool)

    return tuple(map(int, items)) if items and all(map(is_whole, items)) else None


def _shape(items: Sequence[Any]) -> Diagram | Tableau | None:
    """Return the diagram or the tableau that a list spells. Only a tableau starts with 0."""
    if (rows := _whole_numbers(items)) is not None:
        if rows[0] < 1 or rows[-1] < 0 or list(rows) != sorted(rows, reverse=True):
            raise InputError(
                f"{shown(rows)} is no Young diagram: list the lengths of its rows, the longest "
                "first, as in (3, 1)"
            )
        return tuple(filter(None, rows))
    lines = [_whole_numbers(as_items(item)) or () for item in items]
    if lines[0][:1] != (0,):
        return None
    if not is_standard(tuple(lines)):
        raise InputError(
            f"{shown(items)} is no standard tableau: the numbers from 0 must increase along its "
            "rows and down its columns, as in ((0, 2), (1,))"
        )
    return tuple(lines)


def _item(value: Any) -> Item:
    if isinstance(value, str) and value.strip().isalpha():
        return choice("symmetry", value, SYMMETRIES)
    items = as_items(value)
    if not items or (shape := _shape(items)) is None:
        raise InputError(
            f"{shown(value)} is no symmetry of a block; give 'none', 'symmetric', "
            "'antisymmetric' or a Young diagram such as (2, 1)"
        )
    return shape


def _fitted(item: Any, block: tuple[int, ...]) -> Item:
    """Return the normal form of an item, which must have one box for each position."""
    if isinstance(item, str):
        return item
    diagram: Diagram = item if isinstance(item[0], int) else diagram_of(item)
    if sum(diagram) != (n := len(block)):
        fitting = f"({n - 1}, 1)" if n > 1 else "(1,)"
        raise InputError(
            f"the diagram {shown(diagram)} has {counted(sum(diagram), 'box', 'es')}, but its block "
            f"has {counted(n, 'factor')}; its rows must add up to {n}, as in {fitting}"
        )
    if len(diagram) == 1 or diagram[0] == 1:
        return (SYMMETRIC if len(diagram) == 1 else ANTISYMMETRIC).word
    return diagram if _tableau(item) == first_tableau(diagram) else tuple(item)


def with_tableau(symmetry: Symmetry, keys: Sequence[Hashable], filled: Filled) -> Symmetry:
    """Return the symmetry with another tableau on one of its blocks of mixed symmetry."""
    blocks = find_blocks(keys)
    items: list[Any] = [symmetry.value] if len(blocks) == 1 else as_items(symmetry.value) or []
    items[blocks.index(filled.positions)] = _fitted(filled.tableau, filled.positions)
    return blockwise(blocks, items)
