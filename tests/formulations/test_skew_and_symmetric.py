from itertools import product

import numpy as np
import pytest

import hadqubo
from hadqubo.formulations.orbits import all_subgroups, subgroup
from tests.truth import has_property

SMALLEST = [
    *(("skew", "goethals-seidel", order, {"skew": True}) for order in (4, 12)),
    ("skew", "goethals-seidel", 28, {"skew": True, "multipliers": [2]}),
    *(("symmetric", "propus", order, {}) for order in (4, 8, 12, 16, 20)),
    ("symmetric", "propus", 28, {"multipliers": [2]}),
    ("symmetric", "propus", 20, {"multipliers": [4]}),
    *(
        (name, "spin-vectors", order, {name: True, "normalize": normalize})
        for name, order, normalize in product(["skew", "symmetric"], [2, 4], [True, False])
    ),
]


def all_states(count):
    return 1 - 2 * (np.arange(2**count)[:, None] >> np.arange(count) & 1).astype(np.int8)


def are_hadamard(matrices):
    order = matrices.shape[-1]
    grams = matrices.astype(np.float32) @ matrices.swapaxes(1, 2)
    return (grams == order * np.eye(order)).all(axis=(1, 2))


@pytest.mark.parametrize(("name", "formulation", "order", "options"), SMALLEST)
def test_every_state_has_the_property_and_residuals_vanish_exactly_on_hadamard_matrices(
    name, formulation, order, options
):
    problem = hadqubo.formulate(order, formulation, **options)
    states = all_states(problem.system.num_spins)
    matrices = np.array([problem.matrix_at(state) for state in states])
    assert all(has_property(matrix, name) for matrix in matrices)
    assert len({matrix.tobytes() for matrix in matrices}) == len(states)
    solved = problem.system.energies(states) == 0
    assert solved.any()
    assert np.array_equal(solved, are_hadamard(matrices))


@pytest.mark.parametrize("name", ["skew", "symmetric"])
def test_a_triangle_holds_every_matrix_of_order_4_with_the_property(name):
    matrices = all_states(16).reshape(-1, 4, 4)
    expected = sum(has_property(matrix, name) for matrix in matrices[are_hadamard(matrices)])
    system = hadqubo.formulate(4, "spin-vectors", normalize=False, **{name: True}).system
    assert np.count_nonzero(system.energies(all_states(system.num_spins)) == 0) == expected


@pytest.mark.parametrize(
    ("name", "formulation", "order", "options"),
    [
        *SMALLEST,
        ("skew", "goethals-seidel", 156, {"skew": True, "multipliers": [16]}),
        ("symmetric", "propus", 372, {"multipliers": [5]}),
        ("skew", "spin-vectors", 12, {"skew": True}),
        ("symmetric", "spin-vectors", 12, {"symmetric": True}),
    ],
)
def test_sizes_by_formula_bound_the_models(name, formulation, order, options):
    size = hadqubo.model_size(order, formulation, **options)
    problem = hadqubo.formulate(order, formulation, **options)
    assert (size.spins, size.residuals) == (problem.system.num_spins, problem.system.residuals.count)
    bqm = problem.to_bqm()
    assert bqm.num_variables <= size.variables
    assert bqm.num_interactions <= size.couplers


def autocorrelations(rows):
    return np.unique(np.rint(np.fft.ifft(np.abs(np.fft.fft(rows)) ** 2).real).astype(int)[:, 1:], axis=0)


def has_blocks(name, group):
    """By brute force on the first rows that are constant on the orbits."""
    rows = all_states(len(group.orbit_sizes))[:, group.orbit_of]
    is_mirrored = (rows[:, 1:] == (-1 if name == "skew" else 1) * rows[:, :0:-1]).all(axis=1)
    if not is_mirrored.any():
        return False
    first, other = autocorrelations(rows[is_mirrored]), autocorrelations(rows)
    left = {tuple(-a - d) for a, d in product(first, other)}
    right = (b + c for b, c in product(other, other)) if name == "skew" else 2 * other
    return not left.isdisjoint(map(tuple, right))


@pytest.mark.parametrize(
    ("name", "formulation", "options"),
    [("skew", "goethals-seidel", {"skew": True}), ("symmetric", "propus", {})],
)
def test_no_subgroup_that_holds_a_solution_is_refused(name, formulation, options):
    refused = 0
    for length in range(3, 32, 2 if name == "skew" else 1):
        for group in all_subgroups(length):
            try:
                hadqubo.model_size(4 * length, formulation, multipliers=group.generators, **options)
            except hadqubo.InputError:
                if len(group.orbit_sizes) <= 8:
                    assert not has_blocks(name, group)
                    refused += 1
    assert refused > 10


def test_order_24_has_no_propus_blocks():
    assert not has_blocks("symmetric", subgroup(6, []))
    assert has_blocks("symmetric", subgroup(7, []))
