"""The floats of some multiplets: their non-zero entries, or a matrix with a column for each class.

Vectors are rounded in batches. For a sparse array only their non-zero values are kept. Its indices,
which are most of the memory, are written last, straight into the result.
"""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from exactcg._base.cache import BUDGET
from exactcg._base.limits import fits, format_count, memory_limit, require_memory
from exactcg._base.numerics import with_default_numerics
from exactcg._basis.factored.floats import Rounded, rounded_components, way_to_floats
from exactcg._counting.extents import extent, top_classes
from exactcg._counting.memory import rounding_bytes
from exactcg._linalg.integers import Floats, Ints, Marks
from exactcg._linalg.rounding import unmarked
from exactcg._solve.multiplets import Form, Multiplets

_SHARE = 8  # A batch takes at most this share of the memory limit.
_SPARSE_INSTEAD = "entries(), which streams, or fewer vectors with b[i:j]"


class Placed(NamedTuple):
    """Multiplets whose states start at `offsets` on the axes of the factors, or else at 0."""

    multiplets: Multiplets
    form: Form
    offsets: Ints | None


Sectors: TypeAlias = Sequence[Sequence[Placed]]  # The pieces of each sector.


@with_default_numerics
def sparse_array(sectors: Sectors, width: int, real: bool, beside: int) -> tuple[Ints, Floats]:
    """Return rows (vector, K, m...) and their values. The caller holds `beside` bytes as well."""
    steps, room = _plan(sectors, width, real, beside)
    if room is not None and not room.holds_every_entry():
        room.require(sum(_likely_entries(x.multiplets, real) for sector in sectors for x in sector))
    pieces, count = [], 0
    for sector, step in zip(sectors, steps, strict=True):
        table = None
        for rounded in _batches(sector, step, real):
            if table is None:
                table = _table(rounded, width)
            nonzero = rounded.values != 0
            entries = _compacted(rounded.values, nonzero)
            pieces.append((table, nonzero, unmarked(entries) if rounded.marked else entries))
            count += len(entries)
            del rounded, entries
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


@with_default_numerics
def class_matrix(sectors: Sectors, width: int, real: bool) -> tuple[Floats, Ints]:
    """Return values[vector, c], and the row (K, m...) of each class c on which some is not zero."""
    if not sectors:
        return np.zeros((0, 0)), np.zeros((0, width), dtype=np.int32)
    steps, room = _plan(sectors, width, real, 0)
    if room is not None:
        room.require_matrix()
    blocks = [_block(x, step, width, real) for x, step in zip(sectors, steps, strict=True)]
    if len(blocks) == 1:
        return blocks[0]
    # Sectors share no class. Their columns are interleaved, so that K ascends.
    classes = np.concatenate([table for _, table in blocks])
    order = classes[:, 0].argsort(kind="stable")
    shape = sum(len(block) for block, _ in blocks), len(classes)
    require_memory(8 * math.prod(shape), _matrix_of(math.prod(shape)), _SPARSE_INSTEAD)
    values, places, row, column = np.zeros(shape), order.argsort(), 0, 0
    for block, table in blocks:
        values[row : row + len(block), places[column : column + len(table)]] = block
        row, column = row + len(block), column + len(table)
    return values, classes[order]


def _block(sector: Sequence[Placed], step: int, width: int, real: bool) -> tuple[Floats, Ints]:
    """Return `class_matrix` for one sector."""
    rounded = _joined(_batches(sector, step, real))
    values, table = rounded.values, _table(rounded, width)
    marked = rounded.marked
    del rounded
    if np.count_nonzero(values[0] == 0):  # Often the first vector has no zero.
        used = np.logical_or.reduce(values != 0).nonzero()[0]
        if len(used) < len(table):
            values, table = values.take(used, axis=1), table.take(used, axis=0)
    return unmarked(values) if marked else values, table


def _joined(batches: Iterator[Rounded]) -> Rounded:
    first, *others = batches
    if not others:
        return first
    values = np.concatenate([x.values for x in (first, *others)])
    return Rounded(first.states, first.sizes, values, any(x.marked for x in (first, *others)))


def _plan(
    sectors: Sectors, width: int, real: bool, beside: int
) -> tuple[list[int], "_Room | None"]:
    """Return how many vectors of each sector are rounded at once, and the memory if it matters."""
    if _is_small(sectors, real, beside):
        return [len(sector[0].multiplets) for sector in sectors], None
    steps = [_batch_size(sector, real) for sector in sectors]
    return steps, _Room(sectors, steps, width, real, beside)


def _table(rounded: Rounded, width: int) -> Ints:
    """Return a row for each class, which ends in K and its states."""
    table, count = np.empty((len(rounded.states), width), dtype=np.int32), rounded.states.shape[1]
    table[:, -count - 1] = np.arange(len(rounded.sizes)).repeat(rounded.sizes)
    table[:, -count:] = rounded.states
    return table


