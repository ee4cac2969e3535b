"""Numerical vectors, held on the cells of a tensor that they use, and the classes of cells."""

import itertools
import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactcg._base.errors import TooLargeError
from exactcg._base.limits import format_count, require_memory
from exactcg._groups.layout import Layout, sorted_classes
from exactcg._linalg.integers import Floats, Ints

Numbers: TypeAlias = NDArray[Any]  # float64 or complex128

_COPIES = 8  # Arrays of the values' size that a comparison holds at once.


@dataclass(frozen=True, eq=False)
class Cells:
    """`values[i, r]` is vector i at `states[r]`: the state of the target, then each factor's.

    Every other cell is zero. A cell may be repeated only in a polynomial, whose terms add up.
    """

    states: Ints
    values: Numbers

    @staticmethod
    def of_tensor(tensor: Numbers) -> "Cells":
        """Return the cells of T[i, K, m_1, ..., m_N] in which some vector is not zero."""
        used = (tensor != 0).any(axis=0)
        require_room(len(tensor), int(used.sum()), used.ndim, tensor.itemsize)
        return Cells(np.argwhere(used), tensor[:, used])

    @staticmethod
    def of_entries(count: int, vectors: Ints, states: Ints, values: Numbers) -> "Cells":
        """Return `count` vectors from their entries. Entries at one place add up."""
        distinct, columns = distinct_rows(states)
        require_room(count, len(distinct), states.shape[1], values.itemsize)
        table = np.zeros((count, len(distinct)), dtype=values.dtype)
        with np.errstate(invalid="ignore", over="ignore"):  # Reported later, as not finite.
            np.add.at(table, (vectors, columns), values)
        return Cells(distinct, table)


def require_room(vectors: int, cells: int, axes: int, itemsize: int = 8) -> None:
    """Refuse a comparison that is beyond the memory limit."""
    require_memory(
        cells * (_COPIES * itemsize * vectors + 32 * axes) + 200 * vectors,
        f"comparing {format_count(vectors)} vectors on {format_count(cells)} entries",
        "a table with one row for each sorted tuple m",
    )


def distinct_rows(rows: Ints) -> tuple[Ints, Ints]:
    """Return the distinct rows of non-negative integers, sorted, and each row's place in them."""
    codes, bound = np.zeros(len(rows), dtype=np.int64), 1
    for column in rows.T:
        size = int(column.max(initial=0)) + 1
        if bound * size >= 1 << 62:
            codes, bound = np.unique(codes, return_inverse=True)[1], len(rows)
        codes, bound = codes * size + column, bound * size
    _, first, places = np.unique(codes, return_index=True, return_inverse=True)
    return rows[first], places


def classes_of(layout: Layout, states: Ints) -> tuple[Ints, Ints]:
    """Return each cell with its blocks sorted, and the sign of that sorting."""
    blocks = tuple(tuple(p + 1 for p in block) for block in layout.blocks if len(block) > 1)
    return sorted_classes(states, blocks, layout.antisymmetric)


def root_orderings(layout: Layout, classes: Ints) -> Floats:
    """Return the square root of each class's number of distinct orderings."""
    roots = np.ones(len(classes))
    for block in layout.blocks:
        run = np.ones(len(classes))
        for k in range(1, len(block)):
            run = np.where(classes[:, block[k] + 1] == classes[:, block[k - 1] + 1], run + 1, 1)
            roots *= np.sqrt((k + 1) / run)
            if roots.max(initial=0) > math.sqrt(1e300):
                raise TooLargeError("a tuple m has more than 10^300 orderings, which is the limit")
    return roots


def unused_ordering(layout: Layout, used: Ints) -> Ints:
    """Return a cell that is not in `used`, which holds some but not all cells of one class."""
    known = set(map(tuple, used.tolist()))
    # Swaps of neighbours connect the orderings, so one of them leads out of the known ones.
    for cell in sorted(known):
        for block in layout.blocks:
            for p, q in itertools.pairwise(block):
                other = list(cell)
                other[p + 1], other[q + 1] = cell[q + 1], cell[p + 1]
                if tuple(other) not in known:
                    return np.array(other)
    raise AssertionError("every ordering is used")
