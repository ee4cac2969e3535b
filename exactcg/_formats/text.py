"""A basis as a table for people to read."""

from collections.abc import Iterator

from exactcg._api.basis import Basis, describe, state_names
from exactcg._base import progress
from exactcg._base.escaping import printable
from exactcg._build.counting import why_empty
from exactcg._build.factored import Factored
from exactcg._build.vectors import Path
from exactcg._groups.group import label_text

_MEANING = {
    "monomial": "F_K = sum over m of c * A_m1 ... A_mN",
    "state": "amplitudes on normalised states",
    "tensor": "entries of the full tensor T[K, m]",
}
_ALIGNED = 24  # Longer exact values push their float to the right.


def text_lines(basis: Basis, form: str) -> Iterator[str]:
    """Yield the lines of the table."""
    yield f"# {describe(basis)}"
    if basis.labels is not None:
        yield f"# labels: {printable(' '.join(map(str, basis.labels)))}"
    if not len(basis):
        if isinstance(basis._vectors, Factored):
            yield f"# the space is empty; {why_empty(basis._vectors.problem)}"
        return
    yield f"# {form} form: {_MEANING[form]}"
    names = [state_names(basis._layout, axis) for axis in range(len(basis.ls) + 1)]
    width = max(len(f"m{len(basis.ls)}"), *(len(str(x)) for n in names for x in (n[0], n[-1])))

    def row(cells: list[object], exact: object, rounded: str) -> str:
        states = " ".join(f"{cell!s:>{width}}" for cell in cells)
        return f"{states}   {exact!s:>{_ALIGNED}}   {rounded}"

    current = None
    for i, K, m, value in basis.entries(form):
        if i != current:
            current = i
            progress.report(f"writing vector {i + 1:,} of {len(basis):,}")
            yield ""
            yield f"vector {i}{path_text(basis, basis.paths[i])}"
            yield row(["K", *(f"m{k}" for k in range(1, len(m) + 1))], "exact", " float")
        number = complex(value)
        yield row([K, *m], value, f"{number: }" if number.imag else f"{number.real: }")


def path_text(basis: Basis, path: Path) -> str:
    """Return the quantum numbers that tell a vector from the others, or nothing."""
    words = []
    if path.factors != basis.ls:
        pairs = zip(path.factors, path.summands, strict=True)
        words.append("summands " + " ".join(f"{label_text(x)}[{k}]" for x, k in pairs))
    if len(path.irreps) > 1:
        words.append("blocks " + _numbered(path.irreps, path.copies))
        words.append("coupled to " + _numbered(path.intermediates[1:], path.couplings[1:]))
    return ": " + "; ".join(words) if words else ""


def _numbered(labels: tuple[object, ...], numbers: tuple[int, ...]) -> str:
    return " ".join(label_text(x) + f"#{n}" * (n > 0) for x, n in zip(labels, numbers, strict=True))
