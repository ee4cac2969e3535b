"""`basis`, `dimension`, `decompose` and `matrix`."""

from collections.abc import Hashable
from typing import Any

from exactcg._api.basis import Basis, Request
from exactcg._base.errors import choice, flag
from exactcg._build.construct import CONSTRUCTIONS, construct
from exactcg._build.counting import decomposition_of, dimension_of
from exactcg._build.paper_matrix import PARTS, paper_matrix
from exactcg._groups.problem import Problem, parse_problem, parse_product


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
    problem = parse_problem(ls, L, symmetry, labels, group)
    vectors = construct(problem, construction, orthonormal, real)
    return Basis(request_of(problem, real, construction), vectors)


def request_of(problem: Problem, real: bool, construction: str) -> Request:
    product = problem.product
    return Request(
        ls=tuple(map(product.label, product.factors)),
        L=product.group.label(problem.target),
        symmetry=product.symmetry,
        labels=product.labels,
        group=product.group.name,
        real=real,
        construction=construction,
    )


def dimension(
    ls: Any, L: Any, *, symmetry: str = "none", labels: Any = None, group: str | None = None
) -> int:
    """Return the number of vectors of `basis(ls, L, ...)`, without building them.

    >>> dimension([8] * 8, 0, symmetry="symmetric")
    47
    """
    return dimension_of(parse_problem(ls, L, symmetry, labels, group))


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

    >>> matrix(["1/2", "1/2"], 0)
    Matrix([[1, 1]])
    """
    import sympy

    part = choice("part", part, PARTS)
    found = paper_matrix(parse_problem(ls, L, symmetry, labels, group), part)
    numbers = {value: sympy.sympify(value) for value in set(found.entries.values())}
    entries = {place: numbers[value] for place, value in found.entries.items()}
    return sympy.SparseMatrix(sum(found.row_blocks), sum(found.column_blocks), entries)
