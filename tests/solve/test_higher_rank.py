"""Listing classes, peeling and pairing for groups of higher rank, against slower methods."""

import collections
import itertools
import random

import numpy as np
import pytest

import exactcg as cg
from exactcg._base import progress
from exactcg._base.cache import clear_cache
from exactcg._counting.multiplicities import multiplicities
from exactcg._groups.algebra import algebra
from exactcg._groups.modules import module, require_module
from exactcg._linalg import dense, modular, substitution
from exactcg._linalg.kernel import kernel
from exactcg._linalg.sparse import Sparse
from exactcg._linalg.substitution import BackSubstitution, loose_columns
from exactcg._problem import search
from exactcg._problem.enumeration import all_classes, classes
from exactcg._problem.exchange import ANTISYMMETRIC, SYMMETRIC
from exactcg._problem.levels import level, raising_matrix
from exactcg._problem.space import Block, Space
from exactcg._solve.coupled import coupled
from exactcg._solve.paired import paired

A2, A3, B2, G2 = (algebra((letter, int(n))) for letter, n in ("A2", "A3", "B2", "G2"))
SPACES = [
    Space.of(A2, [((1, 1), 1)]),
    Space.of(A2, [((1, 1), 5)]),
    Space.of(A2, [((1, 1), 6)], ANTISYMMETRIC),
    Space.of(G2, [((1, 0), 3), ((0, 1), 1)], ANTISYMMETRIC),
    Space.of(B2, [((0, 1), 1), ((1, 0), 2), ((0, 1), 2)]),
    Space(A2, (Block((1, 1), (0, 2, 4), ANTISYMMETRIC), Block((1, 0), (1, 3), SYMMETRIC))),
]


@pytest.fixture
def cold():
    clear_cache()
    yield
    clear_cache()


def classes_by_brute_force(space):
    tables = [module(space.algebra, block.highest).depths for block in space.blocks]
    options = []
    for block, table in zip(space.blocks, tables, strict=True):
        pick = itertools.combinations_with_replacement
        pick = itertools.combinations if block.exchange is ANTISYMMETRIC else pick
        options.append(pick(range(len(table))[::-1], len(block.positions)))
    found = collections.defaultdict(list)
    for picks in itertools.product(*options):
        depth = sum(table[list(own)].sum(axis=0) for table, own in zip(tables, picks, strict=True))
        placed = sorted(zip(space.order, itertools.chain(*picks), strict=True))
        found[tuple(depth.tolist())].append([state for _, state in placed])
    return {depth: sorted(rows, key=lambda row: row[::-1]) for depth, rows in found.items()}


@pytest.mark.parametrize("tails", [1, 10**5])
@pytest.mark.parametrize("space", SPACES)
def test_classes_equal_brute_force(space, tails, monkeypatch, cold):
    monkeypatch.setattr(search, "_MAX_TAILS", tails)
    expected, (states, rows) = classes_by_brute_force(space), all_classes(space)
    assert {depth: states[own].tolist() for depth, own in rows.items()} == expected
    for depth in [*expected, (0, 9), (99, 99)]:
        assert classes(space, depth).tolist() == expected.get(depth, [])


def test_a_nearly_full_shell_is_listed_without_the_half_full_ones():
    assert len(all_classes(Space.of(A2, [((3, 3), 63)], ANTISYMMETRIC))[0]) == 64


@pytest.mark.parametrize("space", SPACES[1:])
def test_peeling_equals_dense_elimination(space, monkeypatch):
    monkeypatch.setattr(substitution, "_CHEAP_ENTRIES", 0)
    monkeypatch.setattr(substitution, "_SPARE_ROWS", 0)
    monkeypatch.setattr(substitution, "_CHUNK_ENTRIES", 0)
    monkeypatch.setattr(substitution, "_LEAST_COLUMNS", 3)
    for target, count in multiplicities(space).items():
        matrix = raising_matrix(space, space.depth(target))
        found = kernel(matrix, count, BackSubstitution(matrix))
        assert found.tolist() == dense.nullspace(matrix.dense()).tolist()


