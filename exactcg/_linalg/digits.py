"""Integer matrices as stacks of digits, and exact products of them by BLAS.

Handing a Python int to FLINT costs as much as a hundred multiplications, and most of our products
have one factor of short integers. Digits of 16 bits multiply and add exactly in float64.
"""

import functools
import itertools
from collections.abc import Iterator

import numpy as np

from exactcg._linalg.integers import Floats, Ints, magnitude

_SHORT_DIGITS = 16  # Where both factors have longer integers, FLINT is faster.
_EXACT_TERMS = 1 << 20  # So many products of two digits stay below 2^53.
_CHUNK_DIGITS = 1 << 17  # Held at one time: they stay in the processor's cache.
# A Gram matrix has few entries and long sums. There, wide digits with signs repay their short sums.
_WIDE, _WIDE_TERMS = 24, 128
_WIDE_BASE = 2.0**_WIDE
_GRAM_ROWS = 4096  # The sums over so many rows stay within an int64.


def split_digits(matrix: Ints, count: int, bits: int = 16) -> Floats:
    """Return digits[j] with matrix = Σ_j digits[j]·2^(bits·j). Only the last can be negative."""
    size = bits // 8
    if matrix.dtype != object:
        words = np.ascontiguousarray(matrix, dtype="<i8")[..., None].view(f"<u{size}")[..., :count]
        last = words[..., -1].view(f"<i{size}")
    elif bits * count <= 128 and matrix.size > 200:  # Two words convert faster than their bytes.
        pairs = np.empty((*matrix.shape, 2), dtype="<u8")
        pairs[..., 0], pairs.view("<i8")[..., 1] = matrix & (1 << 64) - 1, matrix >> 64
        words = pairs.view(f"<u{size}")[..., :count]
        last = words[..., -1].view(f"<i{size}")
    else:
        raised = (matrix + (1 << bits * count - 1)).ravel().tolist()  # Unsigned converts faster.
        data = b"".join(map(int.to_bytes, raised, itertools.repeat(size * count)))
        words = np.frombuffer(data, dtype=f">u{size}").reshape(*matrix.shape, count)[..., ::-1]
        last = words[..., -1] - 2.0 ** (bits - 1)
    digits = np.ascontiguousarray(words.transpose(2, 0, 1), dtype=np.float64)
    digits[-1] = last
    return digits


def product(a: Ints, b: Ints) -> Ints | None:
    """Return a·b, or None if the integers are too long for this method."""
    counts = _count(a), _count(b)
    if min(counts) > _SHORT_DIGITS or min(counts) * len(b) > _EXACT_TERMS:
        return None
    return np.concatenate([_joined(sums, 16) for sums in _product_sums(a, b, *counts)])


def product_digits(a: Ints, b: Ints) -> Floats:
    """Return the digits of a·b, an even number of them, with signs. None is above 2^15 in size."""
    counts = _count(a), _count(b)
    assert min(counts) * len(b) <= _EXACT_TERMS
    pieces = [_balanced(sums, 2.0**16) for sums in _product_sums(a, b, *counts)]
    return np.concatenate(pieces, axis=1)


