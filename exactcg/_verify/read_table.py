"""Read a table of m and value into cells."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from exactcg._base import progress
from exactcg._base.errors import InputError, shown
from exactcg._numbers.spins import Spin
from exactcg._verify.cells import Cells
from exactcg._verify.comparison import Piece
from exactcg._verify.table_columns import Columns, find_columns
from exactcg._verify.table_text import Row, number, split_table
from exactcg._verify.targets import Target
from exactcg._verify.tolerances import text_tolerance


@dataclass(frozen=True)
class Table:
    piece: Piece
    tolerance: float
    columns: Columns


def read_table(text: str, name: str, target: Target) -> Table:
    above, rows = split_table(text, name, len(target.layout.sizes))
    if not rows:
        factors = len(target.layout.sizes) - 1
        raise InputError(
            f"{name} has no row of numbers; a row is [vector] [K] m1 ... m{factors} value"
        )
    columns = find_columns(above, rows, target, name)
    axes = [_Axis(target, axis) for axis in range(len(target.layout.sizes))]
    vectors: dict[str, int] = {}
    lines: dict[tuple[int, ...], int] = {}
    values = []
    for row in rows:
        if not row.line % 4096:
            progress.report(f"reading line {row.line:,}")
        try:
            if len(row.cells) != columns.width:
                raise InputError(f"the row has {len(row.cells)} columns, not {columns.width}")
            value = _value(row, columns)
            states = _states(row, columns, axes, value)
        except InputError as error:
            raise InputError(f"{name}, line {row.line}: {error}") from None
        if states is None:
            continue
        place = (vectors.setdefault(_vector(row, columns), len(vectors)), *states)
        if lines.setdefault(place, row.line) != row.line:
            hint = "; several vectors need a column 'vector'" * (columns.vector is None)
            raise InputError(
                f"{name}, line {row.line}: {target.place(states)} is also in line "
                f"{lines[place]}{hint}"
            )
        values.append(value)
    names = (
        sorted(vectors, key=int)
        if all(x.isdecimal() and len(x) < 20 for x in vectors)
        else list(vectors)
    )
    order = np.argsort([vectors[x] for x in names])
    places = np.array(list(lines), dtype=np.int64).reshape(-1, len(axes) + 1)
    numbers = np.array(values, dtype=np.complex128)
    cells = Cells.of_entries(
        len(names),
        order[places[:, 0]],
        places[:, 1:],
        numbers if numbers.imag.any() else numbers.real,
    )
    tolerance = text_tolerance(row.cells[columns.value] for row in rows)
    return Table(Piece(target, cells, tuple(names)), tolerance, columns)


class _Axis:
    """The states of one axis, by the texts that name them."""

    def __init__(self, target: Target, axis: int) -> None:
        self.label = f"m{axis}" if axis else "K"
        self.spin, self.names = target.layout.spins[axis], target.state_names(axis)
        self.states: dict[Spin | complex | None, int] = {x: s for s, x in enumerate(self.names)}
        self._read: dict[str, int] = {}

    def state(self, cell: str) -> int:
        if cell not in self._read:
            if (state := self.states.get(number(cell))) is None:
                kind = "be" if self.spin else "be the index of a state,"
                raise InputError(
                    f"{self.label} is {shown(cell)}; it must {kind} from {self.names[0]} to "
                    f"{self.names[-1]} in steps of 1"
                )
            self._read[cell] = state
        return self._read[cell]


def _vector(row: Row, columns: Columns) -> str:
    if columns.vector is None:
        return row.section or "0"
    cell = row.cells[columns.vector]
    if not cell.isdecimal() and isinstance(x := number(cell), float) and x.is_integer():
        return str(int(x))  # numpy.savetxt writes every column as a float.
    return cell


def _value(row: Row, columns: Columns) -> complex:
    total: complex = 0
    for column, unit in ((columns.value, 1), (columns.imaginary, 1j)):
        if column is not None:
            if (x := number(row.cells[column])) is None:
                raise InputError(f"the value {shown(row.cells[column])} is not a number")
            total += unit * x
    return total


def _states(row: Row, columns: Columns, axes: list[_Axis], value: complex) -> list[int] | None:
    """Return the states of a row; None for a zero that belongs to no component."""
    output, *factors = axes
    states = [axis.state(row.cells[k]) for axis, k in zip(factors, columns.m, strict=True)]
    if columns.K is not None:
        return [output.state(row.cells[columns.K]), *states]
    if len(output.names) == 1:
        return [0, *states]
    if not all(axis.spin for axis in axes):
        raise InputError("the table needs a column K, the state of the target")
    total = Fraction(sum(axis.names[s] for axis, s in zip(factors, states, strict=True)))
    if total in output.states:
        return [output.states[total], *states]
    if value == 0:
        return None
    raise InputError(
        f"the m add up to {total}, which is not a K of the target; in a real basis add a column K"
    )
