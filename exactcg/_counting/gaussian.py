"""Count the classes of a space of spins with Gaussian binomials.

The coefficient of q^k is the number of classes at depth k, that is with Σm = Σl - k. For N copies
of spin l the polynomial is [N + 2l, N]_q if symmetric, and q^(N(N-1)/2)·[2l + 1, N]_q if
antisymmetric. For a Young diagram it is the q-hook-content formula, of which these are the cases of
one row and of one column. Blocks multiply.
"""

import math
from collections import Counter
from typing import Any

import numpy as np
from flint import fmpz, fmpz_poly

from exactcg._base import progress
from exactcg._base.cache import cached, cached_small
from exactcg._base.errors import TooLargeError
from exactcg._base.limits import format_count, require_memory
from exactcg._groups.algebra import Weight
from exactcg._problem.partitions import Diagram, contents, hooks, least_depth
from exactcg._problem.space import Block, Space

MAX_WORK = 10**10  # Word operations of one Gaussian binomial: a few minutes.
_PIECE_WORDS = 3 * 10**6  # Of a factor in one call of FLINT, which Ctrl-C cannot interrupt.
_SHORT = 100  # Terms. A power of such a polynomial is found faster by its recurrence.
_FEW_FACTORS = 10  # So many, with doubled spins that add up to 200, have fewer than 2^44 classes.


def gaussian_binomial(n: int, k: int, length: int) -> fmpz_poly:
    """Return [n, k]_q = Π_{i=1..k} (1 - q^(n-k+i)) / (1 - q^i), modulo q^length."""
    if not 0 <= k <= n:
        return fmpz_poly()
    k = min(k, n - k)
    value = fmpz_poly([1])
    for i in range(1, min(k, length - 1) + 1):
        size = min(length, i * (n - k) + 1)  # The partial product is [n - k + i, i]_q.
        value = _times_ratio(value, n - k + i, i, size)
    return value.truncate(length)


def _times_ratio(value: fmpz_poly, above: int, below: int, size: int) -> fmpz_poly:
    """Return value·(1 - q^above) / (1 - q^below) modulo q^size."""
    if above < size:
        value -= value.truncate(size - above).left_shift(above)
    while below < size:  # 1 / (1 - x) = (1 + x)(1 + x²)(1 + x⁴)···
        value += value.truncate(size - below).left_shift(below)
        below *= 2
    return value


def hook_content(diagram: Diagram, states: int, length: int) -> fmpz_poly:
    """Return Π (1 - q^(states + content)) / (1 - q^hook) over the boxes, modulo q^length."""
    if len(diagram) > states:
        return fmpz_poly()
    value, (above, below) = fmpz_poly([1]), _exponents(diagram, states)
    for a, b in zip(above, below, strict=True):
        value = _times_ratio(value, a, b, length)
    return value


def _exponents(diagram: Diagram, states: int) -> tuple[list[int], list[int]]:
    above, below = Counter(states + c for c in contents(diagram)), Counter(hooks(diagram))
    return sorted((above - below).elements()), sorted((below - above).elements())


def _block_polynomial(block: Block, length: int) -> fmpz_poly:
    (twice_spin,), needed = block.highest, (length - 1) // block.stretch + 1
    if block.diagram:
        shift = least_depth(block.diagram)
        factor = hook_content(block.diagram, twice_spin + 1, needed)
    else:
        shift, n, k = block.exchange.binomial(twice_spin, len(block.positions))
        factor = gaussian_binomial(n, k, needed)
    factor = factor.left_shift(min(shift, needed)).truncate(needed)
    if block.stretch == 1:
        return factor
    spread: list[int | fmpz] = [0] * (block.stretch * len(factor))
    spread[:: block.stretch] = factor.coeffs()
    return fmpz_poly(spread[:length])


def counting_polynomial(space: Space, length: int) -> fmpz_poly:
    """Return the product over the blocks, modulo q^length."""
    blocks = Counter(x._replace(positions=(0,) * len(x.positions)) for x in space.blocks)
    if length > 1000 or len(space.order) > 1000:
        _require_size(space, length)
    factors = []
    for done, (block, count) in enumerate(blocks.items(), 1):
        factors.append(_power(_block_polynomial(block, length), count, length))
        # Multiply as a binary counter carries: in a balanced tree, few products are long.
        carries = done
        while carries % 2 == 0:
            factors.append(_product(factors.pop(), factors.pop(), length))
            carries //= 2
    product = factors.pop() if factors else fmpz_poly([1])
    while factors:
        product = _product(product, factors.pop(), length)
    return product


