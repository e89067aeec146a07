import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from benchmarks.graphs import bisection, read_graph
from hadqubo import PairExchangeSampler
from hadqubo.samplers import landscapes
from hadqubo.samplers.groups import index_groups
from hadqubo.samplers.kernels import exchange_split as kernel
from tests.samplers.cases import keeps_counts, random_bqm, spins
from tests.samplers.kernels import twins
from tests.truth import SHARED, needs_shared_data

sampler = PairExchangeSampler()
GROUPS = [(range(6), 2), (range(6, 11), 4)]
FOUR_OF_32 = np.eye(32, dtype=np.int8)[list(combinations(range(32), 4))].sum(axis=1, dtype=np.int8)


def test_the_kernel_makes_the_moves_of_a_twin_that_recomputes_the_penalty(monkeypatch):
    monkeypatch.setattr(landscapes, "_SPLIT_SIZE", 1)
    monkeypatch.setattr(landscapes, "_SPLIT_ONES", 1)
    bqm, betas = random_bqm(14, density=0.6), np.geomspace(0.1, 3, 30)
    samples = sampler.sample(bqm, groups=GROUPS, beta_range=(0.1, 3), num_sweeps=30, seed=4, trace=True)
    runs = landscapes.of_bqm(bqm, index_groups(GROUPS, range(14))).split
    walk = twins.Walk(lambda state: bqm.energy((state, range(14))), 14, GROUPS, seed=4)
    walk.restart()
    state, lowest, trace = walk.state, walk.energy, []
    pulls = [np.mean([-walk.weigh(a) * state[a] for a in members]) for members, _ in GROUPS]
    means = [
        np.mean([bqm.get_quadratic(u, v, 0) for u, v in combinations(members, 2)]) for members, _ in GROUPS
    ]
    pulls = [
        pull + 2 * mean * state[members].mean()
        for pull, mean, (members, _) in zip(pulls, means, GROUPS, strict=True)
    ]
    grips = [1, 1, 1]
    for beta in betas:
        for group, (members, ones) in enumerate([*GROUPS, (range(11, 14), None)]):
            excesses, stiffness = [], grips[group] * (kernel.THERMAL_STIFFNESS / beta + runs.least_stiffness)
            for a in members:
                rise, before = walk.weigh(a), (state[members] > 0).sum() - (ones or 0)
                if ones is not None:
                    mean = means[group]
                    rise += (stiffness - 2 * mean) * ((before - state[a]) ** 2 - before**2) + pulls[
                        group
                    ] * state[a]
                if beta * rise < kernel.HOPELESS_RISE and walk.rng.fraction() <= math.exp(
                    min(-beta * rise, 0)
                ):
                    state[a] *= -1
                excesses.append((state[members] > 0).sum() - (ones or 0))
            if ones is not None:
                pulls[group] -= kernel.PULL_GAIN * stiffness * np.mean(excesses)
                grips[group] = (
                    grips[group] * kernel.TIGHTEN if excesses[-1] else max(grips[group] * kernel.LOOSEN, 1)
                )
        if all((state[members] > 0).sum() == ones for members, ones in GROUPS):
            lowest = min(lowest, walk.energy)
        trace.append(lowest)
    assert samples.info["energy_trace"][0, :-1] == pytest.approx(trace[:-1])
    assert samples.first.energy == samples.info["energy_trace"][0, -1] <= trace[-1]
    assert trace[-1] < trace[0]


@given(st.integers(0, 999), st.sampled_from([0, 1000]), st.sampled_from(["SPIN", "BINARY"]))
def test_the_count_is_kept_and_the_optimum_found_even_beside_a_redundant_penalty(seed, penalty, vartype):
    bqm, groups = random_bqm(32, "BINARY", density=0.5, seed=seed), [(range(32), 4)]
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
