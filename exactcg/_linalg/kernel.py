"""The exact kernel of a sparse integer matrix, lifted from its kernels modulo primes.

A kernel is returned as its reduced echelon basis: primitive integer columns with positive pivots.
That basis is a property of the space, so it depends on no solver, prime or seed.
"""

import math
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from exactcg._base import progress
from exactcg._base.errors import CheckError
from exactcg._linalg import dense, modular
from exactcg._linalg.integers import Ints, primitive_columns, scrambled
from exactcg._linalg.limbs import annihilates
from exactcg._linalg.sparse import Sparse
from exactcg._linalg.substitution import BackSubstitution, end_columns

# Given a prime, returns columns that span the kernel modulo it, or None for an unlucky prime.
ModularSolver: TypeAlias = Callable[[int], Ints | None]

DENSE_COLUMNS = 72  # Up to here one dense elimination beats any set-up: scripts/solvers.py.
_PROBES = 32  # Entries of each vector from which its denominator is guessed.
_UNLUCKY_PRIMES = 200  # So many in a row mean that the expected dimension is wrong.


def kernel(
    matrix: Sparse,
    dimension: int | None = None,
    solver: ModularSolver | None = None,
    prime_bits: int = modular.PRIME_BITS,
) -> Ints:
    """Return the reduced echelon basis of the kernel, checked over the integers.

    `dimension`, if known, is checked as well. If it is not known, the result is still complete,
    since a kernel modulo a prime is never smaller than the rational one. The default solver is
    back-substitution, for which the matrix must have no zero and no repeated entry.
    """
    if solver is not None or matrix.shape[1] > DENSE_COLUMNS:
        return _lifted(matrix, dimension, solver or BackSubstitution(matrix), prime_bits)
    cells = matrix.dense()
    vectors = dense.nullspace(cells)
    is_right = _is_echelon(vectors) and not np.count_nonzero(dense.matmul(cells, vectors))
    if dimension not in (None, vectors.shape[1]) or not is_right:
        raise CheckError("internal error: a dense kernel failed its exact check")
    return vectors


def leading_rows(vectors: Ints) -> Ints | None:
    """Return each column's first non-zero row if these increase and are positive, else None."""
    leading: Ints = (vectors != 0).argmax(axis=0)
    rows, pivots = leading.tolist(), vectors.take(leading, axis=0).diagonal().tolist()
    return leading if min(pivots, default=1) > 0 and rows == sorted(set(rows)) else None


def _is_echelon(vectors: Ints) -> bool:
    if not vectors.size:
        return True
    leading = leading_rows(vectors)
    return leading is not None and np.count_nonzero(vectors.take(leading, axis=0)) == len(leading)


def _lifted(matrix: Sparse, dimension: int | None, solver: ModularSolver, prime_bits: int) -> Ints:
    """Collect echelon forms modulo primes until their lift passes the exact check.

    An unlucky prime shows a larger kernel or later pivots than the true ones. So only the primes
    with the best pivots seen so far are kept.
    """
    can_lead = ~end_columns(matrix, last=True)  # A row that ends at a pivot would not vanish.
    best: list[int] = []
    images: list[Ints] = []
    moduli: list[int] = []
    suspects = np.zeros(0, dtype=np.int64)
    unlucky = 0
    # By Hadamard's bound on the minors, a right solver succeeds long before this many bits.
    hopeless = 4 * min(matrix.shape) * matrix.gain.bit_length() + 1000
    for prime in modular.primes(prime_bits):
        if sum(modulus.bit_length() for modulus in moduli) > hopeless:
            break
        progress.report(f"solving for {matrix.shape[1]:,} unknowns: prime {len(moduli) + 1}")
        span = solver(prime)
        if span is not None and not span.size and not dimension:
            return span
        echelon = None
        if span is not None and dimension in (None, span.shape[1]):
            echelon = _echelon_mod(span, prime, best, can_lead.nonzero()[0])
        if echelon is None or (best and (len(echelon[0]), echelon[0]) > (len(best), best)):
            if (unlucky := unlucky + 1) > _UNLUCKY_PRIMES:
                break
            continue
        if echelon[0] != best:
            best, images, moduli = echelon[0], [], []
        images.append(echelon[1])
        moduli.append(prime)
        unlucky = 0
        if len(moduli) > 8 and len(moduli) % (len(moduli) // 4):
            continue  # Long lifts try less often, which keeps their cost quadratic.
        while (vectors := _reconstructed(images, moduli, suspects)) is not None:
            progress.report("checking the kernel over the integers")
            if _is_echelon(vectors) and annihilates(matrix, vectors):
                return vectors
            # A wrong lift is largest where the probes missed a denominator: probe there too.
            more = np.setdiff1d(abs(vectors).argmax(axis=0), suspects)
            if not len(more):
                break
            suspects = np.concatenate((suspects, more))
    raise CheckError(f"internal error: no prime gives a kernel of dimension {dimension}")


def _echelon_mod(
    span: Ints, prime: int, guess: list[int], candidates: Ints
) -> tuple[list[int], Ints] | None:
    """Return the pivots and the reduced echelon columns of a span; None if it is dependent."""

    def reduced_at(pivots: list[int]) -> tuple[list[int], Ints] | None:
        inverse = dense.inverse_mod(span[pivots], prime) if len(pivots) == span.shape[1] else None
        if inverse is None:
            return None
        columns = modular.matmul(span, inverse, prime)
        return (pivots, columns) if (columns != 0).argmax(axis=0).tolist() == pivots else None

    echelon = reduced_at(guess)
    # The pivots nearly always lie among the first few candidates.
    for rows in (candidates[: 3 * span.shape[1]], candidates):
        echelon = echelon or reduced_at(rows[dense.pivots_mod(span[rows].T, prime)].tolist())
    return echelon


def _reconstructed(images: list[Ints], moduli: list[int], suspects: Ints) -> Ints | None:
    """Return integer columns proportional to the images, or None if more primes are needed."""
    size, count = images[0].shape
    # The entries just after a pivot are the simplest fractions.
    early = (images[0] == 0).argsort(axis=0, kind="stable")[: 4 * _PROBES]
    others = suspects
    if size > len(early):
        others = np.concatenate(
            (suspects, scrambled(_PROBES, len(moduli)) % size), dtype=np.int64, casting="unsafe"
        )
    probes = np.concatenate((early, others[:, None].repeat(count, axis=1)))
    modulus, denominators = math.prod(moduli), []
    # The first column alone shows most failures, which spares the others a long lift.
    for columns in (range(1), range(1, count)) if len(moduli) > 1 else [range(count)]:
        rows = probes[:, columns.start : columns.stop]
        lifted = modular.combine([image[rows, columns] for image in images], moduli)
        for column in lifted.T.tolist():
            if (denominator := modular.common_denominator(column, modulus)) is None:
                return None
            denominators.append(denominator)
    scaled = [
        modular.multiply(image, np.array([q % prime for q in denominators]), prime)
        for image, prime in zip(images, moduli, strict=True)
    ]
    return primitive_columns(modular.combine(scaled, moduli))[0]
