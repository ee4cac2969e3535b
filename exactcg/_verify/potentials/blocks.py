"""Measure the functions of a potential against the exact invariants, block by block.

A block is the functions with one central species and one set of factors (mu, n, l). Functions of
different blocks share no monomial, so only those of one block can depend on each other. Blocks
with equal l and the same equalities among their factors have one *pattern*. They share the exact
space, and are compared with it in batches.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from exactcg._base import progress
from exactcg._base.errors import TooLargeError
from exactcg._linalg.integers import Floats, Ints
from exactcg._problem.parser import parse_problem
from exactcg._verify.cells import Cells
from exactcg._verify.comparison import Comparison, Convention, Piece, compare
from exactcg._verify.potentials.model import BlockKey, Factor, Function, Potential, block_name
from exactcg._verify.targets import Target

POLYNOMIAL = Convention(real=False, form="monomial")

_BATCH_TERMS = 2000  # Enough to spread the cost of a comparison; its table is vectors by terms.
_WEIGHTS = (0.6180339887498949, -0.7861513777574233)  # Density p is weighted by the power p.

Pattern: TypeAlias = tuple[tuple[int, ...], tuple[int, ...]]


@dataclass(frozen=True, eq=False)
class Block:
    """The functions have their factors sorted. Each has one vector for each density."""

    key: BlockKey
    functions: list[Function]
    joined: bool

    @property
    def name(self) -> str:
        return block_name(self.key)

    @property
    def pattern(self) -> Pattern:
        factors = self.functions[0].factors
        return tuple(factor.l for factor in factors), tuple(map(factors.index, factors))

    @cached_property
    def vectors(self) -> list[tuple[Function, int]]:
        return [(function, p) for function in self.functions for p in range(function.densities)]


@dataclass(frozen=True, eq=False)
class Measured:
    """`sizes` has the length of each vector, in a unit of its block and density.

    `coarse` marks the vectors that are off by no more than the last decimal of the format.
    """

    block: Block
    comparison: Comparison
    sizes: Floats
    coarse: NDArray[np.bool_]

    def functions(self, chosen: NDArray[np.bool_]) -> list[Function]:
        """Return the functions of which some vector is chosen."""
        return list(dict.fromkeys(self.block.vectors[i][0] for i in chosen.nonzero()[0]))

    @cached_property
    def live(self) -> list[Function]:
        """The functions that are not zero as real polynomials."""
        return self.functions(~(self.comparison.zero | self.comparison.cancelled))

    def rank(self) -> int:
        """Return how many functions are independent in a generic sum of the densities.

        So a function counts once, whether or not its densities are proportional. Special weights
        can only lower the rank, so it is the largest of those that are tried.
        """
        if all(function.densities == 1 for function in self.live):
            return min(self.comparison.rank(), len(self.live))
        vectors = self.block.vectors
        owned = np.array([[owner is function for owner, _ in vectors] for function in self.live])
        sizes = self.sizes * self.comparison.directions.any(axis=1)
        ranks = []
        for weight in _WEIGHTS:
            mixing = owned * sizes * weight ** np.array([p for _, p in vectors])
            mixed = _unit_rows(mixing, abs(mixing).sum(axis=1)) @ self.comparison.directions
            ranks.append(replace(self.comparison, directions=mixed).rank())
        return max(ranks)


def measure(potential: Potential, name: str, tolerance: float, step: float) -> list[Measured]:
    """Return the blocks in the file's order. An error of `step` in each term is allowed too."""
    blocks = _blocks(potential.functions)
    patterns = defaultdict(list)
    for block in blocks:
        patterns[block.pattern].append(block)
    measured: dict[Block, Measured] = {}
    for (ls, labels), members in patterns.items():
        try:
            target = Target(parse_problem(ls, 0, "symmetric", labels))
            for batch in _batches(members):
                progress.report(f"checking block {len(measured) + 1:,} of {len(blocks):,}")
                measured.update((m.block, m) for m in _measure(batch, target, tolerance, step))
        except TooLargeError as error:
            raise TooLargeError(f"{name}, line {members[0].functions[0].line}: {error}") from None
    return [measured[block] for block in blocks]


def _blocks(functions: Sequence[Function]) -> list[Block]:
    grouped = defaultdict(list)
    for function in map(_as_evaluated, functions):
        grouped[function.species, function.factors].append(function)
    return [_block(key, members) for key, members in grouped.items()]


def _as_evaluated(function: Function) -> Function:
    """Sort the factors. At rank 1 the evaluator reads one term, and neither its l nor its m."""
    if function.rank == 1:
        mu, n, _ = function.factors[0]
        ms = np.zeros_like(function.ms[:1])
        return replace(function, factors=(Factor(mu, n, 0),), ms=ms, ctildes=function.ctildes[:1])
    order = sorted(range(function.rank), key=function.factors.__getitem__)
    return replace(function, factors=tuple(sorted(function.factors)), ms=function.ms[:, order])


def _block(key: BlockKey, functions: list[Function]) -> Block:
    # ACE1.jl writes each term of a block as a function of its own. Only their sum is invariant.
    first = functions[0]
    single_terms = all(function.ctildes.shape == (1, first.densities) for function in functions)
    if len(functions) > 1 and single_terms and any(factor.l for factor in first.factors):
        ms = np.concatenate([function.ms for function in functions])
        ctildes = np.concatenate([function.ctildes for function in functions])
        return Block(key, [replace(first, ms=ms, ctildes=ctildes)], joined=True)
    return Block(key, functions, joined=False)


