"""Square roots of rationals: correct rounding, and simplification without factoring."""

from typing import Any

import gmpy2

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
    return (2 * int(root) + bool(remainder or excess)) / (2 << shift)


def split_square(number: Any) -> tuple[Any, Any]:
    """Return (a, b) with number = a²·b > 0 and b free of the squares of small primes."""
    outside = inside = gmpy2.mpz(1)
    primes = _SMALL_PRIMES
    while (once := gmpy2.gcd(number, primes)) > 1:
        number //= once
        primes = gmpy2.gcd(number, once)
        number //= primes
        outside *= primes
        inside *= once // primes
    root, excess = gmpy2.isqrt_rem(number)
    return (outside, inside * number) if excess else (outside * root, inside)
