import dimod
import networkx as nx
import numpy as np
import pytest
from dwave.samplers import SimulatedAnnealingSampler
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linear_sum_assignment

from benchmarks.models import edges_of, read_gset, spin_glass, torus, with_fields
from hadqubo import TabuSampler
from hadqubo.samplers.ising import ising_terms
from hadqubo.samplers.tabu.kernels.tabu_sparse import CANDIDATES, GUMBEL, NOISE_PLACES
from hadqubo.samplers.tabu.sparse import SparseSearch, is_sparse
from tests.samplers.cases import random_bqm, spins
from tests.samplers.twins import Stream
from tests.truth import SHARED, needs_shared_data

sampler = TabuSampler()


def twin(bqm, search, seed):
    """The energy after each step, with every cost from a dense matrix. The biases must survive rounding."""
    rng = Stream(seed)
    count = len(bqm)
    bias, spin, neighbour, coupling, offset = ising_terms(bqm)
    matrix = np.zeros((count, count))
    matrix[spin, neighbour] = coupling
    state = np.array([2 * rng.below(2) - 1 for _ in range(count)])
    is_lone = ~matrix.any(axis=1) & (bias != 0)
    state[is_lone] = -np.sign(bias[is_lone])
    list_of, place = np.divmod(search.model.slot, CANDIDATES)
    list_of[search.model.slot >= search.model.listed] = -1
    until = np.zeros(count, int)
    energies = []
    for steps, lists, tenure, spread, noise in zip(*search.fresh, strict=True):
        for _ in range(steps):
            step = len(energies)
            word = rng.word()
            turn = (list_of - step) % (search.model.listed // CANDIDATES)
            draws = (word % NOISE_PLACES + turn * (CANDIDATES + 1)) % NOISE_PLACES + place
            costs = -state * (bias + matrix @ state) / search.model.scale
            keys = costs + np.trunc(noise * GUMBEL[draws] / CANDIDATES) * CANDIDATES + draws % CANDIDATES
            allowed = np.flatnonzero((list_of >= 0) & (turn < lists) & (until <= step))
            if len(allowed):
                a = min(allowed, key=lambda a: (keys[a], turn[a]))
                state[a] *= -1
                until[a] = step + 1 + tenure + ((word >> 32) * int(spread) >> 32)
            energies.append(offset + state @ (bias + matrix @ state / 2))
    return energies


def chain(count, seed):
    """A path with normal couplings, all of which its lowest state satisfies. Returns it and that energy."""
    couplings = np.random.default_rng(seed).normal(size=count - 1)
    edges = (np.arange(count - 1), np.arange(1, count), couplings)
    return dimod.BQM.from_numpy_vectors(np.zeros(count), edges, 0, "SPIN"), -np.abs(couplings).sum()


@pytest.mark.parametrize(
    ("vartype", "tenure", "bias", "dtype"),
    [
        ("SPIN", None, 0, np.int32),
        ("BINARY", 5, 0, np.int32),
        ("SPIN", 400, 0, np.int32),  # so long that whole lists are barred
        ("SPIN", None, 2**30, np.int64),
    ],
)
def test_the_kernel_moves_as_its_twin(vartype, tenure, bias, dtype):
    bqm = random_bqm(150, vartype, density=0.02)
    bqm.add_linear(0, bias)
    search = SparseSearch(bqm, ising_terms(bqm), -np.inf, num_sweeps=2000, tenure=tenure)
    assert search.model.coupling.dtype == dtype
    samples = sampler.sample(bqm, num_sweeps=2000, tenure=tenure, seed=3, trace=True)
    energies = twin(bqm, search, 3)
    assert samples.info["energy_trace"][0].tolist() == energies
    assert samples.first.energy <= min(energies)
    assert samples.info["iterations"] == search.fresh.steps @ search.fresh.lists * CANDIDATES


@settings(max_examples=20)
@given(st.integers(0, 999), st.sampled_from([1, 1e-200, 1e200]), st.sampled_from([1, 50, 5000]))
def test_a_sample_is_an_exact_local_minimum_and_no_higher_than_the_trace(seed, scale, steps):
    bqm = with_fields(spin_glass(edges_of(nx.gnm_random_graph(200, 300, seed)), "±1"), 1e-9) * scale
    samples = sampler.sample(bqm, num_sweeps=steps, seed=seed, trace=True)
    neighbours = spins(samples, bqm.variables) * (1 - 2 * np.eye(len(bqm), dtype=int))
    lowest = samples.first.energy / scale
    assert (bqm.energies((neighbours, bqm.variables)) / scale).min() >= lowest - 1e-12
    assert lowest <= samples.info["energy_trace"].min() / scale + 1e-3


def test_a_threshold_is_judged_exactly():
    bqm, lowest = chain(128, 0)
    signs = [-np.sign(bqm.quadratic[a, a + 1]) for a in range(127)]
    ground = (np.cumprod([1, *signs]).astype(np.int8), range(128))
    met, missed = (
        sampler.sample(bqm, initial_states=ground, num_sweeps=100, energy_threshold=threshold)
        for threshold in (lowest, lowest - 1e-9)
    )
    assert met.info["iterations"] == 0 < missed.info["iterations"]
    assert missed.first.energy == met.first.energy == pytest.approx(lowest, abs=1e-12)


def test_a_long_read_cools_early():
    bqm, lowest = chain(1000, 0)
    samples = sampler.sample(bqm, num_sweeps=10**12, energy_threshold=0.98 * lowest, seed=1, time_limit=20)
    assert samples.first.energy <= 0.98 * lowest
    assert samples.info["iterations"] < 10**7 * CANDIDATES


def test_an_assignment_under_penalties_is_nearly_optimal():
    costs = np.random.default_rng(0).random((30, 30))
    bqm = dimod.BQM(costs.ravel(), {}, 0, "BINARY")
    cells = np.arange(900).reshape(30, 30)
    for line in (*cells, *cells.T):
        bqm.add_linear_equality_constraint([(cell, 1) for cell in line.tolist()], 1, -1)
    assert is_sparse(ising_terms(bqm))
    optimum = costs[linear_sum_assignment(costs)].sum()
    assert sampler.sample(bqm, num_reads=5, seed=1).record.energy.mean() < 1.5 * optimum


@pytest.mark.parametrize("fields", [0, 1e-6])
def test_it_keeps_up_with_neal_and_tiny_fields_do_not_trap_it(fields):
    bqm = with_fields(spin_glass(torus(20, 40), "±1"), fields)
    ours, neal = (
        each.sample(bqm, num_reads=10, seed=1).record.energy.mean()
        for each in (sampler, SimulatedAnnealingSampler())
    )
    assert ours < 0.998 * neal


def test_a_model_with_no_couplings():
    bias = np.random.default_rng(0).normal(size=300)
    samples = sampler.sample(dimod.BQM(bias, {}, 0, "SPIN"))
    assert samples.first.energy == pytest.approx(-np.abs(bias).sum())


def test_the_seed_fixes_the_reads_and_the_time_limit_ends_them():
    bqm, _ = chain(500, 1)
    few, more = (sampler.sample(bqm, num_reads=reads, num_sweeps=999, seed=2) for reads in (2, 3))
    assert np.array_equal(few.record.sample, more.record.sample[:2])
    assert len(sampler.sample(bqm, num_reads=5, num_sweeps=10**12, time_limit=0.05)) == 1


@needs_shared_data
@pytest.mark.parametrize(("name", "best_known"), [("G11", 564), ("G22", 13359)])
def test_cuts_come_within_a_percent_of_the_best_known(name, best_known):
    bqm = read_gset(SHARED / "graphs" / f"{name}.txt")
    assert -sampler.sample(bqm, num_reads=5, seed=1).record.energy.mean() > 0.99 * best_known
