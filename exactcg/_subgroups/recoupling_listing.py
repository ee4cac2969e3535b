"""Recoupling and exchange matrices as printed tables."""

from collections import Counter
from collections.abc import Hashable, Sequence
from fractions import Fraction

from exactcg._formats.listing import Cell, Listing, Panel
from exactcg._groups.group import label_text
from exactcg._subgroups.recoupling import Recoupling

_RECOUPLING_COLUMNS = (
    *("a", "b", "c", "d"),
    *("e", "coupling_ab", "coupling_ec"),
    *("f", "coupling_bc", "coupling_af"),
    "value",
)
_EXCHANGE_COLUMNS = ("a", "b", "c", "coupling_ab", "coupling_ba", "value")


def recoupling_listing(matrices: Sequence[Recoupling]) -> Listing:
    """Return the table of the matrices of one product, with a panel for each target."""
    records: list[Sequence[Cell]] = []
    panels = []
    for F in filter(len, matrices):
        request = [_cell(x) for x in (*F.ls, F.L)]
        rows, columns = ([(_cell(e), i, j) for e, i, j in axis] for axis in (F.rows, F.columns))
        for row, values in zip(rows, F, strict=True):
            records += [(*request, *row, *f, x) for f, x in zip(columns, values, strict=True)]
        panels.append(Panel(_heading(F), "e \\ f", _heads(F.columns), _heads(F.rows), list(F)))
    notes = ["<(ab)e, c; d | a, (bc)f; d> in the canonical couplings"]
    if any("#" in str(head) for x in panels for head in (*x.row_heads, *x.column_heads)):
        notes.append("e#i,j has coupling i of ab and j of ec; f#i,j has i of bc and j of af")
    return _listing("recoupling", matrices[0], _RECOUPLING_COLUMNS, records, notes, panels)


def exchange_listing(matrices: Sequence[Recoupling]) -> Listing:
    """As `recoupling_listing`, for exchange matrices."""
    records: list[Sequence[Cell]] = []
    panels = []
    for R in filter(len, matrices):
        request = [_cell(x) for x in (*R.ls, R.L)]
        records += [(*request, i, j, R[i, j]) for i in R.rows for j in R.columns]
        panels.append(Panel(_heading(R), "ab \\ ba", R.columns, R.rows, list(R)))
    notes = ["a coupling of ab, with its axes swapped, in the canonical couplings of ba"]
    return _listing("exchange", matrices[0], _EXCHANGE_COLUMNS, records, notes, panels)


def _listing(
    name: str,
    first: Recoupling,
    columns: Sequence[str],
    records: list[Sequence[Cell]],
    notes: list[str],
    panels: list[Panel],
) -> Listing:
    if not records:
        notes = [f"the matrix is empty: the product does not hold {label_text(first.L)}"]
    title = f"{name} of {' '.join(map(label_text, first.ls))}, {first.group}"
    return Listing(title, columns, records, notes, panels)


def _cell(label: Hashable) -> Cell:
    """Spins and charges stay numbers."""
    return label if isinstance(label, int | Fraction) else label_text(label)


def _heading(matrix: Recoupling) -> str:
    return f"{' '.join(map(label_text, matrix.ls))} -> {label_text(matrix.L)}"


def _heads(channels: list[tuple[Hashable, int, int]]) -> list[Cell]:
    """Number the couplings only of the irreps that have several."""
    counts = Counter(e for e, _, _ in channels)
    return [_cell(e) if counts[e] == 1 else f"{label_text(e)}#{i},{j}" for e, i, j in channels]
