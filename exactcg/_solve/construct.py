"""Build the canonical basis of a problem, sector by sector."""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

from exactcg._base import progress
from exactcg._base.limits import fits, format_count, require_memory
from exactcg._base.words import counted_briefly
from exactcg._counting.extents import top_classes
from exactcg._counting.memory import (
    COUNT_INSTEAD,
    in_turn,
    pairs_up,
    plainly_fits,
    predicted_cost,
    require_listable,
    tied_cost,
)
from exactcg._counting.multiplicities import decomposition_of, multiplicity, sector_multiplicity
from exactcg._groups.algebra import Weight
from exactcg._groups.modules import require_module
from exactcg._problem.problem import Problem
from exactcg._problem.sectors import (
    JointLevel,
    occupied_arrangements,
    parts_space,
    row_space,
    sector_charges,
    sector_choices,
    sector_count,
)
from exactcg._problem.space import Space, lone_factor
from exactcg._solve.coupled import coupled
from exactcg._solve.direct import direct
from exactcg._solve.multiplets import Sector, identity, split_pieces
from exactcg._solve.paired import paired
from exactcg._solve.routes import first_routes, stretched_route
from exactcg._solve.tied import tied_vectors

CONSTRUCTIONS = ("coupled", "direct")

_SECTOR_BYTES = 4000
_PART = "even a part of this basis"
_SAMPLE = 300  # Sectors.
_FEW_TARGETS = 8  # So many are all counted before the first is refused.


@dataclass(frozen=True)
class _Work:
    """A sector that holds the target.

    If it does not fall into blocks, `space` is None and `tied` has the space of each arrangement.
    """

    choice: tuple[int, ...]
    count: int
    space: Space | None
    tied: dict[tuple[int, ...], Space]

    @property
    def spaces(self) -> list[Space]:
        return list(self.tied.values()) if self.space is None else [self.space]


def construct(problem: Problem, construction: str, orthonormal: bool) -> tuple[Sector, ...]:
    """Return the canonical basis. Its size is predicted, and refused if too large, first."""
    return construct_all([problem], construction, orthonormal)[0]


def construct_all(
    problems: Sequence[Problem],
    construction: str,
    orthonormal: bool,
    require_use: Callable[[Space, Weight], None] | None = None,
) -> list[tuple[Sector, ...]]:
    """Return the bases of several targets of one product, if they fit in memory together.

    `require_use` may refuse what the caller will do with the vectors, before any is built. It is
    given the spaces of the target that has the most states.
    """
    recursive = construction == "coupled" and orthonormal
    if require_use is not None and problems:
        # A basis that cannot even be built is the better thing to report.
        _fitting_jobs([problems[_by_size(problems)[0]]], recursive, orthonormal, len(problems))
        dimension = problems[0].product.group.dimension
        widest = max(problems, key=lambda problem: dimension(problem.target))
        for work in _occupied_sectors(widest, recursive, orthonormal):
            for space in work.spaces:
                require_use(space, widest.target.weight)
    jobs = _fitting_jobs(problems, recursive, orthonormal, len(problems))
    return [
        tuple(_sector(problem, work, recursive, orthonormal) for work in works)
        for problem, works in jobs
    ]


def require_constructible(problem: Problem, construction: str, orthonormal: bool) -> None:
    """Refuse what `construct` would refuse at its start."""
    _fitting_jobs([problem], construction == "coupled" and orthonormal, orthonormal, 1)


_Jobs: TypeAlias = list[tuple[Problem, list[_Work]]]


def _by_size(problems: Sequence[Problem]) -> list[int]:
    """Return the numbers of some targets of one product, those with the most vectors first."""
    if len(problems) == 1:
        return [0]
    counts = decomposition_of(problems[0].product)
    return sorted(range(len(problems)), key=lambda k: -counts.get(problems[k].target, 0))


def _fitting_jobs(
    problems: Sequence[Problem], recursive: bool, orthonormal: bool, targets: int
) -> _Jobs:
    """Return the work for each problem, unless it is too much. The request has so many `targets`.

    Counting many targets can itself take long. So the largest come first, and what is counted so
    far is held against the limit each time that it has doubled.
    """
    many = len(problems) > _FEW_TARGETS
    jobs: dict[int, tuple[Problem, list[_Work]]] = {}
    for k in _by_size(problems) if many else range(len(problems)):
        jobs[k] = problems[k], _occupied_sectors(problems[k], recursive, orthonormal)
        if len(jobs) == len(problems) or (many and len(jobs).bit_count() == 1):
            _require_jobs(list(jobs.values()), targets, recursive, orthonormal)
    return [jobs[k] for k in range(len(problems))]


def _require_jobs(jobs: _Jobs, targets: int, recursive: bool, orthonormal: bool) -> None:
    if needed := _needed(jobs, recursive, orthonormal):
        advice = functools.partial(_advice, jobs, recursive, orthonormal)
        require_memory(needed, lambda: _described(jobs, targets), advice)


