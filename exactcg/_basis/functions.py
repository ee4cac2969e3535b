"""`basis`, `dimension`, `decompose` and `matrix`."""

from collections.abc import Callable, Hashable
from typing import Any

from exactcg._base.errors import choice, flag
from exactcg._basis.basis import Basis
from exactcg._basis.making import solved
from exactcg._counting.multiplicities import decomposition_of, dimension_of
from exactcg._problem.parser import parse_problem, parse_product
from exactcg._solve.construct import CONSTRUCTIONS
from exactcg._solve.generators.equations import System
from exactcg._solve.generators.paper_matrix import whole_matrix
from exactcg._solve.generators.solve import solutions
from exactcg._solve.paper_matrix import PARTS, paper_matrix


def basis(
    ls: Any,
    L: Any,
    *,
    symmetry: str = "none",
    labels: Any = None,
    group: str | None = None,
    real: bool = False,
    construction: str = "coupled",
    orthonormal: bool = True,
) -> Basis:
    """Return the canonical basis of the couplings of the factors `ls` to the target `L`.

    `symmetry` is "none", "symmetric" or "antisymmetric". It acts inside each block: the positions
    with equal factor and equal item of `labels`. `group` defaults to SU(2), or to O(3) where a
    parity is written. `real` gives the coefficients for real spherical harmonics. `construction`
    is "coupled", block after block, or "direct"; both span the same space. `orthonormal=False`
    gives that space's reduced echelon basis, each vector of norm 1.

    A forbidden coupling gives an empty basis. Bad input raises `InputError`, and a request beyond
    the memory limit `TooLargeError`.

    >>> b = basis([2, 2, 2], 0, symmetry="symmetric")
    >>> len(b), b.coefficient(0, (2, 0, -2))
    (1, Surd('6*sqrt(70)/35'))
    """
    construction = choice("construction", construction, CONSTRUCTIONS)
    real, orthonormal = flag("real", real), flag("orthonormal", orthonormal)
    return solved(parse_problem(ls, L, symmetry, labels, group), construction, orthonormal, real)


def dimension(
    ls: Any, L: Any, *, symmetry: str = "none", labels: Any = None, group: str | None = None
) -> int:
    """Return the number of vectors of `basis(ls, L, ...)`, without building them.

    >>> dimension([8] * 8, 0, symmetry="symmetric")
    47
    """
    problem = parse_problem(ls, L, symmetry, labels, group)
    if problem.product.group.is_given:  # Such a group has no characters to count with.
        return len(solutions(System(problem), False))
    return dimension_of(problem)


def decompose(
    ls: Any, *, symmetry: str = "none", labels: Any = None, group: str | None = None
) -> dict[Hashable, int]:
    """Return the multiplicity of each irrep that occurs in the product, in ascending order.

    >>> decompose([2, 2, 2], symmetry="symmetric")
    {0: 1, 2: 1, 3: 1, 4: 1, 6: 1}
    >>> decompose(["1o", "1o"], symmetry="antisymmetric")
    {'1e': 1}
    """
    product = parse_product(ls, symmetry, labels, group)
    return {product.group.label(irrep): n for irrep, n in decomposition_of(product).items()}


def matrix(
    ls: Any,
    L: Any,
    *,
    part: str = "up",
    symmetry: str = "none",
    labels: Any = None,
    group: str | None = None,
) -> Any:
    """Return the paper's matrix, whose kernel is the basis, as a sympy `SparseMatrix`.

    For spins, the columns are the monomial coefficients c[K, m] with K = Σm, in the order of
    `Basis.entries`. "up" is M^up, which has full rank; "full" is M^up above M^low.

    For other groups both parts are the whole M, a square block for each generator. Its columns are
    all pairs (m, K), with m in lexicographic order and K fastest.

    >>> matrix(["1/2", "1/2"], 0)
    Matrix([[1, 1]])
    """
    import sympy

    part = choice("part", part, PARTS)
    problem = parse_problem(ls, L, symmetry, labels, group)
    if problem.product.group.has_spins:
        found = paper_matrix(problem, part)
        shape = sum(found.row_blocks), sum(found.column_blocks)
        return _sparse_matrix(*shape, found.entries, sympy.sympify)
    return _sparse_matrix(*whole_matrix(problem), lambda x: x.to_sympy())


def _sparse_matrix(
    rows: int, columns: int, entries: dict[tuple[int, int], Any], convert: Callable[[Any], Any]
) -> Any:
    import sympy

    numbers = {value: convert(value) for value in set(entries.values())}
    return sympy.SparseMatrix(rows, columns, {place: numbers[x] for place, x in entries.items()})
