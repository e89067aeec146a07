"""Mean seconds per search, of at most 1 s, on the routes of docs/results.md.

Run it in two checkouts to compare them.
"""

import statistics
import time

import hadqubo

ROUTES = [
    (300, 12, {"sampler": "pair-exchange"}),
    (60, 24, {"sampler": "pair-exchange"}),
    (10, 12, {"sampler": "neal", "decompose": "none"}),
    (15, 28, {"sampler": "neal", "decompose": "columns"}),
    (200, 32, {"sampler": "tabu", "decompose": "columns"}),
    (100, 92, {"sampler": "tabu"}),
    (100, 132, {"sampler": "tabu", "multipliers": []}),
    (10, 156, {"sampler": "tabu", "multipliers": []}),
    (3, 236, {"sampler": "tabu", "formulation": "turyn"}),
    (30, 92, {"sampler": "neal"}),
    (20, 292, {"sampler": "neal"}),
    (10, 628, {"sampler": "neal"}),
]


def seconds(order, seed, keywords):
    started = time.perf_counter()
    hadqubo.solve(order, seed=seed, time_limit=1, **keywords)
    return time.perf_counter() - started


for seeds, order, keywords in ROUTES:
    _warm_up, *times = (seconds(order, seed, keywords) for seed in range(seeds + 1))
    print(f"{statistics.mean(times):.5f} s: {order} {keywords}", flush=True)