def _described(jobs: _Jobs, targets: int) -> str:
    vectors = classes = 0
    for problem, works in jobs:
        for work in works:
            vectors += work.count
            classes += sum(top_classes(space, problem.target.weight) for space in work.spaces)
    what = f"a basis of {counted_briefly(vectors, 'vector')} on {format_count(classes)} classes"
    if len(jobs) < targets:
        what = f"for only {len(jobs):,} of the {targets:,} targets, {what}"
    return what


def _needed(jobs: _Jobs, recursive: bool, orthonormal: bool) -> int:
    """Return the predicted peak. Small spaces count only if they are many."""
    costs, count = [], sum(len(works) for _, works in jobs)
    for problem, works in jobs:
        target = problem.target.weight
        for space in {work.space for work in works if work.space is not None}:
            if not (count <= _SAMPLE and plainly_fits(space, count)):
                costs.append(predicted_cost(space, target, recursive, orthonormal))
        for work in works:
            if work.space is None:
                costs.append(tied_cost(work.spaces, target, work.count, orthonormal))
    return in_turn(costs)


def _advice(jobs: _Jobs, recursive: bool, orthonormal: bool) -> str:
    """Name the other ways to this space that are predicted to fit."""
    ways = [COUNT_INSTEAD]
    if len(jobs) > 1 and all(fits(_needed([job], recursive, orthonormal)) for job in jobs):
        ways.append("one target at a time")
    if orthonormal and fits(_needed(jobs, False, False)):
        ways.append("orthonormal=False (--no-orthonormal) for smaller numbers")
    has_choice = orthonormal and jobs[0][0].product.symmetry.couples
    if has_choice and fits(_needed(jobs, not recursive, True)):
        ways.append("the direct construction" if recursive else "the coupled construction")
    return ", or ".join(ways)


def _occupied_sectors(problem: Problem, recursive: bool, orthonormal: bool) -> list[_Work]:
    product, target = problem.product, problem.target
    if product.reducible:
        count = sector_count(product)
        what = f"listing {format_count(count)} choices of summands"
        require_memory(count * _SECTOR_BYTES, what, "fewer factors or fewer summands")
    if product.group.algebra.rank == 1:
        largest = max(target.weight, *[s.weight for f in product.factors for s in f])
        require_module(product.group.algebra, largest)
    if not product.reducible and not product.symmetry.has_conditions:
        only = _work(problem, (0,) * len(product.factors))
        return [] if only is None else [only]
    # A long list is taken in growing samples, so that a hopeless request is refused early.
    choices, works = sector_choices(product), list[_Work]()
    stride = len(choices) // _SAMPLE + 1
    for choice in choices[::-stride] if product.symmetry.has_conditions else ():
        tied = product.symmetry.parts(choice) is None
        if tied and sector_charges(product, choice) == target.charges:
            space = row_space(product, choice)
            _require_classes([space] if space.size else [], target.weight)
    for k in range(stride):
        progress.report(f"counting {len(choices):,} choices of summands: {100 * k // stride}%")
        works += filter(None, (_work(problem, choice) for choice in choices[k::stride]))
        if stride > 1 and (k + 1).bit_count() == 1:
            needed = _needed([(problem, works)], recursive, orthonormal)
            require_memory(needed, _PART, COUNT_INSTEAD)
    return sorted(works, key=lambda work: work.choice)


def _work(problem: Problem, choice: tuple[int, ...]) -> _Work | None:
    product, target = problem.product, problem.target
    if sector_charges(product, choice) != target.charges:
        return None
    parts = product.symmetry.parts(choice)
    space = None if parts is None else parts_space(product, choice, parts)
    require_listable(space or row_space(product, choice), target.weight)
    tied = {}
    if space is None:
        tied = {x: row_space(product, x) for x in occupied_arrangements(problem, choice)}
        if not _require_classes(list(tied.values()), target.weight):
            return None
        count = sector_multiplicity(product, choice, target.weight)
    else:
        count = multiplicity(space, target.weight)
    return _Work(choice, count, space, tied) if count else None


def _require_classes(spaces: list[Space], target: Weight) -> bool:
    """Tell whether a tied sector has classes; refuse too many, before its costlier count."""
    if not spaces or spaces[0].depth(target) is None:
        return False
    require_memory(tied_cost(spaces, target, 1, False).peak, _PART, COUNT_INSTEAD)
    return True


def _sector(problem: Problem, work: _Work, recursive: bool, orthonormal: bool) -> Sector:
    target, choice, space = problem.target.weight, work.choice, work.space
    routes = first_routes(target, work.count)
    if space is None:
        choices = list(work.tied)
        joint = JointLevel.of(problem, choices)
        vectors = tied_vectors(joint, problem.product.symmetry, target, work.count, orthonormal)
        return Sector(choice, split_pieces(choices, joint, target, *vectors), tuple(routes))
    if lone_factor(space, target) is not None:
        return Sector.of(
            choice, identity(space, target), [stretched_route(space)] if recursive else routes
        )
    if recursive and len(space.blocks) > 1:
        result = paired(space) if pairs_up(space, target) else coupled(space, target)
        return Sector.of(choice, result.multiplets, result.routes)
    return Sector.of(choice, direct(space, target, orthonormal), routes)
