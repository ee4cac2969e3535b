"""Dense exact matrices. This is the only module that hands matrices to FLINT.

It converts through Python ints, which FLINT requires, and finds the pivots that `rref` does not
report.
"""

import functools
import math
import operator
from fractions import Fraction
from typing import Any

import flint
import numpy as np

from exactcg._base.limits import require_memory
from exactcg._linalg import digits, modular
from exactcg._linalg.integers import WORD, Ints, exact_array, magnitude, primitive_columns

_BYTES_PER_ENTRY = 100  # A list slot, a Python int, and FLINT's copies during elimination.
# Ctrl-C is noticed only between calls of FLINT. This is about a second of work for one call.
_PIECE_WORK = 2 * 10**8


def _to_flint(matrix: Ints) -> Any:
    rows, columns = matrix.shape
    if matrix.size > 10**5:
        what = f"a dense {rows:,} x {columns:,} matrix"
        require_memory(_BYTES_PER_ENTRY * matrix.size, what)
    if matrix.dtype == object or 6 * np.count_nonzero(matrix) >= matrix.size:
        return flint.fmpz_mat(rows, columns, matrix.ravel().tolist())
    result, places = flint.fmpz_mat(rows, columns), matrix.nonzero()
    for i, j, value in zip(*(x.tolist() for x in (*places, matrix[places])), strict=True):
        result[i, j] = value
    return result


def _from_flint(matrix: Any) -> Ints:
    entries = np.array(list(map(int, matrix.entries())), dtype=object)
    return entries.reshape(matrix.nrows(), matrix.ncols())


def _pivots(echelon: Any, rank: int) -> list[int]:
    pivots: list[int] = []
    column = 0
    while len(pivots) < rank:
        if echelon[len(pivots), column]:
            pivots.append(column)
        column += 1
    return pivots


def matmul(a: Ints, b: Ints) -> Ints:
    """Return the exact product of two integer matrices."""
    product: Ints
    if object not in (a.dtype, b.dtype) and magnitude(a) * magnitude(b) * len(b) < WORD:
        product = a.astype(np.int64, copy=False) @ b
    elif min(len(a), *b.shape) < 4 or len(a) * b.size < 2000:  # No conversion would repay itself.
        product = a.astype(object, copy=False) @ b.astype(object, copy=False)
    elif (by_digits := digits.product(a, b)) is not None:
        product = by_digits
    else:
        product = _flint_product(a, b)
    return product


def _flint_product(a: Ints, b: Ints) -> Ints:
    """Multiply in pieces, cut along the longer side of `a`."""
    words = 2 + (magnitude(a).bit_length() + magnitude(b).bit_length()) // 64
    pieces = 1 + len(a) * b.size * max(words, 10) // _PIECE_WORK
    step = max(32, -(-max(a.shape) // pieces))
    starts = range(0, max(a.shape), step)
    if len(a) >= len(b):
        right = _to_flint(b)
        return np.concatenate([_from_flint(_to_flint(a[i : i + step]) * right) for i in starts])
    terms = (_to_flint(a[:, i : i + step]) * _to_flint(b[i : i + step]) for i in starts)
    return _from_flint(functools.reduce(operator.add, terms))


def echelon_rows(matrix: Ints) -> tuple[Ints, list[int]]:
    """Return the reduced echelon rows, primitive and with positive pivots, and the pivots."""
    if not matrix.size:
        return np.zeros((0, matrix.shape[1]), dtype=np.int64), []
    echelon, denominator, rank = _to_flint(matrix).rref()
    rows = _from_flint(echelon if denominator > 0 else -echelon)[:rank]
    return primitive_columns(rows.T)[0].T, _pivots(echelon, rank)


def nullspace(matrix: Ints) -> Ints:
    """Return the kernel's reduced echelon basis as primitive columns with positive pivots."""
    size = matrix.shape[1]
    if not matrix.size:
        return np.eye(size, dtype=np.int64)
    # Eliminating from the right leaves the leftmost possible unknowns free, and the solutions with
    # one free unknown each are then already the reduced echelon basis.
    solutions, count = _to_flint(matrix[:, ::-1]).nullspace()
    columns = []
    for k in reversed(range(count)):
        vector = [int(solutions[row, k]) for row in reversed(range(size))]
        common = math.gcd(*vector) if next(filter(None, vector)) > 0 else -math.gcd(*vector)
        columns += [x // common for x in vector]
    return np.ascontiguousarray(exact_array(columns).reshape(count, size).T)


def solve(matrix: Ints, right: Ints) -> tuple[Ints, int]:
    """Return (X, q) with matrix · X = q · right, for an invertible matrix."""
    numerator, denominator = _to_flint(matrix).solve(_to_flint(right)).numer_denom()
    return _from_flint(numerator), int(denominator)


def over_common_denominator(values: list[Fraction]) -> tuple[Ints, int]:
    """Return integers and the least positive q such that values = integers / q."""
    q = math.lcm(*(value.denominator for value in values))
    return exact_array([value.numerator * (q // value.denominator) for value in values]), q


def _to_residues(matrix: Ints, prime: int) -> Any:
    if not flint.fmpz(prime).is_prime():  # FLINT would abort the interpreter.
        raise AssertionError(f"the modulus {prime} is not prime")
    return flint.nmod_mat(_to_flint(matrix), prime)


def pivots_mod(matrix: Ints, prime: int) -> list[int]:
    """Return the pivot columns of the echelon form modulo a prime; their number is the rank."""
    return _pivots(*_to_residues(matrix, prime).rref()) if matrix.size else []


def inverse_mod(matrix: Ints, prime: int) -> Ints | None:
    """Return the inverse modulo a prime, or None if there is none."""
    try:
        entries = _to_residues(matrix, prime).inv().entries()
    except ZeroDivisionError:
        return None
    return np.fromiter(map(int, entries), np.int64, len(entries)).reshape(matrix.shape)


def nullspace_mod(matrix: Ints, prime: int) -> Ints:
    """Return a basis of the kernel of residues modulo a prime, as columns.

    The rows are taken in pieces, each of which narrows the kernel of those before it.
    """
    span, start = None, 0
    while start < len(matrix) and (width := matrix.shape[1] if span is None else span.shape[1]):
        step = max(math.isqrt(_PIECE_WORK // width), _PIECE_WORK // 50 // width**2)
        rows, start = matrix[start : start + step], start + step
        if span is not None:
            rows = modular.matmul(rows, span, prime)
        if not rows.any():
            continue
        echelon, rank = _to_residues(rows, prime).rref()
        pivots = _pivots(echelon, rank)
        free = sorted(set(range(width)).difference(pivots))
        solved = np.array([int(echelon[i, j]) for i in range(rank) for j in free], dtype=np.int64)
        solved = modular.reduced(-solved.reshape(rank, len(free)), prime)
        if span is None:
            span = np.zeros((width, len(free)), dtype=np.int64)
            span[pivots], span[free, range(len(free))] = solved, 1
        else:
            added = modular.matmul(span[:, pivots], solved, prime)
            span = modular.reduced(span[:, free] + added, prime)
    return np.eye(matrix.shape[1], dtype=np.int64) if span is None else span
