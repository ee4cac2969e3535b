"""The exact value of a cell, as sympy, Mathematica, Fortran, Julia or LaTeX spell it."""

import math
import re
from fractions import Fraction

from exactcg._base.errors import ExactCGError, InputError
from exactcg._numbers.spins import exact_rational
from exactcg._numbers.surd import Surd

# 0.5, 5e-1, Fortran's 5.0D-1, 0.5_dp and 0.1-100, and Mathematica's 5.`20.*^-1.
DECIMAL = re.compile(
    r"(?P<digits>[+-]?(?=\.?[0-9])[0-9]*(?P<decimals>\.[0-9]*)?)(?:`[0-9.]*)?"
    r"(?:(?:[edq]|\*\^|(?(decimals)(?=[+-][0-9]{3}$)|(?!)))(?P<exponent>[+-]?[0-9]{1,5}))?"
    r"(?:_(?:[dwq]p|real64|real128|8|16))?",
    re.IGNORECASE,
)
_TOKEN = re.compile(rf"[-+*/()√]|{DECIMAL.pattern}|\S")
_MAX_TOKENS = 100
_BRACKETED = re.compile(r"\([0-9./]+(?:[eE][+-]?[0-9]+)?\)")  # To a spreadsheet, (0.5) is -0.5.
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\$|\\left|\\right|\\,", ""),
        (r"[\[{]", "("),
        (r"[\]}]", ")"),
        (r"½", ".5"),
        (r"(?:\\|d|np\.|math\.|sympy\.)?sqrt", "√"),
        (r"(?:rational|fraction)\(([^(),]*),", r"(\1/"),
        (r"\bs\(", "("),
        (r"\\[dt]?frac", "÷"),
        (r"\*\*", "^"),
        (r"\\cdot|[·×]", "*"),
        (r"//|⁄", "/"),
    )
]


def exact_value(cell: str) -> Surd | None:
    """Return the value of products, quotients and square roots of numbers; else None.

    >>> [str(exact_value(x)) for x in ("-(1/Sqrt[3])", "dsqrt(2.d0/9.d0)", "(2/3)^(1/2)", "2.5e-1")]
    ['-sqrt(3)/3', 'sqrt(2)/3', 'sqrt(6)/3', '1/4']
    """
    if (value := decimal_value(cell)) is not None:
        return Surd(value)
    if _BRACKETED.fullmatch(cell):
        return None
    text = cell.lower()
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    tokens = [match[0] for match in _TOKEN.finditer(text)][::-1]
    if len(tokens) > _MAX_TOKENS:
        return None
    try:
        product = _product(tokens)
    except (IndexError, ExactCGError):
        return None
    return None if tokens else product


def decimal_value(cell: str) -> Fraction | None:
    match = DECIMAL.fullmatch(cell)
    if match is None or (digits := exact_rational(match["digits"])) is None:
        return None
    return digits * Fraction(10) ** int(match["exponent"] or 0)


def rational_value(value: Surd) -> Fraction | None:
    square = value.signed_square
    root = Fraction(math.isqrt(abs(square.numerator)), math.isqrt(square.denominator))
    if root * root != abs(square):
        return None
    return root if square >= 0 else -root


# Each of these takes what it reads from the end of `tokens`, which are in reverse order.


def _product(tokens: list[str]) -> Surd:
    value = _power(tokens)
    while tokens and tokens[-1] in ("*", "/", "√", "(", "÷"):
        operation = tokens.pop() if tokens[-1] in ("*", "/") else "*"
        value = value / _power(tokens) if operation == "/" else value * _power(tokens)
    return value


def _power(tokens: list[str]) -> Surd:
    if tokens[-1] in ("+", "-"):
        return -_power(tokens) if tokens.pop() == "-" else _power(tokens)
    value = _atom(tokens)
    if not tokens or tokens[-1] != "^":
        return value
    tokens.pop()
    exponent = _power(tokens)
    if abs(exponent) != Fraction(1, 2):
        raise InputError("the only powers are square roots")
    return _root(value) if exponent > 0 else Surd(1 / _root(value))


def _atom(tokens: list[str]) -> Surd:
    token = tokens.pop()
    if token == "√":
        return _root(_atom(tokens))
    if token == "÷":
        return Surd(_atom(tokens) / _atom(tokens))
    if token == "(":
        value = _product(tokens)
        if tokens.pop() != ")":
            raise InputError("a bracket is not closed")
        return value
    return Surd(decimal_value(token))


def _root(value: Surd) -> Surd:
    return Surd.sqrt(rational_value(value))
