"""Attempts per second of wall time with two workers over those with one, in threads and on Dask."""

import tempfile
import time
from pathlib import Path

import distributed

from hadqubo import bench

GRID = {"orders": 12, "samplers": "neal", "efforts": 1000, "seeds": 8, "attempts": 60}


def rate(**where):
    with tempfile.TemporaryDirectory() as folder:
        started = time.perf_counter()
        (line,) = bench.run(Path(folder, "rows.csv"), **GRID, **where).scored
        return line.attempts / (time.perf_counter() - started)


if __name__ == "__main__":
    with distributed.LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        for name, where in (("threads", {}), ("Dask", {"scheduler": cluster.scheduler_address})):
            rate(workers=2, **where)  # warms every worker up
            one, two = rate(workers=1, **where), rate(workers=2, **where)
            print(f"{name}: {one:.0f} and {two:.0f} attempts a second, ratio {two / one:.2f}")
