"""`Surd`: a signed square root of a rational."""

import math
import numbers
import operator
from collections.abc import Callable
from fractions import Fraction
from typing import Any, final

import gmpy2

from exactcg._base.errors import InputDivisionError, InputError, InputTypeError, shown
from exactcg._base.pickles import restore
from exactcg._exact.expressions import Tree, decimal_value, parse_expression
from exactcg._exact.roots import rounded_root, split_square
from exactcg._exact.spins import exact_rational

_SYMPY_BITS = 2000  # sympy simplifies the root of such a number within milliseconds.
_MAX_OPERATIONS = 50  # In the text of one surd.


@final
class Surd:
    """An exact number ±√r with r rational: the value of a coupling coefficient.

    `Surd(x)` takes an int, a `Fraction`, a sympy number of this form, or text as `str` prints
    it. Surds are immutable, and equal numbers hash alike. Products, quotients and comparisons
    are exact. A sum is a `Surd` where the ratio of the terms is rational; any other sum raises
    `InputError`, so convert with `sympy.sympify` first. With a float the result is a float.

    >>> x = Surd("6*sqrt(70)/35")
    >>> x.signed_square, x * x == Fraction(72, 35), float(x)
    (Fraction(72, 35), True, 1.4342743312012725)
    >>> print(Surd.sqrt(8) - Surd.sqrt(2))
    sqrt(2)
    """

    __slots__ = ("_square",)
    _square: Any  # sign(x)·x², as an mpq: the one normal form that needs no factoring.

    def __new__(cls, value: object = 0) -> "Surd":
        square = _square_of(value)
        if square is None and isinstance(value, str):
            square = _parse(value)
        if square is None and getattr(value, "is_extended_real", False):
            square = _sympy_square(value)
        if square is None:
            raise (InputError if isinstance(value, str) else InputTypeError)(
                f"{shown(value)} is not a surd; give an int, a Fraction or text such as "
                "'-3*sqrt(105)/35'"
            )
        return _new(square)

    @staticmethod
    def from_signed_square(square: object) -> "Surd":
        """Return the x with sign(x)·x² = `square`, a rational."""
        value = None if isinstance(square, float) else exact_rational(square)
        if value is None:
            raise InputTypeError(f"{shown(square)} is not an int, a Fraction or text like '2/3'")
        return surd(value.numerator, value.denominator)

    @staticmethod
    def sqrt(square: object) -> "Surd":
        """Return the non-negative root of a non-negative rational."""
        root = Surd.from_signed_square(square)
        if root._square < 0:
            raise InputError(f"{shown(square)} is negative, so its root is not a real surd")
        return root

    @property
    def signed_square(self) -> Fraction:
        """sign(x)·x², which determines x."""
        return Fraction(int(self._square.numerator), int(self._square.denominator))

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Surd is immutable")

    def __delattr__(self, name: str) -> None:
        raise AttributeError("a Surd is immutable")

    def __reduce__(self) -> tuple[Any, ...]:
        # Hexadecimal text: every pickle protocol takes it, at any length.
        return restore, ("surd", self._square.digits(16))

    @staticmethod
    def _from_hex(text: str) -> "Surd":
        return _new(gmpy2.mpq(*(int(part, 16) for part in text.split("/"))))

    def __float__(self) -> float:
        root = rounded_root(abs(self._square.numerator), self._square.denominator)
        return -root if self._square < 0 else root

    def __complex__(self) -> complex:
        return complex(float(self))

    def __bool__(self) -> bool:
        return bool(self._square)

    def __hash__(self) -> int:
        value = _rational_root(self._square)
        return hash(("sqrt", self._square) if value is None else value)

    def __str__(self) -> str:
        top, radicand, bottom = parts(self)
        text = str(abs(top))
        if radicand != 1:
            text = f"sqrt({radicand})" if text == "1" else f"{text}*sqrt({radicand})"
        return ("-" if top < 0 else "") + text + (f"/{bottom}" if bottom != 1 else "")

    def __repr__(self) -> str:
        return f"Surd('{self}')"

    def __format__(self, spec: str) -> str:
        numeric = spec.endswith(tuple("eEfFgG%"))
        return format(float(self), spec) if numeric else format(str(self), spec)

    def _repr_latex_(self) -> str:
        return rf"$\displaystyle {latex(self)}$"

    def _sympy_(self) -> Any:
        import sympy

        top, radicand, bottom = parts(self)
        if radicand.bit_length() <= _SYMPY_BITS:
            return sympy.Rational(int(top), int(bottom)) * sympy.sqrt(int(radicand))
        # sympy would spend minutes on testing the radicand for primality. Its own normal form
        # lacks the squares of the primes below 2^15, so that form is written down directly.
        outside, inside = split_square(radicand, gmpy2.primorial(1 << 15))
        factor = sympy.Rational(int(top * outside), int(bottom))
        root = sympy.Pow(int(inside), sympy.S.Half, evaluate=inside == 1)
        return root if factor == 1 else sympy.Mul(factor, root, evaluate=inside == 1)

    def __neg__(self) -> "Surd":
        return _new(-self._square)

    def __pos__(self) -> "Surd":
        return self

    def __abs__(self) -> "Surd":
        return _new(abs(self._square))

    def __pow__(self, exponent: int) -> "Surd":
        if not isinstance(exponent, numbers.Integral):
            return NotImplemented
        power = _new(self._square ** abs(int(exponent)))
        if exponent % 2 == 0:
            power = abs(power)
        return power if exponent >= 0 else _new(_quotient(gmpy2.mpq(1), power._square))

    def _combine(self, other: Any, exact: Callable[..., Any], inexact: Callable[..., Any]) -> Any:
        if (square := _square_of(other)) is not None:
            return _new(exact(self._square, square))
        return inexact(float(self), other) if isinstance(other, float | complex) else NotImplemented

    def __mul__(self, other: Any) -> Any:
        return self._combine(other, operator.mul, operator.mul)

    __rmul__ = __mul__

    def __truediv__(self, other: Any) -> Any:
        return self._combine(other, _quotient, operator.truediv)

    def __rtruediv__(self, other: Any) -> Any:
        return self._combine(other, lambda a, b: _quotient(b, a), lambda a, b: b / a)

    def __add__(self, other: Any) -> Any:
        return self._combine(other, _sum, operator.add)

    __radd__ = __add__

    def __sub__(self, other: Any) -> Any:
        return self._combine(other, lambda a, b: _sum(a, -b), operator.sub)

    def __rsub__(self, other: Any) -> Any:
        return (-self).__add__(other)

    def _compare(self, other: object, relation: Callable[[Any, Any], Any]) -> Any:
        if isinstance(other, float):
            if not math.isfinite(other):
                return relation(0.0, other)
            other = Fraction(other)
        square = _square_of(other)
        return NotImplemented if square is None else relation(self._square, square)

    def __eq__(self, other: object) -> Any:
        return self._compare(other, operator.eq)

    def __lt__(self, other: object) -> Any:
        return self._compare(other, operator.lt)

    def __le__(self, other: object) -> Any:
        return self._compare(other, operator.le)

    def __gt__(self, other: object) -> Any:
        return self._compare(other, operator.gt)

    def __ge__(self, other: object) -> Any:
        return self._compare(other, operator.ge)


