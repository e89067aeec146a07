"""Cycles per move weighed in each hot kernel. docs/results.md derives the floors beside them."""

import timeit

import networkx as nx
import numba
import numpy as np

import hadqubo
from benchmarks import graphs, models
from hadqubo.common.stop import Stop
from hadqubo.model.small_qubos import column_model
from hadqubo.samplers.tabu.column_growth import ColumnTabu


@numba.njit
def chain(length):
    """Each turn waits 3 cycles for its multiplication and 1 for its addition, on current x86 cores."""
    value = np.uint64(length)
    for turn in range(length):
        value = value * value + np.uint64(turn)
    return value


def fastest(run):
    run()
    return min(timeit.repeat(run, number=1, repeat=7))


def moves_of(sample, model, **settings):
    return lambda: sample(model, seed=1, **settings).info["iterations"]


tabu = hadqubo.TabuSampler()
exchange = hadqubo.PairExchangeSampler()
blocks = hadqubo.formulate(156, "goethals-seidel")
columns = column_model(hadqubo.build(32).matrix.T[:20])
grid, groups = graphs.bisection(nx.grid_2d_graph(32, 32))
KERNELS = {
    "tabu_residuals": moves_of(tabu.sample_problem, blocks, num_reads=20),
    "tabu_dense": moves_of(tabu.sample, columns, num_sweeps=2_000_000),
    "tabu_sparse": moves_of(tabu.sample, models.spin_glass(models.torus(32, 32), "±1"), num_reads=5),
    "tabu_columns": lambda: ColumnTabu(np.empty((0, 48), int), 48).advance(1, Stop(), 10**6)[1],
    "exchange_columns": moves_of(exchange.sample_problem, hadqubo.formulate(24), num_reads=10),
    "exchange_split": moves_of(exchange.sample, grid, groups=groups, num_reads=100),
    "exchange_ising": moves_of(exchange.sample, grid, groups=groups, beta_schedule=[2], num_sweeps=10_000),
    "exchange_residuals": moves_of(exchange.sample_problem, blocks, num_reads=3),
}
hertz = 4e8 / fastest(lambda: chain(10**8))
print(f"clock: {hertz / 1e9:.2f} GHz")
for name, run in KERNELS.items():
    print(f"{name}: {fastest(run) * hertz / run():.1f} cycles a move")
