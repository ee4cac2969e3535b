"""Arithmetic on int64 arrays modulo primes below 2^50, and the way back to the rationals."""

import math
from collections.abc import Iterator

import gmpy2
import numpy as np

from exactcg._linalg.integers import Ints

PRIME_BITS = 50
_LIMB_BITS = 17
_FEW_PRODUCTS = 60_000  # Up to here numpy's own product of words beats limbs and BLAS.
_FEW_TERMS = 64  # A float sum of so many errs by less than 2^10 primes, which a word can hold.
_CHUNK_ROWS = 8192  # Bounds the temporaries of a matrix product.
_EXACT_TERMS = 1 << 17  # Three times so many products of two limbs sum exactly in a float.


def primes(bits: int = PRIME_BITS) -> Iterator[int]:
    """Yield the primes below 2^bits, largest first."""
    # gmpy2.prev_prime exists only with GMP 6.3. It applies this same test.
    return filter(gmpy2.is_prime, range((1 << bits) - 1, 2, -2))


def reduced(array: Ints, prime: int) -> Ints:
    """Return the residues in [0, prime), as int64."""
    if array.dtype == object:
        return (array % prime).astype(np.int64)
    residues: Ints = array // prime  # numpy divides by a constant faster than it takes remainders.
    residues *= -prime
    residues += array
    return residues


def multiply(a: Ints, b: Ints | int, prime: int) -> Ints:
    """Return the elementwise product of residues.

    A float gives a multiple q·p within 2p of a·b. The int64 products wrap, but their difference
    is small, so it is exact, and any q gives the same residue.
    """
    product: Ints = (a * (b / prime)).astype(np.int64)
    product *= -prime
    product += a * b
    return reduced(product, prime)


def matmul(a: Ints, b: Ints, prime: int) -> Ints:
    """Return the matrix product of residues, by BLAS on limbs too small to be rounded."""
    if a.size * b.shape[1] <= _FEW_PRODUCTS and len(b) <= _FEW_TERMS:  # As in `multiply`.
        return reduced(a @ b - (a @ (b / prime)).astype(np.int64) * prime, prime)
    if len(a) > _CHUNK_ROWS:
        starts = range(0, len(a), _CHUNK_ROWS)
        return np.concatenate([matmul(a[i : i + _CHUNK_ROWS], b, prime) for i in starts])
    total: Ints = np.zeros((len(a), b.shape[1]), dtype=np.int64)
    shifts = range(0, PRIME_BITS, _LIMB_BITS)
    for start in range(0, len(b), _EXACT_TERMS):
        left, right = a[:, start : start + _EXACT_TERMS], b[start : start + _EXACT_TERMS]
        # a·b = Σ_i (limb i of a)·(2^(17i)·b), and the right factors are reduced first.
        limbs = np.concatenate([_limb(left, shift) for shift in shifts], axis=1)
        scaled = np.concatenate([multiply(right, pow(2, shift, prime), prime) for shift in shifts])
        # As in `multiply`: floats give the quotient, and the int64 sums may wrap.
        quotient = np.zeros(total.shape)
        for shift in shifts:
            part = limbs @ _limb(scaled, shift)
            total += part.astype(np.int64) << shift
            part *= 2.0**shift / prime
            quotient += part
        total -= quotient.astype(np.int64) * prime
        total = reduced(total, prime)
    return total


def _limb(residues: Ints, shift: int) -> Ints:
    return ((residues >> shift) & ((1 << _LIMB_BITS) - 1)).astype(np.float64)


def combine(residues: list[Ints], moduli: list[int]) -> Ints:
    """Return the integers of least magnitude with these residues (Garner's algorithm)."""
    digits: list[Ints] = []
    for digit, prime in zip(residues, moduli, strict=True):
        for earlier, modulus in zip(digits, moduli, strict=False):
            digit = multiply(reduced(digit - earlier, prime), pow(modulus, -1, prime), prime)
        digits.append(np.where(digit > prime // 2, digit - prime, digit))
    while len(digits) > 1 and not digits[-1].any():
        digits.pop()
    value = digits[-1]
    for k in range(len(digits) - 2, -1, -1):
        value = value.astype(object, copy=False) * moduli[k] + digits[k].astype(object)
    return value


def common_denominator(residues: list[int], modulus: int) -> int | None:
    """Return the common denominator of the small fractions with these residues, if any.

    The simplest fractions should come first: each needs only its new factor of the denominator
    to be below the root of the modulus (Wang's rational reconstruction). The answer is a guess,
    which the caller checks.
    """
    bound = math.isqrt(modulus >> 1)
    denominator, failures, unsettled = 1, 0, 0
    low, high = modulus >> 6, modulus - (modulus >> 6)  # Between these, a residue is no integer.
    for k, residue in enumerate(residues):
        if not low < (scaled := residue * denominator % modulus) < high:
            continue
        unsettled = k + 1  # Those after the last such residue need no second look.
        r, next_r, t, next_t = modulus, scaled, 0, 1
        while next_r > bound:
            q = r // next_r
            r, next_r, t, next_t = next_r, r - q * next_r, next_t, t - q * next_t
        if (next_r * abs(next_t)) << 14 < modulus:
            denominator *= abs(next_t)
        elif (failures := failures + 1) > 8:
            return None
    low, high = modulus >> 4, modulus - (modulus >> 4)
    for residue in residues[:unsettled]:
        if low < residue * denominator % modulus < high:
            return None
    return denominator
