import unittest

import dimod
import dimod.testing
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hadqubo import InputError, TabuSampler, formulate
from tests.samplers.cases import random_bqm
from tests.truth import assert_hadamard

sampler = TabuSampler()


@dimod.testing.load_sampler_bqm_tests(TabuSampler)
class TestDimodConformance(unittest.TestCase):
    """dimod adds its tests to a class."""


def test_sampler_api():
    dimod.testing.assert_sampler_api(sampler)


@given(
    st.integers(1, 10),
    st.sampled_from(["SPIN", "BINARY"]),
    st.sampled_from([1, 0.3, 1e-200, 1e9, 1e200]),
    st.integers(0, 999),
)
def test_small_models_are_solved_at_any_scale(size, vartype, scale, seed):
    bqm = random_bqm(size, vartype, seed=seed) * scale
    samples = sampler.sample(bqm, num_reads=3, seed=seed)
    assert samples.first.energy / scale == pytest.approx(dimod.ExactSolver().sample(bqm).first.energy / scale)
    assert np.array_equal(samples.record.energy, bqm.energies(samples))


def test_a_read_ends_at_the_threshold():
    bqm = random_bqm(12)
    lowest = dimod.ExactSolver().sample(bqm).first.energy
    samples = sampler.sample(bqm, num_sweeps=10**12, energy_threshold=lowest, seed=1, time_limit=30)
    assert samples.first.energy == lowest
    assert samples.info["iterations"] < 12_000


def test_the_time_limit_returns_the_reads_begun():
    assert len(sampler.sample(random_bqm(30), num_reads=5, num_sweeps=10**12, time_limit=0.05)) == 1


def test_a_problem_is_solved_and_the_seed_fixes_it():
    problem = formulate(92, "goethals-seidel")
    first, again = (sampler.sample_problem(problem, num_reads=3, seed=7) for _ in range(2))
    assert first == again
    assert_hadamard(problem.decode(first.first.sample), 92)


def test_an_unknown_keyword_warns():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="tenur"):
        sampler.sample(random_bqm(3), tenur=3)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: sampler.sample(dimod.BQM({"a": np.nan}, {}, 0, "SPIN")), "'a' is nan"),
        (lambda: sampler.sample(random_bqm(3), tenure=-1), "tenure"),
        (lambda: sampler.sample(random_bqm(3), energy_threshold="low"), "energy_threshold"),
        (lambda: sampler.sample(formulate(4)), "see sample_problem"),
        (lambda: sampler.sample_problem(random_bqm(3)), "takes a Problem"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(InputError, match=cause):
        call()
