"""The kernel of the raising operators together with the further rows of a symmetry.

The unknowns may lie in several spaces: one for each arrangement of the summands of a sector.
"""

from collections.abc import Sequence

from exactcg._groups.algebra import Weight
from exactcg._linalg.integers import Ints
from exactcg._linalg.kernel import DENSE_COLUMNS, kernel
from exactcg._linalg.orthogonal import orthogonalised, squared_norms
from exactcg._linalg.projection import Projection
from exactcg._linalg.sparse import Sparse
from exactcg._problem.enumeration import canonical_order
from exactcg._problem.levels import lowering, raising_matrix
from exactcg._problem.sectors import JointLevel
from exactcg._problem.symmetry import Symmetry


def tied_vectors(
    joint: JointLevel, symmetry: Symmetry, target: Weight, count: int, orthonormal: bool
) -> tuple[Ints, Sequence[int]]:
    """Return the canonical basis of `count` vectors on the classes of `joint`, and its norms."""
    order = canonical_order(joint.states)
    classes, places = joint.states[order], order.argsort()
    up = Sparse.diagonal([raising_matrix(space, joint.depth) for space in joint.spaces])
    up = Sparse(up.shape, up.rows, places[up.columns], up.values, by_row=True)
    matrix, solver = Sparse.stacked([up, symmetry.conditions(classes)], len(classes)), None
    if len(target) == 1 and len(classes) > DENSE_COLUMNS:
        (depth,) = joint.depth
        back = Sparse.diagonal([lowering(space, (depth - 1,), 0) for space in joint.spaces])
        back = Sparse(back.shape, places[back.rows], back.columns, back.values)
        eigenvalues = [k * (target[0] + 1 + k) for k in range(1, depth + 1)]
        solver = Projection(up, back, eigenvalues, count, symmetry.projector(classes))
    vectors, weights = kernel(matrix, count, solver), joint.weights[order]
    if orthonormal:
        vectors, norms = orthogonalised(vectors, weights)
    else:
        norms = squared_norms(vectors, weights)
    return vectors[places], norms
