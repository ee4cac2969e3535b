"""The intermediate irreps by which the blocks reach a target, from left to right.

The first blocks, in irrep P, and the next block, in irrep Q, give R. The canonical order of the
vectors of R is by P and Q descending, then by the left vector, the right one, and the coupling.
"""

import functools
import itertools
import operator
from collections.abc import Iterator
from typing import TypeAlias

from exactcg._base.cache import cached
from exactcg._counting.multiplicities import multiplicities, multiplicity
from exactcg._groups.algebra import Weight
from exactcg._problem.space import Space
from exactcg._solve.multiplets import Route
from exactcg._solve.products import product_space

Pairs: TypeAlias = list[tuple[Weight, Weight]]
Step: TypeAlias = dict[Weight, Pairs]  # The needed irreps R, each with its pairs (P, Q) in order.


def first_routes(irrep: Weight, count: int) -> list[Route]:
    """Return the routes of the vectors of one solve."""
    return [((irrep, i, irrep, 0),) for i in range(count)]


def stretched_route(space: Space) -> Route:
    """Return the route of the one vector at the top of a space, where highest weights add."""
    tops = [tuple(n * label for label in highest) for highest, n in space.powers]
    totals = itertools.accumulate(tops, lambda a, b: tuple(map(operator.add, a, b)))
    return tuple((q, 0, total, 0) for q, total in zip(tops, totals, strict=True))


def all_routes(space: Space, target: Weight) -> list[Route]:
    """Return the route of each coupled vector of a space of several blocks."""
    if space.algebra.rank == 1:
        return _spin_routes(space, target[0])
    steps, first = plan(space, target), space.parts[0]
    firsts = {p for pairs in steps[0].values() for p, _ in pairs}
    routes = {p: first_routes(p, multiplicity(first, p)) for p in firsts}
    for right, step in zip(space.parts[1:], steps, strict=True):
        routes = extended(routes, right, step)
    return routes[target]


@cached(lambda steps: 200 * sum(len(pairs) for step in steps for pairs in step.values()))
def plan(space: Space, target: Weight) -> list[Step]:
    """Return a step for each block after the first. They are found backwards from the target."""
    steps, needed = [], {target}
    for b in reversed(range(1, len(space.blocks))):
        steps.append(pairs_for(space.part(0, b), space.parts[b], needed))
        needed = {p for pairs in steps[-1].values() for p, _ in pairs}
    return steps[::-1]


def pairs_for(left: Space, right: Space, targets: set[Weight]) -> Step:
    rights, occurs = multiplicities(right), functools.cache(functools.partial(multiplicity, left))
    return {
        r: sorted(
            ((p, q) for q in rights for p in _partners(left, q, r) if occurs(p)), reverse=True
        )
        for r in targets
    }


def _partners(left: Space, q: Weight, r: Weight) -> Iterator[Weight]:
    """Yield the P such that P ⊗ Q holds R; at least those that `left` holds."""
    algebra = left.algebra
    if algebra.rank == 1:
        return zip(_spin_partners(left.top[0], q[0], r[0]))
    # P lies below the top of `left`, so Q lies no deeper than the target does.
    if algebra.depth(tuple(map(operator.add, left.top, q)), r) is None:
        return iter(())
    return iter(multiplicities(product_space(algebra, algebra.dual(q), r)))


def _spin_partners(top: int, q: int, r: int) -> range:
    return range(abs(r - q), min(r + q, top) + 1, 2)


def extended(
    lefts: dict[Weight, list[Route]], right: Space, step: Step
) -> dict[Weight, list[Route]]:
    """Extend the routes of the left vectors by one block."""
    algebra, counts, by_target = right.algebra, multiplicities(right), dict[Weight, list[Route]]()
    for r, pairs in step.items():
        by_target[r] = []
        for p, q in pairs:
            outers = 1 if algebra.rank == 1 else multiplicity(product_space(algebra, p, q), r)
            for route, copy, outer in itertools.product(lefts[p], range(counts[q]), range(outers)):
                by_target[r].append((*route, (q, copy, r, outer)))
    return by_target


def _spin_routes(space: Space, target: int) -> list[Route]:
    """For spins the triangle rule is enough, and no product of blocks needs to be counted."""
    blocks, needed, top = list(map(_spins, space.parts)), [{target}], space.top[0]
    for part, spins in zip(space.parts[:0:-1], blocks[:0:-1], strict=True):
        top -= part.top[0]
        needed.append(set().union(*[_spin_partners(top, q, r) for r in needed[-1] for q in spins]))
    wanted = needed.pop()
    lefts = {p: first_routes((p,), count) for p, count in blocks[0].items() if p in wanted}
    for spins in blocks[1:]:
        joined = {}
        for r in sorted(needed.pop(), reverse=True):
            if routes := [
                (*route, ((q,), copy, (r,), 0))
                for p, of_left in lefts.items()
                for q, count in spins.items()
                if abs(p - q) <= r <= p + q
                for route in of_left
                for copy in range(count)
            ]:
                joined[r] = routes
        lefts = joined
    return lefts[target]


@cached(lambda spins: 100 * len(spins))
def _spins(block: Space) -> dict[int, int]:
    """Return the doubled spins of a block, descending, with their multiplicities."""
    return {spin: count for (spin,), count in multiplicities(block).items()}
