"""Integers and rationals as text, past Python's limit of 4,300 digits."""

import re
from fractions import Fraction

import gmpy2

from exactcg._base.errors import InputError, shown

_INTEGER = re.compile(r"[+-]?[0-9]+")


def int_to_text(number: int) -> str:
    """Return the decimal digits of an integer of any size."""
    return str(gmpy2.mpz(number))


def int_from_text(text: str) -> int:
    """Return the integer that `text` spells in decimal digits, of any length."""
    if not _INTEGER.fullmatch(text):
        raise InputError(f"{shown(text)} is not an integer")
    return int(gmpy2.mpz(text.lstrip("+"), 10))


def rational_to_text(number: int | Fraction) -> str:
    """Return "p/q", or "p" for an integer."""
    top = int_to_text(number.numerator)
    return top if number.denominator == 1 else f"{top}/{int_to_text(number.denominator)}"
