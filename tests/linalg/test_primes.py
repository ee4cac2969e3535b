"""The moduli of the kernels."""

import itertools

import gmpy2
import sympy

from exactcg._linalg.modular import primes


def test_the_primes_descend_from_2_to_the_50_with_any_gmp(monkeypatch):
    monkeypatch.delattr(gmpy2, "prev_prime", raising=False)  # As with GMP before 6.3.
    found = list(itertools.islice(primes(), 300))
    assert found == [sympy.prevprime(above) for above in [2**50, *found[:-1]]]
