"""Our samplers beside their peers on the same models, each tuned, by TTS99.

    python -m benchmarks.peers qubos
    python -m benchmarks.peers graphs [FILE...]

Each sampler is tuned on one seed and scored on another, by one clock around whole calls.
"""

import math
import sys
import time
from functools import cache
from itertools import product
from pathlib import Path

import dwave.samplers
import networkx as nx
import numpy as np
import openjij

import hadqubo
from benchmarks import graphs
from hadqubo.bench.statistics import Interval, tts99
from hadqubo.bench.wording import duration
from hadqubo.model.small_qubos import column_model, local_model

NEAL = dwave.samplers.SimulatedAnnealingSampler()
OUR_TABU = hadqubo.TabuSampler()
EXCHANGE = hadqubo.PairExchangeSampler()
TUNING_SECONDS = 0.08
SCORING_SECONDS = 2.0


def measure(sample, cases, seconds, seed):
    """The mean TTS99 of the cases, with the means of their bounds."""
    scores = [measure_one(sample, *case, seconds / len(cases), seed) for case in cases]
    return Interval(*np.mean(scores, axis=0).tolist())


def measure_one(sample, model, is_solved, seconds, seed):
    """Reads are batched, so that the cost of a call is small."""
    reads = 4
    attempts = 0
    successes = 0
    spent = 0.0
    while spent < seconds:
        seed += 1
        started = time.perf_counter()
        samples = sample(model, num_reads=reads, seed=seed)
        took = time.perf_counter() - started
        spent += took
        attempts += len(samples)
        successes += int(is_solved(samples).sum())
        reads *= 4 if took < seconds / 8 and reads < 2000 else 1
    return tts99(successes, attempts, spent)


def tuned(sample, cases, **grid):
    """The score of the best settings, and those."""
    settings = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]

    def run(setting, seconds, seed):
        return measure(lambda model, **call: sample(model, **call, **setting), cases, seconds, seed)

    run(settings[0], 1e-9, 0)
    finalists = sorted(settings, key=lambda setting: run(setting, TUNING_SECONDS, 0).high)[:4]
    best = min(finalists, key=lambda setting: run(setting, 4 * TUNING_SECONDS, 10**4).high)
    for round_ in range(2, 6):  # so that the winner is not just the edge of the grid
        rivals = [best, *neighbours(best)]
        winner = min(rivals, key=lambda setting: run(setting, 4 * TUNING_SECONDS, round_ * 10**4).high)
        if winner is best:
            break
        best = winner
    return run(best, SCORING_SECONDS, 10**6), best


def neighbours(setting):
    """With one number, or one end of a range, made larger or smaller."""
    for (name, value), factor in product(setting.items(), (0.6, 1.7)):
        if isinstance(value, tuple):
            ranges = [(value[0] * factor, value[1]), (value[0], value[1] * factor)]
            yield from (setting | {name: (float(f"{a:.2g}"), float(f"{b:.2g}"))} for a, b in ranges if a <= b)
        elif isinstance(value, float):
            yield setting | {name: float(f"{value * factor:.2g}")}
        elif name != "tenure" or round(value * factor) < 28:  # dwave-tabu refuses one as long as the model
            yield setting | {name: max(round(value * factor), 1)}


def show(name, ours, peers):
    rival = min(peers, key=lambda peer: (peers[peer][0].value, -peers[peer][0].low))
    print(name)
    for label, (score, setting) in (ours | peers).items():
        value, low, high = (duration(each) if math.isfinite(each) else "unbounded" for each in score)
        lead = "{:.3g} [{:.3g}, {:.3g}]".format(*peers[rival][0].over(score))
        print(
            f"  {label}: {value} [{low}, {high}] {setting}" + f"; lead over {rival} {lead}" * (label in ours),
            flush=True,
        )


def reaching(energy):
    return lambda samples: samples.record.energy <= energy + 1e-6


