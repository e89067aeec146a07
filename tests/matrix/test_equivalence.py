from functools import cache
from itertools import permutations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hadqubo
from hadqubo.common.errors import TooLargeError
from hadqubo.matrix import canonical, check, equivalence, representatives, stars
from hadqubo.matrix.operations import scramble
from hadqubo.matrix.profiles import triple_sums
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


def test_triple_sums_are_those_of_the_definition():
    matrix = scramble(hadqubo.build(28).matrix, 1)
    left, right = np.triu_indices(28, 1)
    products = np.einsum("pc,kc,lc->pkl", matrix[left] * matrix[right], matrix, matrix)
    sums = np.concatenate(list(triple_sums(matrix, left, right)))
    assert np.array_equal(sums, (np.abs(products // 2) ** 3).sum(axis=2) + 14**3)


@cache
def assorted(order):
    """Matrices with small groups and large, their transposes, and a second scrambled copy of each."""
    found = [hadqubo.build(order).matrix]
    for seed, formulation in enumerate(["goethals-seidel", "williamson"] * 2):
        found.append(hadqubo.solve(order, formulation=formulation, sampler="tabu", seed=seed).matrix)
    found += [each.T for each in found]
    return [scramble(each, seed) for seed, each in enumerate(found + found)]


@cache
def classes_of_the_uncoloured_graph(order):
    matrices = assorted(order)
    half = len(matrices) // 2
    blank = np.zeros(order, int)
    members = {}
    for index, matrix in enumerate(matrices[:half]):
        members.setdefault(canonical.canonical_form(matrix, blank)[0], []).extend([index, index + half])
    return [
        (order, canonical.count_automorphisms(matrices[each[0]], blank), sorted(each))
        for each in members.values()
    ]


@pytest.mark.parametrize("most_orderings", [0, 32])
@pytest.mark.parametrize("order", [16, 20, 24, 28])
def test_classes_are_those_of_the_uncoloured_graph(order, most_orderings, monkeypatch):
    monkeypatch.setattr(stars, "_MOST_ORDERINGS", most_orderings)
    assert hadqubo.classify(assorted(order)) == (classes_of_the_uncoloured_graph(order), [])


@pytest.mark.parametrize("order", [16, 20, 24, 28])
def test_class_keys_agree_with_the_uncoloured_graph(order):
    members = {}
    for index, matrix in enumerate(assorted(order)):
        members.setdefault(equivalence.class_key(matrix, 60), []).append(index)
    assert list(members.values()) == [each[2] for each in classes_of_the_uncoloured_graph(order)]


def test_paley_and_sylvester_have_the_groups_that_theory_gives():
    classes, _ = hadqubo.classify([hadqubo.build(44).matrix, np.kron(*[hadqubo.build(8).matrix] * 2)])
    general_linear = np.prod([64 - 2**k for k in range(6)], dtype=object)
    assert [each.automorphisms for each in classes] == [43 * (43**2 - 1), 2 * 64**2 * general_linear]


def test_threads_give_the_same_classes(monkeypatch):
    matrices = assorted(28)
    alone = hadqubo.classify(matrices, transpose=True)
    monkeypatch.setattr(representatives, "_SMALLEST_THREADED_ORDER", 0)
    monkeypatch.setattr(representatives, "cores", lambda: 5)
    assert hadqubo.classify(matrices, transpose=True) == alone


def test_searched_matrices_of_order_116():
    one, other = (hadqubo.solve(116, sampler="tabu", seed=seed).matrix for seed in (1, 2))
    assert hadqubo.are_equivalent(one, scramble(one, 1))
    assert profile_of(one) != profile_of(other)
    assert not hadqubo.are_equivalent(one, scramble(other, 1))


def profile_of(matrix):
    return sum(
        int(sums.astype(np.int64).sum()) for sums in triple_sums(matrix, *np.triu_indices(len(matrix), 1))
    )


def test_the_limit_comes_before_any_check(cli, monkeypatch):
    monkeypatch.setattr(check, "clashing_columns", None)
    huge = np.broadcast_to(np.int8(1), (1 << 20, 1 << 20))
    for call in (lambda: hadqubo.classify([[[1]], huge]), lambda: hadqubo.are_equivalent(huge, huge)):
        with pytest.raises(TooLargeError, match="limited to order 2,048"):
            call()
    np.save("h.npy", huge[:2052, :2052])
    outcome = cli("classify h.npy")
    assert outcome.code == 2
    assert "h.npy: equivalence is limited to order 2,048, not 2,052" in outcome.err


def test_different_orders_are_inequivalent_past_the_limit_too():
    assert not hadqubo.are_equivalent(hadqubo.build(2052).matrix, hadqubo.build(4).matrix)
