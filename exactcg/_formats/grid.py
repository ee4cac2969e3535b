"""A table of dimensions, written as text, as CSV or as a LaTeX document."""

import csv
import io
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

FORMATS = ("text", "csv", "latex")

_PAGE = 120  # Digits, gaps included, that fit across a page of LaTeX.
_CELL = 60  # LaTeX breaks a longer number into lines of this many digits.


@dataclass(frozen=True)
class Grid:
    """One row for each target. Under each of the `heads` stands one column for each of `names`.

    A cell is a number's digits, or empty. No text of a user's enters a grid.
    """

    targets: list[str]
    heads: list[str]
    names: list[str]
    columns: list[list[list[str]]]  # By head, name and target.
    title: str = ""


def grid_lines(grid: Grid, format: str) -> Iterator[str]:
    return {"text": _text, "csv": _csv, "latex": _latex}[format](grid)


def _widths(grid: Grid, k: int) -> list[int]:
    """The widths of the columns under one head, which must fit above them."""
    pairs = zip(grid.names, grid.columns[k], strict=True)
    widths = [max(map(len, [name, *column])) for name, column in pairs]
    widths[0] += max(0, len(grid.heads[k]) - sum(widths) - len(widths) + 1)
    return widths


def _text(grid: Grid) -> Iterator[str]:
    first = max(map(len, ["L", *grid.targets]))
    widths = [_widths(grid, k) for k in range(len(grid.heads))]

    def line(start: str, groups: list[list[str]]) -> str:
        cells = (" ".join(map(str.rjust, g, w)) for g, w in zip(groups, widths, strict=True))
        return " | ".join([start.rjust(first), *cells]).rstrip()

    if grid.title:
        yield f"# {grid.title}"
    if any(grid.heads):
        heads = (x.center(sum(w) + len(w) - 1) for x, w in zip(grid.heads, widths, strict=True))
        yield " | ".join([" " * first, *heads]).rstrip()
    yield line("L", [grid.names] * len(grid.heads))
    for row, target in enumerate(grid.targets):
        yield line(target, [[column[row] for column in group] for group in grid.columns])


def _csv(grid: Grid) -> Iterator[str]:
    """One header row, which says all: a title would not survive in CSV."""
    columns = [column for group in grid.columns for column in group]
    heads = [
        " ".join(sorted([grid.title, head], reverse=True)).replace(",", "").strip()
        for head in grid.heads
    ]
    names = [f"{head} {name}".strip() for head in heads for name in grid.names]
    for row in (["L", *names], *zip(grid.targets, *columns, strict=True)):
        yield csv_row(row)


def csv_row(cells: Iterable[str]) -> str:
    buffer = io.StringIO()
    csv.writer(buffer, lineterminator="").writerow(cells)
    return buffer.getvalue()


def _latex(grid: Grid) -> Iterator[str]:
    """A table that is too wide for the page is cut into several."""
    yield r"\documentclass{article}"
    yield r"\usepackage{longtable}"
    yield r"\usepackage[margin=15mm]{geometry}"
    yield r"\begin{document}"
    yield r"\footnotesize\setlength{\tabcolsep}{4pt}"
    widths = [
        sum(min(w, _CELL // len(grid.names)) + 3 for w in _widths(grid, k))
        for k in range(len(grid.heads))
    ]
    for chosen in cut_to_fit(widths, _PAGE - max(map(len, ["L", *grid.targets]))):
        yield from _longtable(grid, chosen)
    yield r"\end{document}"


def cut_to_fit(widths: Iterable[int], room: int) -> Iterator[list[int]]:
    """Yield the numbers of the columns, in runs that are no wider than `room`."""
    chosen: list[int] = []
    used = 0
    for k, width in enumerate(widths):
        if chosen and used + width > room:
            yield chosen
            chosen, used = [], 0
        chosen, used = [*chosen, k], used + width
    yield chosen


def _longtable(grid: Grid, chosen: list[int]) -> Iterator[str]:
    count = len(grid.names)
    long = [max(_widths(grid, k)) > _CELL // count for k in chosen]
    paragraph = rf"p{{{_CELL // count * 0.55:.1f}em}}"
    layout = "".join((paragraph if wide else "r") * count + "|" for wide in long)
    yield rf"\begin{{longtable}}{{|c|{layout}}}"
    if grid.title:
        yield rf"\multicolumn{{{1 + count * len(chosen)}}}{{c}}{{${grid.title}$}} \\"
    yield r"\hline"
    if any(grid.heads):
        heads = (rf"\multicolumn{{{count}}}{{c|}}{{${grid.heads[k]}$}}" for k in chosen)
        yield " & ".join(["", *heads]) + r" \\"
    yield " & ".join(["$L$", *grid.names * len(chosen)]) + r" \\ \hline \endhead"
    yield r"\hline \endfoot"
    for row, target in enumerate(grid.targets):
        cells = [column[row] for k in chosen for column in grid.columns[k]]
        if any(cells):
            label = label_formula(target)
            yield (
                " & ".join([f"${label}$", *(_breakable(x, _CELL // count) for x in cells)]) + r" \\"
            )
    yield r"\end{longtable}"


def label_formula(text: str) -> str:
    """Return irreps, states or kets of a built-in group for LaTeX's mathematics mode."""
    text = re.sub(r"([0-9]+)('*[a-z]*?)bar", r"OVER{\1}\2", text)
    text = re.sub("[a-z]+", r"\\mathrm{\g<0>}", re.sub("_([0-9]+)", r"_{\1}", text))
    return text.replace("OVER", r"\overline").replace(">", r"\rangle").replace(":", "{:}")


def _breakable(digits: str, width: int) -> str:
    return "\\newline\n".join(digits[i : i + width] for i in range(0, len(digits), width))
