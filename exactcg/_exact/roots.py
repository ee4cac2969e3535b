"""Square roots of rationals: correct rounding, and simplification without factoring."""

import math
from typing import Any

import gmpy2

from exactcg._base.errors import FloatRangeError

# Squares of these primes are pulled out of a printed root. A larger one would need factoring.
_SMALL_PRIMES = gmpy2.primorial(4096)


def rounded_root(numerator: int, denominator: int) -> float:
    """Return the float nearest to sqrt(numerator / denominator), ties to even.

    The integer root has 60 bits or more, and one more bit says whether it was exact. Python's
    division of integers then rounds correctly, subnormal results included.
    """
    shift = max(0, 61 + (denominator.bit_length() - numerator.bit_length()) // 2)
    quotient, remainder = divmod(numerator << 2 * shift, denominator)
    root, excess = gmpy2.isqrt_rem(quotient)
    try:
        return (2 * int(root) + bool(remainder or excess)) / (2 << shift)
    except OverflowError:
        raise FloatRangeError(
            f"a value of about 10^{int(math.log10(int(root)))} is beyond the range of a float. "
            "Take it exactly; or for a basis take the state form, whose values are at most 1."
        ) from None


def split_square(number: Any, primes: Any = _SMALL_PRIMES) -> tuple[Any, Any]:
    """Return (a, b) with number = a²·b > 0 and b free of the squares of the primes in a product."""
    outside = inside = gmpy2.mpz(1)
    while (once := gmpy2.gcd(number, primes)) > 1:
        number //= once
        primes = gmpy2.gcd(number, once)
        number //= primes
        outside *= primes
        inside *= once // primes
    root, excess = gmpy2.isqrt_rem(number)
    return (outside, inside * number) if excess else (outside * root, inside)
