from collections import Counter

import dimod
import numpy as np
import pytest
from scipy.stats import chisquare

from hadqubo import PairExchangeSampler
from tests.samplers import twins
from tests.samplers.cases import keeps_counts, random_bqm, rows, spins


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize("density", [0.2, 1.0])
@pytest.mark.parametrize(
    ("accepts", "schedule"), [(twins.metropolis, "beta_schedule"), (twins.threshold, "threshold_schedule")]
)
def test_kernel_makes_the_moves_of_its_twin(vartype, density, accepts, schedule):
    bqm = random_bqm(16, vartype, density=density)
    levels = np.linspace(0.2, 0.9, 8)
    groups = [([9, 0, 4, 13, 2], 2), ([1, 15, 7, 8], 3), ([3, 5], 2), ([6], 0)]
    sampleset = PairExchangeSampler().sample(
        bqm, groups=groups, num_reads=3, seed=5, trace=True, acceptance=accepts.__name__, **{schedule: levels}
    )

    in_spins = bqm.change_vartype("SPIN", inplace=False)
    walk = twins.MarkovChain(lambda state: in_spins.energy((state, range(16))), 16, groups, seed=5)
    for sample, trace in zip(spins(sampleset, range(16)), sampleset.info["energy_trace"], strict=True):
        walk.restart()
        for level, energy in zip(levels, trace, strict=True):
            walk.sweep(accepts, level)
            assert energy == walk.energy
        np.testing.assert_array_equal(sample, walk.state)
    assert sampleset.info["iterations"] == walk.moves


@pytest.mark.parametrize(("vartype", "beta"), [("SPIN", 0.3), ("BINARY", 1.0)])
@pytest.mark.parametrize("num_sweeps", [0, 40])
def test_samples_follow_the_boltzmann_distribution(vartype, beta, num_sweeps):
    """With no sweeps, the samples are the random starts, which must be uniform."""
    bqm = random_bqm(9, vartype)
    groups = [([0, 3, 5, 8], 2), ([1, 2, 7], 1)]
    reads = 40_000
    sampleset = PairExchangeSampler().sample(
        bqm, groups=groups, num_reads=reads, num_sweeps=num_sweeps, beta_range=(beta, beta), seed=1
    )

    everything = dimod.ExactSolver().sample(bqm)
    feasible = keeps_counts(everything, groups)
    weights = np.exp(-(beta if num_sweeps else 0) * everything.record.energy[feasible])
    counts = Counter(map(bytes, rows(sampleset, range(9))))
    seen = [counts[bytes(state)] for state in rows(everything, range(9))[feasible]]
    assert (len(seen), sum(seen)) == (6 * 3 * 4, reads)
    assert chisquare(seen, reads * weights / weights.sum()).pvalue > 0.001


@pytest.mark.parametrize(("delta_energy", "probability"), [(-0.01, 1), (0, 0.3), (0.01, 0.3), (1000, 0.3)])
def test_threshold_takes_a_level_or_uphill_move_whatever_its_size(delta_energy, probability):
    sampleset = PairExchangeSampler().sample(
        dimod.BQM({"a": delta_energy}, {}, 0, "BINARY"),
        initial_states=(np.zeros((10_000, 1), np.int8), ["a"]),
        acceptance="threshold",
        threshold_schedule=[0.7],
        seed=1,
    )
    assert sampleset.record.sample.mean() == pytest.approx(probability, abs=0.02)
