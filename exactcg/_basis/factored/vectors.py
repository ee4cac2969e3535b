"""The vectors of a built-in group, kept in factored form and expanded on demand."""

import bisect
import dataclasses
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from exactcg._base.errors import CheckError
from exactcg._base.lazy import cached_property
from exactcg._base.limits import require_memory
from exactcg._base.sealed import field, items, listed
from exactcg._basis.factored.arrays import Placed, Sectors, class_matrix, sparse_array
from exactcg._basis.factored.batch import Batch
from exactcg._basis.factored.check import check_batch, check_identities, check_pieces, check_top
from exactcg._basis.factored.stored import read_sector, sector_lines
from exactcg._basis.vectors import Entry, Path
from exactcg._counting.extents import extent
from exactcg._counting.memory import permuted_bytes
from exactcg._counting.multiplicities import dimension_of
from exactcg._exact.surd import Surd, surd
from exactcg._groups.families import Irrep
from exactcg._groups.group import label_text
from exactcg._linalg.integers import Floats, Ints, primitive_columns, times
from exactcg._linalg.orthogonal import squared_norms
from exactcg._problem.layout import Layout
from exactcg._problem.parser import parse_problem
from exactcg._problem.problem import Problem, Product
from exactcg._problem.sectors import (
    JointLevel,
    axis_offsets,
    occupied_arrangements,
    row_space,
    sector_charges,
    sector_irreps,
    sector_space,
)
from exactcg._problem.symmetry import Combination
from exactcg._solve.multiplets import (
    Form,
    Multiplets,
    Route,
    Sector,
    split_pieces,
)

_BATCH_ENTRIES = 300_000  # Exact entries that are held at one time.


def labelled_paths(
    product: Product, choice: tuple[int, ...], parts: list[list[int]], routes: Sequence[Route]
) -> Iterator[Path]:
    """Yield the routes with users' labels. `parts` has the positions that each step couples."""
    group, irreps = product.group, sector_irreps(product, choice)
    of_parts, so_far = (
        [group.total_charges((irreps[p], 1) for p in positions) for positions in steps]
        for steps in (parts, itertools.accumulate(parts))
    )
    for route in routes:
        weights, copies, intermediates, couplings = zip(*route, strict=True)
        yield Path(
            irreps=tuple(map(group.label, map(Irrep, weights, of_parts))),
            copies=copies,
            intermediates=tuple(map(group.label, map(Irrep, intermediates, so_far))),
            couplings=couplings,
            summands=choice,
            factors=tuple(map(group.label, irreps)),
        )


