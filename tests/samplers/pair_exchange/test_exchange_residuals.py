from dataclasses import replace
from functools import partial

import numpy as np
import pytest

from hadqubo import PairExchangeSampler, formulate, is_hadamard
from hadqubo.model.forms import collect
from hadqubo.model.symbols import FIRST_SPIN, ONE
from hadqubo.model.system import Group, ResidualSystem
from tests.samplers import twins
from tests.samplers.cases import keeps_counts, quarter_products, spins

RULES = [(twins.metropolis, "beta_schedule"), (twins.threshold, "threshold_schedule")]


def general(order, **options):
    """Spin vectors, without the mark that sends them to the column kernel."""
    return replace(formulate(order, "spin-vectors", **options), entrywise=False)


def assert_agrees_with_twin(problem, energy_of, accepts, schedule):
    levels = np.linspace(0.3, 0.95, 6)
    sampleset = PairExchangeSampler().sample_problem(
        problem, num_reads=3, seed=2, trace=True, acceptance=accepts.__name__, **{schedule: levels}
    )
    walk = twins.MarkovChain(energy_of, len(problem.variables), problem.system.groups, seed=2)
    for read, sample in enumerate(spins(sampleset, problem.variables)):
        best, trace = walk.search(partial(walk.sweep, accepts, until_solved=True), levels, energy_of)
        np.testing.assert_array_equal(sampleset.info["energy_trace"][read], trace)
        np.testing.assert_array_equal(sample, best)
        assert sampleset.record.energy[read] == energy_of(best)
    assert sampleset.info["iterations"] == walk.moves


@pytest.mark.parametrize(("accepts", "schedule"), RULES)
@pytest.mark.parametrize(("order", "normalize"), [(4, True), (8, True), (8, False)])
def test_residuals_are_the_column_products_over_four(order, normalize, accepts, schedule):
    problem = general(order, normalize=normalize)
    assert_agrees_with_twin(
        problem, lambda state: np.square(quarter_products(problem.matrix_at(state))).sum(), accepts, schedule
    )


@pytest.mark.parametrize(("accepts", "schedule"), RULES)
def test_weighted_products_linear_terms_constants_and_free_spins(accepts, schedule):
    symbols = np.array([ONE, *range(FIRST_SPIN, FIRST_SPIN + 10)])
    rng = np.random.default_rng(0)
    weights = rng.integers(-3, 4, (5, 11, 11)) * (rng.random((5, 11, 11)) < 0.2)
    row, left, right = np.nonzero(weights)
    system = ResidualSystem(
        labels=list("abcdefghij"),
        residuals=collect(5, row, symbols[left], symbols[right], weights[row, left, right]),
        unit=4,
        groups=[Group(np.array([1, 4, 6, 9]), 2), Group(np.array([0, 5]), 0)],
    )

    def energy_of(state):
        values = np.append(1, state)
        return np.square(weights @ values @ values / 4).sum()

    assert_agrees_with_twin(replace(general(4), system=system), energy_of, accepts, schedule)


def test_defaults_find_a_hadamard_matrix():
    problem = general(12)
    sampleset = PairExchangeSampler().sample_problem(problem, num_reads=5, seed=1)
    assert is_hadamard(problem.decode(sampleset.first.sample))


def test_columns_too_long_for_a_word_are_still_searched():
    problem = formulate(68, "spin-vectors", vectors=4)
    sampleset = PairExchangeSampler().sample_problem(problem, num_reads=3, seed=1)
    assert keeps_counts(sampleset, problem.groups).all()
    assert not quarter_products(problem.decode(sampleset.first.sample)).any()
