from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hadqubo
from hadqubo.matrix.operations import scramble
from tests.truth import SHARED, assert_hadamard, from_signs, needs_shared_data

PUBLISHED = {12: [190080], 16: [49152, 86016, 86016, 294912, 10321920], 20: [3840, 5760, 6840]}


def one_of_each_class(order, sampler="tabu"):
    count = len(PUBLISHED[order])
    return hadqubo.solve(order, sampler=sampler, count=count, inequivalent=True, seed=1).matrices


@pytest.mark.parametrize("order", PUBLISHED)
@pytest.mark.parametrize("sampler", ["neal", "tabu", "pair-exchange"])
def test_search_finds_every_class_with_the_published_automorphisms(order, sampler):
    classes, undecided = hadqubo.classify(one_of_each_class(order, sampler))
    assert sorted(each.automorphisms for each in classes) == PUBLISHED[order]
    assert not undecided


def test_automorphisms_of_order_4_by_brute_force():
    matrix = hadqubo.build(4).matrix
    moves = (
        np.diag(signs)[list(rows)] for rows in permutations(range(4)) for signs in product([1, -1], repeat=4)
    )
    count = sum(np.count_nonzero(matrix.T @ move @ matrix) == 4 for move in moves)
    assert hadqubo.classify([matrix]).classes[0].automorphisms == count


@given(st.sampled_from([1, 2, 8, 12, 24, 28]), st.integers(0, 999))
def test_scrambled_copies_are_equivalent(order, seed):
    matrix = hadqubo.solve(order, formulation="spin-vectors", sampler="tabu", seed=seed).matrix
    assert hadqubo.are_equivalent(matrix, scramble(matrix, seed))


def test_large_orders_go_the_same_way():
    paley, searched = (
        hadqubo.build(52).matrix,
        hadqubo.solve(52, multipliers=[], sampler="tabu", seed=1).matrix,
    )
    classes, _ = hadqubo.classify([paley, searched, scramble(paley, 1), scramble(searched, 2)])
    assert [each.members for each in classes] == [[0, 2], [1, 3]]


def test_transposition_joins_two_classes_of_order_16():
    matrices = one_of_each_class(16)
    assert sorted(len(each.members) for each in hadqubo.classify(matrices, transpose=True).classes) == [
        1,
        1,
        1,
        2,
    ]
    assert sum(not hadqubo.are_equivalent(each, each.T) for each in matrices) == 2
    assert all(hadqubo.are_equivalent(each, each.T, transpose=True) for each in matrices)
    assert not hadqubo.are_equivalent(matrices[0], hadqubo.build(12).matrix)


def test_the_time_limit_gives_undecided(cli):
    hadqubo.write_matrices("h.txt", [large := hadqubo.build(1020).matrix, hadqubo.build(12).matrix])
    outcome = cli("classify h.txt --time-limit 1 --json")
    assert (outcome.code, outcome.record["undecided"]) == (1, ["h.txt, matrix 1"])
    assert outcome.record["classes"][0].items() >= {"order": 12, "count": 1, "automorphisms": 190080}.items()
    with pytest.raises(hadqubo.UndecidedError):
        hadqubo.are_equivalent(large, large.T, time_limit=0.1)


@pytest.mark.parametrize("command", ["classify", "normalize"])
def test_a_matrix_that_is_not_hadamard_is_named(cli, tmp_path, command):
    (tmp_path / "h.txt").write_text("++\n+-\n\n++\n++\n")
    outcome = cli(f"{command} h.txt")
    assert (outcome.code, outcome.out) == (1, "")
    assert "h.txt, matrix 2: not Hadamard" in outcome.err


def test_more_classes_than_exist_are_refused():
    with pytest.raises(hadqubo.InputError, match="5 equivalence classes"):
        hadqubo.solve(16, count=6, inequivalent=True)


def test_normalize(cli):
    hadqubo.write_matrices("h.csv", [matrix := scramble(hadqubo.build(12).matrix, 1)])
    full, semi = (from_signs(cli(f"normalize h.csv {option}").out) for option in ("", "--semi"))
    assert_hadamard(full, 12)
    assert full[0].sum() == full[:, 0].sum() == 12
    assert np.array_equal(semi, matrix * matrix[:, :1])


@needs_shared_data
def test_the_public_matrices():
    names = ["zero-one-20-a", "zero-one-20-b", "zero-one-20-c", "signs-92.txt", "five-classes-16.txt"]
    classes, _ = hadqubo.classify(
        m for name in names for m in hadqubo.read_matrices(SHARED / "matrices" / name)
    )
    assert [(each.automorphisms, each.members) for each in classes[:3]] == [
        (6840, [0, 1]),
        (5760, [2]),
        (368, [3]),
    ]
    assert sorted(each.automorphisms for each in classes[3:]) == PUBLISHED[16]


def test_one_matrix_is_not_taken_for_a_list_of_them():
    with pytest.raises(hadqubo.InputError, match="put it in a list"):
        hadqubo.classify(hadqubo.build(4).matrix)
