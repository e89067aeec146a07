"""Print, as a Markdown table, the multiples of 4 that tabu search reaches on one core.

python benchmarks/reach.py [SECONDS [LARGEST_ORDER [PROCESSES]]]
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import hadqubo


def cells(order, seconds):
    result = hadqubo.solve(order, sampler="tabu", seed=1, time_limit=seconds)
    structure = "".join(word[0].upper() for word in result.formulation.split("-"))
    multipliers = ",".join(map(str, result.multipliers or ()))
    return (
        f"{order} | {structure} {multipliers} | {result.search_seconds:.2f}".replace("  ", " ")
        if result.found
        else None
    )


def main(seconds=10, largest=1000, processes=1):
    orders = range(4, int(largest) + 1, 4)
    with ProcessPoolExecutor(int(processes)) as pool:
        outcomes = list(pool.map(partial(cells, seconds=float(seconds)), orders))
    found = list(filter(None, outcomes))
    height = -(-len(found) // 4)
    found += [" | | "] * (4 * height - len(found))
    print("| Order | Structure | Seconds " * 4 + "|\n" + "|--:|---|--:" * 4 + "|")
    for row in range(height):
        print("| " + " | ".join(found[row::height]) + " |")
    missed = [order for order, outcome in zip(orders, outcomes, strict=True) if not outcome]
    print(
        f"\nReached: {len(orders) - len(missed)} of {len(orders)}. The first orders not reached: {missed[:10]}."
    )


if __name__ == "__main__":
    main(*sys.argv[1:])
