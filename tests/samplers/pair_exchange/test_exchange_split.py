from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.graphs import bisection, densest, read_graph
from hadqubo import PairExchangeSampler
from hadqubo.samplers.pair_exchange import landscapes
from hadqubo.samplers.pair_exchange.groups import index_groups
from hadqubo.samplers.pair_exchange.kernels import exchange_split as kernel
from tests.samplers import twins
from tests.samplers.cases import keeps_counts, random_bqm, spins
from tests.truth import SHARED, needs_shared_data

sampler = PairExchangeSampler()
GROUPS = [(range(37), 12), (range(37, 70), 20)]
FREE = range(70, 75)
FOUR_OF_32 = np.eye(32, dtype=np.int8)[list(combinations(range(32), 4))].sum(axis=1, dtype=np.int8)


def twin(bqm, betas, least_stiffness, rng):
    """One flip at a time, with every energy from dimod. Yields the lowest energy so far after each sweep."""
    state = np.empty(len(bqm), int)
    for members, ones in [*GROUPS, (FREE, None)]:
        for a in members:
            left = None if ones is None else ones - (state[members[0] : a] > 0).sum()
            state[a] = 1 if (rng.below(2) if left is None else rng.below(members[-1] + 1 - a) < left) else -1

    def delta_energy(a):
        return bqm.energy((state * (1 - 2 * (np.arange(len(state)) == a)), range(len(state)))) - energy()

    def energy():
        return bqm.energy((state, range(len(state))))

    means = [
        np.mean([bqm.get_quadratic(u, v, 0) for u, v in combinations(members, 2)]) for members, _ in GROUPS
    ]
    multipliers = [
        np.mean([(2 * means[g] - delta_energy(a)) * state[a] for a in GROUPS[g][0]]) for g in range(2)
    ]
    lowest = energy()
    stiffness_factors = [1, 1, 1]
    for beta in betas:
        for group, (members, ones) in enumerate([*GROUPS, (FREE, None)]):
            stiffness = stiffness_factors[group] * (kernel.THERMAL_STIFFNESS / beta + least_stiffness)
            excesses = []
            for first in range(0, len(members), 16):
                allowances = kernel.ALLOWANCES[rng.below(4096) :]
                for a, allowance in zip(members[first : first + 16], allowances, strict=False):
                    penalty = 0
                    excess = (state[members] > 0).sum() - (ones or 0)
                    if ones is not None:
                        penalty = (stiffness - 2 * means[group]) * (1 - 2 * excess * state[a]) + multipliers[
                            group
                        ] * state[a]
                    state[a] *= -1 if beta * (delta_energy(a) + penalty) <= allowance else 1
                excesses += [(state[members] > 0).sum() - (ones or 0)] * len(members[first : first + 16])
            if ones is not None:
                multipliers[group] -= kernel.MULTIPLIER_GAIN * stiffness * np.mean(excesses)
                stiffness_factors[group] = (
                    stiffness_factors[group] * kernel.TIGHTEN
                    if excesses[-1]
                    else max(stiffness_factors[group] * kernel.LOOSEN, 1)
                )
        if all((state[members] > 0).sum() == ones for members, ones in GROUPS):
            lowest = min(lowest, energy())
        yield lowest


def test_the_kernel_makes_the_moves_of_its_twin():
    bqm = random_bqm(75, density=0.2)
    samples = sampler.sample(bqm, groups=GROUPS, beta_range=(0.3, 3), num_sweeps=80, seed=4, trace=True)
    split = landscapes.of_bqm(bqm, index_groups(GROUPS, range(75))).split
    trace = list(
        twin(bqm, np.geomspace(0.3, 3, 80), split.least_stiffness * split.model.scale, twins.Stream(4))
    )
    assert samples.info["energy_trace"][0, :-1].tolist() == trace[:-1]
    assert samples.first.energy == samples.info["energy_trace"][0, -1] <= trace[-1] < trace[0]


def test_a_planted_clique_is_the_densest_subgraph():
    graph = nx.gnp_random_graph(200, 0.05, seed=1)
    graph.add_edges_from(combinations(range(0, 120, 10), 2))
    bqm, groups = densest(graph, 12)
    assert sampler.sample(bqm, groups=groups, seed=1).first.energy == -66


def test_groups_may_interleave_and_the_time_limit_keeps_the_counts():
    groups = [(range(0, 90, 2), 7), (range(1, 70, 2), 30)]
    samples = sampler.sample(random_bqm(90), groups=groups, num_reads=3, num_sweeps=10**12, time_limit=0.05)
    assert keeps_counts(samples, groups).tolist() == [True]


@given(st.integers(0, 999), st.sampled_from([0, 1000]), st.sampled_from(["SPIN", "BINARY"]))
def test_the_count_is_kept_and_the_optimum_found_even_beside_a_redundant_penalty(seed, penalty, vartype):
    bqm = random_bqm(32, "BINARY", density=0.5, seed=seed)
    groups = [(range(32), 4)]
    lowest = bqm.energies((FOUR_OF_32, range(32))).min()
    bqm.add_linear_equality_constraint([(variable, 1) for variable in range(32)], penalty, -4)
    samples = sampler.sample(bqm.change_vartype(vartype), groups=groups, num_reads=5, seed=seed)
    assert keeps_counts(samples, groups).all()
    assert samples.first.energy == lowest


def smallest_cut(graph):
    bqm, groups = bisection(graph)
    samples = sampler.sample(bqm, groups=groups, num_reads=5, seed=1).truncate(1)
    side = [node for node, spin in zip(graph, spins(samples, range(len(graph)))[0], strict=True) if spin > 0]
    assert len(side) == len(graph) // 2
    return nx.cut_size(graph, side)


@pytest.mark.parametrize(
    ("graph", "width"),
    [
        (nx.grid_2d_graph(8, 8), 8),
        (nx.grid_2d_graph(20, 20), 20),
        (nx.grid_2d_graph(6, 14), 6),
        (nx.hypercube_graph(9), 256),
    ],
)
def test_known_bisection_widths(graph, width):
    assert smallest_cut(graph) == width


@needs_shared_data
@pytest.mark.parametrize(("name", "best_known"), [("G124.02", 13), ("G124.16", 449)])
def test_best_known_cuts(name, best_known):
    assert smallest_cut(read_graph(SHARED / "graphs" / name)) == best_known
