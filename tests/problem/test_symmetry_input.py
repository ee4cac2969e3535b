"""The ways to write a symmetry, and what is said of those that do not fit."""

import json

import numpy as np
import pytest

import exactcg as cg


@pytest.mark.parametrize(
    "text",
    [[2, 1], "2,1", " (2, 1) ", "[2 1]", [(2, 1)], (2, 1, 0), np.array([2, 1]), ((0, 1), (2,))],
)
def test_spellings_of_a_diagram(text):
    assert cg.basis([1] * 3, 1, symmetry=text).symmetry == (2, 1)


@pytest.mark.parametrize(
    "text",
    [
        ["Antisymmetric", (2, 1)],
        "antisymmetric;2,1",
        "1,1; 2,1",
        "[antisymmetric,(2,1)]",
        [[1, 1], "2,1"],
    ],
)
def test_spellings_of_a_list(text):
    assert cg.basis([2, 2, 1, 1, 1], 1, symmetry=text).symmetry == ("antisymmetric", (2, 1))


@pytest.mark.parametrize(
    ("ls", "given", "word"),
    [
        ([2] * 3, (3,), "symmetric"),
        ([3] * 3, (1, 1, 1), "antisymmetric"),
        ([2, 2, 1, 1], [(2,), "symmetric"], "symmetric"),
        ([2, 2, 1], ["antisymmetric", "none"], "antisymmetric"),
        ([2, 1, 2], ["none", "symmetric"], "none"),
    ],
)
def test_what_a_word_can_say_is_that_word_and_the_old_format(ls, given, word, tmp_path):
    for name, symmetry in (("a.json", given), ("b.json", word)):
        cg.save(b := cg.basis(ls, 3, symmetry=symmetry), tmp_path / name)
    assert len(b) and (tmp_path / "a.json").read_bytes() == (tmp_path / "b.json").read_bytes()
    assert json.loads((tmp_path / "a.json").read_text())["version"] == 1


@pytest.mark.parametrize(
    ("ls", "symmetry", "words"),
    [
        ([1] * 3, (2, 2), r"4 boxes, but its block has 3 factors; .* as in \(2, 1\)"),
        ([1] * 3, (1, 2), "the longest first"),
        ([1] * 3, (4, -1), "no Young diagram"),
        ([1] * 3, ((0, 2), (3,)), "no standard tableau"),
        ([1, 1, 2], (2, 1), "2 blocks, of size 2, 1; give one item for each block"),
        ([1, 1, 2], ["none"] * 3, r"3 items, but .* 2 blocks"),
        ([1, 1, 2], ["none", 1.5], "no symmetry of a block"),
        ([1, 1, 2], ["none", "symetric"], "did you mean 'symmetric'"),
        ([1, 1, 2], "ijk=kji", "exchanges i and k, .* only within ij and k"),
        ([1] * 3, "ij=ji", "one letter for each factor"),
        ([1] * 3, "ijk=jii", "'ijk' in some order"),
        ([1] * 3, "ijk=", "'ijk' in some order"),
        ([1] * 3, "iik=iki", "one distinct letter"),
        ([1] * 3, "-ijk=jik", "one distinct letter"),
        ([1] * 3, "ijk", "or an index formula"),
        ([1] * 3, [], "or an index formula"),
        ([1] * 3, None, "or an index formula"),
    ],
)
def test_an_error_says_what_would_fit(ls, symmetry, words):
    with pytest.raises(cg.InputError, match=words):
        cg.basis(ls, 0, symmetry=symmetry)


def test_a_formula_cannot_exchange_unequal_labels():
    with pytest.raises(cg.InputError, match="factor or label"):
        cg.dimension([1, 1], 0, symmetry="ij=ji", labels="ab")


