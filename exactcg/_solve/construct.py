"""Build the canonical basis of a problem, sector by sector."""

from exactcg._base.limits import fits, format_count, require_memory
from exactcg._base.words import counted_briefly
from exactcg._counting.extents import top_classes
from exactcg._counting.memory import (
    COUNT_INSTEAD,
    predicted_bytes,
    require_listable,
)
from exactcg._counting.multiplicities import multiplicity
from exactcg._groups.modules import require_module
from exactcg._problem.problem import Problem
from exactcg._problem.sectors import (
    sector_charges,
    sector_choices,
    sector_count,
    sector_space,
)
from exactcg._problem.space import Space, lone_factor
from exactcg._solve.coupled import coupled, first_routes, stretched_route
from exactcg._solve.direct import direct
from exactcg._solve.multiplets import Sector, identity

CONSTRUCTIONS = ("coupled", "direct")

_SECTOR_BYTES = 4000


def construct(problem: Problem, construction: str, orthonormal: bool) -> tuple[Sector, ...]:
    """Return the canonical basis. Its size is predicted, and refused if too large, first."""
    recursive = construction == "coupled" and orthonormal
    sectors = occupied_sectors(problem)
    needed = predicted_bytes(
        problem.target.weight, [space for _, space in sectors], recursive, orthonormal
    )
    if needed:
        target = problem.target.weight
        vectors = sum(multiplicity(space, target) for _, space in sectors)
        classes = sum(top_classes(space, target) for _, space in sectors)
        require_memory(
            needed,
            f"a basis of {counted_briefly(vectors, 'vector')} on {format_count(classes)} classes",
            lambda: _advice(problem, [space for _, space in sectors], recursive, orthonormal),
        )
    return tuple(_sector(problem, *sector, recursive, orthonormal) for sector in sectors)


def _advice(problem: Problem, spaces: list[Space], recursive: bool, orthonormal: bool) -> str:
    """Name the other ways to this space that are predicted to fit."""
    ways = [COUNT_INSTEAD]
    if orthonormal and fits(predicted_bytes(problem.target.weight, spaces, False, False)):
        ways.append("orthonormal=False (--no-orthonormal) for smaller numbers")
    if orthonormal and fits(predicted_bytes(problem.target.weight, spaces, not recursive, True)):
        ways.append("the direct construction" if recursive else "the coupled construction")
    return ", or ".join(ways)


def occupied_sectors(problem: Problem) -> list[tuple[tuple[int, ...], Space]]:
    """Return the choice of summands and the space of each sector that holds the target."""
    product, target = problem.product, problem.target
    count = sector_count(product)
    what = f"listing {format_count(count)} choices of summands"
    require_memory(count * _SECTOR_BYTES, what, "fewer factors or fewer summands")
    if product.group.algebra.rank == 1:
        for weight in {target.weight, *(s.weight for f in product.factors for s in f)}:
            require_module(product.group.algebra, weight)
    found = []
    for choice in sector_choices(product):
        if sector_charges(product, choice) == target.charges:
            space = sector_space(product, choice)
            require_listable(space, target.weight)
            if multiplicity(space, target.weight):
                found.append((choice, space))
    return found


def _sector(
    problem: Problem, choice: tuple[int, ...], space: Space, recursive: bool, orthonormal: bool
) -> Sector:
    target = problem.target.weight
    if lone_factor(space, target) is not None:
        routes = [stretched_route(space)] if recursive else first_routes(target, 1)
        return Sector(choice, identity(space, target), tuple(routes))
    if recursive and len(space.blocks) > 1:
        result = coupled(space, target)
        return Sector(choice, result.multiplets, tuple(result.routes))
    vectors = direct(space, target, orthonormal)
    return Sector(choice, vectors, tuple(first_routes(target, len(vectors))))
