"""Exact values as decimal text, correctly rounded."""

import math
from fractions import Fraction
from typing import Any

import gmpy2

from exactcg._base.errors import FloatRangeError
from exactcg._exact.surd import Surd

DOUBLE_DIGITS = 17  # So many tell any two 64-bit floats apart.


def decimal_text(value: Surd, digits: int) -> str:
    """Return the nearest decimal of `digits` significant digits, ties to even.

    >>> decimal_text(Surd("-sqrt(2)/200"), 5), decimal_text(Surd("1/8"), 2)
    ('-0.0070711', '0.12')
    """
    square = value.signed_square
    if not square:
        return "0.0"
    top, bottom = gmpy2.mpz(abs(square.numerator)), gmpy2.mpz(square.denominator)
    # Start just below the exponent, so that the root has too many digits until it is right.
    exponent = math.floor((top.bit_length() - bottom.bit_length() - 1) * math.log10(2) / 2) - 1
    limit = gmpy2.mpz(10) ** digits
    while (rounded := _nearest_root(top, bottom, digits - 1 - exponent)) >= limit:
        exponent += 1
    return ("-" if square < 0 else "") + _positional(str(rounded), exponent)


def _nearest_root(top: Any, bottom: Any, shift: int) -> Any:
    """Return the integer nearest to 10^shift·√(top / bottom)."""
    scale = gmpy2.mpz(100) ** abs(shift)
    top, bottom = (top * scale, bottom) if shift >= 0 else (top, bottom * scale)
    root = gmpy2.isqrt(top // bottom)
    excess = 4 * top - (2 * root + 1) ** 2 * bottom
    return root + int(excess > 0 or (excess == 0 and root % 2 == 1))


def _positional(figures: str, exponent: int) -> str:
    if -4 <= exponent < 0:
        return "0." + "0" * (-exponent - 1) + figures
    if 0 <= exponent < len(figures):
        return f"{figures[: exponent + 1]}.{figures[exponent + 1 :]}"
    return f"{figures[0]}.{figures[1:]}e{exponent:+03d}"


def decimal_parts(value: Any, digits: int | None) -> tuple[str, str]:
    """Return the real and imaginary part; without `digits`, as text of the nearest floats."""
    if isinstance(value, Surd):
        return _float_text(value) if digits is None else decimal_text(value, digits), "0.0"
    real, imaginary = value.as_real_imag()
    return _algebraic_text(real, digits), _algebraic_text(imaginary, digits)


def signed(text: str, plus: str = "+") -> str:
    return text if text.startswith("-") else plus + text


def _float_text(value: Surd) -> str:
    try:
        return repr(float(value))
    except FloatRangeError:
        return decimal_text(value, DOUBLE_DIGITS)


def _algebraic_text(number: Any, digits: int | None) -> str:
    """Round a real sympy number: narrow an interval around it until both ends round alike."""
    import sympy

    if number.is_Rational:
        return decimal_parts(Surd(number), digits)[0]
    precision = (digits or 17) + 20
    while True:
        near = sympy.Rational(number.evalf(precision, maxn=10 * precision, strict=True))
        middle, error = Fraction(int(near.p), int(near.q)), Fraction(1, 10 ** (precision - 5))
        low, high = (decimal_parts(Surd(middle * (1 + x)), digits)[0] for x in (-error, error))
        if low == high:
            return low
        if (simplest := sympy.simplify(number)).is_Rational:  # A tie, which no interval decides.
            return _algebraic_text(simplest, digits)
        precision *= 2
