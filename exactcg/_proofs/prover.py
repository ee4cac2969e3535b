"""The prover: the numbers on which a dimension rests."""

from dataclasses import dataclass

from exactcg._base.errors import TooLargeError
from exactcg._base.limits import format_count, require_memory
from exactcg._counting.gaussian import counting_polynomial, gaussian_binomial
from exactcg._counting.multiplicities import decomposition_of
from exactcg._groups.families import Irrep
from exactcg._linalg.dense import pivots_mod
from exactcg._problem.levels import level, raising_matrix
from exactcg._problem.parser import product_of
from exactcg._problem.problem import BlockKind, Problem, Product
from exactcg._problem.space import Block, Space
from exactcg._proofs.checker.witness import MAX_CLASSES, MAX_FACTORS, PRIME
from exactcg._solve.direct import echelon_kernel

_WHOLE_DEGREE = 24  # Up to this degree the polynomials are kept whole, for the reader.


@dataclass(frozen=True)
class Binomial:
    """q^shift·[n, k]_q counts the classes of one block; `coefficients` are those of [n, k]_q."""

    shift: int
    n: int
    k: int
    coefficients: list[int]


@dataclass(frozen=True)
class GaussianCount:
    """For irreducible spins. Polynomials are known below q^length, and have no trailing zeros.

    `depth` is Σl - L, or None where a selection rule leaves no class.
    """

    kinds: list[BlockKind]
    depth: int | None
    length: int
    binomials: list[Binomial]
    product: list[int]

    def classes(self, above: int = 0) -> int:
        """Return the number of classes with Σm = L + above."""
        k = -1 if self.depth is None else self.depth - above
        return self.product[k] if 0 <= k < len(self.product) else 0

    @property
    def dimension(self) -> int:
        return self.classes() - self.classes(1)


@dataclass(frozen=True)
class CharacterCount:
    """For all else: the decomposition of one block of each kind, and of the whole product."""

    kinds: list[BlockKind]
    powers: list[dict[Irrep, int]]
    product: dict[Irrep, int]
    dimension: int


@dataclass(frozen=True)
class Witness:
    """The classes as parts l - m; vectors that J+ annihilates; its rank modulo `PRIME`."""

    classes: list[list[int]]
    kernel: list[list[int]]
    rank: int


def gaussian_count(problem: Problem) -> GaussianCount:
    found, depth = problem.product.kinds(), problem.spin_depth
    space = _space(problem.product, found)
    length = 0 if depth is None else depth + 1
    if space.top[0] <= _WHOLE_DEGREE:
        length = space.top[0] + 1
    product = list(map(int, counting_polynomial(space, length).coeffs())) if length else []
    shapes = [x.exchange.binomial(x.twice_spin, x.size) for x in found]
    terms = sum(min(length, max(k * (n - k), 0) + 1) for _, n, k in shapes)
    require_memory(50 * terms, "the binomials of this proof", "dimension")
    binomials = [
        Binomial(shift, n, k, list(map(int, gaussian_binomial(n, k, length).coeffs())))
        for shift, n, k in shapes
    ]
    return GaussianCount(found, depth, length, binomials, product)


def character_count(problem: Problem) -> CharacterCount:
    product, found = problem.product, problem.product.kinds()
    total = decomposition_of(product)
    # The checker takes a first block of size 1 whole, without listing its weights.
    first = max(found, key=lambda x: product.size(x.factor) if x.size == x.copies == 1 else 0)
    found = [first, *(kind for kind in found if kind is not first)]
    powers = [
        decomposition_of(product_of(product.group, (x.factor,) * x.size, None, x.exchange.word))
        for x in found
    ]
    return CharacterCount(found, powers, total, total.get(problem.target, 0))


def find_witness(problem: Problem, count: GaussianCount) -> Witness:
    sizes = [(len(problem.product.factors), MAX_FACTORS), (count.classes(), MAX_CLASSES)]
    for (size, limit), what in zip(sizes, ("factors", "classes with sum(m) = L"), strict=True):
        if size > limit:
            raise TooLargeError(
                f"a witness is limited to {limit:,} {what}, and here there are "
                f"{format_count(size)}. Try the proof without a witness."
            )
    if count.depth is None or not count.classes():
        return Witness([], [], 0)
    space, depth = _space(problem.product, count.kinds), (count.depth,)
    tops = [highest[0] for highest, size in space.powers for _ in range(size)]
    kernel = echelon_kernel(space, problem.target.weight).T.tolist() if count.dimension else []
    rank = len(pivots_mod(raising_matrix(space, depth).dense(), PRIME))
    classes = (tops - level(space, depth).states).tolist()
    if not len(kernel) == len(classes) - rank == count.dimension:
        raise AssertionError("the bounds of the witness do not meet")
    return Witness(classes, kernel, rank)


def _space(product: Product, found: list[BlockKind]) -> Space:
    powers = [
        Block(x.factor[0].weight, (0,) * x.size, x.exchange) for x in found for _ in range(x.copies)
    ]
    return Space.in_turn(product.group.algebra, powers)
