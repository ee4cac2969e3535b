"""The first formulas of a basis in LaTeX, short however large the basis is."""

import bisect
import itertools
import math
import operator
import sys
from collections.abc import Iterator
from typing import Any

from exactcg._base.words import counted
from exactcg._basis.symbolic.expressions import positive_integer
from exactcg._basis.symbolic.variables import own_variables, symbol_name
from exactcg._basis.vectors import Vectors
from exactcg._exact.typesetting import aligned, coefficient, shortened, sum_lines
from exactcg._problem.exchange import ANTISYMMETRIC
from exactcg._problem.layout import Layout


def formulas(vectors: Vectors, lines: Any, terms: Any) -> str:
    """Return an `aligned` environment with at most `lines` components of `terms` terms each."""
    lines = min(positive_integer("components", lines), sys.maxsize)
    terms = min(positive_integer("terms", terms), sys.maxsize - 1)
    if not len(vectors):
        return r"\text{no vectors}"
    layout, rows = vectors.layout, []
    for i, K, shown_terms in itertools.islice(_components(vectors, terms), lines):
        name = f"F^{{({i})}}_{{{layout.state_name(0, K)}}}"
        texts = [_term(layout, states, value) for states, value in shown_terms[:terms]]
        rows += sum_lines(f"{name} &=", texts, r"+ \cdots" if len(shown_terms) > terms else "")
    if (left := len(vectors) * layout.sizes[0] - lines) > 0:
        rest = f"{counted(left, 'more component')}; {counted(len(vectors), 'vector')} in all"
        rows.append(rf"&\;\;\vdots\quad \text{{{rest}}}")
    return aligned(rows)


def _components(vectors: Vectors, terms: int) -> Iterator[tuple[int, int, list[Any]]]:
    """Yield each component with one more term than is shown. Later vectors are never expanded."""
    # A determinant has all the orderings of its states.
    rows = vectors.layout.symmetry.rows
    orderings = math.prod(math.factorial(len(x)) for x, sign in rows if sign is ANTISYMMETRIC)
    for i in range(len(vectors)):
        entries = vectors.select([i]).entries("monomial")
        done = 0
        for K, run in itertools.groupby(entries, key=operator.itemgetter(1)):
            yield from (
                (i, zero, []) for zero in range(done, K)
            )  # Only a reducible target has any.
            yield i, K, [(x[2], x[3] / orderings) for x in itertools.islice(run, terms + 1)]
            done = K + 1
        yield from ((i, zero, []) for zero in range(done, vectors.layout.sizes[0]))


def _term(layout: Layout, states: tuple[int, ...], value: Any) -> str:
    names = [layout.state_name(p + 1, state) for p, state in enumerate(states)]
    factors = []
    variables = own_variables(layout)
    for block, exchange in layout.symmetry.rows:
        if exchange is ANTISYMMETRIC:
            rows = ",".join(shortened([str(p + 1) for p in block], r"\ldots"))
            columns = ",".join(shortened([str(names[p]) for p in block], r"\ldots"))
            factors.append(rf"\det\nolimits_{{{rows}}}({columns})")
            continue
        variable = bisect.bisect(variables, block) if len(variables) > 1 else None
        for name, run in itertools.groupby(names[p] for p in block):
            power = len(list(run))
            symbol = symbol_name("A", variable, name)
            factors.append(symbol + (f"^{{{power}}}" if power > 1 else ""))
    return " ".join([coefficient(value), *shortened(factors, r"\cdots")])
