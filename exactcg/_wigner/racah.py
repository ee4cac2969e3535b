"""Many of Racah's formulas at once, as correctly rounded floats.

Each value is an integer S, an alternating sum of products of binomials, times the root of a
quotient of factorials. S is summed twice: in 64-bit words, which wrap around and so give it exactly
modulo 2^64, and in floats, whose error is far below 2^64. Together they determine S. Sums that are
too long for this are taken in Python's integers. So no float decides a zero or a sign.
"""

import functools
import math
import operator
from dataclasses import dataclass, field
from typing import Any

import gmpy2
import numpy as np

from exactcg._base.cache import cached
from exactcg._base.numerics import with_default_numerics
from exactcg._exact.surd import Surd
from exactcg._linalg.integers import Floats, Ints
from exactcg._linalg.limbs import summed
from exactcg._linalg.roots import Roots, roots
from exactcg._linalg.rounding import round_into, rounded_entry

ROWS = 256  # The tables hold n! and C(n, k) for n below this.

# A float sum has fewer than 2^11 roundings in any term, so it is off by less than 2^-42 of the sum
# of the terms' sizes. Up to this size, that is less than 2^61.
_WORD_SUMS = 2.0**103


@dataclass
class RacahSum:
    """(-1)^phase·S·√(Π integers·Π above! / Π below!), over √π if that is asked.

    S = Σ_k (-1)^k·Π C(n + k·dn, r + k·dr) for 0 ≤ k < terms, over the `binomials` (n, dn, r, dr).
    """

    phase: Ints
    terms: Ints
    binomials: list[tuple[Ints, int, Ints, int]]
    above: list[Ints]
    below: list[Ints]
    integers: list[Ints] = field(default_factory=list)


def evaluated(formula: RacahSum, over_root_pi: bool) -> tuple[Floats, list[int]]:
    """Return the values, and the positions of the few that may be off in the last bit."""
    scale = _scale(formula, over_root_pi)
    order = np.argsort(-formula.terms.astype(np.int16), kind="stable")
    (even, odd), words = _sums(formula, order, [float, np.int64])
    fits = even + odd < _WORD_SUMS
    parts = np.empty((4, len(order)))
    for part, limb in zip(parts, _limbs(words[0] - words[1], (even - odd) * fits), strict=True):
        part[order] = limb
    long = order[~fits]
    if len(long):  # The size of such a sum joins the roots, and its sign stays.
        sums = np.subtract(*_sums(formula, long, [object])[0])
        parts[0, long], parts[1:, long] = np.sign(sums), 0
        places = np.zeros(len(order), dtype=np.int64)
        places[long] = np.arange(1, len(long) + 1)
        scale *= roots([1, *(x * x or 1 for x in sums)], [1] * (len(long) + 1)).shifted(0)[places]
    parts *= 1.0 - 2 * (formula.phase & 1)

    high, low = summed(list(parts[::-1]))
    values = np.empty(len(order))
    doubtful = round_into(values, high, low, scale)
    return values + 0.0, doubtful.nonzero()[0].tolist()  # The addition turns -0.0 into 0.0.


def _scale(formula: RacahSum, over_root_pi: bool) -> Roots:
    """Return the roots that multiply S."""
    kinds = zip(_root_tables(), (formula.above, formula.below, formula.integers), strict=True)
    factors = (table[n] for table, arguments in kinds for n in arguments)
    scale = functools.reduce(operator.mul, factors)
    return scale * roots([1 << 128], [_pi(128)]) if over_root_pi else scale


def _sums(formula: RacahSum, chosen: Ints, dtypes: list[Any]) -> list[Any]:
    """Return, in each dtype, the sums of the even terms and of the odd ones.

    The `chosen` positions have the longest sums first, so those with a k-th term are a slice.
    """
    lengths = len(chosen) - np.bincount(formula.terms[chosen]).cumsum()[:-1]
    walks = [((n * ROWS + r)[chosen], dn * ROWS + dr) for n, dn, r, dr in formula.binomials]
    totals = []
    for dtype in dtypes:
        table, sums = _pascal(dtype), np.zeros((2, len(chosen)), dtype)
        for k, length in enumerate(lengths.tolist()):
            factors = (table[k * step :].take(at[:length], mode="clip") for at, step in walks)
            sums[k % 2, :length] += functools.reduce(operator.imul, factors)
        totals.append(sums)
    return totals


def _limbs(words: Ints, near: Floats) -> list[Floats]:
    """Return the limbs of the integers that are `words` modulo 2^64 and within 2^62 of `near`."""
    first, second = _halves(words)
    third, fourth = _halves(np.rint((near - second - first) * 2.0**-64).astype(np.int64))
    return [first, second, third * 2.0**64, fourth * 2.0**64]


def _halves(words: Ints) -> tuple[Floats, Floats]:
    low = words.astype(np.int32)
    return low.astype(np.float64), (words - low).astype(np.float64)


@cached(lambda table: 4 * table.nbytes if table.dtype == object else table.nbytes)
def _pascal(dtype: Any) -> Any:
    """Return C(n, k) at n·ROWS + k, in the arithmetic of a dtype."""
    table = np.zeros((ROWS, ROWS), dtype)
    table[:, 0] = 1
    for n in range(1, ROWS):
        table[n, 1 : n + 1] = table[n - 1, :n] + table[n - 1, 1 : n + 1]
    return table.ravel()


@cached(lambda tables: 3 * sum(table.head.nbytes for table in tables))
def _root_tables() -> list[Roots]:
    """Return the roots of n!, of 1/n! and, for n > 0, of n."""
    factorials, ones = [math.factorial(n) for n in range(ROWS)], [1] * ROWS
    quotients = (factorials, ones), (ones, factorials), ([1, *range(1, ROWS)], ones)
    return [roots(*pair).shifted(0) for pair in quotients]


def float_over_root_pi(value: Surd) -> float:
    """Return the float nearest to value / √π, which is never a tie."""
    square, bits = value.signed_square, 128
    sign, top, bottom = gmpy2.sign(square.numerator), abs(square.numerator), square.denominator
    while True:
        low, high = (rounded_entry(sign, top << bits, bottom * (_pi(bits) + x)) for x in (2, -2))
        if low == high:
            return low
        bits *= 2


@with_default_numerics
def _pi(bits: int) -> int:
    """Return an integer within 2 of π·2^bits."""
    top, bottom = gmpy2.const_pi(bits + 2).as_integer_ratio()
    return int((top << bits) // bottom)
