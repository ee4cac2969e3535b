"""The recursive construction: couple the blocks from left to right.

Each step of the `plan` joins the first blocks, in irrep P, to the next block, in irrep Q, with the
Clebsch-Gordan coefficients of P ⊗ Q. Orthonormal pieces give an orthonormal result, so nothing is
orthogonalised again.

The top of R holds only states of P and Q that lie no deeper than R lies below P + Q. The pieces
are lowered that far and no further, so none has more entries than the result. For spins all this
waits until the integers are read, since floats come faster from a `Tree`.
"""

import functools
import itertools
import math
import operator
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from exactcg._base import progress
from exactcg._base.cache import cached
from exactcg._base.errors import CheckError
from exactcg._counting.multiplicities import multiplicity
from exactcg._groups.algebra import Algebra, Weight
from exactcg._groups.modules import module
from exactcg._linalg.dense import over_common_denominator
from exactcg._linalg.integers import Ints, exact_array, plus, primitive_columns, times
from exactcg._linalg.orthogonal import squared_norms
from exactcg._problem.levels import level, raising_matrix
from exactcg._problem.space import Space
from exactcg._solve.direct import direct
from exactcg._solve.multiplets import Component, Deferred, Multiplets, Route, upper_components
from exactcg._solve.products import product_space
from exactcg._solve.routes import (
    Pairs,
    Step,
    all_routes,
    extended,
    first_routes,
    pairs_for,
    plan,
    stretched_route,
)
from exactcg._solve.tree import Tree

_SMALL_BLOCK = 500  # Classes. Such a block is lowered whole, once for all the targets that use it.


class Coupled(NamedTuple):
    multiplets: Multiplets
    routes: list[Route]


@dataclass(frozen=True, eq=False)
class _Piece:
    """Vectors that are about to be coupled, with the components that this needs, by state."""

    parts: dict[int, Component]
    norms: tuple[int, ...]

    @staticmethod
    def of(multiplets: Multiplets, reach: Weight | None) -> "_Piece":
        return _Piece(upper_components(multiplets, reach), multiplets.norms)


def _reaches(algebra: Algebra, step: Step, side: int) -> dict[Weight, Weight]:
    """Return how far each P (side 0) or each Q (side 1) must be lowered."""
    reaches: dict[Weight, Weight] = {}
    for r, pairs in step.items():
        for pair in pairs:
            depth = algebra.depth(tuple(map(operator.add, *pair)), r)
            assert depth is not None
            reaches[pair[side]] = tuple(map(max, depth, reaches.get(pair[side], depth)))
    return reaches


@cached(lambda result: result.multiplets.nbytes + 200 * len(result.routes))
def coupled(space: Space, target: Weight) -> Coupled:
    """Return the canonical coupled basis of a target that occurs in the space."""
    if target == space.top:  # This needs the matrices of no intermediate irrep.
        return Coupled(direct(space, target, True), [stretched_route(space)])
    if len(space.blocks) == 1:
        vectors = direct(space, target, True)
        return Coupled(vectors, first_routes(target, len(vectors)))
    routes = all_routes(space, target)
    if len(routes) != multiplicity(space, target):
        raise CheckError("internal error: a coupled basis has the wrong number of vectors")
    if space.algebra.rank != 1:
        return Coupled(_expanded(space, target), routes)
    tree = Tree(space, target, routes, functools.partial(_expanded, space, target))
    return Coupled(Deferred(space.free, target, tree, range(len(routes))), routes)


def _expanded(space: Space, target: Weight) -> Multiplets:
    steps, current = plan(space, target), dict[Weight, Multiplets]()
    for b, step in enumerate(steps, 1):
        whole = space if b == len(steps) else space.part(0, b + 1)
        if b == 1:
            lefts = _block_pieces(space.parts[0], step, 0)
        else:
            reaches = _reaches(space.algebra, step, 0).items()
            lefts = {p: _Piece.of(current[p], reach) for p, reach in reaches}
        rights, current = _block_pieces(space.parts[b], step, 1), {}
        for r, pairs in step.items():
            progress.report(f"coupling block {b + 1} of {len(space.blocks)}")
            current[r] = _joined(whole.free, whole.order, r, pairs, lefts, rights)
    vectors = current[target]
    if raising_matrix(space.free, vectors.depth).apply(vectors.top).any():
        raise CheckError("internal error: a coupled basis failed its exact check")
    return vectors


