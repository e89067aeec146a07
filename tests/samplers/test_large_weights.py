"""On a system with large weights, a sampler's own energies are right or it refuses."""

import numpy as np
import pytest

from hadqubo import PairExchangeSampler, TabuSampler
from hadqubo.common.errors import TooLargeError
from hadqubo.model.system import ResidualSystem
from tests.model.weighted import linear_forms, problem_of

each_sampler = pytest.mark.parametrize(
    "sampler", [TabuSampler(), PairExchangeSampler()], ids=["tabu", "exchange"]
)


def sample(sampler, table, unit=1):
    labels = [f"s{spin}" for spin in range(len(table[0]) - 1)]
    problem = problem_of(ResidualSystem(labels, linear_forms(table), unit))
    return sampler.sample_problem(problem, num_sweeps=200, seed=1, trace=True)


@each_sampler
@pytest.mark.parametrize(
    "table",
    [
        [[1, 2**32, 1]],
        [[2**32, 1, 2]],  # each flip's change fits, and the energy does not
        np.column_stack(
            (np.ones(64, int), 2**29 * np.eye(64, dtype=int))
        ),  # each square fits, and not their sum
    ],
    ids=["weight", "constant", "sum"],
)
def test_an_energy_that_could_wrap_is_refused(sampler, table):
    with pytest.raises(TooLargeError, match=r"weights.*2\^60"):
        sample(sampler, table)


@each_sampler
def test_the_kernel_is_right_near_the_limit(sampler):
    samples = sample(sampler, [[2**29 + 1, 2**28, 2**27]])
    lowest = float((2**27 + 1) ** 2)
    assert samples.first.energy == lowest
    assert np.nanmin(samples.info["energy_trace"]) == lowest


def test_tabu_search_divides_out_a_common_factor():
    samples = sample(TabuSampler(), [[7 * 2**40, 2**41, 2**40]])
    assert samples.first.energy == float((4 * 2**40) ** 2)
    assert np.nanmin(samples.info["energy_trace"]) == samples.first.energy


def test_pair_exchange_refuses_a_unit_whose_square_would_wrap():
    with pytest.raises(TooLargeError, match=r"unit.*2\^31"):
        sample(PairExchangeSampler(), [[0, 1, 1]], unit=2**32)
