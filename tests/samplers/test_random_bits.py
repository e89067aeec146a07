import dimod
import dimod.testing
import numpy as np
import pytest

from hadqubo import InputError
from hadqubo.samplers.random_bits import RandomBitsSampler
from tests.samplers.cases import random_bqm

sample = RandomBitsSampler().sample


def test_is_a_dimod_sampler():
    dimod.testing.assert_sampler_api(RandomBitsSampler())


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("size", [0, 6])
def test_samples_are_those_of_the_model(vartype, size):
    bqm = random_bqm(size, vartype)
    sampleset = sample(bqm, num_reads=20, seed=1)
    assert len(sampleset) == 20
    assert np.isin(sampleset.record.sample, list(bqm.vartype.value)).all()
    dimod.testing.assert_sampleset_energies(sampleset, bqm)


@pytest.mark.parametrize(("options", "density"), [({}, 0.5), ({"density": 0.1}, 0.1), ({"density": 1}, 1)])
def test_each_variable_is_one_with_the_given_probability(options, density):
    ones = sample(random_bqm(5), num_reads=10_000, seed=1, **options).record.sample > 0
    np.testing.assert_allclose(ones.mean(axis=0), density, atol=0.02)
    assert (ones[:, 0] & ones[:, 1]).mean() == pytest.approx(density**2, abs=0.02)


def test_seed_decides_the_samples_and_biases_do_not():
    first, same, other = (
        sample(random_bqm(8, seed=biases), num_reads=10, seed=seed).record.sample
        for biases, seed in [(0, 1), (1, 1), (0, 2)]
    )
    np.testing.assert_array_equal(first, same)
    assert (first != other).any()


@pytest.mark.parametrize(
    ("name", "value"), [("density", 1.5), ("density", 0), ("density", np.nan), ("num_reads", 0), ("seed", -1)]
)
def test_bad_keyword_is_named(name, value):
    with pytest.raises(InputError, match=name):
        sample(random_bqm(3), **{name: value})


def test_unknown_keyword_warns():
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="num_sweeps"):
        sample(random_bqm(3), num_sweeps=10)