def _batches(blocks: list[Block]) -> Iterator[list[Block]]:
    batch, terms = [], 0
    for block in blocks:
        batch.append(block)
        terms += sum(function.ctildes.size for function in block.functions)
        if terms >= _BATCH_TERMS or block is blocks[-1]:
            yield batch
            batch, terms = [], 0


def _measure(
    blocks: list[Block], target: Target, tolerance: float, step: float
) -> Iterator[Measured]:
    """Compare blocks of one pattern at once.

    A comparison takes a vector that is negligible beside the largest as zero. So each block and
    density is first brought to the same size: none can hide another.
    """
    vectors = [vector for block in blocks for vector in block.vectors]
    cells = _real_part(vectors)
    peaks = abs(cells.values).max(axis=1, initial=0, where=np.isfinite(cells.values))
    scales = _scales(blocks, peaks)
    scaled = Cells(cells.states, cells.values / scales[:, None])
    whole = compare(Piece(target, scaled), POLYNOMIAL, tolerance)
    slack = step * np.array([len(function.ms) for function, _ in vectors])
    with np.errstate(over="ignore", invalid="ignore"):
        norms, coordinates = whole.norms * scales, whole.coordinates * scales[:, None]
        coarse = whole.outside & (whole.errors * np.maximum(norms, peaks) < slack)
    errors, outside = np.where(coarse, 0, whole.errors), whole.outside & ~coarse
    lengths = np.where(whole.zero | whole.cancelled, 0, np.linalg.norm(whole.coordinates, axis=1))
    directions = _unit_rows(whole.coordinates, lengths)
    noise = np.divide(slack, peaks, out=np.full(len(vectors), tolerance), where=coarse)
    start = 0
    for block in blocks:
        rows = slice(start, start + len(block.vectors))
        start = rows.stop
        names = tuple(_vector_name(function, p) for function, p in block.vectors)
        comparison = Comparison(
            piece=Piece(target, Cells(cells.states, cells.values[rows]), names),
            tolerance=float(noise[rows].max(initial=tolerance)),
            errors=errors[rows],
            norms=norms[rows],
            outside=outside[rows],
            not_finite=whole.not_finite[rows],
            zero=whole.zero[rows],
            cancelled=whole.cancelled[rows],
            coordinates=coordinates[rows],
            directions=whole.directions[rows] if outside[rows].any() else directions[rows],
            worst=None,
        )
        yield Measured(block, _with_worst(comparison, tolerance), whole.norms[rows], coarse[rows])


def _scales(blocks: list[Block], peaks: Floats) -> Floats:
    """Return for each vector the largest of the peaks in its block and density, or 1 for 0."""
    numbers = [k for k, block in enumerate(blocks) for _ in block.vectors]
    densities = [p for block in blocks for _, p in block.vectors]
    largest = np.zeros((len(blocks), max(densities) + 1))
    np.maximum.at(largest, (numbers, densities), peaks)
    scales: Floats = np.where(largest > 0, largest, 1)[numbers, densities]
    return scales


def _unit_rows(rows: Floats, lengths: Floats) -> Floats:
    """Divide each row by its length. A length of zero gives a row of zeros."""
    return rows / np.where(lengths > 0, lengths, np.inf)[:, None]


def _with_worst(comparison: Comparison, tolerance: float) -> Comparison:
    """Add the entry that is furthest off; a batch knows only that of all its blocks."""
    if not comparison.outside.any():
        return comparison
    i = int(np.where(comparison.outside, comparison.errors, -1).argmax())
    target, cells = comparison.piece.target, comparison.piece.cells
    alone = compare(Piece(target, Cells(cells.states, cells.values[[i]])), POLYNOMIAL, tolerance)
    return replace(comparison, worst=alone.worst and replace(alone.worst, vector=i))


def _vector_name(function: Function, density: int) -> str:
    if function.densities == 1:
        return f"line {function.line}"
    return f"line {function.line}, density {density}"


def _real_part(vectors: list[tuple[Function, int]]) -> Cells:
    """Return the terms of Re P = (P + conj P) / 2, where conj A_m = (-1)^m·A_-m.

    The evaluator keeps only this part, which is why a file may list just one of m and -m.
    """
    centre = np.array([0, *(factor.l for factor in vectors[0][0].factors)])
    owners = np.repeat(np.arange(len(vectors)), [len(function.ms) for function, _ in vectors])
    ms = np.concatenate([function.ms for function, _ in vectors])
    values = np.concatenate([function.ctildes[:, p] for function, p in vectors])
    # Terms with Σm ≠ 0 must cancel. Let them do so first, or large ones would set the scale.
    negative = ms.sum(axis=1) < 0
    values[negative] *= _phases(ms[negative])
    ms[negative] *= -1
    cells = Cells.of_entries(len(vectors), owners, np.insert(ms, 0, 0, axis=1) + centre, values)
    states = np.concatenate((cells.states, 2 * centre - cells.states))
    conjugates = cells.values * _phases(cells.states - centre)
    return Cells(states, np.concatenate((cells.values, conjugates), axis=1) / 2)


def _phases(ms: Ints) -> Ints:
    phases: Ints = 1 - 2 * (ms.sum(axis=1) % 2)
    return phases