@pytest.mark.parametrize("place", random.Random(0).sample(range(400), 4))
def test_a_row_outside_the_sample_is_not_lost(place):
    rows = np.array([[1, 1, 1, 1, 1]] * 400)
    rows[place] = [1, 2, 3, 4, 5]
    i, j = rows.nonzero()
    prime = next(modular.primes())
    span = BackSubstitution(Sparse(rows.shape, i, j, rows[i, j]))(prime)
    assert span.shape == (5, 3) and not (rows @ span % prime).any()


def test_peeling_leaves_few_unknowns_free():
    space = Space.of(algebra(("A", 4)), [((0, 1, 1, 0), 4)])
    matrix = raising_matrix(space, space.depth((0, 0, 0, 0)))
    given = sum(len(columns) for _, columns in substitution._peeled(matrix))
    assert 10 * (matrix.shape[1] - given) < len(loose_columns(matrix))


@pytest.mark.parametrize(
    "space",
    [
        Space.of(A2, [((2, 1), 1), ((1, 2), 1)]),
        Space.of(A2, [((1, 1), 3), ((1, 1), 3)]),
        Space.of(A2, [((2, 0), 2), ((0, 2), 2)]),
        Space.of(A2, [((1, 1), 4), ((1, 1), 4)], ANTISYMMETRIC),
        Space.of(A2, [((2, 2), 3), ((1, 1), 1)]),
        Space.of(A2, [((1, 1), 1), ((2, 2), 3)]),
        Space.of(A3, [((1, 0, 1), 2), ((0, 2, 0), 2)]),
        Space.of(B2, [((1, 1), 2), ((0, 2), 3)]),
        Space.of(B2, [((1, 1), 1), ((1, 1), 1)]),
        Space.of(G2, [((0, 1), 3), ((1, 0), 3)], ANTISYMMETRIC),
        Space.of(algebra(("A", 1), ("A", 2)), [((1, 1, 0), 2), ((1, 0, 1), 2)]),
        Space(A2, (Block((1, 1), (0, 2, 4), ANTISYMMETRIC), Block((1, 1), (1, 3), SYMMETRIC))),
    ],
)
def test_paired_invariants_equal_the_coupled_ones(space):
    trivial = (0,) * space.algebra.rank
    ours, theirs = paired(space), coupled(space, trivial)
    assert ours.routes == theirs.routes and ours.multiplets.norms == theirs.multiplets.norms
    assert ours.multiplets.top.tolist() == theirs.multiplets.top.tolist()


def test_every_target_of_248_squared_may_be_built():
    e8 = algebra(("E", 8))
    targets = multiplicities(Space.of(e8, [((0,) * 7 + (1,), 1)] * 2))
    assert sorted(map(e8.dimension, targets)) == [1, 248, 3875, 27000, 30380]
    for target in targets:
        require_module(e8, target)
    with pytest.raises(cg.TooLargeError, match=r"147,250 states.*at most 50,000"):
        require_module(e8, (0, 1) + (0,) * 6)


def test_a_factor_of_more_than_10_000_states():
    b = cg.basis([(140, 0), (0, 1)], (139, 0), group="SU(3)")
    assert b.shape == (1, 9870, 10011, 3)
    # In the contraction of Sym^n with the conjugate triplet, the squares are n_i/(n + 2).
    top = b._vectors.sectors[0].multiplets
    squares = top.top[:, 0] ** 2 * level(top.space, top.depth).weights
    assert sorted(142 * squares) == [top.norms[0], top.norms[0], 140 * top.norms[0]]


def test_every_stage_of_a_solve_shows_progress(monkeypatch, cold):
    reports = []
    monkeypatch.setattr(progress, "report", reports.append)
    cg.basis([15] * 5, 1, group="SU(4)", symmetry="symmetric", labels="aaabb")
    stages = ["the irrep", "listing", "raising operator", "peeling", "prime", "checking", "pairing"]
    assert [stage for stage in stages if stage not in " ".join(reports)] == []
