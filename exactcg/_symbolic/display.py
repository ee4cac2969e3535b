"""The first formulas of a basis in LaTeX, short however large the basis is."""

import decimal
import itertools
import operator
import sys
from collections.abc import Iterator
from typing import Any

from exactcg._build.vectors import Vectors
from exactcg._groups.layout import Layout
from exactcg._numbers.surd import Surd, latex
from exactcg._symbolic.expressions import positive_integer
from exactcg._symbolic.variables import own_variables, state_name, symbol_name

_TERMS_PER_LINE = 4
_FACTORS = 12  # A longer product loses its middle.
_EXACT_BITS = 48  # A coefficient whose square is longer is shown by its first digits.


def formulas(vectors: Vectors, lines: Any, terms: Any) -> str:
    """Return an `aligned` environment with at most `lines` components of `terms` terms each."""
    lines = min(positive_integer("components", lines), sys.maxsize)
    terms = min(positive_integer("terms", terms), sys.maxsize - 1)
    if not len(vectors):
        return r"\text{no vectors}"
    layout, rows = vectors.layout, []
    for i, K, shown_terms in itertools.islice(_components(vectors, terms), lines):
        name = f"F^{{({i})}}_{{{state_name(layout, 0, K)}}}"
        texts = [_term(layout, states, value) for states, value in shown_terms[:terms]] or ["0"]
        texts += [r"+ \cdots"] * (len(shown_terms) > terms)
        texts[0] = texts[0].removeprefix("+ ")
        for start in range(0, min(len(texts), terms), _TERMS_PER_LINE):
            stop = start + _TERMS_PER_LINE
            line = " ".join(texts[start : stop + (stop == terms)])
            rows.append(rf"&\quad {line}" if start else f"{name} &= {line}")
    if (left := len(vectors) * layout.sizes[0] - lines) > 0:
        count = f"{len(vectors)} vector{'s' * (len(vectors) > 1)}"
        rows.append(
            rf"&\;\;\vdots\quad \text{{{left} more component{'s' * (left > 1)}; {count} in all}}"
        )
    return "\\begin{aligned}\n" + " \\\\\n".join(rows) + "\n\\end{aligned}"


def _components(vectors: Vectors, terms: int) -> Iterator[tuple[int, int, list[Any]]]:
    """Yield each component with one more term than is shown. Later vectors are never expanded."""
    form = "tensor" if vectors.layout.antisymmetric else "monomial"
    for i in range(len(vectors)):
        entries = vectors.select([i]).entries(form)
        done = 0
        for K, run in itertools.groupby(entries, key=operator.itemgetter(1)):
            yield from (
                (i, zero, []) for zero in range(done, K)
            )  # Only a reducible target has any.
            yield i, K, [entry[2:] for entry in itertools.islice(run, terms + 1)]
            done = K + 1
        yield from ((i, zero, []) for zero in range(done, vectors.layout.sizes[0]))


def _term(layout: Layout, states: tuple[int, ...], value: Any) -> str:
    names = [state_name(layout, p + 1, state) for p, state in enumerate(states)]
    factors = []
    several = len(own_variables(layout)) > 1
    for number, block in enumerate(layout.blocks, 1):
        if layout.antisymmetric and len(block) > 1:
            rows = ",".join(_shortened([str(p + 1) for p in block], r"\ldots"))
            columns = ",".join(_shortened([str(names[p]) for p in block], r"\ldots"))
            factors.append(rf"\det\nolimits_{{{rows}}}({columns})")
            continue
        variable = block[0] + 1 if layout.antisymmetric else number
        for name, run in itertools.groupby(names[p] for p in block):
            power = len(list(run))
            symbol = symbol_name("A", variable if several else None, name)
            factors.append(symbol + f"^{{{power}}}" * (power > 1))
    return " ".join([_coefficient(value), *_shortened(factors, r"\cdots")])


def _shortened(items: list[str], dots: str) -> list[str]:
    return items if len(items) <= _FACTORS else [*items[: _FACTORS - 2], dots, items[-1]]


def _coefficient(value: Any) -> str:
    """Return the coefficient after a sign, and no digit for ±1."""
    if not isinstance(value, Surd):
        import sympy

        return rf"+ \left({sympy.latex(value)}\right)"
    sign, size = "-" if value < 0 else "+", abs(value)
    square = size.signed_square
    if square.numerator.bit_length() + square.denominator.bit_length() <= _EXACT_BITS:
        return sign if size == 1 else f"{sign} {latex(size)}"
    # A float could underflow. The digits are cut, not rounded, since dots follow them.
    context = decimal.Context(prec=30)
    root = context.sqrt(context.divide(square.numerator, square.denominator))
    digits, exponent = f"{root:.20e}".split("e")
    return rf"{sign} {digits[:7]}\ldots" + rf"\cdot 10^{{{int(exponent)}}}" * (int(exponent) != 0)