def _new(square: Any) -> Surd:
    value = object.__new__(Surd)
    object.__setattr__(value, "_square", square)
    return value


def surd(numerator: int, denominator: int = 1) -> Surd:
    """Return the surd whose signed square is numerator / denominator, without validation."""
    return _new(gmpy2.mpq(numerator, denominator))


def parts(value: Surd) -> tuple[Any, Any, Any]:
    """Return gmpy2 integers (a, r, b) with value = a·√r / b, as it is printed."""
    square = value._square
    if not square:
        return gmpy2.mpz(0), gmpy2.mpz(1), gmpy2.mpz(1)
    top, above = split_square(abs(square.numerator))
    bottom, below = split_square(square.denominator)
    return (-top if square < 0 else top), above * below, bottom * below


def latex(value: Surd) -> str:
    """Return the value in LaTeX's mathematics mode."""
    top, radicand, bottom = parts(value)
    text = str(abs(top))
    if radicand != 1:
        text = ("" if text == "1" else text) + rf"\sqrt{{{radicand}}}"
    return ("-" if top < 0 else "") + (text if bottom == 1 else rf"\frac{{{text}}}{{{bottom}}}")


def _square_of(value: object) -> Any:
    if isinstance(value, Surd):
        return value._square
    if isinstance(value, numbers.Rational):
        number = gmpy2.mpq(int(value.numerator), int(value.denominator))
        return number * abs(number)
    return None


def _sympy_square(value: Any) -> Any:
    """Return the signed square of a real sympy number if that is rational, else None."""
    factor, root = value.as_coeff_Mul(rational=True)
    if (
        root.is_Pow and root.base.is_Integer and 2 * root.exp == 1
    ):  # Without asking sympy to factor.
        return _square_of(factor) * int(root.base)
    product = value * abs(value)
    return gmpy2.mpq(int(product.p), int(product.q)) if product.is_Rational else None


def _parse(text: str) -> Any:
    if (number := exact_rational(text)) is not None:
        return _square_of(number)
    if sum(map(text.count, "*/√(^-+[{")) > _MAX_OPERATIONS or not (tree := parse_expression(text)):
        return None
    return _evaluated(tree)


def _evaluated(tree: Tree) -> Any:
    """Return the signed square of products, quotients and square roots of rationals; else None."""
    if isinstance(tree, str):
        return _square_of(decimal_value(tree))
    operation, a, b = tree[0], _evaluated(tree[1]), _evaluated(tree[2])
    if a is None or b is None or operation == "+":
        return None
    if operation == "*":
        return a * b
    if operation == "/":
        return a / b if b else None
    root = _rational_root(a) if 4 * abs(b) == 1 and a >= 0 else None
    return root if b > 0 else (1 / root if root else None)


def rational_value(value: Surd) -> Fraction | None:
    root = _rational_root(value._square)
    return None if root is None else Fraction(int(root.numerator), int(root.denominator))


def _rational_root(square: Any) -> Any:
    """Return the rational whose signed square is given, or None."""
    top, bottom = abs(square.numerator), square.denominator
    if not (gmpy2.is_square(top) and gmpy2.is_square(bottom)):
        return None
    return gmpy2.sign(square) * gmpy2.mpq(gmpy2.isqrt(top), gmpy2.isqrt(bottom))


def _quotient(a: Any, b: Any) -> Any:
    if not b:
        raise InputDivisionError("division of a surd by zero")
    return a / b


def _sum(a: Any, b: Any) -> Any:
    if not b:
        return a
    ratio = _rational_root(a / b)
    if ratio is None:
        raise InputError(
            f"the sum of {shown(_new(a))} and {shown(_new(b))} is not a single surd; "
            "convert the terms with sympy.sympify or float first"
        )
    return b * (ratio + 1) * abs(ratio + 1)
