"""Run `build` at every multiple of 4, check each matrix with NumPy alone, and print the counts and the misses.

python benchmarks/build_coverage.py [plain|skew|symmetric [LARGEST_ORDER [SMALLEST_ORDER]]]
"""

import sys
import time

import numpy as np

import hadqubo

QUICK = 2.0  # seconds


def attempt(order, kind):
    """The seconds that it took and whether it searched, or None if there is no matrix."""
    start = time.perf_counter()
    try:
        result = hadqubo.build(order, seed=1, skew=kind == "skew", symmetric=kind == "symmetric")
    except hadqubo.InputError:
        return None
    if result.matrix is None:
        print(f"{order}: not found in {time.perf_counter() - start:.1f} s", flush=True)
        return None
    seconds = time.perf_counter() - start
    matrix = result.matrix.astype(np.float32)
    assert np.array_equal(matrix @ matrix.T, order * np.eye(order))
    assert kind != "skew" or np.array_equal(matrix + matrix.T, 2 * np.eye(order))
    assert kind != "symmetric" or np.array_equal(matrix, matrix.T)
    if seconds > QUICK / 4:
        print(f"{seconds:.1f} s for {result.recipe}", flush=True)
    return seconds, result.sampler is not None


def main(kind="plain", largest=1000, smallest=4):
    orders = range(int(smallest), int(largest) + 1, 4)
    outcomes = {order: attempt(order, kind) for order in orders}
    built = [outcome for outcome in outcomes.values() if outcome]
    print(
        f"Built: {len(built)} of {len(orders)}, {sum(not searched for _, searched in built)} with no search."
    )
    print(
        f"Within {QUICK:g} s: {sum(seconds <= QUICK for seconds, _ in built)}. Longest: {max(built)[0]:.1f} s."
    )
    print("Missed:", *(order for order, outcome in outcomes.items() if not outcome))


if __name__ == "__main__":
    main(*sys.argv[1:])
