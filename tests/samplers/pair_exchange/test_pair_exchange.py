import _thread
import threading
import unittest

import dimod
import dimod.testing
import numpy as np
import pytest

from hadqubo import InputError, PairExchangeSampler, formulate, is_hadamard
from tests.samplers.cases import keeps_counts, random_bqm, rows

sampler = PairExchangeSampler()
ENDLESS = 10**12


@dimod.testing.load_sampler_bqm_tests(PairExchangeSampler)
class TestDimodConformance(unittest.TestCase):
    """dimod adds its tests to a class."""


def on_bqm(**parameters):
    return sampler.sample(random_bqm(20), groups=[(range(12), 5)], **parameters)


def on_cqm(**parameters):
    cqm = dimod.CQM.from_bqm(random_bqm(20, "BINARY"))
    cqm.add_constraint([(variable, 1) for variable in range(12)], "==", 5)
    return sampler.sample_cqm(cqm, **parameters)


def on_columns(**parameters):
    return sampler.sample_problem(formulate(36, "spin-vectors"), **parameters)


def on_residuals(**parameters):
    return sampler.sample_problem(formulate(68, "spin-vectors", vectors=40), **parameters)


every_route = pytest.mark.parametrize("run", [on_bqm, on_cqm, on_columns, on_residuals])


def test_is_a_dimod_sampler():
    dimod.testing.assert_sampler_api(sampler)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
def test_labels_energies_and_the_model_itself_are_kept(vartype):
    bqm = random_bqm(6, vartype)
    bqm.relabel_variables({0: "z", 1: ("a", 1), 2: frozenset("b"), 3: 0})
    before = bqm.copy()
    sampleset = sampler.sample(bqm, groups=[(["z", ("a", 1), 0], 1)], num_reads=9, num_sweeps=1, seed=1)
    assert (len(sampleset), sampleset.vartype, bqm) == (9, bqm.vartype, before)
    dimod.testing.assert_sampleset_energies(sampleset, bqm)


@pytest.mark.parametrize("scale", [1e-12, 1, 1e12])
def test_default_temperatures_follow_the_biases(scale):
    bqm = random_bqm(14)
    lowest = dimod.ExactSolver().sample(bqm).first.energy
    energies = sampler.sample(bqm * scale, num_reads=20, seed=1).record.energy / scale
    assert np.median(energies) == pytest.approx(lowest)


@every_route
def test_seed_decides_the_samples(run):
    first, same, other, *unseeded = (
        run(num_reads=10, num_sweeps=1, seed=seed).record.sample for seed in (0, 0, 2**63 - 1, None, None)
    )
    np.testing.assert_array_equal(first, same)
    assert (first != other).any()
    assert not np.array_equal(*unseeded)
    assert len(np.unique(first, axis=0)) > 1


@every_route
@pytest.mark.parametrize("extra", [{"trace": True}, {"time_limit": 1000}, {"num_reads": 5}])
def test_trace_unreached_limit_and_further_reads_leave_the_samples_alone(run, extra):
    settings = {"num_reads": 3, "num_sweeps": 4, "beta_range": (0.5, 0.5), "seed": 1}
    np.testing.assert_array_equal(run(**settings | extra).record.sample[:3], run(**settings).record.sample)


@every_route
def test_reads_start_from_the_initial_states_and_then_at_random(run):
    given = run(num_reads=2, num_sweeps=0, seed=1)
    backwards = list(given.variables)[::-1]
    start = (rows(given, backwards), backwards)
    np.testing.assert_array_equal(run(initial_states=start, num_sweeps=0).record.sample, given.record.sample)
    assert len(run(initial_states=given, num_sweeps=0, num_reads=1)) == 1
    more = run(initial_states=given, num_sweeps=0, num_reads=4, seed=2).record.sample
    np.testing.assert_array_equal(more[:2], given.record.sample)
    assert len(np.unique(more, axis=0)) == 4


