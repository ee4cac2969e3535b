"""Count the classes of a space of spins with Gaussian binomials.

The coefficient of q^k is the number of classes at depth k, that is with Σm = Σl - k. For N copies
of spin l the polynomial is [N + 2l, N]_q if symmetric, and q^(N(N-1)/2)·[2l + 1, N]_q if
antisymmetric. Blocks multiply.
"""

import math
from collections import Counter

from flint import fmpz_poly

from exactcg._base.cache import cached
from exactcg._base.errors import TooLargeError
from exactcg._base.limits import format_count, require_memory
from exactcg._groups.space import Space

MAX_WORK = 10**10  # Word operations of one Gaussian binomial: a few minutes.


def gaussian_binomial(n: int, k: int, length: int) -> fmpz_poly:
    """Return [n, k]_q = Π_{i=1..k} (1 - q^(n-k+i)) / (1 - q^i), modulo q^length."""
    if not 0 <= k <= n:
        return fmpz_poly()
    k = min(k, n - k)
    value = fmpz_poly([1])
    for i in range(1, min(k, length - 1) + 1):
        size = min(length, i * (n - k) + 1)  # The partial product is [n - k + i, i]_q.
        if n - k + i < size:
            value -= value.truncate(size - (n - k + i)).left_shift(n - k + i)
        while i < size:  # 1 / (1 - x) = (1 + x)(1 + x²)(1 + x⁴)···
            value += value.truncate(size - i).left_shift(i)
            i *= 2
    return value.truncate(length)


def block_binomial(twice_spin: int, size: int, antisymmetric: bool) -> tuple[int, int, int]:
    """Return (shift, n, k) such that q^shift·[n, k]_q counts the classes of one block."""
    if antisymmetric:
        return size * (size - 1) // 2, twice_spin + 1, size
    return 0, twice_spin + size, size


def counting_polynomial(space: Space, length: int) -> fmpz_poly:
    """Return the product over the blocks, modulo q^length."""
    blocks = Counter(block_binomial(w[0], n, space.antisymmetric) for w, n in space.powers)
    if length > 1000 or len(space.order) > 1000:
        _require_size(blocks, length)
    factors = []
    for done, ((shift, n, k), count) in enumerate(blocks.items(), 1):
        factor = gaussian_binomial(n, k, length).left_shift(min(shift, length)).truncate(length)
        factors.append(factor.pow_trunc(count, length) if count > 1 else factor)
        # Multiply as a binary counter carries: in a balanced tree, few products are long.
        carries = done
        while carries % 2 == 0:
            factors.append(factors.pop().mul_low(factors.pop(), length))
            carries //= 2
    product = factors.pop() if factors else fmpz_poly([1])
    while factors:
        product = product.mul_low(factors.pop(), length)
    return product


def _require_size(blocks: Counter[tuple[int, int, int]], length: int) -> None:
    sides = [(n, min(k, n - k), count) for (_, n, k), count in blocks.items() if 0 < k < n]
    bits = sum(count * k * (math.log2(n) - math.log2(k) + 1.45) for n, k, count in sides)
    words = length * (1 + int(bits) // 64)
    what = f"a counting polynomial of degree {format_count(length - 1)}"
    require_memory(100 * words, what, "estimate_dimension or smaller spins")
    if words * length.bit_length() * sum(min(k, length) for _, k, _ in sides) > 5 * MAX_WORK:
        raise TooLargeError(
            f"{what} is beyond the limit of {MAX_WORK:.0e} word operations. "
            "Try estimate_dimension, or fewer factors in one block."
        )


def level_sizes(space: Space, depth: int) -> list[int]:
    """Return the number of classes at each depth from 0 to `depth`, or further."""
    half = space.top[0] // 2
    # Nearby depths share one polynomial, so that a loop over L computes only a few.
    rounded = depth | ((1 << max(depth.bit_length() - 3, 0)) - 1)
    return _level_sizes(space, max(depth, half if half <= 256 else min(rounded, half)))


@cached(lambda sizes: len(sizes) * (40 + max(sizes).bit_length() // 7))
def _level_sizes(space: Space, depth: int) -> list[int]:
    sizes = list(map(int, counting_polynomial(space, depth + 1).coeffs()))
    return sizes + [0] * (depth + 1 - len(sizes))
