"""A coupled basis of spins as a product of small tables.

A class fixes the projection of every block, and so of every intermediate spin. So each entry, of
any component, is one entry of each block's vector times one coefficient for each coupling.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from exactcg._base.lazy import cached_property
from exactcg._counting.extents import top_classes
from exactcg._groups.algebra import Weight
from exactcg._linalg.factors import Factors
from exactcg._linalg.integers import Ints
from exactcg._linalg.rounding import MAX_BITS, MAX_FACTORS
from exactcg._problem.levels import level
from exactcg._problem.space import Space
from exactcg._solve.direct import direct
from exactcg._solve.multiplets import Multiplets, Route
from exactcg._solve.tables import Table, block_columns, block_table, coupling_table, plain_norm

_MAX_SPIN = 200  # Doubled. Beyond, the integers of a table are too long to multiply as floats.
_SPARE_CELLS = 50_000  # The tables may have so many cells more than the top component.

_Steps = Sequence[tuple[Weight, int, Weight, int]]  # One block's step in each route.


class Tree:
    """The `Recipe` of a coupled basis of spins. `expand` multiplies out its top component.

    A block of one factor, or of spins 0, is *plain*: it is a spin itself, and goes into the table
    of its coupling.
    """

    def __init__(
        self, space: Space, target: Weight, routes: list[Route], expand: Callable[[], Multiplets]
    ) -> None:
        self._space, self._target, self._routes, self._expand = space, target, routes, expand
        self._steps: list[_Steps] = list(zip(*routes, strict=True))
        self._solved = [b for b, ((spin,), n) in enumerate(space.powers) if spin and n > 1]
        self._depth = (space.top[0] - target[0]) // 2
        self._cells = len(routes) * top_classes(space, target)

    @cached_property
    def expanded(self) -> Multiplets:
        return self._expand()

    @cached_property
    def bits(self) -> int:
        blocks = ((self._space.parts[b], {x[0] for x in self._steps[b]}) for b in self._solved)
        return self._depth + sum(max(direct(x, q, True).bits for q in qs) for x, qs in blocks)

    @property
    def nbytes(self) -> int:
        """No block is solved for this. Each copy of a spin adds about a quarter of its length."""
        bits = self._depth
        for ((spin,), n), steps in zip(self._space.powers, self._steps, strict=True):
            if n > 2:
                bits += spin * n * (5 + max(x[1] for x in steps)) // 8
        return self._cells * (8 if bits < 62 else 40 + bits // 7)

    def count_entries(self, vectors: Sequence[int]) -> int:
        classes = level(self._space.free, (self._depth,))
        if (factors := self.factors(classes.states, vectors)) is None:
            return self.expanded.select(vectors).count_entries()
        return factors.count_entries()

    @cached_property
    def has_small_tables(self) -> bool:
        cells, parts = 0, self._space.parts
        for b in self._solved:
            cells += parts[b].free.size * len({x[:2] for x in self._steps[b]})
        return (
            len(parts) + len(self._solved) <= MAX_FACTORS
            and cells <= self._cells + _SPARE_CELLS
            and (
                self._space.top[0] <= _MAX_SPIN
                or max(max(q, r) for x in self._steps for q, _, r, _ in x) <= (_MAX_SPIN,)
            )
        )

    def factors(self, states: Ints, vectors: Sequence[int]) -> Factors | None:
        """Return some vectors on classes of any components; None if the tables are too large.

        The component k steps below the top has C(2L, k) times the top's squared norm.
        """
        if not self.has_small_tables:
            return None
        space, steps = self._space, self._steps
        if vectors != range(len(self._routes)):
            steps = list(zip(*(self._routes[i] for i in vectors), strict=True))
        tables, places, norm = [], [], 1
        columns = list(states.T.astype(np.intp, order="C"))
        # The sum of a block's states says where its projection lies; and so for all blocks so far.
        total, top, plain_left = columns[0], 0, False
        for b, block in enumerate(space.blocks):
            (spin,), count, plain = block.highest, len(block.positions), b not in self._solved
            first, *others = [columns[p] for p in block.positions]
            own = sum(others, first)
            total, top = total + own if b else own, top + count * spin
            if plain:
                norm *= plain_norm(spin, count)
            else:
                tables.append(_block_table(space.parts[b], steps[b]))
                places.append(block_columns(space.parts[b], [first, *others]))
            if b and (spin or plain_left):  # Spin 0 changes nothing.
                reach = min(top, self._target[0] + space.top[0] - top)
                frame = reach, count * spin
                tables.append(_coupling_table(steps[b - 1], steps[b], *frame, (plain_left, plain)))
                above_frame = total - (top - reach) // 2 if reach < top else total
                places.append(above_frame * (count * spin + 1) + own)
            plain_left = plain and not b
        numbers, lengths, of_tables, divisors = zip(*tables, strict=True)
        if sum(lengths) > MAX_BITS:
            return None
        divisor = math.prod(divisors)
        norms = [norm * math.prod(column) // divisor for column in zip(*of_tables, strict=True)]
        return Factors(numbers, places, norms, sum(lengths))


def _block_table(block: Space, steps: _Steps) -> Table:
    """Return a row for each route."""
    by_spin: dict[Weight, Table] = {}
    rows, norms, bits = [], [], 0
    for q, copy, _, _ in steps:
        if (table := by_spin.get(q)) is None:
            table = by_spin[q] = block_table(block, q)
            bits = max(bits, table.bits)
        rows.append(table.numbers[copy])
        norms.append(table.norms[copy])
    return Table(np.array(rows), bits, norms)


def _coupling_table(
    before: _Steps, steps: _Steps, high: int, wide: int, plain: tuple[bool, bool]
) -> Table:
    """Return a row for each route: its coupling, in the centre of a frame of zeros.

    The frame has room for a result up to `high` and a right factor up to `wide`, both doubled.
    """
    distinct: dict[tuple[int, int, int], int] = {}
    which = [
        distinct.setdefault((p, q, r), len(distinct))
        for (_, _, (p,), _), ((q,), _, (r,), _) in zip(before, steps, strict=True)
    ]
    numbers, lengths, norms, divisors = zip(
        *[coupling_table(*spins, *plain) for spins in distinct], strict=True
    )
    bits, divisor = max(lengths), math.lcm(*divisors)
    cells = np.zeros((len(distinct), high + 1, wide + 1), np.int64 if bits < 62 else object)
    for k, (_, q, r) in enumerate(distinct):
        i, j = (high - r) // 2, (wide - q) // 2
        cells[k, i : i + r + 1, j : j + q + 1] = numbers[k]
    rows = cells.reshape(len(distinct), -1)
    if len(distinct) < len(steps):
        rows = rows.take(which, axis=0)
    return Table(rows, bits, [norms[k][0] * divisor // divisors[k] for k in which], divisor)
