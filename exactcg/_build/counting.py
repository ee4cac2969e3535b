"""How many vectors a basis has, and why it may have none."""

from collections import Counter

from exactcg._build.characters import Decomposition, decomposed
from exactcg._build.gaussian import level_sizes
from exactcg._build.sectors import shape_space, shapes
from exactcg._groups.algebra import Weight
from exactcg._groups.families import Irrep
from exactcg._groups.problem import Problem, Product
from exactcg._groups.space import Space
from exactcg._numbers.spins import spin_text


def multiplicity(space: Space, target: Weight) -> int:
    """Return how often an irrep occurs. For spins that is |M_L| - |M_(L+1)|."""
    depth = space.depth(target)
    if depth is None:
        return 0
    if space.algebra.rank != 1:
        return decomposed(space).get(target, 0)
    k = depth[0]
    sizes = level_sizes(space, k)
    return sizes[k] - sizes[k - 1] if k else sizes[0]


def multiplicities(space: Space) -> Decomposition:
    """Return every irrep that occurs, with its multiplicity."""
    if space.algebra.rank != 1:
        return decomposed(space)
    top = space.top[0]
    sizes = [0, *level_sizes(space, top // 2)]
    counts = (sizes[k + 1] - sizes[k] for k in range(top // 2 + 1))
    return {(top - 2 * k,): count for k, count in enumerate(counts) if count}


def dimension_of(problem: Problem) -> int:
    product, target = problem.product, problem.target
    return sum(
        count * multiplicity(shape_space(product, shape), target.weight)
        for shape, count in shapes(product).items()
        if product.group.total_charges(shape) == target.charges
    )


def decomposition_of(product: Product) -> dict[Irrep, int]:
    """Return the irreps of a product in ascending order, with their multiplicities."""
    found: Counter[Irrep] = Counter()
    for shape, count in shapes(product).items():
        charges = product.group.total_charges(shape)
        for weight, n in multiplicities(shape_space(product, shape)).items():
            found[Irrep(weight, charges)] += count * n
    return dict(sorted(found.items()))


def why_empty(problem: Problem) -> str:
    """Return the simplest reason why a space, known to be empty, is so."""
    product, target = problem.product, problem.target
    group, name = product.group, product.group.text(target)
    charges = {group.total_charges(shape) for shape in shapes(product)}
    if target.charges not in charges:
        if group.has_spins:
            parity = "even" if target.charges[0] else "odd"
            return f"parity: the product of the factors is {parity}, and {name} is not"
        return f"charge: the factors' charges or parities do not add up to those of {name}"
    if group.has_spins and not product.reducible:
        spins, goal = [factor[0].weight[0] for factor in product.factors], target.weight[0]
        total = sum(spins)
        if (total - goal) % 2:
            kind = "half-integer" if total % 2 else "integer"
            return f"the factors couple to {kind} spins only, and L is {spin_text(goal)}"
        least = max(2 * max(spins) - total, total % 2)
        if not least <= goal <= total:
            span = f"from {spin_text(least)} to {spin_text(total)}"
            return f"triangle rule: these factors couple to L {span}"
    for block in product.blocks:
        factor = product.factors[block[0]]
        if product.antisymmetric and len(block) > (size := product.size(factor)):
            return (
                f"antisymmetry: {len(block)} factors {product.text(factor)} cannot all differ, "
                f"as each has {size} state{'s' * (size > 1)}"
            )
    free = Product(group, product.factors, None, "none")
    if product.symmetry != "none" and (group.has_spins or dimension_of(Problem(free, target))):
        return f"symmetry: no coupling of these factors to {name} is {product.symmetry}"
    return f"{name} does not occur in the product of the factors"
