"""The paper's asymptotic estimate of a dimension."""

from typing import Any

import gmpy2

from exactcg._base.errors import TooLargeError
from exactcg._problem.problem import Problem

_WORKING_BITS = 128


def estimate(problem: Problem) -> Any:
    """Return classes·(2L + 1) / (2·√(2π)·Var^(3/2)) as an `mpfr` of 53 bits.

    A block has C(n, k) classes, over which Σm has the variance k(n - k)(n + 1)/12 of the Gaussian
    binomial [n, k]_q. That is the paper's l(l + 1)/3 for one factor, and its Nl(N + 2l + 1)/6 for
    a symmetric block. A fresh context keeps the caller's precision out of the result.
    """
    twice_target = problem.target.weight[0]
    with gmpy2.context(precision=_WORKING_BITS):
        value = gmpy2.mpfr(int(problem.charges_fit and problem.twice_depth % 2 == 0))
        variance = gmpy2.mpq(0)
        for kind in problem.product.kinds():
            _, n, k = kind.exchange.binomial(kind.twice_spin, kind.size)
            classes = gmpy2.mpfr(int(k <= n))
            for i in range(min(k, n - k)):
                classes = classes * (n - i) / (i + 1)
            value *= classes**kind.copies
            variance += gmpy2.mpq(kind.copies * k * max(n - k, 0) * (n + 1), 12)
        if variance:
            value *= (twice_target + 1) / gmpy2.sqrt(8 * gmpy2.const_pi() * variance**3)
        elif twice_target:  # At most one class, which is invariant: the count is exact.
            value = gmpy2.mpfr(0)
        if not gmpy2.is_finite(value):
            raise TooLargeError("the estimate is beyond the limit of 2^(2^30)")
        return gmpy2.mpfr(value, 53)
