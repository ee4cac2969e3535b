"""A LaTeX document with a table that runs across pages."""

import itertools
from collections.abc import Iterable, Iterator
from typing import Any

from exactcg._base.escaping import latex_text
from exactcg._basis.basis import Basis
from exactcg._exact.surd import Surd, latex
from exactcg._formats.decimals import decimal_parts, signed
from exactcg._formats.export import Export, basis_header, file_header, reported, wrapped

# Characters on one line of a column. A row cannot break across pages, so longer text takes
# several rows. Fixed widths also let one run of LaTeX align the table.
_STATES, _EXACT, _DECIMAL = 24, 36, 25
_COLUMNS = "p{9mm}p{12mm}p{42mm}p{63mm}p{44mm}"

PREAMBLE = r"""\documentclass{article}
\usepackage[a4paper,margin=12mm,includefoot]{geometry}
\usepackage{longtable}
\setlength{\parindent}{0pt}
\setlength{\tabcolsep}{4pt}
\renewcommand{\arraystretch}{1.4}
\begin{document}
\small"""


def latex_lines(export: Export) -> Iterator[str]:
    yield from PREAMBLE.splitlines()
    yield from paragraph(file_header(export, "latex"))
    for basis in export.bases:
        yield from paragraph(basis_header(basis))
        if len(basis):
            yield from _table(basis, export)
    yield r"\end{document}"


def paragraph(lines: Iterable[str]) -> Iterator[str]:
    yield from (rf"\texttt{{{latex_text(line)}}}\par" for line in wrapped(lines))
    yield r"\medskip"


def _table(basis: Basis, export: Export) -> Iterator[str]:
    yield rf"\begin{{longtable}}{{{_COLUMNS}}}"
    yield r"vector & $K$ & $m$ & exact & decimal \\ \hline\endhead"
    for i, K, m, value in reported(basis, basis.entries(export.form)):
        real, imaginary = decimal_parts(value, export.digits)
        if imaginary != "0.0":
            real += f"{signed(imaginary)}i"
        states = [f"${line}$" for line in wrapped([", ".join(map(str, m))], _STATES)]
        cells = [str(i)], [f"${K}$"], states, exact_pieces(value), _pieces(real, _DECIMAL)
        yield from table_rows(cells)
    yield r"\end{longtable}"


def table_rows(cells: Iterable[list[str]]) -> Iterator[str]:
    """Yield the rows that one record takes, whose cells are lists of lines."""
    return (" & ".join(row) + r" \\" for row in itertools.zip_longest(*cells, fillvalue=""))


def exact_pieces(value: Any) -> list[str]:
    """Return a number as a formula, or as lines of plain text if it is too long for one."""
    if len(text := str(value)) > _EXACT + 10:
        return _pieces(text, _EXACT)
    if isinstance(value, Surd):
        return [f"${latex(value)}$"]
    import sympy

    return [f"${sympy.latex(value)}$"] if "Root" not in text else _pieces(text, _EXACT)


def _pieces(text: str, width: int) -> list[str]:
    return [rf"\texttt{{{latex_text(text[k : k + width])}}}" for k in range(0, len(text), width)]
