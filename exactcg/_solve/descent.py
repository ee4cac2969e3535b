"""The components of spins below the top: step k holds J-^k·top / k!.

These are integers, and their squared norms are C(2L, k) times those of the top.
"""

import itertools
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from exactcg._base import progress
from exactcg._base.cache import cached
from exactcg._linalg.integers import Floats, Ints, ragged_range
from exactcg._linalg.limbs import FULL, Limbs
from exactcg._problem.levels import is_small, lowering, whole_ladder, whole_level
from exactcg._problem.space import Space

_REPORTED_LIMBS = 5000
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
    if not is_small(space) or space.top[0] > _MAX_TOP or len(top.parts) > 1:
        return None
    ladders = _padded_ladders(space)
    end = ladders.starts[depth + count]
    edges = [end - start for start in ladders.starts[depth : depth + count + 1]]
    stack = np.empty((edges[0], 1, top.shape[1]))
    stack[edges[1] :, 0] = above = top.parts[0]
    for k, (columns, values) in enumerate(ladders.steps[depth + 1 : depth + count], 1):
        below = np.matmul(values, above.take(columns, axis=0), out=stack[edges[k + 1] : edges[k]])
        below /= k
        above = below[:, 0]
    # If no step is long, then the first was exact, and so was each one after it.
    height = int(abs(stack).max())
    return Limbs(stack[None, :, 0], height) if height * ladders.gain <= FULL else None


class _Ladders(NamedTuple):
    """J- onto each depth, and the row at which each depth starts.

    A step has the columns and the values of each row, padded with zeros to one length.
    """

    steps: list[tuple[Ints, Floats]]
    starts: list[int]
    gain: int


@cached(lambda ladders: sum(300 + 2 * values.nbytes for _, values in ladders.steps))
def _padded_ladders(space: Space) -> _Ladders:
    starts, ladder = whole_level(space)[1], whole_ladder(space, 0, 1)
    shape = starts[-1], int(ladder.counts.max())
    columns, values = np.zeros(shape, dtype=np.intp), np.zeros(shape)
    places = ragged_range(ladder.counts)
    level_starts = np.repeat(starts[:-1], np.diff(starts))
    columns[places], values[places] = ladder.columns - level_starts[ladder.columns], ladder.values
    steps = [(columns[a:b], values[a:b, None]) for a, b in itertools.pairwise(starts)]
    return _Ladders(steps, starts, ladder.gain)
