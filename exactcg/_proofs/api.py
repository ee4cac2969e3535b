"""`prove` and `estimate_dimension`."""

from typing import Any

from exactcg._base.errors import flag
from exactcg._proofs.estimate import estimate
from exactcg._proofs.evidence import character_count, find_witness, gaussian_count
from exactcg._proofs.proof import Proof
from exactcg._proofs.request import (
    built_in_problem,
    has_plain_spins,
    require_plain_spins,
    spin_problem,
)


def prove(
    ls: Any,
    L: Any,
    *,
    symmetry: str = "none",
    labels: Any = None,
    group: str | None = None,
    witness: bool = False,
) -> Proof:
    """Return a proof of `dimension(ls, L, ...)` that can be read, typeset and checked.

    Irreducible spins are counted by Gaussian binomials; other groups and reducible factors by
    characters. For irreducible spins, `witness` adds exact kernel vectors and a rank modulo a
    prime, which bound the dimension from both sides without the rank theorem.

    >>> proof = prove([2, 2, 2], 0, symmetry="symmetric", witness=True)
    >>> proof.dimension, proof.check()
    (1, True)
    """
    problem = built_in_problem("prove", ls, L, symmetry, labels, group)
    if witness := flag("witness", witness):
        require_plain_spins("a witness", problem.product)
    if not has_plain_spins(problem.product):
        return Proof(problem, character_count(problem), None)
    count = gaussian_count(problem)
    return Proof(problem, count, find_witness(problem, count) if witness else None)


def estimate_dimension(
    ls: Any, L: Any, *, symmetry: str = "none", labels: Any = None, group: str | None = None
) -> Any:
    """Return the paper's estimate of `dimension(ls, L, ...)`, for irreducible spins.

    It is (number of classes)·(2L + 1) / (2·√(2π)·Var^(3/2)), where Var is the variance of Σm, and
    holds for many blocks and L ≪ √Var. It is 0 where L + Σl is no integer or the parity is wrong.
    The result is a `gmpy2.mpfr`: a float of 53 bits that does not overflow, and that compares and
    divides with ints and floats.

    >>> import exactcg as cg
    >>> print(f"{estimate_dimension(['20^800'], 0):.3e}")
    8.977e+1281
    >>> round(float(cg.dimension(["2^100"], 0) / estimate_dimension(["2^100"], 0)), 3)
    0.991
    """
    return estimate(spin_problem("estimate_dimension", ls, L, symmetry, labels, group))
