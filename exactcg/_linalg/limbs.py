"""Big integer matrices as a few float64 limbs, with a rigorous bound on what was cut off.

Limb j holds multiples of 2^(32j), little more than 2^31 of them, so sums and products with small
integers are exact. An entry whose bound is zero is exact, and that includes being zero or not.
"""

from dataclasses import dataclass

import numpy as np

from exactcg._linalg.integers import Floats, Ints, magnitude
from exactcg._linalg.sparse import Sparse

MAX_GAIN = 1 << 18  # A limb times this stays clear of 2^53.

_BITS = 32
_KEPT = 6  # Limbs: 53 bits, and room for cancellation and for entries far below the largest.
# Adding and subtracting item j rounds limb j to a multiple of the next limb's unit.
_ROUNDERS = 1.5 * 2.0 ** (52 + _BITS * np.arange(1, _KEPT + 2))[:, None, None]


@dataclass(frozen=True, eq=False)
class Limbs:
    """Entry [m, i] of the matrix lies in 2^shifts[i]·(Σ_j parts[j, m, i] ± errors[m, i])."""

    parts: Floats
    errors: Floats | None
    shifts: Ints

    @staticmethod
    def of(matrix: Ints, limbs: int = _KEPT) -> "Limbs":
        """Keep the leading bits of each column."""
        if matrix.dtype != object:
            digits = [matrix & 0xFFFFFFFF, (matrix >> _BITS) << _BITS]
            parts = _carried(np.array(digits, dtype=np.float64))
            return Limbs(parts, None, np.zeros(matrix.shape[1], dtype=np.int64))
        lengths = np.array([magnitude(column).bit_length() for column in matrix.T])
        bits = min(int(lengths.max()), limbs * _BITS - 2)
        shifts, errors = (lengths - bits).clip(0), None
        if shifts.any():
            errors = ((matrix != 0) & (shifts > 0)).astype(np.float64)
            matrix = matrix >> shifts.astype(object)
        count = (bits + 1) // _BITS + 1
        data = [x.to_bytes(4 * count, "little", signed=True) for x in matrix.ravel().tolist()]
        words = np.frombuffer(b"".join(data), dtype="<u4").reshape(*matrix.shape, count)
        parts = np.ascontiguousarray(words.transpose(2, 0, 1), dtype=np.float64)
        parts[-1] = words[..., -1].view("<i4")
        parts *= 2.0 ** (_BITS * np.arange(count))[:, None, None]
        return Limbs(_carried(parts), errors, shifts)

    def after(self, operator: Sparse) -> "Limbs":
        """Return operator · self, for non-negative entries and a gain of at most `MAX_GAIN`."""
        parts = _carried(np.array([operator.apply_unchecked(part) for part in self.parts]))
        errors = None if self.errors is None else operator.apply_unchecked(self.errors)
        if len(parts) <= _KEPT:
            return Limbs(parts, errors, self.shifts)
        lost = abs(parts[0]) if errors is None else abs(parts[0]) + errors
        return Limbs(parts[1:] * 2.0**-_BITS, lost * 2.0**-_BITS, self.shifts + _BITS)

    def double(self) -> tuple[Floats, Floats]:
        """Return the sum of the limbs as two floats, good to 2^-100 of its size.

        The leading non-zero limb outweighs all below it, so Dekker's two-sum is exact.
        """
        high, low = self.parts[-1], np.zeros(self.parts.shape[1:])
        for part in self.parts[-2::-1]:
            total = high + part
            low += part - (total - high)
            high = total
        return high, low

    def interval(self, row: int, column: int) -> tuple[int, int]:
        """Return integers that enclose one entry."""
        centre = sum(map(int, self.parts[:, row, column].tolist()))
        error = 0.0 if self.errors is None else float(self.errors[row, column])
        radius = int(2 * error) + 1 if error else 0  # Doubled for the rounding of the bound.
        shift = int(self.shifts[column])
        return (centre - radius) << shift, (centre + radius) << shift


def _carried(parts: Floats) -> Floats:
    """Move each limb's excess into the next, in place unless that needs a new limb."""
    rounders = _ROUNDERS[: len(parts)]
    carries = parts + rounders
    carries -= rounders
    parts -= carries
    parts[1:] += carries[:-1]
    return np.concatenate((parts, carries[-1:])) if carries[-1].any() else parts