def _product_sums(a: Ints, b: Ints, a_count: int, b_count: int) -> Iterator[Floats]:
    """Yield some rows of a·b at a time, as digits whose carries are still to be made."""
    right, count = split_digits(b, b_count), (a_count + b_count + 3) // 2 * 2
    step = max(16, _CHUNK_DIGITS // (count * b.shape[1]))
    for start in range(0, len(a), step):
        left = split_digits(a[start : start + step], a_count)
        sums = np.zeros((count, left.shape[1], b.shape[1]))
        _add_product(sums, left, right)
        yield sums


def weighted_gram(vectors: Ints, weights: Ints) -> Ints | None:
    """Return vectorsᵀ·diag(weights)·vectors, or None if the integers are too long."""
    bits = magnitude(vectors).bit_length()
    if bits > 16 * _SHORT_DIGITS:
        return None
    pieces = (slice(k, k + _GRAM_ROWS) for k in range(0, len(vectors), _GRAM_ROWS))
    return functools.reduce(np.add, (_gram(vectors[x], weights[x], bits) for x in pieces))


def _gram(vectors: Ints, weights: Ints, bits: int) -> Ints:
    plain, lengths = _wide_digits(vectors.T, bits), list(map(int.bit_length, weights.tolist()))
    scales, (count, width, _) = _wide_digits(weights, max(lengths))[:, None], plain.shape
    # Long entries have small weights. So their products are shorter than the longest of each.
    peaks = _WIDE_BASE ** np.arange(count) @ abs(plain).max(axis=1)
    length = (int((np.frexp(peaks)[1] + lengths).max()) + 2) // _WIDE + 1
    products = np.zeros((count * width, length * width), dtype=np.int64)
    step = _WIDE_TERMS * max(1, _CHUNK_DIGITS // (4 * _WIDE_TERMS * length * width))
    for start in range(0, len(vectors), step):
        rows = slice(start, start + step)
        left = plain[:, :, rows].reshape(count * width, -1)
        right = _scaled(plain[:, :, rows], scales[:, :, rows], length).reshape(length * width, -1)
        for k in range(0, left.shape[1], _WIDE_TERMS):
            terms = slice(k, k + _WIDE_TERMS)
            products += (left[:, terms] @ right[:, terms].T).astype(np.int64)
    sums = np.zeros((count + length + 1, width, width), dtype=np.int64)
    for j, row in enumerate(products.reshape(count, width, length, width)):
        sums[j : j + length] += row.transpose(1, 0, 2)
    return _joined(sums, _WIDE)


def _wide_digits(array: Ints, bits: int) -> Floats:
    """Return the wide digits of integers of so many bits. None is above 2^23 in size."""
    digits = np.empty(((bits + 1) // _WIDE + 1, *array.shape))
    rest, carry = array, np.zeros((), dtype=np.int64)
    for j in range(len(digits)):
        if j % 2 == 0:  # Python's integers are slow, so they give two digits at a time.
            is_last = j + 2 >= len(digits)
            word = (rest if is_last else rest & (1 << 2 * _WIDE) - 1).astype(np.int64) + carry
            rest = rest if is_last else rest >> 2 * _WIDE
        carry = (word + (1 << _WIDE - 1)) >> _WIDE
        digits[j], word = word - (carry << _WIDE), carry
    return digits


def _scaled(digits: Floats, scales: Floats, length: int) -> Floats:
    """Return the wide digits of elementwise products, of which so many are enough."""
    products = np.zeros((length + 1, *digits.shape[1:]))
    for j, digit in enumerate(digits[:length]):
        used = scales[: length - j]
        products[j : j + len(used)] += digit * used
    return _balanced(products, _WIDE_BASE)[:length]


def _balanced(digits: Floats, base: float) -> Floats:
    """Carry in place, so that no digit but the last is above half the base in size."""
    for digit, higher in itertools.pairwise(digits):
        carry = np.rint(digit * (1 / base))
        higher += carry
        carry *= base
        digit -= carry
    return digits


def _count(matrix: Ints) -> int:
    return magnitude(matrix).bit_length() // 16 + 1


def _add_product(sums: Floats, left: Floats, right: Floats) -> None:
    for j in range(min(len(left), len(right))):
        if len(left) <= len(right):
            sums[j : j + len(right)] += left[j] @ right
        else:
            sums[j : j + len(left)] += left @ right[j]


def _joined(sums: Floats | Ints, bits: int) -> Ints:
    """Return Σ_j sums[j]·2^(bits·j) as Python integers. The last digit must hold what is left."""
    count, size, digits = len(sums), bits // 8, sums.astype(np.int64)
    for j in range(count - 1):
        digits[j + 1] += digits[j] >> bits
    digits[-1] += 1 << bits - 1
    words = digits[::-1].reshape(count, -1).T.astype(">u4" if size > 2 else ">u2", order="C")
    data = np.ascontiguousarray(words[..., None].view(np.uint8)[..., -size:])
    rows = data.reshape(len(data), -1).view(f"V{size * count}").ravel().tolist()
    entries = np.fromiter(map(int.from_bytes, rows), dtype=object, count=len(rows))
    entries -= 1 << bits * count - 1
    return entries.reshape(sums.shape[1:])
