"""The paper's spanning set for two parts that may share factors, and its exact reduction.

With the parts kept apart, their coupled products are an orthonormal basis. Merging the shared
blocks multiplies polynomials, which maps that basis onto the smaller space, with repeats.
"""

from dataclasses import dataclass

from exactcg._base.errors import CheckError
from exactcg._base.limits import require_memory
from exactcg._counting.memory import predicted_cost
from exactcg._counting.multiplicities import dimension_of
from exactcg._exact.surd import Surd, surd
from exactcg._linalg import dense
from exactcg._linalg.integers import times
from exactcg._linalg.orthogonal import orthogonalised
from exactcg._linalg.sparse import Sparse
from exactcg._problem.levels import level
from exactcg._problem.parser import product_of
from exactcg._problem.problem import Problem
from exactcg._problem.sectors import sector_space
from exactcg._problem.space import lone_factor
from exactcg._solve.coupled import coupled_halves
from exactcg._solve.multiplets import Multiplets, Route, Sector, identity
from exactcg._solve.routes import first_routes


@dataclass(frozen=True)
class Reduction:
    """Each product's route and its coefficients on the basis in `sectors`."""

    routes: list[Route]
    coefficients: tuple[tuple[Surd, ...], ...] = ()
    independent: tuple[int, ...] = ()
    sectors: tuple[Sector, ...] = ()


def reduced_products(problem: Problem, split: int) -> Reduction:
    """Couple the first `split` factors to the others, and reduce the products to a basis."""
    product, target = problem.product, problem.target.weight
    choice = (0,) * len(product.factors)
    sides = tuple((p < split, label) for p, label in enumerate(product.labels or choice))
    apart = Problem(
        product_of(product.group, product.factors, sides, product.symmetry.value), problem.target
    )
    if not dimension_of(apart):
        return Reduction([])
    separate, merged = sector_space(apart.product, choice), sector_space(product, choice)
    needed = predicted_cost(separate, target, recursive=False, orthonormal=True).peak
    require_memory(needed, "the spanning set", "exactcg.basis, which needs none")
    products = coupled_halves(separate, split, target)
    if not (count := dimension_of(problem)):
        return Reduction(products.routes, ((),) * len(products.routes))

    source, classes = (level(space, products.multiplets.depth) for space in (separate, merged))
    states, signs = product.symmetry.classes_of(source.states)
    kept = signs.nonzero()[0]
    merging = Sparse((len(classes), len(source)), classes.find(states[kept]), kept, signs[kept])
    images = merging.apply(products.multiplets.top)
    top, norms = orthogonalised(dense.echelon_rows(images.T)[0].T, classes.weights)
    if len(norms) != count:
        raise CheckError("internal error: the products do not span the space")
    overlaps = dense.matmul(top.T, times(images, classes.weights[:, None]))
    coefficients = tuple(
        tuple(
            surd(x * abs(x) * source.permutations, classes.permutations * product_norm * norm)
            for x, norm in zip(column, norms, strict=True)
        )
        for column, product_norm in zip(overlaps.T.tolist(), products.multiplets.norms, strict=True)
    )
    lone = lone_factor(merged, target) is not None
    vectors = identity(merged, target) if lone else Multiplets(merged, target, top, tuple(norms))
    sector = Sector.of(choice, vectors, tuple(first_routes(target, count)))
    return Reduction(
        products.routes, coefficients, tuple(dense.echelon_rows(overlaps)[1]), (sector,)
    )
