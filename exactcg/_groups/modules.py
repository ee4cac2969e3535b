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
from exactcg._linalg.integers import Ints, exact_array, nbytes, times

MAX_STATES = 10_000  # Of an irrep of a simple algebra other than sl(2).

_Vector = dict[int, Any]  # State -> mpq, without zeros.


@dataclass(frozen=True, eq=False)
class Ladder:
    """An operator: v_s -> Σ_k values[s, k] · v_targets[s, k] / denominator. Zeros are padding."""

    targets: Ints
    values: Ints
    denominator: int = 1

    @staticmethod
    def from_images(images: Sequence[_Vector]) -> "Ladder":
        width = max(1, *map(len, images))
        q = math.lcm(*(int(x.denominator) for image in images for x in image.values()))
        targets = [[*image, *[0] * (width - len(image))] for image in images]
        values = [[int(x * q) for x in (*v.values(), *[0] * (width - len(v)))] for v in images]
        return Ladder(np.array(targets), exact_array(np.array(values, dtype=object)), q)

    def image(self, state: int) -> dict[int, Fraction]:
        pairs = zip(self.targets[state].tolist(), self.values[state].tolist(), strict=True)
        return {target: Fraction(value, self.denominator) for target, value in pairs if value}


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
        return nbytes(self.metric) + sum(2 * nbytes(ladder.values) for ladder in ladders)


def require_module(algebra: Algebra, highest: Weight) -> None:
    """Refuse an irrep that is too large to build."""
    size, bits = 1, 0
    for simple, weight in algebra.split(highest):
        states = simple.dimension(weight)
        size *= states
        if simple.rank == 1:
            bits += 2 * states
        elif states > MAX_STATES:
            raise TooLargeError(
                f"the irrep {shown(weight)} has {format_count(states)} states; matrices are "
                f"built for at most {MAX_STATES:,}. Try dimension or decompose, which need none."
            )
    if size > 1000:
        needed = size * (100 * algebra.rank + bits // 4)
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
            below = {shifted(depth, i, 1) for depth in layer for i in self.roots}
            weights = {d: tuple((self.highest - d @ self.algebra.cartan).tolist()) for d in below}
            spaces = {
                depth: self._weight_space(depth, weights[depth], layer)
                for depth in sorted(below, key=weights.__getitem__, reverse=True)
            }
            layer = {depth: states for depth, states in spaces.items() if states}
        last = len(self.norms) - 1

        def ladders(images: list[list[_Vector]]) -> tuple[Ladder, ...]:
            return tuple(
                Ladder.from_images([{last - t: x for t, x in v[i].items()} for v in images[::-1]])
                for i in self.roots
            )

        common = math.lcm(*(int(norm.denominator) for norm in self.norms))
        return Module(
            depths=np.array(self.depths[::-1]),
            metric=exact_array([int(norm * common) for norm in self.norms[::-1]]),
            raising=ladders(self.up),
            lowering=ladders(self.down),
            origins=np.array([(i, last - s) for i, s in self.origins[::-1]]),
        )

    def _weight_space(
        self, depth: Weight, weight: Weight, above: dict[Weight, list[int]]
    ) -> list[int]:
        up, norms = self.up, self.norms
        states: list[int] = []
        for i in self.roots:
            for s in above.get(shifted(depth, i, -1), ()):
                known = {t: norms[s] * up[t][i][s] / norms[t] for t in states if s in up[t][i]}
                self.down[s][i] = known
                whole = self.weights[s][i] * norms[s]
                whole += sum(x * x * norms[u] for u, x in up[s][i].items())
                if rest := whole - sum(x * x * norms[t] for t, x in known.items()):
                    states.append(len(norms))
                    self._add_state(i, s, rest)
                    self.depths.append(depth)
                    self.weights.append(weight)
        return states

    def _add_state(self, i: int, s: int, norm: Any) -> None:
        """Add the new part of F_i·v_s, scaled so that the E_j map it to coprime integers."""
        images: list[_Vector] = []
        for j in self.roots:
            image: _Vector = {s: gmpy2.mpq(self.weights[s][i])} if j == i else {}
            terms = [(x, self.down[u][i]) for u, x in self.up[s][j].items()]
            terms += [(-x, self.up[t][j]) for t, x in self.down[s][i].items()]
            for x, vector in terms:
                for u, y in vector.items():
                    image[u] = image.get(u, 0) + x * y
            images.append({u: x for u, x in image.items() if x})
        entries = [x for image in images for x in image.values()]
        unit = gmpy2.mpq(
            gmpy2.gcd(*(x.numerator for x in entries)), gmpy2.lcm(*(x.denominator for x in entries))
        )
        self.down[s][i][len(self.norms)] = unit
        self.norms.append(norm / unit**2)
        self.origins.append((i, s))
        self.up.append([{u: x / unit for u, x in image.items()} for image in images])
        self.down.append([{} for _ in self.roots])
