"""Split a product of reducible factors into *sectors*: one summand for each position."""

import itertools
import math
import operator
from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction

import numpy as np

from exactcg._groups.algebra import Weight
from exactcg._groups.families import Irrep
from exactcg._linalg.integers import Ints
from exactcg._problem.levels import level
from exactcg._problem.problem import Problem, Product
from exactcg._problem.space import Block, Space
from exactcg._problem.symmetry import Part, split_rows


def sector_count(product: Product) -> int:
    sizes = ((len(product.factors[block[0]]), len(block)) for block in product.symmetry.blocks)
    return math.prod(math.comb(summands + n - 1, n) for summands, n in sizes)


def sector_choices(product: Product) -> list[tuple[int, ...]]:
    """Return each position's summand, non-increasing inside each block, in lexicographic order."""
    blocks = product.symmetry.blocks
    if not product.reducible:
        choices = [(0,) * len(product.factors)]
    else:
        options = [
            itertools.combinations_with_replacement(range(len(product.factors[b[0]]))[::-1], len(b))
            for b in blocks
        ]
        choices = [tuple(itertools.chain(*picks)) for picks in itertools.product(*options)]
        order = list(itertools.chain(*blocks))
        if order != sorted(order):
            choices = list(map(operator.itemgetter(*np.argsort(order).tolist()), choices))
    if product.symmetry.folds:
        choices = list(filter(product.symmetry.arrangements, choices))
    return sorted(choices)


def is_sector(product: Product, choice: tuple[int, ...]) -> bool:
    """Tell whether `sector_choices` yields this choice."""
    symmetry, sizes = product.symmetry, list(map(len, product.factors))
    if len(choice) != len(sizes) or not all(0 <= k < n for k, n in zip(choice, sizes, strict=True)):
        return False
    picks = ([choice[p] for p in block] for block in symmetry.blocks)
    ordered = all(pick == sorted(pick, reverse=True) for pick in picks)
    return ordered and (not symmetry.folds or bool(symmetry.arrangements(choice)))


def sector_irreps(product: Product, choice: tuple[int, ...]) -> list[Irrep]:
    return [factor[k] for factor, k in zip(product.factors, choice, strict=True)]


def parts_space(product: Product, choice: Sequence[int], parts: Iterable[Part]) -> Space:
    blocks = [Block(product.factors[x[0][0]][choice[x[0][0]]].weight, *x) for x in parts]
    return Space(product.group.algebra, tuple(blocks))


def sector_space(product: Product, choice: tuple[int, ...]) -> Space:
    """Return the space of a sector: positions stay in one block if they chose one summand."""
    parts = product.symmetry.parts(choice)
    assert parts is not None
    return parts_space(product, choice, parts)


def row_space(product: Product, choice: tuple[int, ...]) -> Space:
    """Return the space on whose classes one arrangement of a sector's summands is held."""
    space = parts_space(product, choice, split_rows(product.symmetry.rows, choice))
    return replace(space, tied=True) if product.symmetry.has_conditions else space


def axis_offsets(product: Product, choice: tuple[int, ...]) -> Ints:
    """Return where each position's summand starts on its axis."""
    if not any(choice):
        return np.zeros(len(choice), dtype=np.int32)
    pairs = zip(product.factors, choice, strict=True)
    return np.array([product.size(factor[:k]) for factor, k in pairs], dtype=np.int32)


class JointLevel:
    """The classes of one weight in several spaces in turn, by their states on the whole axes."""

    def __init__(
        self, spaces: Sequence[Space], offsets: Sequence[Ints | int], weight: Weight
    ) -> None:
        depth = spaces[0].depth(weight)
        assert depth is not None
        self.spaces, self.depth = spaces, depth
        self.levels = [level(space, depth) for space in spaces]
        pairs = zip(self.levels, offsets, strict=True)
        self.states: Ints = np.concatenate([x.states + offset for x, offset in pairs])
        self.weights: Ints = np.concatenate([x.weights for x in self.levels])

    @staticmethod
    def of(problem: Problem, choices: Sequence[tuple[int, ...]]) -> "JointLevel":
        spaces = [row_space(problem.product, choice) for choice in choices]
        offsets = [axis_offsets(problem.product, choice) for choice in choices]
        return JointLevel(spaces, offsets, problem.target.weight)


def occupied_arrangements(problem: Problem, choice: tuple[int, ...]) -> list[tuple[int, ...]]:
    """Return the arrangements of a sector that have any state at all."""
    product = problem.product
    return [x for x in product.symmetry.arrangements(choice) if row_space(product, x).size]


def sector_charges(product: Product, choice: tuple[int, ...]) -> tuple[int | Fraction, ...]:
    if not product.group.moduli:
        return ()
    return product.group.total_charges((irrep, 1) for irrep in sector_irreps(product, choice))
