"""`spanning_set`: the paper's recursion for two parts that share factors."""

from dataclasses import dataclass
from typing import Any

from exactcg._api.basis import Basis
from exactcg._api.functions import request_of
from exactcg._build.factored import Factored, labelled_paths
from exactcg._build.spanning import reduced_products
from exactcg._build.vectors import Path
from exactcg._groups.problem import factor_items, parse_problem
from exactcg._numbers.surd import Surd


@dataclass(frozen=True)
class SpanningSet:
    """Product k has the quantum numbers `paths[k]` and equals Σ_i coefficients[k][i]·basis[i].

    `independent` lists the first products that form a basis.
    """

    paths: tuple[Path, ...]
    coefficients: tuple[tuple[Surd, ...], ...]
    independent: tuple[int, ...]
    basis: Basis


def spanning_set(
    left: Any,
    right: Any,
    L: Any,
    *,
    symmetry: str = "none",
    labels: Any = None,
    group: str | None = None,
) -> SpanningSet:
    """Couple the direct bases of two lists of irreducible factors to L, and reduce the products.

    Where the lists share a factor, the products span the space of all the factors with repeats.
    `labels` has one item for each factor of `left` and then of `right`.

    >>> found = spanning_set([2, 2], [2, 2], 0, symmetry="symmetric")
    >>> [path.irreps for path in found.paths], found.independent
    ([(4, 4), (2, 2), (0, 0)], (0,))
    """
    first, second = factor_items(left), factor_items(right)
    problem = parse_problem(first + second, L, symmetry, labels, group)
    problem.product.require_irreducible("spanning_set")
    found, count = reduced_products(problem, len(first)), len(problem.product.factors)
    parts = [list(range(len(first))), list(range(len(first), count))]
    return SpanningSet(
        tuple(labelled_paths(problem.product, (0,) * count, parts, found.routes)),
        found.coefficients,
        found.independent,
        Basis(request_of(problem, False, "direct"), Factored(problem, found.sectors, True, False)),
    )
