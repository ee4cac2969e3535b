"""The kernel of a raising operator of sl(2) modulo a prime, by Löwdin's projector.

On the vectors of weight L that belong to spin L + k, J-·J+ has the eigenvalue k(2L + 1 + k). So

    P = Π_k (J-·J+ - k(2L + 1 + k)),   over the k > 0 for which spin L + k occurs,

is a multiple of the projector onto the kernel of J+. The dimension d of the kernel is known, so the
images of d pseudo-random vectors span it. This product needs the ladders of one level only; the
equal sum over J-^k·J+^k needs those of all levels above, which cost more to build than they save.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from exactcg._linalg import modular
from exactcg._linalg.integers import Ints, scrambled
from exactcg._linalg.sparse import Sparse

_EXACT_FLOATS = 1 << 53
_CHUNK_ENTRIES = 120_000  # Vectors are projected in groups that stay in the processor's cache.


@dataclass(frozen=True)
class Projection:
    """Called with a prime, returns d vectors of the kernel modulo it, or None if it is unlucky.

    `first`, if given, maps vectors onto a subspace that the ladders keep: that of a symmetry.
    The matrices `afterwards` act on the result in turn.
    """

    raising: Sparse
    lowering: Sparse
    eigenvalues: Sequence[int]
    dimension: int
    first: Callable[[Ints, int], Ints] | None = None
    afterwards: Sequence[Sparse] = ()

    @property
    def prime_bits(self) -> int:
        """The length of the primes that suit `projected`. A small kernel needs no long one."""
        room = 53 if self.lowering.is_small else 63
        bits = room + 1 - (_growth(self.raising, self.lowering, self.eigenvalues) + 1).bit_length()
        return min(bits, modular.PRIME_BITS) if bits > room - 16 else modular.PRIME_BITS

    def __call__(self, prime: int) -> Ints | None:
        if any(value % prime == 0 for value in self.eigenvalues):
            return None
        size = self.raising.shape[1]
        words = scrambled(size * self.dimension, prime) >> 1
        seeds = modular.reduced(words.view(np.int64).reshape(size, self.dimension), prime)
        step = max(8, _CHUNK_ENTRIES // size)
        groups = [seeds[:, i : i + step] for i in range(0, self.dimension, step)]
        return np.concatenate([self._projected(group, prime) for group in groups], axis=1)

    def _projected(self, vectors: Ints, prime: int) -> Ints:
        if self.first is not None:
            vectors = self.first(vectors, prime)
        vectors = projected(vectors, self.raising, self.lowering, self.eigenvalues, prime)
        for matrix in self.afterwards:
            vectors = matrix.apply_mod(vectors, prime)
        return vectors


def projected(vectors: Ints, up: Sparse, back: Sparse, values: Sequence[int], prime: int) -> Ints:
    """Return Π (back·up - value)·vectors modulo a prime.

    If the products cannot overflow, they are reduced once for each value, to the residues of
    least size. If they even fit in floats, BLAS takes those of small matrices.
    """
    largest = _growth(up, back, values) * (prime // 2 + 2)
    if largest >= 1 << 63:
        for value in values:
            vectors = back.apply_mod(up.apply_mod(vectors, prime), prime, plus=(-value, vectors))
        return vectors
    vectors = vectors - prime * (vectors > prime // 2)
    if largest < _EXACT_FLOATS and back.is_small:
        product, floats = back.dense_floats @ up.dense_floats, vectors.astype(np.float64)
        for value in values:
            floats = product @ floats - value * floats
            floats -= prime * np.rint(floats / prime)
        return modular.reduced(floats.astype(np.int64), prime)
    for value in values:
        sums = back.apply_unchecked(up.apply_unchecked(vectors, len(values)), len(values))
        vectors *= -value
        vectors += sums
        np.add(vectors, prime // 2, out=sums)
        sums //= prime
        sums *= prime
        vectors -= sums
    return modular.reduced(vectors, prime)


def _growth(up: Sparse, back: Sparse, values: Sequence[int]) -> int:
    """Bound what one factor, and its reduction, can multiply the largest entry by."""
    if up.gain * back.gain >= _EXACT_FLOATS:
        return up.gain * back.gain
    raised = np.bincount(up.rows, abs(up.values).astype(np.float64), up.shape[0])
    lowered = np.bincount(back.rows, abs(back.values).astype(np.float64) * raised[back.columns])
    return int(max(raised.max(initial=0), lowered.max(initial=0))) + max(values, default=0) + 2
