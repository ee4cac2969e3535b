"""Exact integer arrays: int64 while a bound proves that safe, Python integers beyond."""

import math
from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[Any]  # An integer dtype, or objects that are Python ints.
Floats: TypeAlias = NDArray[np.float64]
Marks: TypeAlias = NDArray[np.bool_]

WORD = 1 << 62  # Magnitudes below this are kept in int64.


def magnitude(array: Ints) -> int:
    """Return the largest absolute value; 0 for an empty array."""
    if array.size <= 32:  # Here numpy's overhead would be most of the cost.
        return int(max(map(abs, array.ravel().tolist()), default=0))
    flat = array.ravel()
    return max(int(flat[flat.argmax()]), -int(flat[flat.argmin()]))


def exact_array(values: Sequence[int] | Ints) -> Ints:
    """Return Python integers as an array, in int64 if they all fit."""
    array = np.asarray(values, dtype=object)
    try:
        words = array.astype(np.int64)
    except OverflowError:
        return array
    return words if magnitude(words) < WORD else array


def widened(array: Ints, factor: int) -> Ints:
    """Return the array in a dtype that can hold `factor` times its largest entry."""
    if array.dtype == object:
        return array
    return array.astype(
        np.int64 if max(magnitude(array), 1) * factor < WORD else object, copy=False
    )


def times(array: Ints, factor: Ints | int) -> Ints:
    """Return the elementwise product, with broadcasting and without overflow."""
    if isinstance(factor, int):
        return array if factor == 1 else widened(array, abs(factor)) * factor
    product: Ints
    if object in (array.dtype, factor.dtype):
        product = array.astype(object, copy=False) * factor.astype(object, copy=False)
    else:
        product = widened(array, magnitude(factor)) * factor
    return product


def plus(a: Ints, b: Ints) -> Ints:
    """Return the elementwise sum, without overflow."""
    total: Ints = widened(a, 2) + widened(b, 2)
    return total


def content(array: Ints) -> int:
    """Return the greatest common divisor of all entries."""
    if array.dtype == object:
        return math.gcd(*array.ravel().tolist())
    return int(np.gcd.reduce(array, axis=None))


def primitive_columns(matrix: Ints) -> tuple[Ints, list[int]]:
    """Return the matrix with each non-zero column divided by its content, and the contents."""
    if matrix.dtype == object:
        contents = [content(column) or 1 for column in matrix.T]
    else:
        contents = [c or 1 for c in np.gcd.reduce(matrix).tolist()]
    if reducible := [j for j, c in enumerate(contents) if c != 1]:
        matrix = matrix.copy()
        matrix[:, reducible] //= np.array([contents[j] for j in reducible], dtype=matrix.dtype)
    return (exact_array(matrix) if matrix.dtype == object else matrix), contents


def nbytes(array: Ints) -> int:
    """Estimate the memory of an array from a sample, with the integers that it points to."""
    if array.dtype != object or not array.size:
        return array.nbytes
    sample = array.flat[:: array.size // 16 + 1].tolist()
    return array.size * (40 + int(max(x.bit_length() for x in sample)) // 7)


def ragged_range(counts: Ints) -> tuple[Ints, Ints]:
    """Return all pairs (i, j) with 0 <= j < counts[i], as two arrays in lexicographic order."""
    owner = np.arange(len(counts)).repeat(counts)
    return owner, np.arange(len(owner)) - (counts.cumsum() - counts)[owner]


def scrambled(count: int, seed: int) -> Ints:
    """Return pseudo-random uint64 words (SplitMix64), the same on every machine."""
    words = np.arange(1, count + 1, dtype=np.uint64) * 0x9E3779B97F4A7C15 + seed
    words = (words ^ words >> 30) * 0xBF58476D1CE4E5B9
    words = (words ^ words >> 27) * 0x94D049BB133111EB
    mixed: Ints = words ^ words >> 31
    return mixed
