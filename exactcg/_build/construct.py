"""Build the canonical basis of a problem, sector by sector."""

import itertools

from exactcg._base.errors import InputError
from exactcg._base.limits import fits, format_count, require_memory
from exactcg._build.counting import multiplicity
from exactcg._build.coupled import coupled, first_routes, stretched_route
from exactcg._build.direct import direct
from exactcg._build.factored import Factored, Sector
from exactcg._build.multiplets import identity, lone_factor
from exactcg._build.sectors import sector_choices, sector_count, sector_irreps, sector_space
from exactcg._build.sizes import (
    COUNT_INSTEAD,
    coupled_bytes,
    plainly_fits,
    require_listable,
    solve_bytes,
    top_classes,
)
from exactcg._groups.modules import require_module
from exactcg._groups.problem import Problem
from exactcg._groups.space import Space

CONSTRUCTIONS = ("coupled", "direct")

_SECTOR_BYTES = 4000


def construct(problem: Problem, construction: str, orthonormal: bool, real: bool) -> Factored:
    """Return the canonical basis. Its size is predicted, and refused if too large, first."""
    if real:
        _require_integer_spins(problem)
    recursive = construction == "coupled" and orthonormal
    sectors = occupied_sectors(problem)
    needed = predicted_bytes(problem, [space for _, space in sectors], recursive, orthonormal)
    if needed:
        target = problem.target.weight
        vectors = sum(multiplicity(space, target) for _, space in sectors)
        classes = sum(top_classes(space, target) for _, space in sectors)
        require_memory(
            needed,
            f"a basis of {format_count(vectors)} vector{'s' * (vectors > 1)} on "
            f"{format_count(classes)} classes",
            lambda: _advice(problem, [space for _, space in sectors], recursive, orthonormal),
        )
    built = tuple(_sector(problem, *sector, recursive, orthonormal) for sector in sectors)
    return Factored(problem, built, orthonormal, real)


def _advice(problem: Problem, spaces: list[Space], recursive: bool, orthonormal: bool) -> str:
    """Name the other ways to this space that are predicted to fit."""
    ways = [COUNT_INSTEAD]
    if orthonormal and fits(predicted_bytes(problem, spaces, False, False)):
        ways.append("orthonormal=False (--no-orthonormal) for smaller numbers")
    if orthonormal and fits(predicted_bytes(problem, spaces, not recursive, True)):
        ways.append(f"the {CONSTRUCTIONS[recursive]} construction")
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
        irreps = zip(sector_irreps(product, choice), itertools.repeat(1))
        if product.group.total_charges(irreps) == target.charges:
            space = sector_space(product, choice)
            require_listable(space, target.weight)
            if multiplicity(space, target.weight):
                found.append((choice, space))
    return found


def predicted_bytes(
    problem: Problem, spaces: list[Space], recursive: bool, orthonormal: bool
) -> int:
    """Return the predicted peak memory of building these sectors; 0 if it is negligible."""
    target, peaks = problem.target.weight, []
    for space in set(spaces):
        if lone_factor(space, target) is not None or plainly_fits(space):
            continue
        for highest, _ in space.powers:  # The target's matrices are needed only for lowering.
            require_module(space.algebra, highest)
        if recursive and len(space.blocks) > 1:
            peaks.append(coupled_bytes(space, target))
        else:
            peaks.append(solve_bytes(space, target, orthonormal))
    # The sectors are built in turn, and each keeps about half of its peak.
    return (sum(peaks) + max(peaks, default=0)) // 2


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


def _require_integer_spins(problem: Problem) -> None:
    group = problem.product.group
    if not group.has_spins:
        raise InputError(f"real=True is defined for SU(2), SO(3) and O(3), not for {group.name}")
    for irrep in (problem.target, *itertools.chain(*problem.product.factors)):
        if irrep.weight[0] % 2:
            raise InputError(
                f"real=True needs integer spins: spin {group.text(irrep)} has no real basis"
            )
