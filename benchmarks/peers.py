"""Our samplers beside their peers on the same models, each tuned, by TTS99.

    python -m benchmarks.peers qubos
    python -m benchmarks.peers graphs [FILE...]

Every sampler is tuned by the same rule, and timed in CPU seconds around whole calls. QUBOs are scored on
other instances than they were tuned on, and a graph on another seed.
"""

import math
import sys
import time
from functools import cache, partial
from itertools import product
from pathlib import Path

import dwave.samplers
import networkx as nx
import numpy as np
import openjij

import hadqubo
from benchmarks import graphs
from hadqubo.bench.statistics import tts99
from hadqubo.bench.wording import duration
from hadqubo.model.small_qubos import column_model, local_model

NEAL = dwave.samplers.SimulatedAnnealingSampler()
DWAVE_TABU = dwave.samplers.TabuSampler()
OPENJIJ = openjij.SASampler()
OUR_TABU = hadqubo.TabuSampler()
EXCHANGE = hadqubo.PairExchangeSampler()
TUNING_SECONDS = 0.08
SCORING_SECONDS = 2.0
MOST_READS = 2000
TUNING_INSTANCES = 6
SCORING_INSTANCES = 24
SECONDS_PER_INSTANCE = 0.2


def measure(sample, cases, seconds, seed):
    """For each case, its successes, attempts and seconds."""
    return [measure_one(sample, *case, seconds / len(cases), seed) for case in cases]


def measure_one(sample, model, is_solved, seconds, seed):
    """Reads are batched, so that the cost of a call is small."""
    reads = 4
    attempts = 0
    successes = 0
    spent = 0.0
    while spent < seconds:
        seed += 1
        started = time.process_time()
        samples = sample(model, num_reads=reads, seed=seed)
        took = time.process_time() - started
        spent += took
        attempts += len(samples)
        successes += int(is_solved(samples).sum())
        reads *= 4 if took < seconds / 8 and reads < MOST_READS else 1
    return successes, attempts, spent


def best_setting(sample, cases, **grid):
    """The setting with the least mean TTS99: the best of a grid, and then of its neighbours."""
    settings = [dict(zip(grid, values, strict=True)) for values in product(*grid.values())]

    def cost(setting, seconds, seed):
        counts = measure(partial(sample, **setting), cases, seconds, seed)
        # Half a success keeps a case that was never solved from making all settings equal.
        return np.mean([tts99(max(successes, 0.5), *rest).value for successes, *rest in counts])

    cost(settings[0], 1e-9, 0)
    finalists = sorted(settings, key=lambda setting: cost(setting, TUNING_SECONDS, 0))[:4]
    best = min(finalists, key=lambda setting: cost(setting, 4 * TUNING_SECONDS, 10**4))
    for round_ in range(2, 5):  # so that the winner is not just the edge of the grid
        rivals = [best, *neighbours(best)]
        winner = min(rivals, key=lambda setting: cost(setting, 4 * TUNING_SECONDS, round_ * 10**4))
        if winner is best:
            break
        best = winner
    return best


def tuned(sample, cases, **grid):
    """The score of the best setting on one case, and that setting."""
    best = best_setting(sample, cases, **grid)
    (counts,) = measure(partial(sample, **best), cases, SCORING_SECONDS, 10**6)
    return tts99(*counts), best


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


def sample_dwave_tabu(model, **settings):
    return DWAVE_TABU.sample(model, timeout=None, num_restarts=0, lower_bound_z=0, **settings)


def sample_openjij(model, beta_range, seed, **settings):  # with a seed, all its reads would be the same
    return OPENJIJ.sample(model, beta_min=beta_range[0], beta_max=beta_range[1], **settings)


def lowest_energies(model, temperature):
    """What a long run of each sampler reaches, ours first."""
    annealing = {"num_sweeps": 500, "beta_range": (0.5 / temperature, 8 / temperature), "seed": 0}
    runs = (
        OUR_TABU.sample(model, num_reads=100, num_sweeps=3000, seed=0),
        NEAL.sample(model, num_reads=30, **annealing),
        sample_dwave_tabu(model, num_reads=20, coefficient_z_first=5000, tenure=8, seed=0),
        sample_openjij(model, num_reads=5, **annealing),
    )
    return [run.first.energy for run in runs]


