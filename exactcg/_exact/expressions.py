"""The one parser of written numbers, as sympy, Mathematica, Fortran, Julia or LaTeX spell them.

It returns a tree and evaluates nothing. `Surd` takes the trees of products and roots, at any size;
the entries of generators also take sums and i.
"""

import re
from fractions import Fraction
from typing import TypeAlias

from exactcg._exact.spins import exact_rational

# 0.5, 5e-1, Fortran's 5.0D-1, 0.5_dp and 0.1-100, and Mathematica's 5.`20.*^-1.
DECIMAL = re.compile(
    r"(?P<digits>[+-]?(?=\.?[0-9])[0-9]*(?P<decimals>\.[0-9]*)?)(?:`[0-9.]*)?"
    r"(?:(?:[edq]|\*\^|(?(decimals)(?=[+-][0-9]{3}$)|(?!)))(?P<exponent>[+-]?[0-9]{1,5}))?"
    r"(?:_(?:[dwq]p|real64|real128|8|16))?",
    re.IGNORECASE,
)
_NUMBER = r"(?=\.?[0-9])[0-9]*(?:\.[0-9]*)?(?:`[0-9.]*)?(?:(?:[edq]|\*\^)[+-]?[0-9]+)?(?:_\w+)?"
_TOKEN = re.compile(rf"{_NUMBER}j?|\S")
_REWRITES = [
    (re.compile(pattern), replacement)
    for pattern, replacement in (
        (r"\$|\\left|\\right|\\,", ""),
        (r"[\[{]", "("),
        (r"[\]}]", ")"),
        (r"½", ".5"),
        (r"(?:\\|d|np\.|math\.|sympy\.)?sqrt(?! [0-9])", "√"),
        (r"(?:rational|fraction)\(([^(),]*),", r"(\1/"),
        (r"\bs\(", "("),
        (r"\\[dt]?frac", "÷"),
        (r"\*\*", "^"),
        (r"\\cdot|[·×]", "*"),
        (r"//|⁄", "/"),
        ("−", "-"),
    )
]


def decimal_value(cell: str) -> Fraction | None:
    match = DECIMAL.fullmatch(cell)
    if match is None or (digits := exact_rational(match["digits"])) is None:
        return None
    return digits * Fraction(10) ** int(match["exponent"] or 0)


# A number's text, or "i"; or an operator of + * / ^ with its two operands.
Tree: TypeAlias = "str | tuple[str, Tree, Tree]"
_HALF: Tree = ("/", "1", "2")


def parse_expression(text: str) -> "Tree | None":
    """Return the tree of an expression, or None if the text is not one.

    >>> parse_expression("1 - Sqrt[3]")
    ('+', '1', ('*', '-1', ('^', '3', ('/', '1', '2'))))
    """
    text = text.lower()
    for pattern, replacement in _REWRITES:
        text = pattern.sub(replacement, text)
    tokens = _TOKEN.findall(text)[::-1]
    try:
        tree = _sum(tokens)
    except (IndexError, ValueError, RecursionError):
        return None
    return None if tokens else tree


# Each of these takes what it reads from the end of `tokens`, which are in reverse order.


def _sum(tokens: list[str]) -> Tree:
    tree = _product(tokens)
    while tokens and tokens[-1] in "+-":
        tree = ("+", tree, _product(tokens))
    return tree


def _product(tokens: list[str]) -> Tree:
    tree = _power(tokens)
    while tokens and tokens[-1] in "*/√(÷":
        tree = (tokens.pop() if tokens[-1] in "*/" else "*", tree, _power(tokens))
    return tree


def _power(tokens: list[str]) -> Tree:
    if tokens[-1] in "+-":
        return ("*", "-1", _power(tokens)) if tokens.pop() == "-" else _power(tokens)
    tree = _atom(tokens)
    if tokens and tokens[-1] == "^":
        return (tokens.pop(), tree, _power(tokens))
    return tree


def _atom(tokens: list[str]) -> Tree:
    token = tokens.pop()
    if token == "√":
        return ("^", _atom(tokens), _HALF)
    if token == "÷":
        return ("/", _atom(tokens), _atom(tokens))
    if token == "(":
        tree = _sum(tokens)
        if tokens.pop() == ")":
            return tree
    elif token == "i" or DECIMAL.fullmatch(token):
        return token
    elif token.endswith("j") and DECIMAL.fullmatch(token[:-1]):
        return ("*", token[:-1], "i")
    raise ValueError(token)
