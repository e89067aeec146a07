"""Time the tabu kernel beside its NumPy twin, and count the vector instructions in it.

python -m benchmarks.tabu_kernel
"""

import re
import timeit
from collections import Counter

import numba

import hadqubo
from hadqubo.samplers.tabu.kernels import tabu_residuals
from tests.samplers.tabu import tabu_twin

STEPS = 20_000
problem = hadqubo.formulate(132, "goethals-seidel")
sampler = hadqubo.TabuSampler()
system = problem.system


def rate(run):
    return max(run() / timeit.timeit(run, number=1) for _ in range(3))


landscape = tabu_twin.Residuals(system.conditions, system.num_spins)
kernel = rate(lambda: sampler.sample_problem(problem, num_reads=50, seed=1).info["iterations"])
twin = rate(lambda: len(tabu_twin.walk(landscape, system.num_spins, STEPS, 4, 1)) * system.num_spins)
print(f"flips weighed per second: kernel {kernel:.3g}, twin {twin:.3g}, ratio {kernel / twin:.0f}")

uncached = numba.njit(error_model="numpy")(tabu_residuals.search.py_func)  # cached code cannot be inspected
signature = tabu_residuals.search.signatures[0]
uncached.compile(signature)
vector = re.findall(r"^\s+(v?p[a-z]+)\s.*%[xyz]mm", uncached.inspect_asm(signature), re.M)
print("vector instructions:", dict(Counter(vector).most_common(12)))
