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

_CHUNK_ENTRIES = 120_000  # Vectors are projected in groups that stay in the processor's cache.


@dataclass(frozen=True)
class Projection:
    """Called with a prime, returns d vectors of the kernel modulo it, or None if it is unlucky.

    `first`, if given, maps vectors onto a subspace that the ladders keep: that of a symmetry.
    """

    raising: Sparse
    lowering: Sparse
    eigenvalues: Sequence[int]
    dimension: int
    first: Callable[[Ints, int], Ints] | None = None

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
        return projected(vectors, self.raising, self.lowering, self.eigenvalues, prime)


def projected(vectors: Ints, up: Sparse, back: Sparse, values: Sequence[int], prime: int) -> Ints:
    """Return Π (back·up - value)·vectors modulo a prime."""
    for value in values:
        vectors = back.apply_mod(up.apply_mod(vectors, prime), prime, plus=(-value, vectors))
    return vectors
