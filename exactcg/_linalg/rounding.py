"""Correctly rounded floats for a matrix of values  integer[m, i]·√a[m]·√b[i].

Each factor is split into a head of 26 bits and a tail, so that heads multiply exactly and the
product is known to 2^-72 of its size. Where both ends of that interval round to one float, it is
the answer. The rare other entries are rounded one by one, in integer arithmetic (Ziv's strategy).
"""

import math
from collections.abc import Sequence
from functools import cached_property

import gmpy2
import numpy as np

from exactcg._linalg.integers import Floats, Ints
from exactcg._linalg.limbs import Limbs
from exactcg._numbers.roots import rounded_root

FEW_ENTRIES = 60  # Up to here one entry at a time is faster.

_HEAD_MASK = -(1 << 27)
_RELATIVE_ERROR = 2.0**-72  # About 30 roundings of tails, each at most 2^-78 of the product.
_EXPONENT_RANGE = 350  # Within this, no partial product overflows or loses bits to underflow.


class Roots:
    """The numbers √(numerators[k] / denominators[k])."""

    def __init__(self, numerators: Sequence[int], denominators: Sequence[int]) -> None:
        self.squares = list(zip(numerators, denominators, strict=True))

    @cached_property
    def split(self) -> tuple[Floats, Floats, Ints]:
        """Each root as (head + tail)·2^exponent, with a head of 26 bits in [1/2, 1)."""
        index = {square: k for k, square in enumerate(dict.fromkeys(self.squares))}
        distinct = np.array([_split_root(*square) for square in index])
        head, tail, exponent = distinct[list(map(index.__getitem__, self.squares))].T
        return head, tail, exponent.astype(np.int64)


def _split_root(numerator: int, denominator: int) -> tuple[float, float, int]:
    shift = max(0, 92 + (denominator.bit_length() - numerator.bit_length()) // 2)
    root = int(gmpy2.isqrt((numerator << 2 * shift) // denominator))
    bits = root.bit_length()
    head, tail = divmod(root >> (bits - 90), 1 << 64)
    return math.ldexp(head, -26), math.ldexp(tail, -90), bits - shift


def _entry(number: int, row: tuple[int, int], column: tuple[int, int]) -> float:
    if not number:
        return 0.0
    root = rounded_root(number * number * row[0] * column[0], row[1] * column[1])
    return root if number > 0 else -root


def rounded(numbers: Ints, rows: Roots, columns: Roots) -> Floats:
    """Return numbers[m, i]·rows[m]·columns[i], each the nearest float."""
    if numbers.size <= FEW_ENTRIES:
        flat = [
            _entry(number, row, column)
            for line, row in zip(numbers.tolist(), rows.squares, strict=True)
            for number, column in zip(line, columns.squares, strict=True)
        ]
        return np.array(flat).reshape(numbers.shape)
    values, doubtful = _estimated(Limbs.of(numbers, 5), rows, columns)
    for m, i in doubtful:
        values[m, i] = _entry(int(numbers[m, i]), rows.squares[m], columns.squares[i])
    return values


def rounded_limbs(limbs: Limbs, rows: Roots, columns: Roots) -> tuple[Floats, set[int]]:
    """As `rounded`, with the columns that the limbs do not settle. Elsewhere 0.0 is exact."""
    values, doubtful = _estimated(limbs, rows, columns)
    unsettled: set[int] = set()
    for m, i in doubtful:
        if i not in unsettled:
            ends = limbs.interval(m, i)
            low, high = (_entry(end, rows.squares[m], columns.squares[i]) for end in ends)
            values[m, i] = low
            if low != high or (not low and any(ends)):
                unsettled.add(i)
    return values, unsettled


def _head(values: Floats) -> Floats:
    head: Floats = (values.view(np.int64) & _HEAD_MASK).view(np.float64)
    return head


def _estimated(limbs: Limbs, rows: Roots, columns: Roots) -> tuple[Floats, list[list[int]]]:
    """Return the floats, and the positions at which they may be wrong."""
    (a1, a2, a_exponents), (b1, b2, b_exponents) = rows.split, columns.split
    common = a_exponents.max()
    a_exponents, b_exponents = a_exponents - common, b_exponents + limbs.shifts + common
    if max(-a_exponents.min(), abs(b_exponents).max()) > _EXPONENT_RANGE:
        nothing = np.zeros(limbs.parts.shape[1:])
        return nothing, np.argwhere(nothing == 0).tolist()
    a1, a2 = np.ldexp((a1, a2), a_exponents)[:, :, None]
    b1, b2 = np.ldexp((b1, b2), b_exponents)
    scale = a1 * b1
    scale_head = _head(scale)
    cross = a1 * b2 + a2 * (b1 + b2)
    scale_tail = (scale - scale_head) + cross
    scale += cross
    high, low = limbs.double()
    head = _head(high)
    low += high - head
    tail = head * scale_tail + low * scale
    head *= scale_head
    margin = abs(head)
    margin *= _RELATIVE_ERROR
    if limbs.errors is not None:
        margin += 2 * limbs.errors * scale
    values = head + (tail + margin)
    doubtful = values != head + (tail - margin)
    return values, np.argwhere(doubtful).tolist() if doubtful.any() else []
