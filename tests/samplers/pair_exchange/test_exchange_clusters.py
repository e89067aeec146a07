import networkx as nx
import numba
import numpy as np
import pytest

from benchmarks.graphs import bisection, geometric
from hadqubo import PairExchangeSampler
from hadqubo.samplers.pair_exchange.arrays import ising_arrays
from hadqubo.samplers.pair_exchange.clusters import cluster_arrays, is_clustered
from hadqubo.samplers.pair_exchange.groups import index_groups
from hadqubo.samplers.pair_exchange.kernels import coarsening
from hadqubo.samplers.pair_exchange.kernels import exchange_clusters as kernel
from tests.samplers import twins
from tests.samplers.cases import keeps_counts

sampler = PairExchangeSampler()


def twin_levels(couplings, rng):
    """For each level, a matrix with a column per cluster that marks its spins. No two pulls may tie."""
    count = len(couplings)
    levels = [np.eye(count, dtype=int)]
    while True:
        fine = levels[-1]
        size = fine.sum(axis=0)
        pulls = -(fine.T @ couplings @ fine) / size
        order = []
        for a in range(len(size)):
            other = rng.below(a + 1)
            order.append(a)
            order[a], order[other] = order[other], a
        is_free = np.ones(len(size), bool)
        clusters = []
        for a in order:
            if is_free[a]:
                is_free[a] = False
                offers = pulls[a] * is_free * (size + size[a] <= count // coarsening.FEWEST_CLUSTERS)
                partner = offers.argmax() if offers.max() > 0 else a
                is_free[partner] = False
                clusters.append(fine[:, a] | fine[:, partner])
        if len(clusters) > coarsening.LEAST_SHRINKING * len(size):
            return levels
        levels.append(np.transpose(clusters))


def twin(bias, couplings, members, ones, rng):
    """Every energy is that of the whole state. Yields the states with the right count that end a sweep."""

    def mean_coupling(level):
        between = (level.T @ couplings @ level) * (1 - np.eye(level.shape[1]))
        return np.abs(between[between != 0]).mean()

    def penalised(state):
        excess = (state[members] > 0).sum() - ones
        return state @ (bias + couplings @ state / 2) + stiffness * excess**2 - multiplier * excess

    levels = twin_levels(couplings, rng)
    state = levels[-1] @ [2 * rng.below(2) - 1 for _ in levels[-1].T]
    coldest = kernel.COLDEST * mean_coupling(levels[0])
    multiplier = 0
    for level in reversed(levels):
        hottest = max(kernel.HOTTEST * mean_coupling(level), coldest)
        loosest = kernel.LOOSEST * hottest / level.sum(axis=0).mean() ** 2
        stages = np.geomspace(
            (hottest, loosest), (coldest, kernel.STIFFEST * coldest), kernel.SWEEPS_PER_LEVEL
        )
        for temperature, stiffness in stages:
            for cluster in level.T:
                moved = state * (1 - 2 * cluster)
                if twins.metropolis(penalised(moved) - penalised(state), 1 / temperature, rng.fraction()):
                    state = moved
            excess = (state[members] > 0).sum() - ones
            multiplier -= kernel.MULTIPLIER_GAIN * stiffness * excess
            if not excess:
                yield state


@numba.njit
def anneal_once(clusters, best, rng):
    return kernel.anneal_clusters(clusters, best, np.inf, np.zeros(1, np.uint8), rng)


def test_the_kernel_makes_the_moves_of_its_twin():
    bqm, _ = bisection(geometric(90, 7, seed=1))
    noise = np.random.default_rng(0)
    bqm.add_quadratic_from((u, v, noise.normal(0, 0.2)) for u, v in list(bqm.quadratic))
    bqm.add_linear_from_array(noise.normal(0, 0.1, 90))
    ising = ising_arrays(bqm)
    couplings = np.array([[bqm.adj[u].get(v, 0) for v in range(90)] for u in range(90)])
    clusters = cluster_arrays(ising, index_groups([(range(80), 30)], range(90)), 1.0)
    stream = twins.Stream(2)
    rng = np.array([stream.state], np.uint64)
    best = np.zeros(90, np.int8)
    lowest, _ = anneal_once(clusters, best, rng)
    states = np.array(list(twin(ising.bias, couplings, range(80), 30, stream)))
    energies = bqm.energies((states, range(90)))
    assert rng[0] == stream.state
    assert best.tolist() == states[energies.argmin()].tolist()
    assert lowest + bqm.offset == pytest.approx(energies.min())


def test_a_planted_cut_between_geometric_halves_is_matched():
    graph = nx.disjoint_union(geometric(250, 6, seed=1), geometric(250, 6, seed=2))
    graph.add_edges_from([(0, 250), (1, 251)])
    bqm, groups = bisection(graph)
    samples = sampler.sample(bqm, groups=groups, num_reads=10, seed=1, trace=True)
    assert keeps_counts(samples, groups).all()
    assert samples.first.energy <= 2
    assert samples.record.energy.mean() < 5  # single exchanges average about 20
    assert samples.info["energy_trace"][:, -1].tolist() == samples.record.energy.tolist()


@pytest.mark.parametrize(
    ("graph", "expected"),
    [
        (geometric(300, 5, seed=1), True),
        (geometric(500, 40, seed=1), True),
        (nx.grid_2d_graph(16, 16), False),
        (nx.gnp_random_graph(128, 0.15, seed=1), False),
        (nx.empty_graph(40), False),
    ],
)
def test_only_graphs_with_clusters_pay_for_moving_them(graph, expected):
    bqm, groups = bisection(graph)
    assert is_clustered(ising_arrays(bqm), index_groups(groups, range(len(graph)))) is expected
