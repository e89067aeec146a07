"""The time that equivalence takes, beside another copy of hadqubo if its folder is given.

python benchmarks/equivalence.py [--first-rows FILE] [--peer FOLDER] [MATRIX_FILE ...]

With --first-rows, it times the whole `classify` command on that list, and checks that the peer prints the same.
Then it times `classify` on a matrix and a shuffled copy: constructed ones, a searched one, and those in the files.
"""

import argparse
import os
import subprocess
import sys
import time
from pathlib import Path

import hadqubo
from hadqubo.matrix.operations import scramble


def timed(work, *arguments):
    """The value, the CPU seconds with those of child processes, and the seconds on the clock."""
    cpu = sum(os.times()[:4])
    start = time.perf_counter()
    value = work(*arguments)
    return value, sum(os.times()[:4]) - cpu, time.perf_counter() - start


def classify_command(folder, file):
    command = [sys.executable, "-P", "-m", "hadqubo", "classify", file, "--form", "first-rows"]
    environment = os.environ | {"PYTHONPATH": str(folder)}
    return subprocess.check_output([*command, "--json", "--time-limit", "900"], env=environment)


def time_the_list(file, peer):
    ours, cpu, clock = timed(classify_command, Path(hadqubo.__file__).parents[1], file)
    print(f"{file}: {cpu:.2f} s of CPU, {clock:.2f} s on the clock")
    if peer:
        theirs, peer_cpu, peer_clock = timed(classify_command, peer, file)
        print(f"the peer takes {peer_cpu / cpu:.1f}x the CPU and {peer_clock / clock:.1f}x the time")
        print("its output is the same" if ours == theirs else "ITS OUTPUT DIFFERS")


def time_the_pairs(files):
    cases = {f"built {order}": hadqubo.build(order).matrix for order in (64, 256, 108, 252, 444, 196, 144)}
    cases["searched 428"] = hadqubo.solve(428, sampler="tabu", seed=1).matrix
    cases |= {file: hadqubo.read_matrices(file)[0] for file in files}
    for name, matrix in cases.items():
        pair = [matrix, scramble(matrix, 1)]
        same, cpu, _ = timed(hadqubo.are_equivalent, *pair)
        (classes, _), classify_cpu, _ = timed(hadqubo.classify, pair)
        assert same and [each.members for each in classes] == [[0, 1]]
        print(f"{name}: are_equivalent {cpu:.2f} s of CPU, classify {classify_cpu:.2f} s", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--first-rows")
    parser.add_argument("--peer")
    parser.add_argument("files", nargs="*")
    options = parser.parse_args()
    if options.first_rows:
        time_the_list(options.first_rows, options.peer)
    time_the_pairs(options.files)
