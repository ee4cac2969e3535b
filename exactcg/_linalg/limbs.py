"""Big integer matrices as a few float64 limbs, with a rigorous bound on what was cut off.

Limb j holds multiples of 2^(32j), at most 2^31 of them, so sums and products with small
integers are exact. An entry whose bound is zero is exact, and that includes being zero or not.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from exactcg._linalg.digits import split_digits
from exactcg._linalg.integers import Floats, Ints
from exactcg._linalg.sparse import Sparse

FEW = 5  # Limbs for 53 bits, cancellation, and entries far below the largest.
MANY = 12  # Limbs that stay well inside the range of a float.
MAX_GAIN = 1 << 18  # A limb times this stays clear of 2^53.

_BITS = 32
_UNITS = 2.0 ** (_BITS * np.arange(MANY + 2))[:, None, None]
# x + r - r rounds limb j to the unit of the next.
_ROUNDERS = [1.5 * 2.0 ** (52 + _BITS * (j + 1)) for j in range(MANY + 1)]


@dataclass(frozen=True, eq=False)
class Limbs:
    """Each entry, over a power of two that the caller keeps, is in Σ_j parts[j] ± errors."""

    parts: Floats
    errors: Floats | None

    @staticmethod
    def of(matrix: Ints, lengths: list[int], limbs: int) -> tuple["Limbs", list[int]]:
        """Keep the leading bits of each column, given its `bit_lengths`; say how many it lost."""
        bits = min(max(lengths), limbs * _BITS - 2)
        shifts, errors = [max(0, length - bits) for length in lengths], None
        if any(shifts):
            errors = (matrix.astype(bool) & np.array(shifts, dtype=bool)).astype(np.float64)
            matrix = matrix >> np.array(shifts, dtype=object)
        parts = split_digits(matrix, bits // _BITS + 1, _BITS)
        parts *= _UNITS[: len(parts)]
        return Limbs(_carried(parts), errors), shifts

    @staticmethod
    def stacked(pieces: Sequence["Limbs"]) -> "Limbs":
        """Return the pieces one above the other."""
        if len(pieces) == 1:
            return pieces[0]
        count, height = max(len(x.parts) for x in pieces), sum(x.parts.shape[1] for x in pieces)
        layers, start = np.zeros((count + 1, height, pieces[0].parts.shape[2])), 0
        for piece in pieces:
            rows = slice(start, start := start + piece.parts.shape[1])
            layers[: len(piece.parts), rows] = piece.parts
            if piece.errors is not None:
                layers[-1, rows] = piece.errors
        return Limbs(layers[:-1], layers[-1] if any(x.errors is not None for x in pieces) else None)

    def after(self, operator: Sparse, limbs: int) -> tuple["Limbs", int]:
        """Return operator · self in so many limbs, and how many more bits were cut off.

        The operator's entries must be non-negative, and its gain at most `MAX_GAIN`.
        """
        parts = _carried(operator.apply_floats(self.parts))
        errors = None if self.errors is None else operator.apply_floats(self.errors[None])[0]
        if len(parts) <= limbs:
            return Limbs(parts, errors), 0
        lost = abs(parts[0]) if errors is None else abs(parts[0]) + errors
        # Rounded up, so that a bound can never underflow to zero.
        return Limbs(parts[1:] * 2.0**-_BITS, np.ceil(lost * 2.0**-_BITS)), _BITS

    def double(self, rows: slice) -> tuple[Floats, Floats]:
        """Return the sum of the limbs as two floats, good to 2^-100 of its size.

        The leading non-zero limb outweighs all below it, so Dekker's two-sum is exact.
        """
        high = self.parts[-1, rows]
        low = np.zeros(high.shape)
        for part in self.parts[-2::-1, rows]:
            total = high + part
            low += part - (total - high)
            high = total
        return high, low

    def interval(self, row: int, column: int) -> tuple[int, int] | None:
        """Return integers that enclose one entry; None if they are too far apart to fix a float.

        After thousands of steps the bound may have overflowed, and is then infinite or NaN.
        """
        centre = sum(map(int, self.parts[:, row, column].tolist()))
        error = 0.0 if self.errors is None else float(self.errors[row, column])
        if not error:
            return centre, centre
        if not max(error, 1.0) * 2**53 < abs(centre):
            return None
        radius = int(2 * error) + 1  # Doubled for the rounding of the bound.
        return centre - radius, centre + radius


def _carried(parts: Floats) -> Floats:
    """Move each limb's excess into the next, in place unless that needs a new limb."""
    carry = None
    for part, rounder in zip(parts, _ROUNDERS, strict=False):
        if carry is not None:
            part += carry
        carry = part + rounder
        carry -= rounder
        part -= carry
    assert carry is not None
    return np.concatenate((parts, carry[None])) if np.count_nonzero(carry) else parts


def bit_lengths(matrix: Ints) -> list[int]:
    """Return the length of the largest entry of each column."""
    ends = zip(matrix.max(axis=0).tolist(), matrix.min(axis=0).tolist(), strict=True)
    return [max(high, -low).bit_length() for high, low in ends]
