"""The coupled invariants of two blocks, picked out of the kernel of the whole space.

An invariant joins a copy of an irrep P in the first block to a copy of its conjugate Q in the
second. No other invariant overlaps with the highest state of the one copy times the lowest state of
the other, and the canonical one overlaps positively. So it is the projection of that product onto
the kernel, and none of the other states of P and Q is needed.
"""

from fractions import Fraction

import numpy as np

from exactcg._base import progress
from exactcg._base.cache import cached
from exactcg._base.errors import CheckError
from exactcg._counting.multiplicities import multiplicities
from exactcg._groups.algebra import Weight, shifted
from exactcg._groups.modules import module
from exactcg._linalg import dense
from exactcg._linalg.integers import Ints, primitive_columns, times
from exactcg._linalg.orthogonal import gram, mixed
from exactcg._problem.levels import Level, level, lowering
from exactcg._problem.space import Space
from exactcg._solve.coupled import Coupled
from exactcg._solve.direct import direct, echelon_kernel
from exactcg._solve.multiplets import Multiplets, Route
from exactcg._solve.routes import first_routes


@cached(lambda result: result.multiplets.nbytes + 200 * len(result.routes))
def paired(space: Space) -> Coupled:
    """Return what `coupled` returns for the invariants of two blocks without diagrams."""
    algebra, (left, right) = space.algebra, space.parts
    trivial = (0,) * algebra.rank
    depth, rights = space.depth(trivial), multiplicities(right)
    assert depth is not None
    classes, kernel = level(space, depth), echelon_kernel(space, trivial)
    overlaps, routes = [], list[Route]()
    for p in sorted(multiplicities(left), reverse=True):
        if (q := algebra.dual(p)) in rights:
            progress.report(f"pairing the blocks: {len(routes)} of {kernel.shape[1]} invariants")
            firsts, seconds = direct(left, p, True), direct(right, q, True)
            overlaps.append(_overlaps(classes, kernel, firsts, seconds))
            ends = [(q, copy, trivial, 0) for copy in range(len(seconds))]
            routes += [(*start, end) for start in first_routes(p, len(firsts)) for end in ends]
    top, norms = _projections(kernel, classes.weights, np.concatenate(overlaps, axis=1))
    return Coupled(Multiplets(space, trivial, top, tuple(norms)), routes)


def _lowest(vectors: Multiplets) -> tuple[Weight, Ints]:
    """Return the depth of the lowest component, and a positive multiple of that component.

    Each power of an F_i reflects the weight. The same steps in the irrep itself tell the sign.
    """
    space, target = vectors.space, vectors.target
    irrep, weight = module(space.algebra, target), np.array(target)
    depth, numbers, image = vectors.depth, vectors.top, {irrep.size - 1: Fraction(1)}
    while weight[root := int(weight.argmax())] > 0:
        for _ in range(weight[root]):
            numbers = primitive_columns(lowering(space, depth, root).apply(numbers))[0]
            depth, image = shifted(depth, root, 1), irrep.lowering[root].apply(image)
        weight = weight - weight[root] * space.algebra.cartan[root]
    return depth, numbers if image[0] > 0 else -numbers


def _overlaps(classes: Level, kernel: Ints, firsts: Multiplets, seconds: Multiplets) -> Ints:
    """Return the kernel's inner products, in a column for each highest times each lowest state."""
    depth, lowest = _lowest(seconds)
    above, below = level(firsts.space, firsts.depth), level(seconds.space, depth)
    i, j = np.divmod(np.arange(len(above) * len(below)), len(below))
    joint = np.concatenate((above.states[i], below.states[j]), axis=1)
    rows = classes.find(joint[:, np.argsort(classes.space.order)])
    products = times(firsts.top[i, :, None], lowest[j, None, :]).reshape(len(rows), -1)
    return dense.matmul(kernel[rows].T, times(products, classes.weights[rows, None]))


def _projections(kernel: Ints, weights: Ints, overlaps: Ints) -> tuple[Ints, list[int]]:
    """Return the kernel's vectors that have these overlaps, made primitive, and their norms."""
    products = gram(kernel, weights)
    mixing = primitive_columns(dense.solve(products, overlaps)[0])[0]
    squares = dense.matmul(mixing.T, dense.matmul(products, mixing))
    if not np.array_equal(squares != 0, np.eye(len(products))):
        raise CheckError("internal error: the paired invariants are not an orthogonal basis")
    return mixed(kernel, mixing, squares.diagonal().tolist())
