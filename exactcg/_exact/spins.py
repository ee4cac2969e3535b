"""The one parser for spins, projections and other exact rationals that users write."""

import math
import numbers
import re
import unicodedata
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from exactcg._base.errors import InputError, InputTypeError, shown
from exactcg._exact.text import int_from_text, rational_to_text

Spin: TypeAlias = int | Fraction

_FRACTION = re.compile(r"([+-]?[0-9]+)(?:\s*/\s*([0-9]+))?")
_DECIMAL = re.compile(r"([+-]?)(?=\.?[0-9])([0-9]*)\.([0-9]*)")
_VULGAR = re.compile(r"([+-]?)([0-9]*)([¼-¾⅐-⅞])")  # As in ½ and 1½.
_TYPESET = re.compile(r"[+-]?(?:[0-9]+|[⁰¹²³⁴-⁹]+)[⁄∕](?:[0-9]+|[₀-₉]+)")  # As in ³⁄₂.


def as_fraction(rational: Any) -> Fraction:
    """Return a rational of any library, with Python's integers inside."""
    return Fraction(int(rational.numerator), int(rational.denominator))


def exact_rational(value: Any) -> Fraction | None:
    """Return the exact value of a number or of its text; None if it is not a finite rational.

    A float is taken at its binary value, so 0.1 is not 1/10. A boolean is not a number.
    """
    if isinstance(value, np.ndarray) and value.ndim == 0:
        value = value[()]
    if isinstance(value, bool | np.bool_):
        return None
    if isinstance(value, str):
        return _rational_text(value.strip().replace("−", "-"))
    if isinstance(value, numbers.Rational):
        return as_fraction(value)
    if getattr(value, "is_Float", False):  # sympy, which is then already imported
        import sympy

        return exact_rational(sympy.Rational(value))
    if hasattr(value, "as_integer_ratio") and math.isfinite(value):
        return Fraction(*map(int, value.as_integer_ratio()))
    return None


def _rational_text(text: str) -> Fraction | None:
    if match := _FRACTION.fullmatch(text):
        denominator = int_from_text(match[2] or "1")
        return Fraction(int_from_text(match[1]), denominator) if denominator else None
    if match := _DECIMAL.fullmatch(text):
        return Fraction(int_from_text("".join(match.groups())), 10 ** len(match[3]))
    if match := _VULGAR.fullmatch(text):
        part = Fraction(unicodedata.normalize("NFKC", match[3]).replace("⁄", "/"))
        number = int_from_text(match[2] or "0") + part
        return -number if match[1] == "-" else number
    if _TYPESET.fullmatch(text):
        return _rational_text(re.sub("[⁄∕]", "/", unicodedata.normalize("NFKC", text)))
    return None


def twice(value: object, name: str = "spin", *, signed: bool = False) -> int:
    """Return twice a spin, or with `signed` twice a projection m. `name` is for the error.

    >>> twice("3/2"), twice(1.5), twice(-1, signed=True)
    (3, 3, -2)
    """
    if type(value) is int and (signed or value >= 0):
        return 2 * value
    number = exact_rational(value)
    if number is not None and number.denominator <= 2 and (signed or number >= 0):
        return int(2 * number)
    numeric = isinstance(value, str | numbers.Number) and not isinstance(value, bool)
    kind = "an" if signed else "a non-negative"
    raise (InputError if numeric or number is not None else InputTypeError)(
        f"invalid {name} {shown(value)}: it must be {kind} integer or half-integer, "
        "such as 2, '3/2' or 1.5"
    )


def half(doubled: int) -> Spin:
    """Return half of an integer: an int where that is whole, else a Fraction."""
    return Fraction(doubled, 2) if doubled % 2 else doubled // 2


def spin_text(doubled: int) -> str:
    """Return half of an integer of any size as text."""
    return rational_to_text(half(doubled))