def test_moves_from_initial_states_keep_the_counts_and_spare_the_originals():
    bqm = random_bqm(14)
    groups = [(range(0, 14, 2), 3), ([1, 5, 9, 13], 3)]
    given = sampler.sample(bqm, groups=groups, num_reads=50, num_sweeps=0, seed=1)
    before = given.record.sample.copy()
    quenched = sampler.sample(bqm, groups=groups, initial_states=given, beta_schedule=[1e9] * 3, seed=2)
    assert keeps_counts(quenched, groups).all()
    assert (quenched.record.energy <= given.record.energy).all()
    assert quenched.record.energy.mean() < given.record.energy.mean()
    np.testing.assert_array_equal(given.record.sample, before)


@pytest.mark.parametrize(
    ("named", "explicit"),
    [
        ({"beta_range": (0.1, 2)}, {"beta_schedule": np.geomspace(0.1, 2, 30)}),
        ({"beta_range": (0, 2), "beta_schedule_type": "linear"}, {"beta_schedule": np.linspace(0, 2, 30)}),
        (
            {"beta_schedule": [0.1, 0.3, 0.5]},
            {"beta_schedule": np.repeat([0.1, 0.3, 0.5], 10), "beta_schedule_type": "custom"},
        ),
        (
            {"acceptance": "threshold"},
            {"acceptance": "threshold", "threshold_schedule": 1 - np.exp(-10 * np.arange(30) / 30) / 2},
        ),
    ],
)
def test_schedule_equals_its_levels_written_out(named, explicit):
    np.testing.assert_array_equal(
        on_bqm(num_reads=20, seed=1, num_sweeps=30, **named).record.sample,
        on_bqm(num_reads=20, seed=1, **explicit).record.sample,
    )


@pytest.mark.parametrize(
    ("parameters", "points"),
    [
        ({"num_sweeps": 7}, 7),
        ({"num_sweeps": 7, "beta_range": (1, 1)}, 7),
        ({"num_sweeps": 12_345}, 10_000),
        ({"num_sweeps": 7, "beta_schedule": [1, 2]}, 2),
    ],
)
def test_trace_ends_at_the_energy_of_the_sample(parameters, points):
    sampleset = on_bqm(num_reads=3, seed=1, trace=True, **parameters)
    assert sampleset.info["energy_trace"].shape == (3, points)
    np.testing.assert_array_equal(sampleset.info["energy_trace"][:, -1], sampleset.record.energy)
    assert sampleset.info["iterations"] == 3 * parameters["num_sweeps"] * 20
    assert "energy_trace" not in on_bqm(**parameters).info


@every_route
def test_time_limit_returns_the_read_that_it_cut_short(run):
    sampleset = run(num_reads=3, num_sweeps=ENDLESS, time_limit=0.05, trace=True, seed=1)
    assert len(sampleset) == len(sampleset.info["energy_trace"]) == 1
    assert sampleset.info["iterations"] > 0
    assert np.isnan(sampleset.info["energy_trace"][0, -1])


def test_ctrl_c_ends_the_kernel():
    on_bqm(num_sweeps=1)  # so that the interrupt meets the kernel, not the compiler
    threads = set(threading.enumerate())
    timer = threading.Timer(0.2, _thread.interrupt_main)
    try:
        with pytest.raises(KeyboardInterrupt):
            timer.start()
            on_bqm(num_sweeps=ENDLESS)
    finally:
        timer.cancel()
        timer.join()
    assert set(threading.enumerate()) <= threads


@pytest.mark.parametrize("order", [1, 2, 4, 8, 12, 16, 20])
@pytest.mark.parametrize("normalize", [True, False])
def test_problem_is_solved_with_the_defaults(order, normalize):
    problem = formulate(order, "spin-vectors", normalize=normalize)
    sampleset = sampler.sample_problem(problem, num_reads=4, seed=1)
    assert list(sampleset.variables) == problem.variables
    assert sampleset.first.energy == 0
    assert is_hadamard(problem.decode(sampleset.first.sample))


