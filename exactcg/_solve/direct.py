"""The direct construction: one kernel for all blocks, in the highest-weight space only."""

from collections.abc import Callable

import numpy as np

from exactcg._base.cache import cached
from exactcg._counting.gaussian import level_sizes
from exactcg._counting.multiplicities import multiplicity
from exactcg._groups.algebra import Weight
from exactcg._linalg import modular
from exactcg._linalg.integers import Ints
from exactcg._linalg.kernel import DENSE_COLUMNS, kernel
from exactcg._linalg.orthogonal import orthogonalised, squared_norms
from exactcg._linalg.projection import Projection
from exactcg._linalg.sparse import Sparse
from exactcg._linalg.substitution import BackSubstitution, loose_columns
from exactcg._problem.diagrams import Blockwise
from exactcg._problem.levels import level, lowering, raising_matrix
from exactcg._problem.sectors import JointLevel
from exactcg._problem.space import Space
from exactcg._solve.mixing import Mixing
from exactcg._solve.multiplets import Deferred, Multiplets, mirror_sign
from exactcg._solve.tied import tied_vectors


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
    if space.algebra.rank == 1 and method != "substitution":
        sizes = [0, *level_sizes(space, depth[0])[: depth[0] + 1]][::-1]
        higher = [k for k in range(1, depth[0] + 1) if sizes[k] > sizes[k + 1]]
        first = None
        if not target[0]:  # The mirror tells even spins from odd ones at once.
            first, higher = _mirror_part(space, depth), [k for k in higher if k % 2 == 0]
        if method == "projection" or _projection_is_faster(matrix, count, len(higher)):
            eigenvalues = [k * (target[0] + 1 + k) for k in higher]
            back = lowering(space, (depth[0] - 1,), 0)
            return kernel(matrix, count, Projection(matrix, back, eigenvalues, count, first))
    return kernel(matrix, count, BackSubstitution(matrix))


def _mirror_part(space: Space, depth: Weight) -> Callable[[Ints, int], Ints]:
    """Return the projector of weight 0 onto even spins, times 2, modulo a prime."""

    def project(vectors: Ints, prime: int) -> Ints:
        mirrored = vectors[level(space, depth).mirror[1]]
        return modular.reduced(vectors + mirror_sign(space, depth) * mirrored, prime)

    return project


def _projection_is_faster(matrix: Sparse, count: int, steps: int) -> bool:
    """Compare predicted nanoseconds for one prime; scripts/solvers.py shows how they choose."""
    rows, columns = matrix.shape
    core, entries = rows - columns + len(loose_columns(matrix)), len(matrix.values) / columns
    substitution = 10**6 + (core + count) * (columns * (20 + entries) + core * (200 + core / 3))
    return steps * (40_000 + count * columns * (6 + 2 * entries)) < substitution


@cached(lambda multiplets: multiplets.nbytes)
def direct(space: Space, target: Weight, orthonormal: bool) -> Multiplets:
    """Return the canonical echelon basis of a target that occurs in the space."""
    if space.filled:
        joint, count = JointLevel([space.free], [0], target), multiplicity(space, target)
        symmetry = Blockwise(None, tuple(space.free.rows), space.filled)
        top, squares = tied_vectors(joint, symmetry, target, count, orthonormal)
        return Multiplets(space.free, target, top, tuple(squares))
    vectors = echelon_kernel(space, target)
    depth = space.depth(target)
    assert depth is not None
    weights = level(space, depth).weights
    if orthonormal and Mixing.repays(vectors):
        recipe = Mixing(space, target, vectors, weights)
        return Deferred(space, target, recipe, range(vectors.shape[1]))
    if orthonormal:
        vectors, norms = orthogonalised(vectors, weights)
    else:
        norms = squared_norms(vectors, weights)
    return Multiplets(space, target, vectors, tuple(norms))