def _batches(sector: Sequence[Placed], step: int, real: bool) -> Iterator[Rounded]:
    vectors = range(len(sector[0].multiplets))
    for start in vectors[::step]:
        pieces = [_rounded(x, vectors[start : start + step], real) for x in sector]
        yield pieces.pop() if len(pieces) == 1 else _interleaved(pieces)


def _rounded(piece: Placed, vectors: range, real: bool) -> Rounded:
    rounded = rounded_components(piece.multiplets.select(vectors), piece.form, real)
    if piece.offsets is None:
        return rounded
    return rounded._replace(states=rounded.states + piece.offsets)


def _interleaved(pieces: list[Rounded]) -> Rounded:
    """Return each component's classes from all the pieces, which are used up."""
    owners = np.concatenate([np.arange(len(x.sizes)).repeat(x.sizes) for x in pieces])
    order, marked = owners.argsort(kind="stable"), any(x.marked for x in pieces)
    states = np.concatenate([x.states for x in pieces])[order]
    values = np.concatenate([x.values for x in pieces], axis=1)
    pieces.clear()
    return Rounded(states, np.bincount(owners).tolist(), values[:, order], marked)


def _compacted(values: Floats, nonzero: Marks) -> Floats:
    """Return the non-zero values. A large array that is nearly full is reused for them."""
    if values.shape[1] < 10_000 or 10 * np.count_nonzero(nonzero) < 9 * values.size:
        return values[nonzero]
    flat, end = values.reshape(-1), 0
    for row, kept in zip(values, nonzero, strict=True):
        nonzero_values = row[kept]
        start, end = end, end + len(nonzero_values)
        flat[start:end] = nonzero_values
    return flat[:end]


def _matrix_of(cells: int) -> str:
    return f"a matrix of {format_count(cells)} entries"


def _is_small(sectors: Sectors, real: bool, beside: int) -> bool:
    """Tell whether the array is so small that a prediction would be wasted time."""
    entries = 0
    for x, _, _ in itertools.chain(*sectors):
        entries += len(x) * x.space.size * x.space.algebra.dimension(x.target)
    return fits(beside + (8000 if real else 2000) * entries)


def _costs(sector: Sequence[Placed], real: bool) -> tuple[int, int]:
    pieces = [part.multiplets for part in sector]
    costs = [rounding_bytes(x, real, way_to_floats(x)) for x in pieces]
    return sum(once for once, _ in costs), sum(each for _, each in costs)


def _batch_size(sector: Sequence[Placed], real: bool) -> int:
    """Return the size of equal batches."""
    count = len(sector[0].multiplets)
    largest = max(1, memory_limit() // _SHARE // _costs(sector, real)[1])
    return math.ceil(count / math.ceil(count / largest))


def _likely_entries(multiplets: Multiplets, real: bool) -> int:
    """Take all components to be as dense as the top one."""
    space, target = multiplets.space, multiplets.target
    entries = extent(space, target, real).classes * multiplets.count_entries()
    return entries // top_classes(space, target)


class _Room:
    """The memory of the array, as a function of its number of entries."""

    def __init__(
        self, sectors: Sectors, steps: list[int], width: int, real: bool, beside: int
    ) -> None:
        vectors = [part.multiplets for sector in sectors for part in sector]
        costs = [_costs(sector, real) for sector in sectors]
        working = [once + n * each for (once, each), n in zip(costs, steps, strict=True)]
        cached = min(BUDGET, sum(once for once, _ in costs[1:]))
        tables = sum(
            extent(x.space, x.target, real).classes * (len(x) + 4 * width) for x in vectors
        )
        self._cells = sum(extent(x.space, x.target, real).classes * len(x) for x in vectors)
        self._fixed = beside + tables + cached + max(working, default=0)
        self._single = max(map(sum, costs), default=0)
        self._entry = 4 * width + (32 if beside else 16)
        self._count, self._beside = sum(len(sector[0].multiplets) for sector in sectors), beside

    def holds_every_entry(self) -> bool:
        return fits(self._fixed + self._cells * self._entry)

    def require_matrix(self) -> None:
        """It may be copied once, to join its batches or to drop its empty columns."""
        require_memory(self._fixed + 16 * self._cells, _matrix_of(self._cells), _SPARSE_INSTEAD)

    def require(self, entries: int) -> None:
        what = f"a sparse array of {format_count(entries)} entries or more"
        if self._beside:
            what = "a dense array, with the sparse one that fills it,"
        require_memory(self._fixed + entries * self._entry, what, self._advice)

    def _advice(self) -> str:
        if self._count > 1 and fits(self._single):
            return "entries(), which streams, or one vector at a time with b[i]"
        return ""
