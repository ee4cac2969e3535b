"""The one writer of printed tables: records as text, CSV, LaTeX or JSON."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TypeAlias

from exactcg._base.escaping import printable
from exactcg._exact.decimals import decimal_parts
from exactcg._exact.surd import Surd
from exactcg._exact.text import rational_to_text
from exactcg._formats.comma_separated import half_integer_text
from exactcg._formats.export import escaped, wrapped
from exactcg._formats.grid import csv_row, cut_to_fit
from exactcg._formats.latex import PREAMBLE, exact_pieces, paragraph, table_rows, typewritten


class Typeset(str):
    """Text of our own that LaTeX shows as a `formula`."""

    formula: str

    def __new__(cls, text: str, formula: str) -> "Typeset":
        made = super().__new__(cls, text)
        made.formula = formula
        return made


Cell: TypeAlias = str | int | Fraction | Surd | None

FORMATS = ("text", "csv", "latex", "json")
FOR_PEOPLE = ("text", "latex")  # These name irreps. Scripts read the others, which hold labels.
_VERSION = 1  # Of the JSON form.

_PAGE, _CELL, _GAP = 110, 46, 2  # In characters of LaTeX: a line, the widest cell, a gap.
# What a spreadsheet would run. Plain arithmetic, such as -sqrt(2)/2, does no harm.
_FORMULA = re.compile(r" *([=@]|[+-].*(!|[A-Za-z0-9_.](?<!\bsqrt) *\())")


@dataclass(frozen=True)
class Panel:
    """A matrix as books print it. `cells[i][k]` stands at `row_heads[i]` and `column_heads[k]`."""

    heading: str
    corner: str
    column_heads: Sequence[Cell]
    row_heads: Sequence[Cell]
    cells: Sequence[Sequence[Cell]]


@dataclass(frozen=True)
class Listing:
    """Records with one cell for each of the distinct `columns`. None is an empty cell.

    Text and LaTeX show the `panels` in place of the records, if there are any.
    """

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    notes: Sequence[str] = ()
    panels: Sequence[Panel] = ()


def listing_lines(listing: Listing, format: str) -> Iterator[str]:
    return {"text": _text, "csv": _csv, "latex": _latex, "json": _json}[format](listing)


def _plain(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str | Surd):
        return printable(str(cell))
    return rational_to_text(cell)


def _float(cell: Cell) -> str:
    return "" if cell is None or isinstance(cell, str) else decimal_parts(Surd(cell), None)[0]


def _columns(listing: Listing) -> Iterator[list[Cell]]:
    """Yield each column under its name. A column with surds is followed by one of floats."""
    for k, name in enumerate(listing.columns):
        cells = [row[k] for row in listing.rows]
        yield [name, *cells]
        if any(isinstance(cell, Surd) for cell in cells):
            yield [f"{name}_float", *map(_float, cells)]


def _tables(listing: Listing) -> Iterator[tuple[str, list[Sequence[Cell]]]]:
    """Yield the heading and the columns of each table that people read."""
    if listing.columns and not listing.panels:
        yield "", list(_columns(listing))
    for panel in listing.panels:
        rows = [[head, *row] for head, row in zip(panel.row_heads, panel.cells, strict=True)]
        yield panel.heading, list(zip([panel.corner, *panel.column_heads], *rows, strict=True))


def _text(listing: Listing) -> Iterator[str]:
    yield from (f"# {printable(line)}" for line in (listing.title, *listing.notes) if line)
    for heading, columns in _tables(listing):
        if listing.panels:
            yield ""
        if heading:
            yield printable(heading)
        texts = [list(map(_plain, column)) for column in columns]
        widths = [max(map(len, column)) for column in texts]
        for row in zip(*texts, strict=True):
            yield "  ".join(map(str.rjust, row, widths)).rstrip()


def _csv(listing: Listing) -> Iterator[str]:
    return map(csv_row, zip(*map(_csv_column, _columns(listing)), strict=True))


def _csv_column(cells: list[Cell]) -> list[str]:
    """A column of half-integers is written in decimals. Other numbers stay as they are."""
    numbers = [cell for cell in cells if cell is not None and not isinstance(cell, str)]
    spins = all(
        not isinstance(x, Surd) and x.denominator <= 2 and abs(x.numerator) < 2**50 for x in numbers
    )
    texts = []
    for cell in cells:
        text = half_integer_text(cell) if spins and isinstance(cell, Fraction) else _plain(cell)
        if isinstance(cell, str) and _FORMULA.match(text):
            text = escaped(text[0], text[0]) + text[1:]
        texts.append(text)
    return texts


def _json(listing: Listing) -> Iterator[str]:
    """One record a line. It is put together here, since `json` refuses very long integers."""
    yield f'{{"format": "exactcg listing", "version": {_VERSION},'
    yield f' "title": {json.dumps(listing.title)},'
    yield f' "notes": {json.dumps(list(listing.notes))},'
    yield f' "columns": {json.dumps(list(listing.columns))},'
    yield ' "records": ['
    keys = [json.dumps(name) for name in listing.columns]
    for count, row in enumerate(listing.rows, 1):
        fields = (f"{key}: {_json_cell(cell)}" for key, cell in zip(keys, row, strict=True))
        yield "  {" + ", ".join(fields) + ("}," if count < len(listing.rows) else "}")
    yield " ]}"


def _json_cell(cell: Cell) -> str:
    if cell is None or isinstance(cell, str):
        return json.dumps(cell)
    if isinstance(cell, Surd):
        square = rational_to_text(cell.signed_square)
        return f'{{"exact": "{cell}", "signed_square": "{square}", "float": {_float(cell)}}}'
    return _plain(cell) if cell.denominator == 1 else f'"{_plain(cell)}"'


def _latex(listing: Listing) -> Iterator[str]:
    """A table that is too wide for the page is cut into several, each with the first column."""
    yield from PREAMBLE.splitlines()
    yield r"\setlength{\LTleft}{0pt}\renewcommand{\arraystretch}{1.6}"
    yield from paragraph(map(printable, (listing.title, *listing.notes)))
    for heading, columns in _tables(listing):
        first, *widths = (max(map(_latex_width, column)) + _GAP for column in columns)
        for chosen in cut_to_fit(widths, _PAGE - first):
            yield from _longtable(heading, [columns[0], *(columns[1 + k] for k in chosen)])
    yield r"\end{document}"


def _longtable(heading: str, columns: list[Sequence[Cell]]) -> Iterator[str]:
    heads, *rows = zip(*columns, strict=True)
    yield rf"\begin{{longtable}}{{r|{'r' * (len(columns) - 1)}}}"
    for line in _latex_text(heading, 96):
        yield rf"\multicolumn{{{len(columns)}}}{{l}}{{\rlap{{{line}}}}} \\*"
    yield from table_rows(map(_latex_cell, heads))
    yield r"\hline\endhead"
    for row in rows:
        yield from table_rows(map(_latex_cell, row))
    yield r"\end{longtable}"


def _latex_cell(cell: Cell) -> list[str]:
    if cell is None or isinstance(cell, str):
        return _latex_text(cell or "", _CELL)
    return exact_pieces(Surd(cell))


def _latex_text(text: str, width: int) -> list[str]:
    if isinstance(text, Typeset):
        return [f"${text.formula}$"]
    return list(map(typewritten, wrapped([printable(text)], width)))


def _latex_width(cell: Cell) -> int:
    """An upper bound, in characters."""
    text = _plain(cell).replace("*sqrt", "") if isinstance(cell, Surd) else _plain(cell)
    return min(len(text.encode("ascii", "backslashreplace")), _CELL)
