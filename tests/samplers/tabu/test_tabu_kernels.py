import numpy as np
import pytest

from hadqubo import TabuSampler, formulate
from hadqubo.samplers.tabu.arrays import residual_tiles
from tests.samplers.tabu import tabu_twin

sampler = TabuSampler()


def traced(samples):
    trace = samples.info["energy_trace"][0]
    return trace[~np.isnan(trace)]


@pytest.mark.parametrize(
    ("order", "name", "options", "dtype", "steps"),
    [
        (172, "goethals-seidel", {}, np.int16, 9000),  # long enough for the tabu clock to wrap
        (92, "goethals-seidel", {"row_sums": [1, 1, 3, 9]}, np.int16, 300),
        (956, "goethals-seidel", {"multipliers": [10]}, np.int32, 300),
        (188, "turyn", {}, np.int16, 300),
        (92, "williamson", {}, np.int16, 300),
        (12, "spin-vectors", {}, np.int16, 300),
    ],
)
def test_residual_kernel_moves_as_its_twin(order, name, options, dtype, steps):
    problem = formulate(order, name, **options)
    system = problem.system
    assert residual_tiles(system).changes.dtype == dtype
    samples = sampler.sample_problem(problem, num_sweeps=steps, tenure=3, seed=5, trace=True)
    twin = tabu_twin.walk(
        tabu_twin.Residuals(system.conditions, system.num_spins), system.num_spins, steps, 3, 5
    )
    assert np.array_equal(traced(samples) * system.unit**2, twin)
    assert samples.first.energy * system.unit**2 == min(twin)
    assert samples.info["iterations"] == len(twin) * system.num_spins


@pytest.mark.parametrize("name", ["goethals-seidel", "williamson"])
@pytest.mark.parametrize("order", [172, 244, 364, 508])
def test_the_state_with_the_largest_residuals_does_not_overflow(name, order):
    problem = formulate(order, name)
    all_ones = dict.fromkeys(problem.variables, 1)
    samples = sampler.sample_problem(problem, initial_states=all_ones, num_sweeps=5, trace=True)
    assert samples.first.energy == traced(samples)[-1] < problem.system.energy(np.ones(len(all_ones)))
