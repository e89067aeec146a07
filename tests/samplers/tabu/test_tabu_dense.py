from itertools import combinations

import dimod
import numpy as np
import pytest

from benchmarks.models import read_beasley, with_float_weights
from hadqubo import TabuSampler
from hadqubo.samplers.ising import ising_terms
from hadqubo.samplers.tabu.dense import dense_model
from tests.samplers.cases import random_bqm
from tests.samplers.tabu import tabu_twin
from tests.truth import SHARED, needs_shared_data

sampler = TabuSampler()


def with_bias(bqm, bias):
    bqm.add_linear(0, bias)
    return bqm


def normal_bqm(size, seed):
    rng = np.random.default_rng(seed)
    return dimod.BQM(rng.normal(size=size), np.triu(rng.normal(size=(size, size)), 1), 0.3, "SPIN")


def lowest_energy(bqm):
    return dimod.ExactSolver().sample(bqm).record.energy.min()


@pytest.mark.parametrize(
    ("bqm", "dtype", "steps"),
    [
        (random_bqm(3), np.int16, 200),
        (random_bqm(40, "BINARY"), np.int16, 200),
        (random_bqm(18), np.int16, 8300),  # long enough for the tabu clock to wrap
        (with_bias(random_bqm(20), 50_000), np.int32, 200),
        (with_bias(normal_bqm(20, 0), 1e5), np.float64, 200),
    ],
    ids=["tiny", "dense", "long", "wide", "wide floats"],
)
def test_the_kernel_moves_as_its_twin(bqm, dtype, steps):
    assert dense_model(ising_terms(bqm))[0].couplings.dtype == dtype
    samples = sampler.sample(bqm, num_sweeps=steps, tenure=3, seed=5, trace=True)
    twin = tabu_twin.walk(tabu_twin.Ising(bqm), bqm.num_variables, steps, 3, 5)
    assert samples.info["energy_trace"][0] == pytest.approx(twin, rel=1e-12)
    assert samples.first.energy == bqm.energy(samples.first.sample) == pytest.approx(min(twin), rel=1e-12)


def test_floats_move_as_the_twin_does_on_their_rounded_copy():
    bqm = normal_bqm(60, 1)
    model, unrounded = dense_model(ising_terms(bqm))
    assert model.couplings.dtype == np.int16
    rounded = dimod.BQM(model.bias[:60], np.triu(model.couplings[:, :60]), 0, "SPIN")
    twin = np.array(tabu_twin.walk(tabu_twin.Ising(rounded), 60, 100, 3, 5)) * model.scale + model.offset
    samples = sampler.sample(bqm, num_sweeps=100, tenure=3, seed=5, trace=True)
    assert samples.info["energy_trace"][0] == pytest.approx(twin, abs=4 * unrounded.margin * model.scale)


@pytest.mark.parametrize("seed", range(5))
def test_a_threshold_on_floats_is_judged_exactly(seed):
    bqm = normal_bqm(14, seed)
    lowest = lowest_energy(bqm)
    met, missed = (
        sampler.sample(bqm, num_sweeps=5000, energy_threshold=threshold, seed=1)
        for threshold in (lowest, lowest - 1e-7)
    )
    assert met.first.energy == missed.first.energy == lowest
    assert met.info["iterations"] < missed.info["iterations"] == 5000 * 14


@pytest.mark.parametrize("penalty", [10.0, 1e3, 1e6])
@pytest.mark.parametrize("where", ["linear", "quadratic"])
def test_a_small_objective_beside_a_penalty_is_not_rounded_away(penalty, where):
    rng = np.random.default_rng(0)
    bqm = dimod.BQM(24, "BINARY")
    if where == "linear":
        bqm.add_linear_from_array(rng.random(24))
    else:
        bqm.add_quadratic_from((u, v, rng.normal()) for u, v in combinations(range(24), 2))
    feasible = np.eye(24, dtype=np.int8)[list(combinations(range(24), 5))].sum(axis=1)
    bqm.add_linear_equality_constraint([(variable, 1) for variable in range(24)], penalty, -5)
    lowest = bqm.energies((feasible, range(24))).min()
    energies = sampler.sample(bqm, num_reads=20, seed=1).record.energy
    assert np.isclose(energies, lowest, atol=1e-6).mean() >= 0.5


def test_numbers_are_partitioned_more_finely_than_16_bits_allow():
    numbers = np.random.default_rng(0).random(100)
    bqm = dimod.BQM(np.triu(2 * np.outer(numbers, numbers), 1), "SPIN")
    bqm.offset = numbers @ numbers
    assert np.median(sampler.sample(bqm, num_reads=10, seed=1).record.energy) < 1e-8


def test_the_largest_fields_of_16_bits_do_not_overflow():
    bqm = dimod.BQM({"a": 1, "b": 0}, {"ab": -32765}, 0, "SPIN")
    assert dense_model(ising_terms(bqm))[0].couplings.dtype == np.int16
    assert set(sampler.sample(bqm, num_reads=20, seed=1).record.energy) == {-32766}


@needs_shared_data
@pytest.mark.parametrize(("name", "best_known"), [("bqp250-1", -45607), ("bqp500-1", -116586)])
def test_beasleys_optima(name, best_known):
    bqm = read_beasley(SHARED / "qubos" / f"{name}.sparse")
    assert sampler.sample(bqm, num_reads=10, seed=1).first.energy == best_known
    in_floats = sampler.sample(with_float_weights(bqm), num_reads=10, seed=1)
    assert bqm.energy(in_floats.first.sample) <= best_known + 30


@pytest.mark.parametrize("offset", [1e9 + 0.1, -1e12 / 3])
def test_a_large_offset_does_not_hide_the_threshold(offset):
    bqm = normal_bqm(12, 0).change_vartype("BINARY")
    bqm.offset = offset
    samples = sampler.sample(bqm, num_sweeps=5000, energy_threshold=lowest_energy(bqm), seed=1)
    assert samples.info["iterations"] < 5000 * 12
