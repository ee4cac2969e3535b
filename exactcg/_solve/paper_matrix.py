"""The matrices of Barthelemy, Dusson, Hernandez and Zhang for spins, with their square roots.

The generators about z confine a coefficient c[K, m] to K = Σm, so the columns are the classes with
|Σm| <= L, by K ascending and then in canonical order. The rows are those of the generator about y.
"""

from dataclasses import dataclass

from exactcg._base.limits import format_count, require_memory
from exactcg._counting.gaussian import level_sizes
from exactcg._exact.surd import Surd, surd
from exactcg._groups.modules import require_module
from exactcg._linalg.integers import Ints
from exactcg._linalg.sparse import Sparse
from exactcg._problem.levels import level, lowering, raising
from exactcg._problem.problem import Problem
from exactcg._problem.sectors import row_space
from exactcg._problem.space import Space

PARTS = ("up", "full")

_ENTRY_BYTES = 600  # A key, a surd and a sympy number.


@dataclass(frozen=True)
class PaperMatrix:
    """`row_blocks` and `column_blocks` give the size of each block, in order."""

    entries: dict[tuple[int, int], Surd]
    row_blocks: list[int]
    column_blocks: list[int]
    classes: list[Ints]  # Those of each block of columns.


def paper_matrix(problem: Problem, part: str) -> PaperMatrix:
    """Return M^up, or for "full" M^up above M^low: the paper's M_2 with its rows reordered.

    M^up has a block of rows for K = -L, ..., L - 1, each tying c_K to c_(K+1), and then the block
    B_L^+ on c_L alone. M^low is its mirror image: B_-L^-, then K = -L + 1, ..., L.
    """
    product, (top,) = problem.product, problem.target.weight
    product.require_irreducible("matrix")
    space = row_space(product, (0,) * len(product.factors))
    for weight in (problem.target.weight, *(highest for highest, _ in space.powers)):
        require_module(space.algebra, weight)
    if (space.top[0] - top) % 2 or not problem.charges_fit:
        return PaperMatrix({}, [], [], [])
    bottom = (space.top[0] + top) // 2  # The depth of K = -L; state s of L has depth bottom - s.
    counted = level_sizes(space, min(bottom + 1, space.top[0]))

    def size(state: int) -> int:
        return counted[bottom - state] if 0 <= bottom - state <= space.top[0] else 0

    columns = [size(state) for state in range(top + 1)]
    require_memory(
        sum(columns) * (len(space.order) + 1) * _ENTRY_BYTES * (2 if part == "full" else 1),
        f"a matrix with {format_count(sum(columns))} columns",
        "exactcg.basis, which does not build it",
    )
    starts = [0]
    for count in columns:
        starts.append(starts[-1] + count)
    # A block of rows: the classes of one state, tied to the columns of the next one up or down.
    blocks = [*((state, 1) for state in range(top)), (top + 1, -1)]
    if part == "full":
        blocks += [(-1, 1), *((state, -1) for state in range(1, top + 1))]
    entries, first = {}, 0
    for state, step in blocks:
        if 0 <= state <= top:
            s = min(state, state + step)
            diagonal = surd(step * (s + 1) * (top - s))
            entries.update({(first + k, starts[state] + k): diagonal for k in range(size(state))})
        if size(state) and size(state + step):
            for row, column, value in _ladder(space, bottom - state - step, step):
                entries[first + row, starts[state + step] + column] = value * -step
        first += size(state)
    classes = [level(space, (bottom - state,)).states for state in range(top + 1)]
    return PaperMatrix(entries, [size(state) for state, _ in blocks], columns, classes)


def _ladder(space: Space, depth: int, step: int) -> list[tuple[int, int, Surd]]:
    """Return J- (step 1) or J+ (step -1) on the monomials of orthonormal states at a depth."""
    matrix: Sparse = (lowering if step > 0 else raising)(space, (depth,), 0)
    source, image = (level(space, (d,)) for d in (depth, depth + step))
    below, above = ((x.weights // x.stabilisers).tolist() for x in (source, image))
    triples = zip(
        matrix.rows.tolist(), matrix.columns.tolist(), matrix.values.tolist(), strict=True
    )
    return [(r, c, surd(x * abs(x) * above[r], below[c])) for r, c, x in triples]