def _product(a: fmpz_poly, b: fmpz_poly, length: int) -> fmpz_poly:
    """Return a·b modulo q^length, in pieces if it is long."""
    step = max(_SHORT, _PIECE_WORDS // (1 + (a.height_bits() + b.height_bits()) // 64))
    if max(len(a), len(b)) <= step:
        return a.mul_low(b, length)
    left, right = (
        [x.right_shift(start).truncate(step) for start in range(0, len(x), step)] for x in (a, b)
    )
    coefficients, carried = [], fmpz_poly()
    for k in range(min(len(left) + len(right), length // step + 1)):
        progress.report(f"multiplying polynomials: degree {k * step:,} of {length:,}")
        for i in range(max(0, k - len(right) + 1), min(k + 1, len(left))):
            carried += left[i] * right[k - i]
        coefficients += [carried[j] for j in range(step)]
        carried = carried.right_shift(step)
    return fmpz_poly(coefficients[:length])


def _power(base: fmpz_poly, exponent: int, length: int) -> fmpz_poly:
    """Return base^exponent modulo q^length. The lowest term of the base must be a power of q."""
    if exponent == 1 or not base:
        return base
    if (
        length * (1 + exponent * (base.height_bits() + len(base).bit_length()) // 64)
        < _PIECE_WORDS // 4
    ):
        return base.pow_trunc(exponent, length)
    if len(base) > _SHORT:
        root = _power(base, exponent // 2, length)
        square = _product(root, root, length)
        return _product(square, base, length) if exponent % 2 else square
    # Q = P^c solves P·Q' = c·P'·Q (J. C. P. Miller).
    shift = next(k for k, c in enumerate(base.coeffs()) if c)
    terms = list(enumerate(map(int, base.right_shift(shift).coeffs())))[1:]
    sequence: list[fmpz | int] = [fmpz(1)]
    for n in range(1, length - shift * exponent):
        sequence.append(
            sum((exponent * k + k - n) * c * sequence[n - k] for k, c in terms[:n]) // n
        )
    return fmpz_poly(([0] * min(shift * exponent, length) + sequence)[:length])


def _require_size(space: Space, length: int) -> None:
    """A diagram costs no more than its rows."""
    rows = space.free.blocks
    blocks = Counter(x.exchange.binomial(x.highest[0], len(x.positions)) for x in rows)
    sides = [(n, min(k, n - k), count) for (_, n, k), count in blocks.items() if 0 < k < n]
    # A binomial is at most (e·n/k)^k.
    bits = sum(
        count * k * (math.log2(n) - math.log2(k) + (1.45 if k > 1 else 0)) for n, k, count in sides
    )
    words = length * (1 + int(bits) // 64)
    what = f"a counting polynomial of degree {format_count(length - 1)}"
    needed = 30 * words + 90 * min(words, 2 * 10**6)
    require_memory(needed, what, "estimate_dimension for one L, or smaller spins")
    if words * length.bit_length() * sum(min(k, length) for _, k, _ in sides) > 5 * MAX_WORK:
        raise TooLargeError(
            f"{what} is beyond the limit of {MAX_WORK:.0e} word operations. "
            "Try estimate_dimension, or fewer factors in one block."
        )


def level_sizes(space: Space, depth: int) -> list[int]:
    """Return the number of classes at each depth from 0 to `depth`, or further."""
    (top,), half = space.top, space.top[0] // 2
    if depth <= top <= 2 * _SHORT and len(space.order) <= _FEW_FACTORS:
        return _short_sizes(space)
    if depth <= half <= 256:
        return _level_sizes(space, half)
    # Nearby depths share one polynomial, so that a loop over L computes only a few.
    rounded = depth | ((1 << max(depth.bit_length() - 3, 0)) - 1)
    return _level_sizes(space, max(depth, min(rounded, half)))


@cached(lambda sizes: len(sizes) * (40 + max(sizes).bit_length() // 7))
def _level_sizes(space: Space, depth: int) -> list[int]:
    sizes = list(map(int, counting_polynomial(space, depth + 1).coeffs()))
    return sizes + [0] * (depth + 1 - len(sizes))


@cached_small(entries=200, size=20_000)
def _short_sizes(space: Space) -> list[int]:
    """Return the sizes of all levels of a few small spins."""
    packed = math.prod([_packed(x.highest, len(x.positions), *x[2:]) for x in space.blocks])
    words = packed.to_bytes(8 * (space.top[0] + 1), "little")
    sizes: list[int] = np.frombuffer(words, "<i8").tolist()
    return sizes


@cached_small(entries=500, size=2500)
def _packed(highest: Weight, size: int, *rest: Any) -> int:
    """Return the polynomial of a short block, given by the fields of a `Block`, at q = 2^64.

    Small requests meet the same blocks again and again, and integers multiply fastest.
    """
    return int(_block_polynomial(Block(highest, (0,) * size, *rest), 2 * _SHORT + 1)(1 << 64))