def compare_on_qubos(name, models, temperature):
    reached = np.array([lowest_energies(model, temperature) for model in models])
    cases = [(model, reaching(target)) for model, target in zip(models, reached.min(axis=1), strict=True)]
    tuning = cases[:TUNING_INSTANCES]
    scoring = cases[TUNING_INSTANCES:]
    confirmed = (reached[:, 1:].min(axis=1) <= reached[:, 0])[TUNING_INSTANCES:].sum()
    print(
        f"{name}: tuned on {len(tuning)}, scored on {len(scoring)}; a peer reached {confirmed} of the targets"
    )
    ranges = ((0.3, 2), (0.5, 4), (1, 3), (1, 8), (2, 8))
    betas = [(first / temperature, last / temperature) for first, last in ranges]
    contenders = {
        "tabu": (OUR_TABU.sample, {"num_sweeps": [30, 100, 300, 1000, 3000], "tenure": [1, 4]}),
        "neal": (NEAL.sample, {"num_sweeps": [2, 6, 20, 60, 200, 1000], "beta_range": betas}),
        "dwave-tabu": (
            sample_dwave_tabu,
            {"coefficient_z_first": [10, 50, 300, 2000, 10000], "tenure": [3, 6, 10, 20]},
        ),
        "openjij": (sample_openjij, {"num_sweeps": [20, 100, 500], "beta_range": betas}),
    }
    settings = {label: best_setting(sample, tuning, **grid) for label, (sample, grid) in contenders.items()}
    times = {label: [] for label in contenders}
    for case, (label, (sample, _)) in product(scoring, contenders.items()):  # in turns, to share any noise
        counts = measure_one(partial(sample, **settings[label]), *case, SECONDS_PER_INSTANCE, 10**6)
        times[label].append(tts99(*counts))
    show_instances(times, settings)


def show_instances(times, settings):
    """An unsolved instance counts at its lower bound for a peer, and as infinite for us."""
    counted = {
        label: np.array(
            [each.value if label == "tabu" or each.value < math.inf else each.low for each in scores]
        )
        for label, scores in times.items()
    }
    for label, values in counted.items():
        unsolved = sum(each.value == math.inf for each in times[label])
        summary = f"mean {duration(values.mean())}, median {duration(np.median(values))}, {unsolved} unsolved"
        print(f"  {label}: {summary}; {settings[label]}")
    ours = counted.pop("tabu")
    resampled = np.random.default_rng(0).integers(len(ours), size=(2000, len(ours)))
    for average in (np.mean, np.median):
        rival = min(counted, key=lambda label: average(counted[label]))
        leads = average(counted[rival][resampled], axis=1) / average(ours[resampled], axis=1)
        low, high = np.quantile(leads, (0.025, 0.975))
        lead = average(counted[rival]) / average(ours)
        print(
            f"  lead of the {average.__name__} over {rival}: {lead:.3g} [{low:.3g}, {high:.3g}]", flush=True
        )


def qubos():
    count = TUNING_INSTANCES + SCORING_INSTANCES
    columns = []
    for seed in range(count):
        matrix = hadqubo.solve(28, sampler="tabu", decompose="columns", seed=seed).matrix
        columns.append(column_model(matrix.T[: (10, 12, 14, 18, 20, 22)[seed % 6]]))
    compare_on_qubos("column QUBOs of order 28, with 10 to 22 columns known", columns, 28)
    problem = hadqubo.formulate(92, "goethals-seidel")
    rng = np.random.default_rng(0)
    states = OUR_TABU.sample_problem(problem, num_reads=count, num_sweeps=10, seed=0).record.sample * 2 - 1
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
    compare_on_graph("geometric, 500 of degree 5", *graphs.bisection(graphs.geometric(500, 5, seed=11)))


if __name__ == "__main__":
    {"qubos": qubos, "graphs": on_graphs}[sys.argv[1]](*sys.argv[2:])
