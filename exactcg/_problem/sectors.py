"""Split a product of reducible factors into *sectors*: one summand for each position."""

import itertools
import math
from collections.abc import Iterator
from fractions import Fraction

from exactcg._groups.families import Irrep
from exactcg._problem.exchange import Row
from exactcg._problem.problem import Product
from exactcg._problem.space import Block, Space
from exactcg._problem.symmetry import find_blocks


def sector_count(product: Product) -> int:
    sizes = ((len(product.factors[block[0]]), len(block)) for block in product.symmetry.blocks)
    return math.prod(math.comb(summands + n - 1, n) for summands, n in sizes)


def sector_choices(product: Product) -> Iterator[tuple[int, ...]]:
    """Yield each position's summand, non-increasing inside each block, in lexicographic order."""
    options = [
        itertools.combinations_with_replacement(range(len(product.factors[b[0]])), len(b))
        for b in product.symmetry.blocks
    ]
    choices = []
    for picks in itertools.product(*options):
        choice = [0] * len(product.factors)
        for block, pick in zip(product.symmetry.blocks, picks, strict=True):
            for position, summand in zip(block, pick[::-1], strict=True):
                choice[position] = summand
        choices.append(tuple(choice))
    yield from sorted(choices)


def sector_irreps(product: Product, choice: tuple[int, ...]) -> list[Irrep]:
    return [factor[k] for factor, k in zip(product.factors, choice, strict=True)]


def sector_space(product: Product, choice: tuple[int, ...]) -> Space:
    """Return the space of a sector: positions stay in one block if they chose one summand."""
    rows = product.symmetry.rows
    if any(choice):
        owners = {p: row for row in rows for p in row.positions}
        parts = find_blocks([(k, owners[p].positions[0]) for p, k in enumerate(choice)])
        rows = tuple(Row(part, owners[part[0]].exchange.among(len(part))) for part in parts)
    irreps = sector_irreps(product, choice)
    return Space(product.group.algebra, tuple(Block(irreps[x[0]].weight, x, e) for x, e in rows))


def sector_charges(product: Product, choice: tuple[int, ...]) -> tuple[int | Fraction, ...]:
    return product.group.total_charges((irrep, 1) for irrep in sector_irreps(product, choice))