def test_algorithm_1_solves_order_12_within_the_papers_max_iter():
    problem = formulate(12, "spin-vectors", normalize=False)
    sampleset = sampler.sample_problem(problem, acceptance="threshold", seed=1)
    assert is_hadamard(problem.decode(sampleset.first.sample))
    assert 10_000 < sampleset.info["iterations"] <= 144_000


def test_read_that_starts_at_a_solution_makes_no_move():
    problem = formulate(8, "spin-vectors")
    solution = sampler.sample_problem(problem, seed=1).first.sample
    sampleset = sampler.sample_problem(problem, initial_states=problem.encode(problem.decode(solution)))
    assert (sampleset.first.sample, sampleset.info["iterations"]) == (solution, 0)


@every_route
def test_unknown_keyword_warns_once(run):
    with pytest.warns(dimod.exceptions.SamplerUnknownArgWarning, match="num_sweps") as warnings:
        run(num_sweeps=1, num_sweps=5)
    assert len(warnings) == 1


@pytest.mark.parametrize(
    ("parameters", "message"),
    [
        ({"num_reads": 0}, "num_reads"),
        ({"num_reads": 10**12}, "num_reads"),
        ({"num_sweeps": -1}, "num_sweeps"),
        ({"num_sweeps": 2.5}, "num_sweeps"),
        ({"seed": -1}, "seed"),
        ({"seed": 2**63}, "seed"),
        ({"time_limit": 0}, "time_limit"),
        ({"time_limit": np.nan}, "time_limit"),
        ({"acceptance": "glauber"}, "metropolis"),
        ({"beta_range": (1, 2, 3)}, "two numbers"),
        ({"beta_range": (-1, 2)}, "not negative"),
        ({"beta_range": (0, 2)}, "linear"),
        ({"beta_range": (1, 2), "beta_schedule": [1]}, "not both"),
        ({"beta_schedule": []}, "beta_schedule"),
        ({"beta_schedule": [1, np.inf]}, "finite"),
        ({"beta_schedule_type": "cubic"}, "geometric"),
        ({"beta_schedule_type": "custom"}, "needs a beta_schedule"),
        ({"threshold_schedule": [0.5]}, "needs acceptance"),
        ({"acceptance": "threshold", "beta_range": (1, 2)}, "no temperature"),
        ({"acceptance": "threshold", "threshold_schedule": [1.5]}, "from 0 to 1"),
        ({"initial_states": dict.fromkeys(range(20), 1)}, "exactly 5 ones in group 1"),
        ({"initial_states": dict.fromkeys(range(20), 2)}, "initial_states"),
        ({"initial_states": {0: 1}}, "initial_states"),
        ({"trace": True, "num_reads": 10**5, "num_sweeps": 10**4}, "fewer reads"),
    ],
)
def test_bad_keyword_is_refused(parameters, message):
    with pytest.raises(InputError, match=message):
        on_bqm(**parameters)


@pytest.mark.parametrize("vartype", ["SPIN", "BINARY"])
@pytest.mark.parametrize(
    ("biases", "message"),
    [
        (({"a": 1, "b": np.nan}, {}, 0), "'b' is nan"),
        (({}, {"ab": np.inf}, 0), "'[ab]', '[ab]'. is inf"),
        (({"a": 1}, {}, np.nan), "offset is nan"),
        (({"a": 1e308, "b": 1e308}, {}, 0), "overflow"),
    ],
)
def test_biases_must_be_finite(vartype, biases, message):
    with pytest.raises(InputError, match=message):
        sampler.sample(dimod.BQM(*biases, vartype))


def test_wrong_kind_of_model_is_sent_to_its_method():
    with pytest.raises(InputError, match="sample_cqm"):
        sampler.sample(dimod.CQM())
