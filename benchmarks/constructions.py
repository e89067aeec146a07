"""Time and memory of each theorem for an entry of its matrix, near orders 1000 and 10000.

Ingredients are made beforehand and the exact check is left out. Equal figures at both orders mean that a theorem
costs in proportion to its matrix.

python benchmarks/constructions.py
"""

import time
import tracemalloc
from itertools import count

from hadqubo.constructions.registry import THEOREMS, ways_to


def ingredients(way):
    """By algebra alone, or None."""
    arrays = []
    for need in way.needs:
        options = (each.make(*parts) for each in ways_to(need) if (parts := ingredients(each)) is not None)
        arrays.append(next(options, None))
        if arrays[-1] is None:
            return None
    return arrays


def cost_per_entry(theorem, least_order):
    for order in count(least_order):
        if order > 1.7 * least_order:
            return f"{'none':>30}"
        for way in theorem(order):
            if (parts := ingredients(way)) is not None:
                return f"{order:8} {measured(way, parts)}"
    return None


def measured(way, parts):
    times = []
    for _ in range(3):
        start = time.perf_counter()
        entries = way.make(*parts).size
        times.append(time.perf_counter() - start)
    tracemalloc.start()
    way.make(*parts)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{min(times) / entries * 1e9:7.1f} ns {peak / entries:5.1f} bytes"


def main():
    seen = set()
    for kind, theorems in THEOREMS.items():
        scale = (
            4 if kind.value == "williamson-type" else 1
        )  # four blocks, for a matrix four times their order
        for theorem in theorems:
            if theorem not in seen and hasattr(theorem, "__name__") and kind.value != "t-matrices":
                seen.add(theorem)
                name = f"{theorem.__module__.rpartition('.')[2]}.{theorem.__name__}"
                print(f"{name:28}", *(cost_per_entry(theorem, order // scale) for order in (1000, 10000)))


if __name__ == "__main__":
    main()
