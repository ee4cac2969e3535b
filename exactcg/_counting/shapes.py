"""Count the sectors of a product by their blocks, without listing them."""

from collections import Counter, defaultdict
from fractions import Fraction
from typing import TypeAlias

from exactcg._base.errors import TooLargeError
from exactcg._groups.families import Irrep
from exactcg._problem.exchange import Exchange
from exactcg._problem.problem import Product
from exactcg._problem.space import Space

MAX_SHAPE_STEPS = 500_000

Shape: TypeAlias = tuple[tuple[Irrep, int, Exchange], ...]  # Its blocks, sorted.
_Codes: TypeAlias = tuple[int, ...]


def shapes(product: Product) -> Counter[Shape]:
    powers = [(product.factors[x[0]], len(x), exchange) for x, exchange in product.symmetry.rows]
    fixed = [(factor[0], n, exchange) for factor, n, exchange in powers if len(factor) == 1]
    sums = [power for power in powers if len(power[0]) > 1]
    # The search holds a block as one integer, which sorts and hashes far faster than an irrep.
    base, kinds = len(product.factors) + 1, dict[tuple[Irrep, Exchange], int]()
    found: dict[_Codes, int] = {(): 1}
    steps = 0
    for factor, n, exchange in sums:
        codes = [kinds.setdefault((irrep, exchange), len(kinds)) * base for irrep in factor]
        found, steps = _distributed(found, codes, n, steps)
    listed, decoded = list(kinds), Counter[Shape]()
    for shape, count in found.items():
        blocks = ((*listed[code // base], code % base) for code in shape)
        own = ((irrep, n, exchange.among(n)) for irrep, exchange, n in blocks)
        decoded[tuple(sorted([*fixed, *own]))] += count
    return decoded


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
    return Space.in_turn(product.group.algebra, ((x.weight, n, e) for x, n, e in shape))


def shape_charges(product: Product, shape: Shape) -> tuple[int | Fraction, ...]:
    return product.group.total_charges((irrep, n) for irrep, n, _ in shape)
