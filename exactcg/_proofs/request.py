"""Read the arguments of the functions that count, and collect equal blocks."""

from collections import Counter
from dataclasses import dataclass
from typing import Any

from exactcg._base.errors import InputError
from exactcg._generators.equations import uses_generators
from exactcg._groups.problem import Factor, Problem, Product, factor_items, parse_problem


@dataclass(frozen=True)
class Kind:
    """`copies` separate blocks, each of `size` positions that hold `factor`."""

    factor: Factor
    size: int
    copies: int

    @property
    def twice_spin(self) -> int:
        return self.factor[0].weight[0]


def kinds(product: Product) -> list[Kind]:
    """Return the kinds of block, in order of first appearance."""
    counted = Counter((product.factors[block[0]], len(block)) for block in product.blocks)
    return [Kind(factor, size, copies) for (factor, size), copies in counted.items()]


def built_in_factors(what: str, ls: Any, L: Any = None) -> list[Any]:
    """Return one item for each factor, unless the request gives its own generators."""
    items = factor_items(ls)
    if uses_generators(items, L):
        raise InputError(f"{what} takes built-in groups only; for generators use dimension")
    return items


def built_in_problem(
    what: str, ls: Any, L: Any, symmetry: object, labels: Any, group: object
) -> Problem:
    """Parse a request that `what` can serve for built-in groups only."""
    return parse_problem(built_in_factors(what, ls, L), L, symmetry, labels, group)


def has_plain_spins(product: Product) -> bool:
    return product.group.has_spins and not product.reducible


def require_plain_spins(what: str, product: Product) -> None:
    if not has_plain_spins(product):
        given = "a reducible factor" if product.group.has_spins else product.group.name
        raise InputError(f"{what} takes irreducible factors of SU(2), SO(3) or O(3), not {given}")


def spin_problem(
    what: str, ls: Any, L: Any, symmetry: object, labels: Any, group: object
) -> Problem:
    """Parse a request that `what` can serve for irreducible spins only."""
    problem = built_in_problem(what, ls, L, symmetry, labels, group)
    require_plain_spins(what, problem.product)
    return problem


def twice_depth(problem: Problem) -> int:
    """Return 2·(Σl - L)."""
    return sum(factor[0].weight[0] for factor in problem.product.factors) - problem.target.weight[0]


def parity_fits(problem: Problem) -> bool:
    product = problem.product
    charges = product.group.total_charges((factor[0], 1) for factor in product.factors)
    return charges == problem.target.charges


def spin_depth(problem: Problem) -> int | None:
    """Return Σl - L, or None if no class has Σm = L and the target's parity."""
    depth, odd = divmod(twice_depth(problem), 2)
    return depth if depth >= 0 and not odd and parity_fits(problem) else None
