from itertools import combinations, product
from math import gcd

import dimod
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hadqubo
from hadqubo.formulations.orbits import all_subgroups, subgroup
from hadqubo.model.difficulty import rarity
from tests.truth import assert_hadamard

SMALLEST = [
    *(("williamson", order, {}) for order in (4, 8, 12, 16, 20)),
    *(("baumert-hall", order, {}) for order in (12, 24, 36)),
    *(("turyn", order, {}) for order in (20, 44)),
    *(("goethals-seidel", order, {}) for order in (4, 8, 12, 16)),
    ("goethals-seidel", 28, {"multipliers": [2]}),
    ("goethals-seidel", 16, {"multipliers": [3]}),
]


def all_states(count):
    return np.array(list(product([1, -1], repeat=count)), np.int8)


def hadamard_among(problem, states):
    verdicts = []
    for state in states:
        matrix = problem.matrix_at(state).astype(np.float32)
        verdicts.append(np.array_equal(matrix.T @ matrix, problem.order * np.eye(problem.order)))
    return np.array(verdicts)


@pytest.mark.parametrize(("name", "order", "options"), SMALLEST)
def test_residuals_vanish_exactly_on_hadamard_matrices(name, order, options):
    problem = hadqubo.formulate(order, name, **options)
    states = all_states(problem.system.num_spins)
    solved = problem.system.energies(states) == 0
    assert solved.any()
    assert np.array_equal(solved, hadamard_among(problem, states))


@pytest.mark.parametrize("sums", [(1, 1, 1, 3), (-3, 1, -1, 1)])
def test_groups_keep_the_hadamard_matrices_with_those_row_sums(sums):
    problem = hadqubo.formulate(12, "goethals-seidel", row_sums=sums)
    states = all_states(12)
    expected = hadamard_among(problem, states) & (states.reshape(-1, 4, 3).sum(axis=2) == sums).all(axis=1)
    assert expected.any()
    assert np.array_equal(problem.system.energies(states) == 0, expected)
    bqm = problem.to_bqm()
    assert np.array_equal(
        bqm.energies([problem.encode(problem.matrix_at(s)) for s in states[::7]]) == 0, expected[::7]
    )


@pytest.mark.parametrize(
    ("name", "order", "options"),
    [
        ("williamson", 40, {}),
        ("baumert-hall", 60, {}),
        ("turyn", 68, {}),
        ("goethals-seidel", 52, {"multipliers": [3]}),
    ],
)
@given(seed=st.integers(0, 2**32))
def test_every_model_has_the_energy_of_the_residuals(name, order, options, seed):
    problem = hadqubo.formulate(order, name, **options)
    state = np.random.default_rng(seed).choice([-1, 1], problem.system.num_spins)
    sample, bqm = problem.encode(problem.matrix_at(state)), problem.to_bqm()
    assert bqm.energy(sample) == problem.to_cqm().objective.energy(sample) == problem.system.energy(state)
    assert bqm.num_variables <= problem.size.variables
    assert bqm.num_interactions <= problem.size.couplers


def test_the_polynomial_has_its_zeros_at_hadamard_matrices():
    problem = hadqubo.formulate(20, "turyn")
    lowest = dimod.ExactPolySolver().sample_poly(problem.to_polynomial()).lowest()
    assert lowest.first.energy == 0
    for sample in lowest.samples():
        assert_hadamard(problem.decode(sample), 20)


@pytest.mark.parametrize("length", [1, 2, 7, 8, 15, 16, 21, 24])
def test_every_subgroup_is_listed_once(length):
    others = [unit for unit in range(2, length) if gcd(unit, length) == 1]
    subsets = ({1, *chosen} for size in range(len(others) + 1) for chosen in combinations(others, size))
    closed = [sorted(s) for s in subsets if all((a * b % length or 1) in s for a in s for b in s)]
    assert sorted(sorted(group.elements) for group in all_subgroups(length)) == sorted(closed)


@pytest.mark.parametrize(("length", "multiplier"), [(7, 2), (11, 3), (13, 3), (13, 4), (15, 2), (12, 5)])
def test_row_sums_match_brute_force(length, multiplier):
    group = subgroup(length, [multiplier])
    sums = np.unique(np.abs(all_states(len(group.orbit_sizes))[:, group.orbit_of].sum(axis=1)))
    expected = {tuple(sorted(four)) for four in product(sums, repeat=4) if np.dot(four, four) == 4 * length}
    assert set(group.row_sums) == expected


@pytest.mark.parametrize(("name", "order"), [("goethals-seidel", 16), ("turyn", 44), ("williamson", 28)])
def test_rarity_is_near_the_true_share_of_solutions(name, order):
    system = hadqubo.formulate(order, name).system
    share = (system.energies(all_states(system.num_spins)) == 0).mean()
    assert rarity(system) == pytest.approx(-np.log2(share), abs=1.5)


@pytest.mark.parametrize(
    ("name", "order", "options", "cause"),
    [
        ("baumert-hall", 100, {}, "nearest are 96 and 108"),
        ("turyn", 100, {}, "nearest are 92 and 116"),
        ("turyn", 8, {}, "nearest is 20"),
        ("williamson", 2, {}, "nearest is 4"),
        ("williamson", 140, {}, "no Williamson blocks of order 35"),
        ("baumert-hall", 564, {}, "no Williamson blocks of order 47"),
        ("goethals-seidel", 236, {"multipliers": [58]}, "no Williamson blocks of order 59"),
        ("goethals-seidel", 92, {"multipliers": [2]}, "admits no row sums"),
        ("goethals-seidel", 60, {"multipliers": [3]}, "shares a factor"),
        ("goethals-seidel", 60, {"multipliers": 2}, "must be a list"),
        ("goethals-seidel", 92, {"row_sums": [1, 1, 1, 1]}, "1,1,3,9"),
        ("goethals-seidel", 28, {"row_sums": [1, 1, 1, 5], "multipliers": [2]}, "one option or the other"),
        ("turyn", 44, {"multipliers": [2]}, "belongs to goethals-seidel"),
        ("goethals-seidel", 4 * 10**9, {}, "too large"),
        ("turyn", 24 * 10**9 - 4, {}, "too large"),
    ],
)
def test_refusals_give_the_reason(name, order, options, cause):
    with pytest.raises(hadqubo.InputError, match=cause):
        hadqubo.formulate(order, name, **options)
