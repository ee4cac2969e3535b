"""The vectors of a built-in group, kept in factored form and expanded on demand."""

import bisect
import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from exactcg._base.errors import CheckError
from exactcg._base.limits import require_memory
from exactcg._base.sealed import field, items, listed
from exactcg._basis.factored.arrays import Placed, sparse_array
from exactcg._basis.factored.check import check_components, check_top
from exactcg._basis.factored.real import real_components
from exactcg._basis.factored.stored import read_sector, sector_lines
from exactcg._basis.vectors import Entry, Path
from exactcg._counting.extents import extent
from exactcg._counting.memory import exact_bytes
from exactcg._counting.multiplicities import dimension_of
from exactcg._exact.surd import Surd, surd
from exactcg._groups.families import Irrep
from exactcg._groups.group import label_text
from exactcg._linalg.integers import Floats, Ints, primitive_columns
from exactcg._problem.layout import FORMS, Layout
from exactcg._problem.parser import parse_problem
from exactcg._problem.problem import Problem, Product
from exactcg._problem.sectors import sector_charges, sector_irreps, sector_space
from exactcg._solve.construct import construct
from exactcg._solve.multiplets import Component, Form, Multiplets, Route, Sector, components

_BATCH_ENTRIES = 300_000  # Exact entries that are held at one time.
_FORM_SAMPLE = 8


def labelled_paths(
    product: Product, choice: tuple[int, ...], parts: list[list[int]], routes: Sequence[Route]
) -> Iterator[Path]:
    """Yield the routes with users' labels. `parts` has the positions that each step couples."""
    group, irreps = product.group, sector_irreps(product, choice)
    own, so_far = (
        [group.total_charges((irreps[p], 1) for p in positions) for positions in steps]
        for steps in (parts, itertools.accumulate(parts))
    )
    for route in routes:
        weights, copies, intermediates, couplings = zip(*route, strict=True)
        yield Path(
            irreps=tuple(map(group.label, map(Irrep, weights, own))),
            copies=copies,
            intermediates=tuple(map(group.label, map(Irrep, intermediates, so_far))),
            couplings=couplings,
            summands=choice,
            factors=tuple(map(group.label, irreps)),
        )


class _Batch:
    """Some vectors of one sector with all their exact components."""

    def __init__(self, multiplets: Multiplets, offsets: Ints, spread: int, real: bool) -> None:
        require_memory(
            exact_bytes(multiplets, real),
            "lowering a vector to all its components",
            "JSON, which holds only the top component",
        )
        self.multiplets, self.offsets, self._spread = multiplets, offsets, spread
        self.parts: list[Component] = (real_components if real else components)(multiplets)
        self._squares: dict[tuple[int, str], tuple[list[int], list[int]]] = {}

    @cached_property
    def classes(self) -> list[list[tuple[int, ...]]]:
        return [list(map(tuple, (p.classes.states + self.offsets).tolist())) for p in self.parts]

    @cached_property
    def rows(self) -> list[dict[tuple[int, ...], int]]:
        return [{states: row for row, states in enumerate(part)} for part in self.classes]

    def values(self, i: int, state: int, rows: list[int], form: str) -> Iterator[Surd]:
        part, norm = self.parts[state], self.multiplets.norms[i]
        if (state, form) not in self._squares:
            self._squares[state, form] = part.squares(Form(form, self._spread))
        above, below = self._squares[state, form]
        for row, number in zip(rows, part.numbers[rows, i].tolist(), strict=True):
            yield surd(number * abs(number) * above[row], below[row] * norm)


