"""Run one `hadqubo solve` line over many seeds, and print how often and how fast it succeeds.

    python benchmarks/seeds.py 30 16,20 sampler=pair-exchange decompose=none

Means are per matrix: the effort of all runs, unfinished ones too, over the number found.
"""

import statistics
import sys

import hadqubo
from hadqubo.cli.options import read_pairs


def measure(order, seeds, **keywords):
    results = [hadqubo.solve(order, seed=seed, **keywords) for seed in range(1, seeds + 1)]
    found = sum(result.found for result in results)
    seconds = [result.search_seconds for result in results]

    def per_matrix(field):
        return sum(getattr(result, field) or 0 for result in results) / found if found else float("inf")

    return (
        f"order {order}: {found}/{seeds} found; per matrix {per_matrix('search_seconds'):.3g} s, "
        f"{per_matrix('sampler_calls'):.3g} calls, {per_matrix('iterations'):.3g} moves; "
        f"median {statistics.median(seconds):.3g} s, longest {max(seconds):.3g} s; "
        f"up to {max(result.max_variables for result in results)} variables"
    )


if __name__ == "__main__":
    seeds, orders, *pairs = sys.argv[1:]
    for order in orders.split(","):
        print(measure(int(order), int(seeds), **read_pairs(pairs)), flush=True)
