"""The direct construction: one kernel for all blocks, in the highest-weight space only."""

import numpy as np

from exactcg._base.cache import cached
from exactcg._build.counting import multiplicity
from exactcg._build.gaussian import level_sizes
from exactcg._build.multiplets import Multiplets
from exactcg._groups.algebra import Weight
from exactcg._groups.levels import level, lowering, raising
from exactcg._groups.space import Space
from exactcg._linalg.integers import Ints
from exactcg._linalg.kernel import DENSE_COLUMNS, kernel
from exactcg._linalg.orthogonal import orthogonalised, squared_norms
from exactcg._linalg.projection import Projection
from exactcg._linalg.sparse import Sparse
from exactcg._linalg.substitution import BackSubstitution, triangular_part


def raising_matrix(space: Space, depth: Weight) -> Sparse:
    """Return all simple raising operators on one level, stacked. Their kernel is the basis."""
    operators = [raising(space, depth, root) for root in range(space.algebra.rank)]
    return Sparse.stacked(operators, len(level(space, depth)))


def echelon_kernel(space: Space, target: Weight, method: str | None = None) -> Ints:
    """Return the highest-weight vectors of a target that occurs, in reduced echelon form.

    `method` forces "substitution" or, for spins, "projection". The result is the same.
    """
    depth = space.depth(target)
    assert depth is not None
    matrix, count = raising_matrix(space, depth), multiplicity(space, target)
    if not matrix.shape[0]:
        return np.eye(count, dtype=np.int64)
    if method is None and matrix.shape[1] <= DENSE_COLUMNS:
        return kernel(matrix, count)
    if method is None and space.algebra.rank == 1:
        method = _faster_method(matrix, level_sizes(space, depth[0])[: depth[0] + 1], count)
    if method != "projection":
        return kernel(matrix, count, BackSubstitution(matrix))
    ups = [raising(space, (k,), 0) for k in range(depth[0], 0, -1)]
    downs = [lowering(space, (k - 1,), 0) for k in range(depth[0], 0, -1)]
    return kernel(matrix, count, Projection(ups, downs, target[0], count))


def _faster_method(matrix: Sparse, sizes: list[int], count: int) -> str:
    """Compare predicted nanoseconds; scripts/solvers.py shows how well they choose."""
    rows, columns = matrix.shape
    core = rows - len(triangular_part(matrix)[0])
    free, entries = core + count, len(matrix.values) / columns
    primes = 1 + count // 8
    substitution = primes * free * (columns * (20 + 2 * entries) + core * (200 + core / 2))
    per_class = 300 * entries + primes * count * (20 + 3 * entries)
    projection = sum(sizes) * per_class + len(sizes) * (300_000 + 60_000 * primes)
    return "projection" if projection < substitution else "substitution"


@cached(lambda multiplets: multiplets.nbytes)
def direct(space: Space, target: Weight, orthonormal: bool) -> Multiplets:
    """Return the canonical echelon basis of a target that occurs in the space."""
    vectors = echelon_kernel(space, target)
    depth = space.depth(target)
    assert depth is not None
    weights = level(space, depth).weights
    if orthonormal:
        vectors, norms = orthogonalised(vectors, weights)
    else:
        norms = squared_norms(vectors, weights)
    return Multiplets(space, target, vectors, tuple(norms))
