"""Billed time for a matrix on qpu-sim, a classical simulation, beside the control `random`.

The control gets the same tiles and reads, and as many calls as the budget buys jobs.

python benchmarks/simulated_chip.py 92 268 412 --seeds 20
python benchmarks/simulated_chip.py 92 --decompose local --tiles 1 --budget 30
"""

import argparse
import logging
import os
import statistics
import tempfile
from dataclasses import replace

from hadqubo.search.methods.estimate import CALL_EFFORT
from hadqubo.search.request import Request, given_only
from hadqubo.search.running.estimate import estimate
from hadqubo.search.running.run import run


def summary(name, results, seconds_per_job):
    found = sum(result.found for result in results)
    jobs = sum(result.sampler_calls for result in results)
    billed = sum(
        each.leap["billed_seconds"] if each.leap else each.sampler_calls * seconds_per_job for each in results
    )
    per_matrix = (
        f"{jobs / found:.1f} jobs and {billed / found:.3f} s billed a matrix" if found else f"{jobs} jobs"
    )
    wall = [result.search_seconds for result in results]
    clock = f"wall {statistics.median(wall):.1f} s, at most {max(wall):.1f} s"
    return f"  {name:8}{found}/{len(results)}, {per_matrix}; {clock}"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("orders", type=int, nargs="+")
    parser.add_argument("--seeds", type=int, default=20)
    parser.add_argument("--first-seed", type=int, default=1)
    parser.add_argument("--decompose", default="auto")
    parser.add_argument("--tiles", type=int)
    parser.add_argument("--reads", type=int)
    parser.add_argument("--budget", type=float)
    parser.add_argument("--no-control", action="store_true")
    arguments = parser.parse_args()
    logging.disable(logging.WARNING)
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    for order in arguments.orders:
        request = Request(
            order=order,
            sampler="qpu-sim",
            decompose=arguments.decompose,
            tiles=arguments.tiles,
            budget=arguments.budget,
            parameters=given_only({"num_reads": arguments.reads}),
            time_limit=600,
        )
        (job,) = estimate(request)
        print(
            f"{order}: {job.decompose}, {job.tiles} tiles, {job.reads} reads; {job.expected_jobs} jobs expected"
        )
        print(summary("qpu-sim", [run(replace(request, seed=seed)) for seed in seeds], 0), flush=True)
        if not arguments.no_control:
            control = replace(
                request,
                sampler="random",
                tiles=job.tiles,
                max_variables=job.variables,
                parameters={"num_reads": job.reads},
                most_effort=(job.calls_in_budget - 0.5) * CALL_EFFORT,
            )
            results = [run(replace(control, seed=seed)) for seed in seeds]
            print(summary("random", results, job.seconds_per_call), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as journals:
        os.environ["HADQUBO_JOURNAL_DIR"] = journals
        main()
