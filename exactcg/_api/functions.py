"""`basis`, `dimension`, `decompose` and `matrix`."""

import warnings
from collections.abc import Callable, Hashable
from typing import Any

from exactcg._api.basis import Basis, Request
from exactcg._base.errors import InputError, choice, flag
from exactcg._build.construct import CONSTRUCTIONS, construct
from exactcg._build.counting import decomposition_of, dimension_of
from exactcg._build.paper_matrix import PARTS, paper_matrix
from exactcg._generators.builtin import hermitian_representation
from exactcg._generators.equations import System, parse_system, uses_generators
from exactcg._generators.general import General, full_matrix
from exactcg._generators.solve import solutions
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
    if uses_generators(ls, L):
        if real:
            raise InputError("real=True is for integer spins; give real generators instead")
        return _from_generators(parse_system(ls, L, symmetry, labels, group), orthonormal)
    problem = parse_problem(ls, L, symmetry, labels, group)
    vectors = construct(problem, construction, orthonormal, real)
    return Basis(request_of(problem, real, construction), vectors)


def _from_generators(system: System, orthonormal: bool) -> Basis:
    vectors = General.solved(system, orthonormal)
    if orthonormal and len(vectors) and not vectors.unitary:
        warnings.warn(
            "these matrices keep no standard positive inner product, so the basis is in reduced "
            "echelon form and not orthonormal; orthonormal=False asks for that without a warning",
            stacklevel=3,
        )
    request = Request(
        system.factors, system.target, system.symmetry, system.labels, None, False, "direct"
    )
    return Basis(request, vectors)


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
    if uses_generators(ls, L):
        return len(solutions(parse_system(ls, L, symmetry, labels, group), False))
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
    if uses_generators(ls):
        raise InputError("only a built-in group has irreps to list; ask for one target's dimension")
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
    if uses_generators(ls, L):
        system = parse_system(ls, L, symmetry, labels, group)
    else:
        problem = parse_problem(ls, L, symmetry, labels, group)
        if problem.product.group.has_spins:
            found = paper_matrix(problem, part)
            shape = sum(found.row_blocks), sum(found.column_blocks)
            return _sparse_matrix(*shape, found.entries, sympy.sympify)
        system = _as_system(problem)
    return _sparse_matrix(*full_matrix(system), lambda x: x.to_sympy())


def _as_system(problem: Problem) -> System:
    product = problem.product
    product.require_irreducible("matrix")
    irreps = [problem.target, *(factor[0] for factor in product.factors)]
    matrices = {irrep: hermitian_representation(product.group, irrep) for irrep in set(irreps)}
    target, *factors = (matrices[irrep] for irrep in irreps)
    return System(tuple(factors), target, product.labels, product.symmetry)


def _sparse_matrix(
    rows: int, columns: int, entries: dict[tuple[int, int], Any], convert: Callable[[Any], Any]
) -> Any:
    import sympy

    numbers = {value: convert(value) for value in set(entries.values())}
    return sympy.SparseMatrix(rows, columns, {place: numbers[x] for place, x in entries.items()})