def coupled_halves(space: Space, split: int, target: Weight) -> Coupled:
    """Couple the direct basis of the first `split` positions to that of the others."""
    later = (b for b in space.blocks if b.positions[0] >= split)
    left = replace(space, blocks=tuple(b for b in space.blocks if b.positions[0] < split))
    right = replace(
        space,
        blocks=tuple(b._replace(positions=tuple(p - split for p in b.positions)) for b in later),
    )
    step = pairs_for(left, right, {target})
    lefts, rights = _block_pieces(left, step, 0), _block_pieces(right, step, 1)
    routes = {p: first_routes(p, len(piece.norms)) for p, piece in lefts.items()}
    vectors = _joined(space, sorted(space.order), target, step[target], lefts, rights)
    return Coupled(vectors, extended(routes, right, step)[target])


def _block_pieces(block: Space, step: Step, side: int) -> dict[Weight, _Piece]:
    small = block.free.size <= _SMALL_BLOCK
    reaches = _reaches(block.algebra, step, side).items()
    return {q: _block_piece(block, q, None if small else reach) for q, reach in reaches}


@cached(lambda piece: sum(200 + 100 * part.numbers.size for part in piece.parts.values()))
def _block_piece(block: Space, irrep: Weight, reach: Weight | None) -> _Piece:
    return _Piece.of(direct(block, irrep, True), reach)


@cached(lambda coupling: 100 * coupling[1].size)
def _coefficients(
    algebra: Algebra, p: Weight, q: Weight, r: Weight
) -> tuple[Ints, Ints, list[Fraction]]:
    """Return the highest-weight vectors of R in P ⊗ Q: the pairs of states, one column of
    integers for each coupling, and their squared norms relative to v_P ⊗ v_Q."""
    left, right = module(algebra, p).metric, module(algebra, q).metric
    if algebra.rank == 1:
        n = (p[0] + q[0] - r[0]) // 2
        k = np.arange(n + 1)
        states = np.stack((p[0] - k, q[0] - n + k), axis=1)
        signed = itertools.accumulate(range(n), lambda c, j: -c * (n - j) // (j + 1), initial=1)
        numbers = exact_array(list(signed))[:, None]
        norms = squared_norms(numbers, times(left[states[:, 0]], right[states[:, 1]]))
    else:
        coupling = direct(product_space(algebra, p, q), r, True)
        states, numbers, norms = (
            level(coupling.space, coupling.depth).states,
            coupling.top,
            [*coupling.norms],
        )
    return states, numbers, [Fraction(norm, int(left[-1]) * int(right[-1])) for norm in norms]


def _joined(
    space: Space,
    positions: list[int],
    target: Weight,
    pairs: Pairs,
    lefts: dict[Weight, _Piece],
    rights: dict[Weight, _Piece],
) -> Multiplets:
    """Couple each pair to the target. The pieces' columns, left then right, go to `positions`."""
    depth = space.depth(target)
    assert depth is not None
    classes, order = level(space, depth), np.argsort(positions)
    columns, norms = [], []
    for p, q in pairs:
        left, right = lefts[p], rights[q]
        states, numbers, couplings = _coefficients(space.algebra, p, q, target)
        halves = [(left.parts[a], right.parts[b]) for a, b in states.tolist()]
        factors, denominator = over_common_denominator([x.factor * y.factor for x, y in halves])
        numbers = times(numbers, factors[:, None])
        shape = (len(left.norms), len(right.norms), len(couplings))
        block: Ints = np.zeros((len(classes), math.prod(shape)), dtype=np.int64)
        for (x, y), row in zip(halves, numbers, strict=True):
            i, j = np.divmod(np.arange(len(x.classes) * len(y.classes)), len(y.classes))
            joint = np.concatenate((x.classes.states[i], y.classes.states[j]), axis=1)
            rows = classes.find(joint[:, order])
            terms = times(
                x.numbers[:, None, :, None, None], times(y.numbers[:, None, :, None], row)
            )
            terms = terms.reshape(len(rows), -1)
            if space.algebra.rank > 1:  # Only there do two states share a weight.
                terms = plus(block[rows], terms)
            if terms.dtype == object:
                block = block.astype(object, copy=False)
            block[rows] = terms
        columns.append(block)
        for a, b, c in itertools.product(left.norms, right.norms, couplings):
            norms.append(a * b * denominator**2 * c.numerator // c.denominator)
    top, contents = primitive_columns(np.concatenate(columns, axis=1))
    reduced = tuple(norm // c**2 for norm, c in zip(norms, contents, strict=True))
    return Multiplets(space, target, top, reduced)