@pytest.mark.parametrize("formula", ["ijk=-ijk", "ijk=jik=-ikj", "ijk=-jki", "ijk=jik=-jik"])
def test_contradictory_signs_give_an_empty_space(formula, cli):
    b = cg.basis([1] * 3, 1, symmetry=formula)
    assert b.to_numpy().shape == (0, 3, 3, 3, 3) and b.check() and not b.to_sparse()[1].size
    assert cg.decompose([1] * 3, symmetry=formula) == cg.bases([1] * 3, symmetry=formula) == {}
    assert "contradict" in cli("basis", "1^3", "-L", "1", "--symmetry", formula).out


def test_a_formula_for_all_permutations_lists_none():
    first = "abcdefghijklmnopqrst"
    formula = f"{first}={first[1:]}a={first[1:-1]}a{first[-1]}"
    assert cg.decompose("2^20", symmetry=formula) == cg.decompose("2^20", symmetry="symmetric")


def test_a_large_group_is_refused():
    with pytest.raises(cg.TooLargeError, match="more than 10,000 permutations"):
        cg.dimension("1^9", 0, symmetry="abcdefghi=bcdefghia=bcadefghi")
    with pytest.raises(cg.TooLargeError, match="tableaux"):
        cg.basis("1/2^30", 16, symmetry=(15, 15)).partners()
    with pytest.raises(cg.TooLargeError, match="memory limit"):
        cg.basis("20^40", 0, symmetry=(20, 12, 8))


@pytest.mark.parametrize(
    ("symmetry", "block", "words"),
    [
        ("ij=ji", 0, "formula"),
        ("none", 0, "no symmetry"),
        ("symmetric", 1, "no block 1"),
        ("symmetric", "0", "integer"),
    ],
)
def test_partners_need_a_block_with_a_diagram(symmetry, block, words):
    with pytest.raises(cg.InputError, match=words):
        cg.basis([1, 1], 0, symmetry=symmetry).partners(block)


@pytest.mark.parametrize("symmetry", [(2, 1), "ijk=jki"])
def test_counts_that_know_only_free_exchanges_say_so(symmetry):
    own = cg.dimensions
    for function in (cg.estimate_dimension, own.recursive, own.class_count, own.permutation_only):
        with pytest.raises(cg.InputError, match="symmetric or antisymmetric"):
            function([1] * 3, 1, symmetry=symmetry)


def test_those_counts_take_fermions_beside_bosons():
    ls, mixed = [2, 2, 2, 1, 1], {"symmetry": ["antisymmetric", "symmetric"]}
    assert cg.dimensions.recursive(ls, 1, **mixed) == cg.dimension(ls, 1, **mixed) == 3
    assert cg.dimensions.permutation_only(ls, 0, **mixed) == 10 * 6


def test_pooled_sums_are_refused_where_they_vanish():
    points = [(1.0, 2.0, 3.0), (0.0, 1.0, 1.0)]
    for symmetry in ((2, 1), "ijk=-jik"):
        with pytest.raises(cg.InputError, match="vanishes on pooled sums"):
            cg.basis([1] * 3, 1, symmetry=symmetry).evaluate_points(points)
    assert cg.basis([1] * 3, 1, symmetry="ijk=jki").evaluate_points(points).any()


def test_the_command_line(cli):
    assert cli("dim", "2^3", "-L", "2", "--symmetry", "2,1").out == "2\n"
    assert cli("dim", "3o^4", "-L", "2e", "--symmetry", "ijkl=-jikl=klij").out == "5\n"
    assert cli("dim", "2^2", "1^3", "-L", "1", "--symmetry", "antisymmetric;2,1").out == "3\n"
    assert "4 rows" in cli("dim", "1^5", "-L", "1", "--symmetry", "2,1,1,1").err
    for command in (
        ["dim", "1", "-N", "3"],
        ["table", "--lmax", "1", "--order", "3", "-L", "0", "--dry-run"],
    ):
        assert cli(*command, "--symmetry", "2,1").status == 2


def test_an_empty_basis_needs_no_walk_to_its_tableau():
    tableau = tuple(range(0, 3000, 2)), tuple(range(1, 3000, 2))
    b = cg.basis("0^3000", 0, symmetry=tableau)
    assert len(b) == 0 and b.symmetry == tableau
