"""Arrays of square roots, and their products, with a proved bound on the relative error.

Each number is split into a *head* of 26 bits and a *tail*, so that heads multiply exactly. In a
product of n factors the tail stays below (2n - 1)·2^-25 of the head. Joining a factors to b others
rounds such tails five times, by 8a + 6b - 6 units of 2^-78 in all. A single factor errs by at most
four units. So by induction a product of n factors errs by at most 4n² units.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from exactcg._linalg.integers import Floats, Ints, Marks, magnitude

_HEAD_MASK = -(1 << 27)
_PLAIN_BITS = 560  # Within 2^±560, a number times a long integer is still a normal float.


@dataclass(slots=True)
class Roots:
    """The numbers (head + tail)·2^exponents, each a product of so many `factors`.

    The heads lie within 2^±bits. Moderate numbers are *plain*: they have no exponents.
    """

    head: Floats
    tail: Floats
    factors: int
    bits: int
    exponents: Ints | None = None

    def __getitem__(self, index: Any) -> "Roots":
        exponents = None if self.exponents is None else self.exponents[index]
        return Roots(self.head[index], self.tail[index], self.factors, self.bits, exponents)

    def __mul__(self, other: "Roots") -> "Roots":
        a, b, exponents = self, other, None
        if a.exponents is not None or b.exponents is not None or a.bits + b.bits > _PLAIN_BITS:
            (a, first), (b, second) = a._apart(), b._apart()
            exponents = first + second
        head, tail = head_product(a.head, a.tail, b.head, b.tail)
        return Roots(head, tail, a.factors + b.factors, a.bits + b.bits, exponents)

    def repeated(self, counts: Sequence[int]) -> "Roots":
        return self[np.arange(len(counts)).repeat(counts)]

    def shifted(self, shifts: Ints | int) -> "Roots":
        """Return the numbers times 2^shifts, with exponents."""
        short, exponents = self._apart()
        return Roots(short.head, short.tail, short.factors, short.bits, exponents + shifts)

    def scaled(self, shift: int) -> "Roots":
        """As `shifted`, but plain numbers stay so if they can."""
        bits = self.bits + abs(shift)
        if self.exponents is not None or bits > _PLAIN_BITS:
            return self.shifted(shift)
        return Roots(self.head * 2.0**shift, self.tail * 2.0**shift, self.factors, bits)

    def _apart(self) -> tuple["Roots", Ints]:
        """Return the same with heads below 1, and their exponents."""
        if self.exponents is not None:
            return self, self.exponents
        head, exponents = np.frexp(self.head)
        return Roots(head, np.ldexp(self.tail, -exponents), self.factors, 1, exponents), exponents

    def as_plain(self) -> tuple[Floats, Floats, Marks | None]:
        """Return heads and tails with no exponents, and the numbers that are too far out for it."""
        exponents, beyond = self.exponents, None
        if exponents is None:
            return self.head, self.tail, None
        if magnitude(exponents) > _PLAIN_BITS:
            beyond = abs(exponents) > _PLAIN_BITS
            exponents = exponents.clip(-_PLAIN_BITS, _PLAIN_BITS)
        powers = np.ldexp(1.0, exponents.astype(np.int32, copy=False))
        return self.head * powers, self.tail * powers, beyond


def relative_error(factors: int) -> float:
    return factors**2 * 2.0**-76


def roots(numerators: Sequence[int], denominators: Sequence[int]) -> Roots:
    """Return the roots of the quotients."""
    exponents = [
        (n.bit_length() - d.bit_length()) // 2
        for n, d in zip(numerators, denominators, strict=True)
    ]
    bits = 2 + max(map(abs, exponents), default=0)
    is_plain, heads, tails = bits <= _PLAIN_BITS, [], []
    for n, d, exponent in zip(numerators, denominators, exponents, strict=True):
        shift = 81 - exponent  # The integer root then has 81 or 82 bits.
        root = math.isqrt((n << 2 * shift) // d if shift >= 0 else n // (d << -2 * shift))
        tail = root & (1 << root.bit_length() - 26) - 1
        unit = 2.0 ** (-shift if is_plain else -82)
        heads.append((root - tail) * unit)
        tails.append(tail * unit)
    if is_plain:
        return Roots(np.array(heads), np.array(tails), 1, bits)
    return Roots(np.array(heads), np.array(tails), 1, 2, np.array(exponents) + 1)


def word_roots(words: Ints, largest: int) -> Roots:
    """Return the roots of positive int64 words, none of which is above `largest`."""
    high, low = word_doubles(words, largest.bit_length())
    root = np.sqrt(high)
    head = _head(root)
    high -= head * head
    if low is not None:
        high += low
    high /= head + root
    return Roots(head, high, 1, 1 + largest.bit_length() // 2)


def word_doubles(words: Ints, bits: int) -> tuple[Floats, Floats | None]:
    """Return int64 words of at most so many bits as floats, and what those leave, if anything."""
    high = words.astype(np.float64, order="C")
    return high, None if bits <= 53 else (words - high.astype(np.int64)).astype(np.float64)


def split(high: Floats, low: Floats | None) -> tuple[Floats, Floats]:
    """Return the head and the tail of a sum of two floats. `high` is used up."""
    head = _head(high)
    high -= head
    if low is not None:
        high += low
    return head, high


def _head(values: Floats) -> Floats:
    head: Floats = (values.view(np.int64) & _HEAD_MASK).view(np.float64)
    return head


def head_product(a1: Floats, a2: Floats, b1: Floats, b2: Floats) -> tuple[Floats, Floats]:
    """Return the head and the tail of a product, given those of its factors."""
    crossed = a1 * b2
    crossed += a2 * (b1 + b2)
    return split(a1 * b1, crossed)


def rescaled(a: Roots, b: Roots) -> tuple[Roots, Roots]:
    """Return roots with the same products as those of a and b; plain ones if that is possible."""
    if a.exponents is None and b.exponents is None and a.bits + b.bits <= _PLAIN_BITS:
        return a, b
    (a, first), (b, second) = a._apart(), b._apart()
    shift = second.max()
    pairs = (a, first + shift), (b, second - shift)
    bits = [x.bits + magnitude(exponents) for x, exponents in pairs]
    if sum(bits) <= _PLAIN_BITS:
        a, b = (
            Roots(*replace(x, exponents=exponents).as_plain()[:2], x.factors, n)
            for (x, exponents), n in zip(pairs, bits, strict=True)
        )
    return a, b
