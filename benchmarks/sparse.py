"""`TabuSampler` beside neal on other people's problems, both at their defaults, in CPU time around whole calls.

    python -m benchmarks.sparse [FILE...]

A file named ``*.sparse`` is one of Beasley's QUBOs, and any other a Gset graph. Generated models follow.
"""

import sys
import time
from pathlib import Path

import dwave.samplers
import numpy as np

import hadqubo
from benchmarks import models
from hadqubo.samplers.tabu.stages import default_steps

NEAL = dwave.samplers.SimulatedAnnealingSampler()
TABU = hadqubo.TabuSampler()
VARIABLES_READ = 20_000  # by each sampler on each model, in at least one read
HIT_SECONDS = 1.0
BATCH = 50


def timed(sampler, bqm, **settings):
    started = time.process_time()
    energies = sampler.sample(bqm, **settings).record.energy
    return energies, time.process_time() - started


def compare(name, bqm):
    """Single default reads in turns, and then ours with its steps scaled to take as long as neal's."""
    seeds = range(max(VARIABLES_READ // len(bqm), 1))
    runs = [[timed(sampler, bqm, seed=seed) for sampler in (NEAL, TABU)] for seed in seeds]
    neal, ours = np.mean([[energies[0] for energies, _ in pair] for pair in runs], axis=0)
    neal_seconds, our_seconds = np.median([[seconds for _, seconds in pair] for pair in runs], axis=0)
    _, overhead = timed(TABU, bqm, num_sweeps=1)
    steps = int(default_steps(len(bqm)) * (neal_seconds - overhead) / (our_seconds - overhead))
    matched = np.mean([timed(TABU, bqm, num_sweeps=steps, seed=seed)[0] for seed in seeds])
    leads = "".join(f"{(neal - energy) / abs(neal):+9.2%}" for energy in (ours, matched))
    print(
        f"{name:31}{len(bqm):8,}{neal:12.1f}{ours:12.1f}{our_seconds / neal_seconds:6.2f}{leads}", flush=True
    )


def hits_per_second(name, bqm):
    """A hit is a read that ends at the lowest energy that any read of either sampler reached."""
    kinds = {"integer": bqm, "float": models.with_float_weights(bqm)}
    runs = {(kind, sampler): [] for kind in kinds for sampler in (TABU, NEAL)}
    for kind, sampler in runs:
        sampler.sample(kinds[kind])
    while unfinished := [
        key for key, batches in runs.items() if sum(took for _, took in batches) < HIT_SECONDS
    ]:
        for kind, sampler in unfinished:
            batches = runs[kind, sampler]
            batches.append(timed(sampler, kinds[kind], num_reads=BATCH, seed=len(batches)))
    for kind in kinds:
        energies = [np.concatenate([each for each, _ in runs[kind, sampler]]) for sampler in (TABU, NEAL)]
        seconds = [sum(took for _, took in runs[kind, sampler]) for sampler in (TABU, NEAL)]
        lowest = min(each.min() for each in energies)
        ours, neal = np.divide([(each <= lowest + 1e-6).sum() for each in energies], seconds)
        print(
            f"{name}, {kind} weights, lowest {lowest:.1f}: hits a second, tabu {ours:,.0f}, neal {neal:,.0f}"
        )


def main(*files):
    paths = [Path(file) for file in files]
    TABU.sample(models.spin_glass(models.torus(20, 20), "±1"))
    print("Mean energy of a read; our time over neal's; our lead at the defaults, and in neal's time")
    print(f"{'model':31}{'size':>8}{'neal':>12}{'tabu':>12}{'time':>6}{'default':>9}{'matched':>9}")
    for path in paths:
        if path.suffix != ".sparse":
            bqm = models.read_gset(path)
            compare(path.stem, bqm)
            compare(f"{path.stem}, fields of 1e-6", models.with_fields(bqm, 1e-6))
    for name, bqm in models.sparse_models():
        compare(name, bqm)
    for path in paths:
        if path.suffix == ".sparse":
            hits_per_second(path.stem, models.read_beasley(path))


if __name__ == "__main__":
    main(*sys.argv[1:])
