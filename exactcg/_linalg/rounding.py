"""Correctly rounded floats for the products of integers and square roots.

The product of `Roots` and an integer is known to about 2^-70 of its size. Where both ends of that
interval round to one float, it is the answer. The rare other entries are rounded one by one, in
integer arithmetic (Ziv's strategy).
"""

import math

import numpy as np

from exactcg._exact.roots import rounded_root
from exactcg._linalg.integers import Floats, Marks
from exactcg._linalg.roots import Roots, relative_error, split

MAX_FACTORS = 20  # Of a row's root, or of an integer. More would leave many entries in doubt.
MAX_BITS = 400  # Of an integer that is given as a product.
_LEAST_SCALE = 2.0**-600  # Of an error, so that it cannot underflow.


def rounded_entry(number: int, numerator: int, denominator: int) -> float:
    """Return the float nearest to number·√(numerator / denominator)."""
    if not number:
        return 0.0
    root = rounded_root(number * number * numerator, denominator)
    return root if number > 0 else -root


def marked_entry(number: int, numerator: int, denominator: int) -> float:
    """As `rounded_entry`, but a value that is too small for a float is marked as an infinity.

    So it stays apart from the exact zeros, and keeps its sign, until it is `unmarked`.
    """
    value = rounded_entry(number, numerator, denominator)
    return math.copysign(math.inf, value) if number and not value else value


def unmarked(values: Floats) -> Floats:
    """Turn the marks into zeros, in place."""
    marks = np.isinf(values)
    values[marks] = np.copysign(0.0, values[marks])
    return values


def round_into(
    out: Floats,
    high: Floats,
    low: Floats | None,
    roots: Roots,
    factors: int = 1,
    errors: tuple[Floats, Floats] | None = None,
) -> Marks:
    """Write (high + low)·roots to `out`, and return the entries that may be wrong.

    Every other value is correctly rounded, and is 0.0 only if it is exactly zero. The sum
    high + low may err as a product of so many `factors` does, and by the product of the two
    `errors` more. `high` is used up.
    """
    root_head, root_tail, beyond = roots.as_plain()
    root = root_head + root_tail
    head, tail = split(high, low)
    tail *= root
    margin = head * root_tail
    tail += margin
    head *= root_head
    # The roundings of the two ends count as one factor more.
    error = relative_error(roots.factors + factors + 1)
    if errors is None:
        np.multiply(head, error, out=margin)
    else:
        np.abs(head, out=margin)
        margin *= error
        margin += errors[0] * np.maximum(errors[1] * root, _LEAST_SCALE)
    other = tail - margin
    other += head
    tail += margin
    tail += head
    out[:] = tail
    doubtful: Marks = tail != other
    return doubtful if beyond is None else doubtful | (beyond & (out != 0))
