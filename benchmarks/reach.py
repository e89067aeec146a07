"""Print the multiples of 4 that tabu search reaches on one core, and those that it misses.

python benchmarks/reach.py [SECONDS [LARGEST_ORDER [PROCESSES]]]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import hadqubo


def is_reached(order, seconds):
    result = hadqubo.solve(order, sampler="tabu", seed=1, time_limit=seconds)
    print(order, result.status, f"{result.search_seconds:.2f} s", result.method, flush=True)
    return result.found


def main(seconds=10, largest=1000, processes=1):
    orders = range(4, int(largest) + 1, 4)
    with ProcessPoolExecutor(int(processes)) as pool:
        outcomes = list(pool.map(partial(is_reached, seconds=float(seconds)), orders))
    missed = [order for order, outcome in zip(orders, outcomes, strict=True) if not outcome]
    print(f"Reached: {len(orders) - len(missed)} of {len(orders)}. Missed: {missed}.")


if __name__ == "__main__":
    main(*sys.argv[1:])
