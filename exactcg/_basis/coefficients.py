"""Invariants as polynomials with integer coefficients, for those who only need their span."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from exactcg._base.limits import require_memory
from exactcg._basis.basis import Basis
from exactcg._basis.factored.vectors import Factored
from exactcg._basis.general.vectors import General
from exactcg._basis.making import solved
from exactcg._counting.memory import plainly_fits, predicted_cost, require_listable
from exactcg._groups.algebra import Weight
from exactcg._linalg.integers import Ints, exact_array
from exactcg._linalg.orthogonal import mixed
from exactcg._problem.levels import level
from exactcg._problem.problem import Problem
from exactcg._problem.sectors import sector_space
from exactcg._problem.space import Space
from exactcg._solve.direct import echelon_kernel
from exactcg._solve.mixing import Mixing
from exactcg._solve.multiplets import Deferred, Multiplets, Sector
from exactcg._solve.routes import first_routes

# Of the peak of an echelon basis, what its kernel takes without the norms: 826 of 976 MB for
# (7/2)^26. For (7/2)^30 this predicts 3.49 GB, and the whole search takes 3.54 GB.
_KERNEL_PERCENT = 85


@dataclass(frozen=True, eq=False)
class Coefficients:
    """Up to a factor, vector i is Σ_r √r·Σ_m numbers[r][m, i]·(the product of `states[m]`).

    Each state may be rescaled, but alike in all bases that have its irrep.
    """

    states: Ints
    numbers: dict[int, Ints]
    count: int


def coefficients(parts: Sequence[Basis]) -> Coefficients:
    """Return the vectors of some parts of one basis of invariants, of irreducible factors."""
    count, kinds = sum(map(len, parts)), [part._vectors for part in parts]
    multiplets = [x.sectors[0].multiplets for x in kinds if isinstance(x, Factored)]
    if multiplets:
        states = level(multiplets[0].space, multiplets[0].depth).states
        return Coefficients(states, {1: np.hstack([x.top for x in multiplets])}, count)
    vectors = [vector for x in kinds if isinstance(x, General) for vector in x.vectors]
    classes = sorted({name for vector in vectors for name in vector.numbers})
    rows = {name: row for row, name in enumerate(classes)}
    numbers: dict[int, Ints] = defaultdict(lambda: np.zeros((len(rows), count), dtype=object))
    for i, vector in enumerate(vectors):
        terms = [(name, *term) for name, x in vector.numbers.items() for term in x.terms.items()]
        scale = math.lcm(*(int(x.denominator) for _, _, x in terms))
        for name, root, x in terms:
            numbers[root][rows[name], i] = int(x * scale)
    states = np.array([states for _, states in classes])
    return Coefficients(states, {root: exact_array(x) for root, x in numbers.items()}, count)


def unexpanded(problem: Problem) -> Basis:
    """Return the canonical invariants of a space that has some, for taking `detached` parts of it.

    The orthonormal integers of one block are long, so it is left as its echelon vectors times a
    small matrix. Only that much has to fit in memory.
    """
    if not problem.product.group.has_highest_weights or not _is_one_power(problem):
        return solved(problem, "coupled", True, False)
    choice, target = (0,) * len(problem.product.factors), problem.target.weight
    space = sector_space(problem.product, choice)
    require_listable(space, target)
    require_memory(unexpanded_bytes(problem), f"the invariants of degree {len(choice)}")
    echelon = echelon_kernel(space, target)
    places = range(echelon.shape[1])
    recipe = Mixing(level(space, _depth(space)), target, echelon)
    multiplets = Deferred(space, target, recipe, places)
    sector = Sector.of(choice, multiplets, first_routes(target, len(places)))
    return Basis(Factored(problem, (sector,), True, False), "coupled", places=places)


def unexpanded_bytes(problem: Problem) -> int:
    """Predict the memory of `unexpanded`; 0 where the solver for matrices has its own guards."""
    if not problem.product.group.has_highest_weights:
        return 0
    space = sector_space(problem.product, (0,) * len(problem.product.factors))
    if plainly_fits(space):
        return 0
    if _is_one_power(problem):
        echelon = predicted_cost(space, problem.target.weight, False, False)
        return echelon.peak * _KERNEL_PERCENT // 100
    return predicted_cost(space, problem.target.weight, True, True).peak


def _depth(space: Space) -> Weight:
    depth = space.depth((0,) * space.algebra.rank)
    assert depth is not None
    return depth


def _is_one_power(problem: Problem) -> bool:
    """Whether all factors form one block, and are no trivial irreps that need no solve."""
    product = problem.product
    return len(product.symmetry.blocks) == 1 and any(product.factors[0][0].weight)


def detached(part: Basis) -> Basis:
    """Return a part of a basis multiplied out, so that it no longer holds on to the whole."""
    vectors = part._vectors
    if not isinstance(vectors, Factored):
        return part
    (sector,) = vectors.sectors
    multiplets = sector.multiplets
    if isinstance(multiplets, Deferred) and isinstance(multiplets.recipe, Mixing):
        recipe, chosen = multiplets.recipe, list(multiplets.chosen)
        matrix, all_norms = recipe.exact
        top, norms = mixed(recipe.vectors, matrix[:, chosen], [all_norms[i] for i in chosen])
    else:
        top, norms = multiplets.top, list(multiplets.norms)
    plain = Multiplets(multiplets.space, multiplets.target, top, tuple(norms))
    alone = replace(vectors, sectors=(Sector.of(sector.choice, plain, sector.routes),))
    return Basis(alone, part.construction, part._whole, part._places)
