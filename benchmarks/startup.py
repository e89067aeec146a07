"""Time a whole command, with a warm cache, beside the least that a dimod and Numba script can take."""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

FLOOR = "import dimod, numba\n\n@numba.njit(cache=True)\ndef one_more(x):\n    return x + 1\n\none_more(1)\n"


def seconds(command):
    started = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True)
    return time.perf_counter() - started


with tempfile.TemporaryDirectory() as folder:
    (script := Path(folder, "floor.py")).write_text(FLOOR)
    commands = (
        [Path(sys.executable).with_name("hadqubo"), "solve", "92", "--sampler", "tabu"],
        [sys.executable, script],
    )
    pairs = [[seconds(command) for command in commands] for _ in range(16)][1:]
ours, floor = map(statistics.median, zip(*pairs, strict=True))
low, middle, high = statistics.quantiles(one / other for one, other in pairs)
print(f"{ours:.2f} s against {floor:.2f} s; ratio {middle:.2f}, quartiles {low:.2f} and {high:.2f}")
