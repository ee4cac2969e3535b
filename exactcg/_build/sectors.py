"""Split a product of reducible factors into *sectors*: one summand for each position."""

import itertools
import math
from collections import Counter, defaultdict
from collections.abc import Iterator
from typing import TypeAlias

from exactcg._base.errors import TooLargeError
from exactcg._groups.families import Irrep
from exactcg._groups.layout import find_blocks
from exactcg._groups.problem import Product
from exactcg._groups.space import Block, Space

MAX_SHAPE_STEPS = 500_000

Shape: TypeAlias = tuple[tuple[Irrep, int], ...]  # The irrep and size of each block, sorted.
_Codes: TypeAlias = tuple[int, ...]


def sector_count(product: Product) -> int:
    sizes = ((len(product.factors[block[0]]), len(block)) for block in product.blocks)
    return math.prod(math.comb(summands + n - 1, n) for summands, n in sizes)


def sector_choices(product: Product) -> Iterator[tuple[int, ...]]:
    """Yield each position's summand, non-increasing inside each block, in lexicographic order."""
    options = [
        itertools.combinations_with_replacement(range(len(product.factors[b[0]])), len(b))
        for b in product.blocks
    ]
    choices = []
    for picks in itertools.product(*options):
        choice = [0] * len(product.factors)
        for block, pick in zip(product.blocks, picks, strict=True):
            for position, summand in zip(block, pick[::-1], strict=True):
                choice[position] = summand
        choices.append(tuple(choice))
    yield from sorted(choices)


def sector_irreps(product: Product, choice: tuple[int, ...]) -> list[Irrep]:
    return [factor[k] for factor, k in zip(product.factors, choice, strict=True)]


def sector_space(product: Product, choice: tuple[int, ...]) -> Space:
    """Return the space of a sector: positions stay in one block if they chose one summand."""
    blocks = product.blocks
    if any(choice):
        owners = {p: block[0] for block in blocks for p in block}
        blocks = find_blocks(choice, [owners[p] for p in range(len(choice))], "symmetric")
    return Space(
        product.group.algebra,
        tuple(Block(product.factors[b[0]][choice[b[0]]].weight, b) for b in blocks),
        product.antisymmetric and len(blocks) < len(choice),
    )


def shapes(product: Product) -> Counter[Shape]:
    """Count the sectors by their blocks, without listing them."""
    powers = [(product.factors[block[0]], len(block)) for block in product.blocks]
    fixed = [(factor[0], n) for factor, n in powers if len(factor) == 1]
    sums = [(factor, n) for factor, n in powers if len(factor) > 1]
    # The search holds a block as one integer, which sorts and hashes far faster than an irrep.
    irreps = list({irrep: None for factor, _ in sums for irrep in factor})
    base = len(product.factors) + 1
    codes = {irrep: k * base for k, irrep in enumerate(irreps)}
    found: dict[_Codes, int] = {(): 1}
    steps = 0
    for factor, n in sums:
        found, steps = _distributed(found, [codes[irrep] for irrep in factor], n, steps)
    return Counter(
        {
            tuple(sorted([*fixed, *((irreps[x // base], x % base) for x in shape)])): count
            for shape, count in found.items()
        }
    )


def _distributed(
    start: dict[_Codes, int], summands: list[int], size: int, steps: int
) -> tuple[dict[_Codes, int], int]:
    """Extend each shape by every way to share `size` positions among the summands."""
    partial = {(shape, size): count for shape, count in start.items()}
    for k, code in enumerate(summands, 1):
        last = k == len(summands)
        steps += sum((1 if last else left + 1) * (1 + len(shape) // 4) for shape, left in partial)
        if steps > MAX_SHAPE_STEPS:
            raise TooLargeError(
                f"sorting the summands into patterns takes more than {MAX_SHAPE_STEPS:,} "
                "steps, which is the limit. Try fewer factors or fewer summands."
            )
        extended: dict[tuple[_Codes, int], int] = defaultdict(int)
        for (shape, left), count in partial.items():
            for n in range(left if last else 0, left + 1):
                extended[tuple(sorted((*shape, code + n))) if n else shape, left - n] += count
        partial = extended
    return {shape: count for (shape, _), count in partial.items()}, steps


def shape_space(product: Product, shape: Shape) -> Space:
    powers = [(irrep.weight, n) for irrep, n in shape]
    return Space.of(product.group.algebra, powers, product.antisymmetric)
