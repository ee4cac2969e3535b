"""A basis as a table for people to read."""

from collections.abc import Iterator

from exactcg._base.escaping import printable
from exactcg._basis.basis import Basis, describe
from exactcg._counting.emptiness import why_empty
from exactcg._formats.decimals import decimal_parts, signed
from exactcg._formats.export import (
    CONVENTIONS,
    MEANING,
    VERSION,
    Export,
    file_header,
    path_text,
    reported,
)
from exactcg._formats.labels import labels_text

_ALIGNED = 24  # Longer exact values push their float to the right.


def table_lines(export: Export) -> Iterator[str]:
    if export.families is not None:
        yield from (f"# {line}" for line in file_header(export, "text"))
    for basis in export.bases:
        if export.families is not None:
            yield ""
        yield from text_lines(basis, export.form, export.digits)


def text_lines(basis: Basis, form: str, digits: int | None = None) -> Iterator[str]:
    """Yield the lines of the table."""
    yield f"# {printable(describe(basis))}"
    if basis.labels is not None:
        plain = all(isinstance(x, str) and x.isalnum() for x in basis.labels)
        text = " ".join(map(str, basis.labels)) if plain else labels_text(basis.labels)
        yield f"# labels: {text}"
    yield f"# text format {VERSION}; {basis.construction}; {CONVENTIONS}"
    if not len(basis):
        if basis.group is not None and basis._whole:
            yield f"# the space is empty; {why_empty(basis._problem)}"
        return
    yield f"# {form} form: {MEANING[form]}"
    names = [basis._layout.state_names(axis) for axis in range(len(basis.ls) + 1)]
    width = max(len(f"m{len(basis.ls)}"), *(len(str(x)) for n in names for x in (n[0], n[-1])))

    def row(cells: list[object], exact: object, rounded: str) -> str:
        states = " ".join(f"{cell!s:>{width}}" for cell in cells)
        return f"{states}   {exact!s:>{_ALIGNED}}   {signed(rounded, ' ')}"

    current = None
    for i, K, m, value in reported(basis, basis.entries(form)):
        if i != current:
            current = i
            yield ""
            yield f"vector {i}{printable(path_text(basis, basis.paths[i]))}"
            yield row(["K", *(f"m{k}" for k in range(1, len(m) + 1))], "exact", "float")
        real, imaginary = decimal_parts(value, digits)
        rest = "" if imaginary == "0.0" else f"{signed(imaginary)}j"
        yield row([K, *m], value, real + rest)
