"""The non-zero entries of some multiplets as one array of indices and one of floats.

Vectors are rounded in batches, and only their non-zero values are kept. The indices, which are most
of the memory, are written last, straight into the result.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from exactcg._base.cache import BUDGET
from exactcg._base.limits import fits, format_count, memory_limit, require_memory
from exactcg._basis.factored.floats import lowers_in_floats, rounded_components
from exactcg._counting.extents import extent
from exactcg._counting.memory import rounding_bytes
from exactcg._linalg.integers import Floats, Ints
from exactcg._solve.multiplets import Form, Multiplets

_SHARE = 8  # A batch takes at most this share of the memory limit.


@dataclass(frozen=True)
class Placed:
    """Multiplets whose states start at `offsets` on the axes of the factors."""

    multiplets: Multiplets
    form: Form
    offsets: Ints


def sparse_array(
    parts: Sequence[Placed], width: int, real: bool, beside: int
) -> tuple[Ints, Floats]:
    """Return rows (vector, K, m...) and their values. The caller holds `beside` bytes as well."""
    if _is_small(parts, beside):
        steps, room = [len(part.multiplets) for part in parts], None
    else:
        steps = [_batch_size(part.multiplets, real) for part in parts]
        room = _Room(parts, steps, width, real, beside)
        room.require(sum(_likely_entries(part.multiplets, real) for part in parts))
    pieces, count = [], 0
    for part, step in zip(parts, steps, strict=True):
        table, vectors = None, range(len(part.multiplets))
        for start in vectors[::step]:
            batch = part.multiplets.select(vectors[start : start + step])
            found = rounded_components(batch, part.form, real)
            if table is None:
                table = np.empty((sum(found.sizes), width), dtype=np.int32)
                table[:, 1] = np.arange(len(found.sizes)).repeat(found.sizes)
                table[:, 2:] = found.states + part.offsets
            pieces.append((table, found.nonzero, found.values[found.nonzero]))
            count += len(pieces[-1][2])
            del found
            if room is not None:
                room.require(count)

    values = pieces[0][2] if len(pieces) == 1 else np.concatenate([[], *(p[2] for p in pieces)])
    masks = [(table, kept) for table, nonzero, _ in pieces for kept in nonzero]
    del pieces
    indices, start = np.empty((count, width), dtype=np.int32), 0
    for i, (table, kept) in enumerate(masks):
        table[:, 0] = i
        rows = kept.nonzero()[0]
        table.take(rows, axis=0, out=indices[start : start + len(rows)], mode="clip")
        start += len(rows)
    return indices, values


def _is_small(parts: Sequence[Placed], beside: int) -> bool:
    """Tell whether the array is so small that a prediction would be wasted time."""
    entries = sum(len(x) * x.space.size * sum(x.target, 1) for x in (p.multiplets for p in parts))
    spins = all(part.multiplets.space.algebra.rank == 1 for part in parts)
    return spins and fits(beside + _SHARE * 1000 * entries)


def _costs(multiplets: Multiplets, real: bool) -> tuple[int, int]:
    return rounding_bytes(multiplets, real, lowers_in_floats(multiplets.space, real))


def _batch_size(multiplets: Multiplets, real: bool) -> int:
    """Return the size of equal batches."""
    largest = max(1, memory_limit() // _SHARE // _costs(multiplets, real)[1])
    return math.ceil(len(multiplets) / math.ceil(len(multiplets) / largest))


def _likely_entries(multiplets: Multiplets, real: bool) -> int:
    """Take all components to be as dense as the top one."""
    entries = extent(multiplets.space, multiplets.target, real).classes * np.count_nonzero(
        multiplets.top
    )
    return int(entries) // len(multiplets.top)


class _Room:
    """The memory of the array, as a function of its number of entries."""

    def __init__(
        self, parts: Sequence[Placed], steps: list[int], width: int, real: bool, beside: int
    ) -> None:
        vectors = [part.multiplets for part in parts]
        costs = [_costs(x, real) for x in vectors]
        working = [once + n * each for (once, each), n in zip(costs, steps, strict=True)]
        cached = min(BUDGET, sum(once for once, _ in costs[1:]))
        tables = sum(
            extent(x.space, x.target, real).classes * (len(x) + 4 * width) for x in vectors
        )
        self._fixed = beside + tables + cached + max(working, default=0)
        self._single = max(map(sum, costs), default=0)
        self._entry = 4 * width + (32 if beside else 16)
        self._count, self._beside = sum(map(len, vectors)), beside

    def require(self, entries: int) -> None:
        what = f"a sparse array of {format_count(entries)} entries or more"
        if self._beside:
            what = "a dense array, with the sparse one that fills it,"
        require_memory(self._fixed + entries * self._entry, what, self._advice)

    def _advice(self) -> str:
        if self._count > 1 and fits(self._single):
            return "entries(), which streams, or one vector at a time with b[i]"
        return ""
