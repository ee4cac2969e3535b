"""Check the functions of an ACE potential: each for invariance, each block for dependence.

A block is the functions with one central species and one set of factors (mu, n, l). Functions of
different blocks share no monomial, so only those of one block can depend on each other.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from exactcg._base import progress
from exactcg._base.errors import TooLargeError
from exactcg._groups.problem import parse_problem
from exactcg._verify.cells import Cells
from exactcg._verify.comparison import Comparison, Convention, Piece, compare
from exactcg._verify.diagnosis import without_condon_shortley
from exactcg._verify.findings import (
    MAX_LISTED,
    counted,
    deviation_text,
    listed,
    mistake_lines,
    page,
    space_report,
)
from exactcg._verify.judgement import combined
from exactcg._verify.read_yace import Function, read_yace
from exactcg._verify.report import Report
from exactcg._verify.source import Source
from exactcg._verify.targets import Target

_POLYNOMIAL = Convention(real=False, form="monomial")


@dataclass(frozen=True)
class _Block:
    """`owners` has the function of each vector: a function has one vector for each density."""

    name: str
    functions: list[Function]
    owners: list[int]
    joined: bool
    comparison: Comparison
    report: Report

    def lines(self, chosen: NDArray[np.bool_], every: bool = False) -> list[int]:
        """Return the lines of the functions for which some, or every, vector is chosen."""
        owners, test = np.array(self.owners), np.all if every else np.any
        return [f.line for k, f in enumerate(self.functions) if test(chosen[owners == k])]

    @property
    def silent(self) -> list[int]:
        return self.lines(self.comparison.zero | self.comparison.cancelled, every=True)

    @property
    def live(self) -> int:
        return len(self.functions) - len(self.silent)


def is_potential(source: Source) -> bool:
    """Tell from the suffix and the first 64 kB whether this is an ACE potential."""
    head = source.head.replace(b"\0", b"")  # In UTF-16 and UTF-32, zeros pad each letter.
    if source.suffix in (".yace", ".ace"):
        return True
    return b"embeddings:" in head or (b"ms_combs" in head and b"functions" in head)


def verify_potential(source: Source, tolerance: float | None) -> Report:
    functions, by_digits = read_yace(source.text(), source.name)
    return check_potential(functions, source.name, by_digits if tolerance is None else tolerance)


def check_potential(functions: list[Function], name: str, tolerance: float) -> Report:
    grouped = defaultdict(list)
    for function in functions:
        grouped[function.mu0, function.factors].append(function)
    targets: dict[object, Target] = {}
    blocks = []
    for k, members in enumerate(grouped.values(), 1):
        progress.report(f"checking block {k:,} of {len(grouped):,}")
        try:
            blocks.append(_block(members, targets, tolerance))
        except TooLargeError as error:
            raise TooLargeError(f"{name}, line {members[0].line}: {error}") from None
    ok = all(b.comparison.inside for b in blocks) and any(b.live for b in blocks)
    total = combined({block.name: block.report for block in blocks}, ok)
    wrong = [block.comparison.piece for block in blocks if block.comparison.outside.any()]
    mistakes = without_condon_shortley(wrong, _POLYNOMIAL, tolerance) if wrong else []
    headline = (
        f"{name}: {counted(total.count, 'function')} of rank {total.rank} in "
        f"{counted(len(blocks), 'block')}, dimension {total.dimension}"
    )
    lines = [*_invariance(blocks, total), *mistake_lines(mistakes), *_dependence(blocks)]
    return replace(total, mistakes=tuple(m.name for m in mistakes), text=page(ok, headline, lines))


def _block(functions: list[Function], targets: dict[object, Target], tolerance: float) -> _Block:
    first = functions[0]
    mus, ns, ls = (list(column) for column in zip(*first.factors, strict=True))
    pattern = (tuple(ls), tuple(map(first.factors.index, first.factors)))
    if pattern not in targets:
        targets[pattern] = Target(parse_problem(ls, 0, "symmetric", pattern[1]))
    # ACE1.jl writes each term of a block as a function of its own. Only their sum is invariant.
    shapes = {function.ctildes.shape for function in functions}
    joined = len(functions) > 1 and any(ls) and shapes == {(1, first.ctildes.shape[1])}
    if joined:
        ms = np.concatenate([function.ms for function in functions])
        functions = [replace(first, ms=ms, ctildes=np.concatenate([f.ctildes for f in functions]))]
    owners: list[int] = []
    names, entries = [], []
    for k, function in enumerate(functions):
        terms, densities = function.ctildes.shape
        for p in range(densities):
            entries.append((np.full(terms, len(owners)), function.ms, function.ctildes[:, p]))
            owners.append(k)
            names.append(f"line {function.line}" + f", density {p}" * (densities > 1))
    vectors, ms, values = map(np.concatenate, zip(*entries, strict=True))
    states = np.concatenate((np.zeros_like(ms[:, :1]), ms + ls), axis=1)
    cells = _real_part(Cells.of_entries(len(owners), vectors, states, values), ls)
    comparison = compare(Piece(targets[pattern], cells, tuple(names)), _POLYNOMIAL, tolerance)
    report = space_report(comparison, _POLYNOMIAL)
    name = f"mu0 {first.mu0}, mus {mus}, ns {ns}, ls {ls}"
    block = _Block(name, functions, owners, joined, comparison, report)
    return replace(
        block, report=replace(report, count=len(functions), rank=min(report.rank, block.live))
    )


def _real_part(cells: Cells, ls: list[int]) -> Cells:
    """Return the terms of Re P = (P + conj P) / 2, where conj A_m = (-1)^m·A_-m.

    The evaluator keeps only this part, which is why a file may list just one of m and -m.
    """
    centre = np.array([0, *ls])
    signs = 1 - 2 * ((cells.states - centre).sum(axis=1) % 2)
    states = np.concatenate((cells.states, 2 * centre - cells.states))
    return Cells(states, np.concatenate((cells.values, cells.values * signs), axis=1) / 2)


def _at(lines: list[int]) -> str:
    return f"line{'s' * (len(lines) > 1)} {listed([str(line) for line in sorted(lines)])}"


def _invariance(blocks: list[_Block], total: Report) -> Iterator[str]:
    allowed = f"tolerance {total.tolerance:.1g}"
    if total.ok:
        yield f"Every function is invariant: largest error {total.max_error:.1e}, {allowed}."
    if wrong := [line for b in blocks for line in b.lines(b.comparison.outside)]:
        yield f"Not invariant ({allowed}): {counted(len(wrong), 'function')}, in {_at(wrong)}."
    for block in [b for b in blocks if b.comparison.worst is not None][:MAX_LISTED]:
        worst, names = block.comparison.worst, block.comparison.piece.names
        assert worst is not None and names is not None
        yield f"  {names[worst.vector]} ({block.name}) is {deviation_text(block.comparison)}."
    if broken := [line for b in blocks for line in b.lines(b.comparison.not_finite)]:
        yield f"NaN or infinity in {_at(broken)}."
    if silent := [line for block in blocks for line in block.silent]:
        yield f"Zero as real polynomials: {counted(len(silent), 'function')}, in {_at(silent)}."
    if joined := sum(block.joined for block in blocks):
        yield f"In {counted(joined, 'block')} each term is a function; their sum was checked."


def _dependence(blocks: list[_Block]) -> Iterator[str]:
    sound = [block for block in blocks if block.comparison.inside]
    dependent = [block for block in sound if block.report.rank < block.live]
    if dependent:
        surplus = sum(block.live - block.report.rank for block in dependent)
        yield f"Linearly dependent (redundant): {counted(surplus, 'function')} can be dropped."
    elif len(sound) == len(blocks) and not any(block.silent for block in blocks):
        yield "The functions are linearly independent."
    for block in dependent[:MAX_LISTED]:
        lines = [function.line for function in block.functions]
        yield f"  {_at(lines)} ({block.name}): rank {block.report.rank}."
    if len(dependent) > MAX_LISTED:
        yield f"  and {counted(len(dependent) - MAX_LISTED, 'more block')}."
    if short := [block for block in sound if block.report.rank < block.report.dimension]:
        first = short[0]
        yield (
            f"Incomplete, as a fitted potential may be: {counted(len(short), 'block')}, the first "
            f"({first.name}) with rank {first.report.rank} of {first.report.dimension}."
        )
