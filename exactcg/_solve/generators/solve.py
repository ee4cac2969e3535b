"""Solve equations with square roots and i over the rationals, with the integer solver.

Write each unknown as Σ_r z_r·√r and split each equation by its roots. Starting from one unknown
with the root 1, we follow the equations and keep only the pairs (unknown, root) that they reach.
Where a rescaling of the states would make the matrices rational, that is one root per unknown, and
the system is no larger than the original.

Otherwise the roots reached at one unknown span a field, and each solution appears once for each
of them. The reduced echelon basis over the rationals then has its pivots in groups, one group for
each solution. The last of a group is that solution times a root. The rational part of the
Hermitian product is diagonal in the z_r, so integer Gram-Schmidt gives orthogonal solutions too.
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from exactcg._base import progress
from exactcg._base.limits import require_memory
from exactcg._exact.radicals import Radical, root_product
from exactcg._linalg.integers import exact_array
from exactcg._linalg.kernel import kernel
from exactcg._linalg.orthogonal import orthogonalised
from exactcg._linalg.sparse import Sparse
from exactcg._solve.generators.equations import Equation, System, Unknown
from exactcg._solve.generators.unknowns import unknowns

Solution: TypeAlias = dict[Unknown, Radical]  # Leads with a positive rational entry.

_Pair: TypeAlias = tuple[int, int]  # The number of an unknown, and a root.


@dataclass(frozen=True, eq=False)
class Vector:
    """The monomial coefficients are numbers·√square. `number` is its place in the whole basis."""

    numbers: Solution
    square: Radical
    number: int


def solutions(
    system: System, orthogonal: bool, order: Callable[[Unknown], Any] | None = None
) -> list[Solution]:
    """Return the echelon basis of the solutions: reduced, or else orthogonal.

    `order` is a key that sorts the unknowns, in place of the canonical order.
    """
    names = unknowns(system)
    if order is not None:
        names.sort(key=order)
    most = system.symmetry.permutations
    found: dict[int, Solution] = {}
    for pairs, matrix in _rational_systems(system, names):
        vectors = kernel(matrix)
        if orthogonal and vectors.size:
            weights = [
                abs(root) * most // system.symmetry.orderings(names[u][1]) for u, root in pairs
            ]
            vectors, _ = orthogonalised(vectors, exact_array(weights))
        last = {pairs[int((vector != 0).argmax())][0]: vector for vector in vectors.T}
        for pivot, vector in last.items():
            terms = defaultdict(list)
            for (u, root), z in zip(pairs, vector.tolist(), strict=True):
                if z:
                    terms[names[u]].append((root, z))
            phase = Radical((root, 1) for root, _ in terms[names[pivot]]).conjugate()
            found[pivot] = {name: Radical(parts) * phase for name, parts in terms.items()}
    return [found[pivot] for pivot in sorted(found)]


def _rational_systems(system: System, names: list[Unknown]) -> Iterator[tuple[list[_Pair], Sparse]]:
    """Yield the pairs and the integer matrix of each connected part of the equations."""
    columns = []
    rows: dict[Equation, list[tuple[int, Radical]]] = defaultdict(list)
    for u, name in enumerate(names):
        progress.report(f"writing the equations: unknown {u + 1:,} of {len(names):,}")
        columns.append(system.column(name))
        for equation, x in columns[u].items():
            rows[equation].append((u, x))
    for u, equation, x in system.conditions(names):
        columns[u][equation] = x
        rows[equation].append((u, x))
    done: set[int] = set()
    for start in range(len(names)):
        if start in done:
            continue
        queue, seen, size = [(start, 1)], {(start, 1)}, 0
        split: dict[tuple[Equation, int], list[tuple[_Pair, Any]]] = {}
        for u, root in queue:
            for equation, x in columns[u].items():
                for own in x.terms:
                    if (key := (equation, root_product(root, own)[1])) not in split:
                        split[key] = list(_part(rows[equation], key[1]))
                        queue += (new := {pair for pair, _ in split[key]} - seen)
                        seen |= new
                        size += len(split[key])
            if size > 100_000:
                require_memory(600 * size, "splitting the square roots", "entries with fewer roots")
        pairs = sorted(seen)
        done.update(u for u, _ in pairs)
        yield pairs, _integer_matrix(list(split.values()), pairs)


def _part(row: list[tuple[int, Radical]], root: int) -> Iterator[tuple[_Pair, Any]]:
    """Yield the terms of an equation that are multiples of one root."""
    for u, x in row:
        for own, value in x.terms.items():
            needed = root_product(root, own)[1]
            yield (u, needed), value * root_product(needed, own)[0]


def _integer_matrix(rows: list[list[tuple[_Pair, Any]]], pairs: list[_Pair]) -> Sparse:
    number = {pair: k for k, pair in enumerate(pairs)}
    values = []
    for row in rows:
        scale = math.lcm(*(int(x.denominator) for _, x in row))
        values += [int(x * scale) for _, x in row]
    return Sparse(
        (len(rows), len(pairs)),
        np.arange(len(rows)).repeat([len(row) for row in rows]),
        np.array([number[pair] for row in rows for pair, _ in row], dtype=np.int64),
        exact_array(values),
    )