@dataclass(frozen=True, eq=False)
class Factored:
    """The `Vectors` of a built-in group."""

    problem: Problem
    sectors: tuple[Sector, ...]
    orthonormal: bool
    real: bool
    _recent: dict[tuple[int, range], list[Batch]] = dataclasses.field(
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
        for choice, tops, norms, routes in data:
            pieces = {
                x: Multiplets(row_space(problem.product, x), problem.target.weight, top_data, norms)
                for x, top_data in tops.items()
            }
            sectors.append(Sector(choice, pieces, routes))
        return Factored(problem, tuple(sectors), orthonormal, real)

    def stored(self) -> tuple[dict[str, Any], str, Iterator[str]]:
        axes = {"ls": list(map(label_text, self.problem.ls)), "L": label_text(self.problem.L)}
        return axes, "sectors", listed(map(sector_lines, self.sectors))

    def plain(self) -> Any:
        return [
            (x.choice, {k: p.top for k, p in x.pieces.items()}, x.norms, x.routes)
            for x in self.sectors
        ]

    @property
    def layout(self) -> Layout:
        return self.problem.layout

    @cached_property
    def _starts(self) -> list[int]:
        return [0, *itertools.accumulate(map(len, self.sectors))]

    def __len__(self) -> int:
        return self._starts[-1]

    def _locate(self, i: int) -> tuple[int, int]:
        s = bisect.bisect_right(self._starts, i) - 1
        return s, i - self._starts[s]

    def paths(self) -> list[Path]:
        all_paths: list[Path] = []
        for sector in self.sectors:
            parts = [list(range(len(sector.choice)))]
            if len(sector.routes[0]) > 1:
                blocks = sector_space(self.problem.product, sector.choice).blocks
                parts = [list(block.positions) for block in blocks]
            all_paths += labelled_paths(self.problem.product, sector.choice, parts, sector.routes)
        return all_paths

    def select(self, indices: Sequence[int]) -> "Factored":
        chosen = []
        for s, run in itertools.groupby(map(self._locate, indices), key=lambda place: place[0]):
            chosen.append(self.sectors[s].select([i for _, i in run]))
        return replace(self, sectors=tuple(chosen))

    @cached_property
    def _class_totals(self) -> list[int]:
        return [
            sum(extent(x.space, x.target, self.real).classes for x in sector.pieces.values())
            for sector in self.sectors
        ]

    def _batches(self, s: int, i: int) -> tuple[list[Batch], int]:
        """Return the pieces of the batch with vector i of sector s, and the vector's place."""
        sector, step = self.sectors[s], max(1, _BATCH_ENTRIES // self._class_totals[s])
        span = range(i - i % step, min(i - i % step + step, len(sector)))
        if (batches := self._recent.get((s, span))) is None:
            if sum(len(r) * self._class_totals[t] for t, r in list(self._recent)) > _BATCH_ENTRIES:
                self._recent.clear()
            product, spread = self.problem.product, self.layout.symmetry.of_rows.orderings
            batches = self._recent[s, span] = [
                Batch(piece.select(span), axis_offsets(product, choice), spread(choice), self.real)
                for choice, piece in sector.pieces.items()
            ]
        return batches, i % step

    def entries(self, form: str) -> Iterator[Entry]:
        for i in range(len(self)):
            batches, column = self._batches(*self._locate(i))
            for state, batch in itertools.product(range(self.layout.sizes[0]), batches):
                rows = batch.parts[state].numbers[:, column].nonzero()[0].tolist()
                classes = batch.classes[state]
                for row, value in zip(rows, batch.values(column, state, rows, form), strict=True):
                    yield i, state, classes[row], value

    def value(self, i: int, state: int, states: tuple[int, ...], form: str) -> Surd:
        batches, column = self._batches(*self._locate(i))
        for batch in batches:
            if (row := batch.rows[state].get(states)) is not None:
                return next(batch.values(column, state, [row], form))
        return surd(0)

    def supports(self) -> Iterator[Ints]:
        for i in range(len(self)):
            batches, column = self._batches(*self._locate(i))
            for batch in batches:
                for part in batch.parts:
                    yield part.classes.states[part.numbers[:, column].nonzero()[0]] + batch.offsets

    def sparse(self, form: str, beside: int = 0, by_orbits: bool = False) -> tuple[Ints, Floats]:
        width = len(self.problem.product.factors) + 2
        return sparse_array(self._placed(form, by_orbits), width, self.real, beside)

    def matrix(self, form: str, by_orbits: bool = False) -> tuple[Floats, Ints]:
        width = len(self.problem.product.factors) + 1
        return class_matrix(self._placed(form, by_orbits), width, self.real)

    def _placed(self, form: str, by_orbits: bool) -> Sectors:
        product = self.problem.product

        def placed(choice: tuple[int, ...], piece: Multiplets) -> Placed:
            if not by_orbits and not any(choice):
                return Placed(piece, Form(form, 1), None)
            offsets = axis_offsets(product, choice)
            orbits = (product.symmetry, tuple(offsets.tolist())) if by_orbits else None
            spread = product.symmetry.of_rows.orderings(choice)
            return Placed(piece, Form(form, spread, orbits), offsets)

        return [list(itertools.starmap(placed, x.pieces.items())) for x in self.sectors]

    def permuted(
        self, problem: Problem, terms: Combination, square: int, copies: int
    ) -> "Factored":
        product, target, sectors = problem.product, problem.target.weight, []
        arrangements = [occupied_arrangements(problem, sector.choice) for sector in self.sectors]
        needed = sum(
            permuted_bytes(row_space(product, choice), target, sector.norms, copies)
            for sector, choices in zip(self.sectors, arrangements, strict=True)
            for choice in choices
        )
        require_memory(needed, "listing every ordering, for a partner,")
        for sector, choices in zip(self.sectors, arrangements, strict=True):
            old, new = (
                JointLevel.of(self.problem, list(sector.pieces)),
                JointLevel.of(problem, choices),
            )
            tensor = self.layout.symmetry.applied(terms, old.states, new.states).apply(sector.top)
            top, _ = primitive_columns(
                times(tensor, product.symmetry.all_orderings(new.states)[:, None])
            )
            pieces = split_pieces(choices, new, target, top, squared_norms(top, new.weights))
            sectors.append(replace(sector, pieces=pieces))
        return replace(self, problem=problem, sectors=tuple(sectors))

    def check(self, complete: bool) -> None:
        product, target = self.problem.product, self.problem.target
        if complete and len(self) != (expected := dimension_of(self.problem)):
            raise CheckError(f"completeness fails: {len(self)} vectors in dimension {expected}")
        # Different sectors have no class in common, and so are orthogonal.
        if len({sector.choice for sector in self.sectors}) < len(self.sectors):
            raise CheckError("completeness fails: one choice of summands occurs twice")
        for s, sector in enumerate(self.sectors):
            check_pieces(self.problem, sector)
            if sector_charges(product, sector.choice) != target.charges:
                raise CheckError("equivariance fails: the parities or charges do not add up")
            check_top(list(sector.pieces.values()), self.orthonormal)
            if product.symmetry.has_conditions:
                check_identities(self.problem, sector)
            for i in range(len(sector)):
                batches, column = self._batches(s, i)
                if not column:
                    check_batch(batches, product.symmetry, self.real)

    def equals(self, other: "Factored") -> bool:
        """The top component decides the others, and its norm is 1."""
        ours, theirs = ([(list(x.pieces), len(x)) for x in v.sectors] for v in (self, other))
        return ours == theirs and all(
            np.array_equal(primitive_columns(a.top)[0], primitive_columns(b.top)[0])
            for a, b in zip(self.sectors, other.sectors, strict=True)
        )

    def require_part_of(self, canonical: "Factored", whole: bool) -> None:
        if whole and self.paths() != canonical.paths():
            raise CheckError("the paths, or their order, are not the canonical ones")
        sectors, start = {sector.choice: sector for sector in canonical.sectors}, 0
        for sector in self.sectors:
            right = sectors[sector.choice]
            columns = {route: i for i, route in enumerate(right.routes)}
            ours, theirs = (primitive_columns(x.top)[0] for x in (sector, right))
            for i, route in enumerate(sector.routes):
                if route not in columns or not np.array_equal(
                    ours[:, i], theirs[:, columns[route]]
                ):
                    raise CheckError(
                        f"vector {start + i} is equivariant, but is not the canonical vector of "
                        "its path: its sign, its place or the path is wrong"
                    )
            start += len(sector)
