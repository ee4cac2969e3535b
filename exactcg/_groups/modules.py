"""Irreps in an orthogonal weight basis with rational ladder matrices.

No square root enters: state s is a vector v_s of integer squared norm `metric[s]`, and the
orthonormal state is v_s / √metric[s]. The highest weight is the last state. E_i and F_i are the
Chevalley generators, adjoint to each other. A state's sign is fixed by its `origins`: F_i maps
its parent onto it with a positive coefficient. For sl(2) that is the Condon-Shortley phase.
"""

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import gmpy2
import numpy as np

from exactcg._base import progress
from exactcg._base.cache import cached
from exactcg._base.errors import TooLargeError, shown
from exactcg._base.limits import format_count, require_memory
from exactcg._groups.algebra import Algebra, Weight, shifted
from exactcg._linalg.integers import Ints, exact_array, nbytes, ragged_range, times

# Of an irrep of a simple algebra other than sl(2). Up to rank 4 and outside SU(n), the weights
# repeat so often that the integers grow far longer; there the lower limit holds.
MAX_STATES, _MAX_EASY_STATES = 10_000, 50_000
_FEW_STATES = 1000  # So many need no prediction of their memory.

_Vector = dict[int, Any]  # State -> mpq, without zeros.


@dataclass(frozen=True, eq=False)
class Ladder:
    """An operator: v_s -> Σ_k values[s, k] · v_targets[s, k] / denominator. Zeros are padding."""

    targets: Ints
    values: Ints
    denominator: int = 1

    @staticmethod
    def from_images(images: Sequence[_Vector]) -> "Ladder":
        counts = np.array(list(map(len, images)))
        fractions = [x for image in images for x in image.values()]
        denominators = {x.denominator for x in fractions}
        q = int(gmpy2.lcm(*denominators))
        multiples = {denominator: q // denominator for denominator in denominators}
        entries = exact_array([int(x.numerator * multiples[x.denominator]) for x in fractions])
        shape = (len(images), max(1, counts.max()))
        targets, values = np.zeros(shape, dtype=np.int64), np.zeros(shape, dtype=entries.dtype)
        places = ragged_range(counts)
        targets[places], values[places] = [t for image in images for t in image], entries
        return Ladder(targets, values, q)

    @property
    def nbytes(self) -> int:
        return 2 * self.targets.nbytes + nbytes(self.values[self.values != 0])

    def reversed(self) -> "Ladder":
        """Return the same operator with the states numbered from the other end."""
        values = self.values[::-1].copy()
        targets = np.where(values != 0, len(values) - 1 - self.targets[::-1], 0)
        return Ladder(targets, values, self.denominator)

    def image(self, state: int) -> dict[int, Fraction]:
        pairs = zip(self.targets[state].tolist(), self.values[state].tolist(), strict=True)
        return {target: Fraction(value, self.denominator) for target, value in pairs if value}

    def apply(self, vector: dict[int, Fraction]) -> dict[int, Fraction]:
        total: dict[int, Fraction] = {}
        for state, x in vector.items():
            for target, y in self.image(state).items():
                total[target] = total.get(target, 0) + x * y
        return total


@dataclass(frozen=True, eq=False)
class Module:
    """An irrep. Row s of `origins` is (root, parent); F_root·v_parent holds no state below s."""

    depths: Ints
    metric: Ints
    raising: tuple[Ladder, ...]
    lowering: tuple[Ladder, ...]
    origins: Ints

    @property
    def size(self) -> int:
        return len(self.metric)

    @property
    def nbytes(self) -> int:
        ladders = (*self.raising, *self.lowering)
        return nbytes(self.metric) + sum(ladder.nbytes for ladder in ladders)


def building_bytes(algebra: Algebra, highest: Weight) -> int:
    """Return the memory of building the simple factors of an irrep, other than spins."""
    pieces = [(simple, weight) for simple, weight in algebra.split(highest) if simple.rank > 1]
    return sum(simple.dimension(weight) * (6000 + 100 * simple.rank) for simple, weight in pieces)


def require_module(algebra: Algebra, highest: Weight) -> None:
    """Refuse an irrep that is too large to build."""
    if algebra.rank == 1 and highest[0] < _FEW_STATES:
        return
    size, bits = 1, 0
    for simple, weight in algebra.split(highest):
        states = simple.dimension(weight)
        size *= states
        if simple.rank == 1:
            bits += 2 * states
            continue
        ((letter, rank),) = simple.summands
        is_unitary = letter == "A" or (letter, rank) == ("D", 3)  # SO(6) is SU(4).
        limit = _MAX_EASY_STATES if is_unitary or rank > 4 else MAX_STATES
        if states > limit:
            raise TooLargeError(
                f"the irrep {shown(weight)} has {format_count(states)} states; matrices of this "
                f"group are built for at most {limit:,}. Try dimension or decompose, which need "
                "none."
            )
    if size > _FEW_STATES:
        needed = building_bytes(algebra, highest) + size * (100 * algebra.rank + bits // 4)
        require_memory(needed, f"an irrep with {format_count(size)} states", "a smaller one")


@cached(lambda module: module.nbytes)
def module(algebra: Algebra, highest: Weight) -> Module:
    """Return the irrep with this highest weight. A sum of algebras has Kronecker order."""
    require_module(algebra, highest)
    if algebra.rank == 0:
        return Module(np.zeros((1, 0), dtype=int), np.ones(1, dtype=int), (), (), np.zeros((1, 2)))
    if algebra.rank == 1:
        return _spin(highest[0])
    if len(algebra.summands) == 1:
        return _Builder(algebra, highest).build()
    return functools.reduce(_kronecker, (module(*piece) for piece in algebra.split(highest)))


def _spin(n: int) -> Module:
    """Spin n/2 on the monomials v_s = x^s·y^(n-s), of squared norm ∝ 1 / C(n, s)."""
    binomials = [1]
    for s in range(n):
        binomials.append(binomials[-1] * (n - s) // (s + 1))
    common = math.lcm(*range(1, n + 2)) // (n + 1)  # The least multiple of all the binomials.
    s_column = np.arange(n + 1)[:, None]
    above = np.minimum(s_column + 1, n)
    return Module(
        depths=n - s_column,
        metric=exact_array([common // binomial for binomial in binomials]),
        raising=(Ladder(above, n - s_column),),
        lowering=(Ladder(np.maximum(s_column - 1, 0), s_column),),
        origins=np.concatenate((0 * above, above), axis=1),
    )


def _kronecker(a: Module, b: Module) -> Module:
    i, j = np.divmod(np.arange(a.size * b.size), b.size)

    def ladders(left: Sequence[Ladder], right: Sequence[Ladder]) -> tuple[Ladder, ...]:
        return (
            *(Ladder(x.targets[i] * b.size + j[:, None], x.values[i], x.denominator) for x in left),
            *(
                Ladder(x.targets[j] + b.size * i[:, None], x.values[j], x.denominator)
                for x in right
            ),
        )

    from_left = np.stack((a.origins[i, 0], a.origins[i, 1] * b.size + j), axis=1)
    from_right = np.stack((b.origins[j, 0] + len(a.raising), b.origins[j, 1] + b.size * i), axis=1)
    return Module(
        depths=np.concatenate((a.depths[i], b.depths[j]), axis=1),
        metric=times(a.metric[i], b.metric[j]),
        raising=ladders(a.raising, b.raising),
        lowering=ladders(a.lowering, b.lowering),
        origins=np.where((j == b.size - 1)[:, None], from_left, from_right),
    )


class _Builder:
    """Builds an irrep downwards from its highest weight, numbering the states as they appear.

    A weight space is spanned by the F_i·v_s one step above it. We orthogonalise these by i, then
    s. All products follow from <F_i·v, w> = <v, E_i·w> and E_j·F_i = F_i·E_j + δ_ij·H_i.
    """

    def __init__(self, algebra: Algebra, highest: Weight) -> None:
        self.algebra, self.highest, self.roots = algebra, highest, range(algebra.rank)
        self.depths: list[Weight] = [(0,) * algebra.rank]
        self.weights: list[Weight] = [highest]
        self.norms = [gmpy2.mpq(1)]
        self.origins = [(0, 0)]
        self.up: list[list[_Vector]] = [[{} for _ in self.roots]]  # [state][root]
        self.down: list[list[_Vector]] = [[{} for _ in self.roots]]

    def build(self) -> Module:
        layer = {self.depths[0]: [0]}
        while layer:
            progress.report(f"building the irrep {self.highest}: {len(self.norms):,} states")
            parents: dict[Weight, list[tuple[int, int]]] = {}
            for i in self.roots:
                for depth, states in layer.items():
                    if sources := [(i, s) for s in states if self._lowers(i, s)]:
                        parents.setdefault(shifted(depth, i, 1), []).extend(sources)
            depths = np.array(list(parents), dtype=np.int64).reshape(-1, self.algebra.rank)
            weights = map(tuple, (self.highest - depths @ self.algebra.cartan).tolist())
            layer = {
                depth: self._weight_space(depth, weight, parents[depth])
                for weight, depth in sorted(zip(weights, parents, strict=True), reverse=True)
            }
        last = len(self.norms) - 1

        def ladders(images: list[list[_Vector]]) -> tuple[Ladder, ...]:
            return tuple(Ladder.from_images(x).reversed() for x in zip(*images, strict=True))

        common = gmpy2.lcm(*{norm.denominator for norm in self.norms})
        return Module(
            depths=np.array(self.depths[::-1]),
            metric=exact_array([int(norm * common) for norm in self.norms[::-1]]),
            raising=ladders(self.up),
            lowering=ladders(self.down),
            origins=np.array([(i, last - s) for i, s in self.origins[::-1]]),
        )

    def _lowers(self, i: int, s: int) -> bool:
        """Tell whether F_i·v_s can be other than zero."""
        return self.weights[s][i] > 0 or bool(self.up[s][i])

    def _weight_space(
        self, depth: Weight, weight: Weight, parents: list[tuple[int, int]]
    ) -> list[int]:
        up, norms = self.up, self.norms
        states: list[int] = []
        for i, s in parents:
            known = {t: norms[s] * up[t][i][s] / norms[t] for t in states if s in up[t][i]}
            self.down[s][i] = known
            rest = self.weights[s][i] * norms[s]  # The squared norm of the new part.
            for u, x in up[s][i].items():
                rest += x * x * norms[u]
            for t, x in known.items():
                rest -= x * x * norms[t]
            if rest:
                states.append(len(norms))
                self._add_state(i, s, rest)
                self.depths.append(depth)
                self.weights.append(weight)
        return states

    def _add_state(self, i: int, s: int, norm: Any) -> None:
        """Add the new part of F_i·v_s, scaled so that the E_j map it to coprime integers."""
        images: list[_Vector] = [{} for _ in self.roots]
        images[i][s] = gmpy2.mpq(self.weights[s][i])
        for image, raised in zip(images, self.up[s], strict=True):
            for t, x in raised.items():
                for u, y in self.down[t][i].items():
                    image[u] = image.get(u, 0) + x * y
        for t, x in self.down[s][i].items():
            for image, raised in zip(images, self.up[t], strict=True):
                for u, y in raised.items():
                    image[u] = image.get(u, 0) - x * y
        entries = [x for image in images for x in image.values() if x]
        unit = gmpy2.mpq(
            gmpy2.gcd(*(x.numerator for x in entries)), gmpy2.lcm(*(x.denominator for x in entries))
        )
        self.down[s][i][len(self.norms)] = unit
        self.norms.append(norm / unit**2)
        self.origins.append((i, s))
        self.up.append([v and {u: x / unit for u, x in v.items() if x} for v in images])
        self.down.append([{} for _ in self.roots])
