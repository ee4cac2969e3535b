"""The kernel of a raising operator of sl(2) modulo a prime, by the extremal projector.

On vectors of weight L,

    P = Σ_k (-1)^k J-^k J+^k / (k! (2L+2)(2L+3)...(2L+1+k))

projects onto the kernel of J+ (Löwdin's projector). The dimension d of the kernel is known, so the
images of d pseudo-random vectors span it. The cost is d times the entries of the ladders above L.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from exactcg._linalg import modular
from exactcg._linalg.integers import Ints, scrambled
from exactcg._linalg.sparse import Sparse


@dataclass(frozen=True)
class Projection:
    """Called with a prime, returns d vectors of the kernel modulo it, or None if it is unlucky.

    `raising[k]` maps weight L + k to L + k + 1, up to the top weight, and `lowering[k]` maps back.
    """

    raising: Sequence[Sparse]
    lowering: Sequence[Sparse]
    twice_weight: int
    dimension: int

    def __call__(self, prime: int) -> Ints | None:
        divisors = [k * (self.twice_weight + 1 + k) for k in range(1, len(self.raising) + 1)]
        if any(divisor % prime == 0 for divisor in divisors):
            return None
        seeds = scrambled(self.raising[0].shape[1] * self.dimension, prime) >> 1
        raised = [modular.reduced(seeds.astype(np.int64).reshape(-1, self.dimension), prime)]
        for operator in self.raising:
            raised.append(operator.apply_mod(raised[-1], prime))
        # Horner's rule, on P times the product of the divisors.
        total, scale = raised.pop(), 1
        for operator, divisor in zip(self.lowering[::-1], divisors[::-1], strict=True):
            scale = -scale * divisor % prime
            total = operator.apply_mod(total, prime) + modular.multiply(raised.pop(), scale, prime)
            total -= prime * (total >= prime)
        return total