@dataclass(frozen=True, eq=False)
class Factored:
    """The `Vectors` of a built-in group."""

    problem: Problem
    sectors: tuple[Sector, ...]
    orthonormal: bool
    real: bool
    _recent: dict[tuple[int, range], _Batch] = dataclasses.field(
        default_factory=dict, init=False, repr=False
    )

    @staticmethod
    def from_stored(data: dict[str, Any], symmetry: Any, labels: Any) -> "Factored":
        ls, L, group = items(data, "ls", str), field(data, "L", str), field(data, "group", str)
        problem, real = parse_problem(ls, L, symmetry, labels, group), field(data, "real", bool)
        if real and not problem.has_real_basis:
            raise CheckError("only integer spins have a real basis")
        sectors = tuple(read_sector(problem, sector) for sector in items(data, "sectors", dict))
        return Factored(problem, sectors, field(data, "orthonormal", bool), real)

    @staticmethod
    def from_plain(problem: Problem, data: Any, orthonormal: bool, real: bool) -> "Factored":
        sectors = []
        for choice, top, norms, routes in data:
            space = sector_space(problem.product, choice)
            multiplets = Multiplets(space, problem.target.weight, top, norms)
            sectors.append(Sector(choice, multiplets, routes))
        return Factored(problem, tuple(sectors), orthonormal, real)

    def stored(self) -> tuple[dict[str, Any], str, Iterator[str]]:
        axes = {"ls": list(map(label_text, self.problem.ls)), "L": label_text(self.problem.L)}
        return axes, "sectors", listed(map(sector_lines, self.sectors))

    def plain(self) -> Any:
        return [(x.choice, x.multiplets.top, x.multiplets.norms, x.routes) for x in self.sectors]

    @property
    def layout(self) -> Layout:
        return self.problem.layout

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *itertools.accumulate(len(sector.multiplets) for sector in self.sectors)]

    def __len__(self) -> int:
        return self._starts[-1]

    def _locate(self, i: int) -> tuple[int, int]:
        s = bisect.bisect_right(self._starts, i) - 1
        return s, i - self._starts[s]

    def paths(self) -> list[Path]:
        found: list[Path] = []
        for sector in self.sectors:
            space, whole = sector.multiplets.space, len(sector.routes[0]) == 1
            parts = [space.order] if whole else [list(block.positions) for block in space.blocks]
            found += labelled_paths(self.problem.product, sector.choice, parts, sector.routes)
        return found

    def select(self, indices: Sequence[int]) -> "Factored":
        chosen = []
        for s, run in itertools.groupby(map(self._locate, indices), key=lambda place: place[0]):
            sector, local = self.sectors[s], [i for _, i in run]
            routes = tuple(sector.routes[i] for i in local)
            chosen.append(Sector(sector.choice, sector.multiplets.select(local), routes))
        return replace(self, sectors=tuple(chosen))

    def _offsets(self, sector: Sector) -> Ints:
        """Return where each position's summand starts on its axis."""
        product = self.problem.product
        pairs = zip(product.factors, sector.choice, strict=True)
        return np.array([product.size(factor[:k]) for factor, k in pairs], dtype=np.int32)

    @cached_property
    def _class_totals(self) -> list[int]:
        return [
            extent(x.space, x.target, self.real).classes
            for x in (s.multiplets for s in self.sectors)
        ]

    def _batch(self, s: int, i: int) -> tuple[_Batch, int]:
        """Return the batch that holds vector i of sector s, and the vector's place in it."""
        sector, step = self.sectors[s], max(1, _BATCH_ENTRIES // self._class_totals[s])
        span = range(i - i % step, min(i - i % step + step, len(sector.multiplets)))
        if (batch := self._recent.get((s, span))) is None:
            if sum(len(r) * self._class_totals[t] for t, r in list(self._recent)) > _BATCH_ENTRIES:
                self._recent.clear()
            spread = self.layout.symmetry.orderings(sector.choice)
            batch = _Batch(sector.multiplets.select(span), self._offsets(sector), spread, self.real)
            self._recent[s, span] = batch
        return batch, i % step

    def entries(self, form: str) -> Iterator[Entry]:
        for i in range(len(self)):
            batch, column = self._batch(*self._locate(i))
            for state, (part, classes) in enumerate(zip(batch.parts, batch.classes, strict=True)):
                rows = part.numbers[:, column].nonzero()[0].tolist()
                for row, value in zip(rows, batch.values(column, state, rows, form), strict=True):
                    yield i, state, classes[row], value

    def value(self, i: int, state: int, states: tuple[int, ...], form: str) -> Surd:
        batch, column = self._batch(*self._locate(i))
        row = batch.rows[state].get(states)
        return surd(0) if row is None else next(batch.values(column, state, [row], form))

    def supports(self) -> Iterator[Ints]:
        for i in range(len(self)):
            batch, column = self._batch(*self._locate(i))
            for part in batch.parts:
                yield part.classes.states[part.numbers[:, column].nonzero()[0]] + batch.offsets

    def sparse(self, form: str, beside: int = 0) -> tuple[Ints, Floats]:
        parts = [
            Placed(
                s.multiplets, Form(form, self.layout.symmetry.orderings(s.choice)), self._offsets(s)
            )
            for s in self.sectors
        ]
        return sparse_array(parts, len(self.layout.sizes) + 1, self.real, beside)

    def check(self, complete: bool) -> None:
        product, target = self.problem.product, self.problem.target
        if complete and len(self) != (expected := dimension_of(self.problem)):
            raise CheckError(f"completeness fails: {len(self)} vectors in dimension {expected}")
        # Different sectors have no class in common, and so are orthogonal.
        if len({sector.choice for sector in self.sectors}) < len(self.sectors):
            raise CheckError("completeness fails: one choice of summands occurs twice")
        for s, sector in enumerate(self.sectors):
            if sector_charges(product, sector.choice) != target.charges:
                raise CheckError("equivariance fails: the parities or charges do not add up")
            check_top(sector.multiplets, self.orthonormal)
            for i in range(len(sector.multiplets)):
                batch, column = self._batch(s, i)
                if not column:
                    check_components(batch.multiplets, batch.parts, self.real)
                    self._check_forms(batch)

    def _check_forms(self, batch: _Batch) -> None:
        """The norms were proved for the state form. Tie the other forms to it, on one vector."""
        rows = batch.parts[-1].numbers[:, 0].nonzero()[0].tolist()[:_FORM_SAMPLE]
        forms = (batch.values(0, -1, rows, form) for form in FORMS)
        for row, monomial, state, tensor in zip(rows, *forms, strict=True):
            root = surd(self.layout.symmetry.orderings(batch.classes[-1][row]))
            if monomial != state * root or state != tensor * root:
                raise CheckError("normalisation fails: the forms do not differ by the orderings")

    def require_canonical(self, construction: str, whole: bool) -> None:
        built = replace(self, sectors=construct(self.problem, construction, self.orthonormal))
        if whole and self.paths() != built.paths():
            raise CheckError("the paths, or their order, are not the canonical ones")
        sectors, start = {sector.choice: sector for sector in built.sectors}, 0
        for sector in self.sectors:
            right = sectors[sector.choice]
            columns = {route: i for i, route in enumerate(right.routes)}
            ours, theirs = (primitive_columns(s.multiplets.top)[0] for s in (sector, right))
            for i, route in enumerate(sector.routes):
                if route not in columns or not np.array_equal(
                    ours[:, i], theirs[:, columns[route]]
                ):
                    raise CheckError(
                        f"vector {start + i} is equivariant, but is not the canonical vector of "
                        "its path: its sign, its place or the path is wrong"
                    )
            start += len(sector.routes)