def compare_on_qubos(name, models, temperature):
    cases = [
        (model, reaching(OUR_TABU.sample(model, num_reads=200, num_sweeps=5000, seed=0).first.energy))
        for model in models
    ]
    betas = [
        (first / temperature, last / temperature)
        for first, last in ((0.3, 2), (0.5, 4), (1, 3), (1, 8), (2, 8))
    ]
    dwave_tabu = dwave.samplers.TabuSampler()
    jij = openjij.SASampler()

    def sample_dwave_tabu(model, **settings):
        return dwave_tabu.sample(model, timeout=None, num_restarts=0, lower_bound_z=0, **settings)

    def sample_jij(model, beta_range, seed, **settings):  # with a seed, all its reads would be the same
        return jij.sample(model, beta_min=beta_range[0], beta_max=beta_range[1], **settings)

    ours = {"tabu": tuned(OUR_TABU.sample, cases, num_sweeps=[30, 100, 300, 1000, 3000], tenure=[1, 4])}
    peers = {
        "neal": tuned(NEAL.sample, cases, num_sweeps=[2, 6, 20, 60, 200, 1000], beta_range=betas),
        "dwave-tabu": tuned(
            sample_dwave_tabu, cases, coefficient_z_first=[10, 50, 300, 2000, 10000], tenure=[3, 6, 10, 20]
        ),
        "openjij": tuned(sample_jij, cases, num_sweeps=[20, 100, 500], beta_range=betas),
    }
    show(name, ours, peers)


def qubos():
    matrices = [hadqubo.solve(28, sampler="tabu", decompose="columns", seed=seed).matrix for seed in range(4)]
    columns = [
        column_model(matrix.T[:count]) for matrix, count in zip(matrices, (10, 14, 18, 22), strict=True)
    ]
    compare_on_qubos("column QUBOs of order 28, with 10 to 22 columns known", columns, 28)
    problem = hadqubo.formulate(92, "goethals-seidel")
    rng = np.random.default_rng(0)
    states = OUR_TABU.sample_problem(problem, num_reads=4, num_sweeps=10, seed=0).record.sample * 2 - 1
    local = [local_model(problem.system, state, 92, rng) for state in states]
    compare_on_qubos(
        "local QUBOs of order 92, ten steps from random states",
        [each.bqm for each in local],
        local[0].flip_energy,
    )


def compare_on_graph(name, bqm, groups):
    ((members, ones),) = groups
    lowest = EXCHANGE.sample(bqm, groups=groups, num_reads=100, num_sweeps=3000, seed=0).first.energy
    cases = [
        (bqm, lambda samples: reaching(lowest)(samples) & ((samples.record.sample > 0).sum(axis=1) == ones))
    ]
    # A penalty must outweigh the mean coupling, which would otherwise draw every variable to one side.
    coupling = -sum(bqm.binary.quadratic.values()) / len(members) ** 2

    @cache
    def penalised(margin):
        model = bqm.binary.copy()
        model.add_linear_equality_constraint([(each, 1) for each in members], coupling + margin, -ones)
        return model

    def sample_neal(_, penalty_margin, **settings):
        return NEAL.sample(penalised(penalty_margin), **settings)

    def sample_ours(model, **settings):
        return EXCHANGE.sample(model, groups=groups, **settings)

    betas = [(0.3, 1.5), (0.5, 3), (1, 4), (2, 8)]
    ours = {
        "defaults": tuned(sample_ours, cases),
        "tuned sweeps": tuned(sample_ours, cases, num_sweeps=[10, 30, 100, 300, 1000, 3000]),
    }
    peers = {
        "neal": tuned(
            sample_neal,
            cases,
            penalty_margin=[0.005, 0.03, 0.2, 1.2],
            num_sweeps=[10, 50, 250, 1200],
            beta_range=betas,
        )
    }
    show(f"{name}, lowest energy {lowest:g}", ours, peers)


def on_graphs(*files):
    for file in files:
        compare_on_graph(Path(file).name, *graphs.bisection(graphs.read_graph(file)))
    compare_on_graph("16 × 16 grid", *graphs.bisection(nx.grid_2d_graph(16, 16)))
    compare_on_graph("8-cube", *graphs.bisection(nx.hypercube_graph(8)))
    compare_on_graph("G(128, 0.5)", *graphs.bisection(nx.gnp_random_graph(128, 0.5, seed=1)))


if __name__ == "__main__":
    {"qubos": qubos, "graphs": on_graphs}[sys.argv[1]](*sys.argv[2:])
