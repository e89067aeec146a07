import math
from functools import partial
from itertools import count, product

import numpy as np
import pytest

from hadqubo import PairExchangeSampler, formulate
from hadqubo.samplers.pair_exchange import landscapes
from tests.samplers import twins
from tests.samplers.cases import quarter_products, spins

# Orders 20 and 64 need several sets of lanes, and 64 uses the sign bit of a word.
SHAPES = [(4, True, 3), (8, True, 7), (12, False, 11), (20, True, 6), (64, False, 4)]


def squares(problem, state):
    return np.square(quarter_products(problem.matrix_at(state))).sum()


def equation_6(problem, state):
    matrix = problem.matrix_at(state)
    return np.abs(matrix.T @ matrix).sum() - matrix.size


def sizes(problem, state):
    return np.abs(quarter_products(problem.matrix_at(state))).sum()


def mending(walk, problem, sweep):
    """`sweep`, by squares when the kernel would mend. Call it anew for each read."""
    period = landscapes.of_problem(problem, by_threshold=False).arrays.mending_period
    counter = count(1)

    def sweep_or_mend(level):
        walk.energy_of = partial(sizes if next(counter) % period else squares, problem)
        sweep(level)
        walk.energy_of = partial(sizes, problem)

    return sweep_or_mend


def metropolis_sweep(walk, beta):
    """Propose every exchange, and take the one at which the probability of having taken none falls too low."""
    floor = walk.rng.fraction()
    none_taken = 1.0
    for slots, ones in walk.groups if walk.energy else ():
        for p, q in product(range(ones), range(ones, len(slots))):
            none_taken *= 1 - math.exp(-beta * max(walk.weigh(slots[p], slots[q]), 0))
            if none_taken < floor:
                walk.exchange(slots, p, q)
                if not walk.energy:
                    return
                floor = walk.rng.fraction()
                none_taken = 1.0


def random_steps(walk, accepts, steps, level):
    """Algorithm 1's move: a random +1 and a random -1 of a random column."""
    for _ in range(steps):
        if not walk.energy:
            return
        slots, ones = walk.groups[walk.rng.below(len(walk.groups))]
        p = walk.rng.below(ones)
        q = ones + walk.rng.below(len(slots) - ones)
        if accepts(walk.weigh(slots[p], slots[q]), level, walk.rng.fraction()):
            walk.exchange(slots, p, q)


def assert_same_reads(sampleset, problem, walk, reads):
    best, traces = zip(*reads, strict=True)
    np.testing.assert_array_equal(sampleset.info["energy_trace"], traces)
    np.testing.assert_array_equal(spins(sampleset, problem.variables), best)
    np.testing.assert_array_equal(sampleset.record.energy, [squares(problem, state) for state in best])
    assert sampleset.info["iterations"] == walk.moves


@pytest.mark.parametrize(("order", "normalize", "vectors"), SHAPES)
def test_metropolis_makes_the_moves_of_its_twin(order, normalize, vectors):
    problem = formulate(order, "spin-vectors", normalize=normalize, vectors=vectors)
    betas = [0.2, 1, 1, 1, 2]
    sampleset = PairExchangeSampler().sample_problem(
        problem, beta_schedule=betas, num_reads=2, seed=3, trace=True
    )
    walk = twins.MarkovChain(partial(sizes, problem), len(problem.variables), problem.system.groups, seed=3)
    reads = [
        walk.search(mending(walk, problem, partial(metropolis_sweep, walk)), betas, partial(squares, problem))
        for _ in range(2)
    ]
    assert_same_reads(sampleset, problem, walk, reads)


@pytest.mark.parametrize(("order", "normalize", "vectors"), SHAPES)
def test_threshold_is_algorithm_1_on_equation_6(order, normalize, vectors):
    problem = formulate(order, "spin-vectors", normalize=normalize, vectors=vectors)
    sampleset = PairExchangeSampler().sample_problem(
        problem, acceptance="threshold", num_sweeps=5, num_reads=2, seed=3, trace=True
    )
    walk = twins.MarkovChain(
        partial(equation_6, problem), len(problem.variables), problem.system.groups, seed=3
    )
    sweep = partial(random_steps, walk, twins.threshold, order**2)
    levels = 1 - 0.5 * np.exp(-10 * np.arange(5) / 5)
    reads = [walk.search(sweep, levels, walk.energy_of) for _ in range(2)]
    assert_same_reads(sampleset, problem, walk, reads)


def test_mean_energy_is_that_of_textbook_metropolis(monkeypatch):
    """The kernel draws one number per accepted move. That must not change the temperature."""
    problem = formulate(12, "spin-vectors")
    beta = 0.8
    monkeypatch.setattr(landscapes, "_MENDING_GROWTH", 99)  # so that no sweep here mends
    sampleset = PairExchangeSampler().sample_problem(problem, beta_schedule=[beta] * 2000, seed=1, trace=True)
    walk = twins.MarkovChain(partial(sizes, problem), len(problem.variables), problem.system.groups, seed=1)
    sweep = partial(random_steps, walk, twins.metropolis, 20)
    _, trace = walk.search(sweep, [beta] * 400, partial(squares, problem))
    assert sampleset.info["energy_trace"][0, 20:].mean() == pytest.approx(trace[20:].mean(), rel=0.05)


@pytest.mark.parametrize("beta", [0, 1, 1e300])
def test_full_board_at_extreme_temperatures(beta):
    problem = formulate(64, "spin-vectors")
    cost = partial(sizes, problem)
    sampler = PairExchangeSampler()
    start = sampler.sample_problem(problem, num_sweeps=0, seed=1)
    end = sampler.sample_problem(problem, initial_states=start, beta_schedule=[beta], seed=1, trace=True)
    before, after = (spins(sampleset, problem.variables)[0] for sampleset in (start, end))
    assert not problem.matrix_at(after)[:, 1:].sum(axis=0).any()
    assert end.info["iterations"] == 63 * 31 * 32
    if beta:
        assert cost(after) < cost(before)
        assert end.info["energy_trace"][0, 0] == squares(problem, after)
