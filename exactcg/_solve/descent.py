"""The components of spins below the top: step k holds J-^k·top / k!.

These are integers, and their squared norms are C(2L, k) times those of the top.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from exactcg._base import progress
from exactcg._base.cache import cached
from exactcg._linalg.integers import Floats
from exactcg._linalg.limbs import FULL, Limbs
from exactcg._problem.levels import is_small, lowering, whole_ladder, whole_level
from exactcg._problem.space import Space

_REPORTED_LIMBS = 5000
_DENSE_CELLS = 400_000  # Of all levels of a space together.
_MAX_TOP = 150  # Doubled. Up to this spin even a wrong step cannot overflow.


def descent(space: Space, depth: int, top: Limbs, counts: list[int]) -> Iterator[Limbs]:
    """Yield stacks of so many steps each, from the top down. In a stack, K ascends."""
    if len(counts) == 1 and (stack := _at_once(space, depth, top, counts[0])) is not None:
        return iter([stack])
    steps = _steps(space, depth, top, sum(counts))
    return (Limbs.stacked(list(itertools.islice(steps, count))[::-1]) for count in counts)


def _steps(space: Space, depth: int, limbs: Limbs, count: int) -> Iterator[Limbs]:
    yield limbs
    for k in range(1, count):
        if limbs.parts.size > _REPORTED_LIMBS:
            progress.report(f"lowering: component {k + 1:,} of {count:,}")
        limbs = limbs.after(lowering(space, (depth + k - 1,), 0), k)
        yield limbs


def _at_once(space: Space, depth: int, top: Limbs, count: int) -> Limbs | None:
    """Lower short integers of a small space in plain floats; None if they turn out too long."""
    if count == 1:
        return top
    ladders = _dense_ladders(space) if is_small(space) else None
    if ladders is None or top.height * ladders.gain > FULL or len(top.parts) > 1:
        return None
    end = ladders.starts[depth + count]
    edges = [end - start for start in ladders.starts[depth : depth + count + 1]]
    stack = np.empty((edges[0], top.shape[1]))
    stack[edges[1] :] = above = top.parts[0]
    for k in range(1, count):
        above = np.dot(ladders.matrices[depth + k - 1], above, out=stack[edges[k + 1] : edges[k]])
        above /= k
    # If no step is long, then the first was exact, and so was each one after it.
    height = int(abs(stack).max())
    return Limbs(stack[None], height) if height * ladders.gain <= FULL else None


class _Ladders(NamedTuple):
    """J- from each depth to the next, and the row at which each depth starts."""

    matrices: list[Floats]
    starts: list[int]
    gain: int


@cached(lambda ladders: sum(200 + x.nbytes for x in ladders.matrices) if ladders else 0)
def _dense_ladders(space: Space) -> _Ladders | None:
    starts = whole_level(space)[1]
    sizes = [b - a for a, b in itertools.pairwise(starts)]
    offsets = [0, *itertools.accumulate(a * b for a, b in itertools.pairwise(sizes))]
    if offsets[-1] > _DENSE_CELLS or space.top[0] > _MAX_TOP:
        return None
    ladder = whole_ladder(space, 0, 1)
    # Each row of the whole matrix has its entries in the level above its own.
    bases = [offset - starts[k + 1] * sizes[k] - starts[k] for k, offset in enumerate(offsets[:-1])]
    base, width = np.array([[0, *bases], [0, *sizes[:-1]]]).repeat(sizes, axis=1)[:, ladder.rows]
    cells = np.zeros(offsets[-1])
    cells[base + ladder.rows * width + ladder.columns] = ladder.values
    matrices = [
        cells[offsets[k] : offsets[k + 1]].reshape(sizes[k + 1], size)
        for k, size in enumerate(sizes[:-1])
    ]
    return _Ladders(matrices, starts, ladder.gain)
