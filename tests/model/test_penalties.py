import os
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from hadqubo.common.errors import InputError
from hadqubo.formulations.registry import formulate
from hadqubo.matrix.operations import scramble
from hadqubo.matrix.spin_vectors import random_quasi_hadamard
from hadqubo.model.bits import BitSystem
from hadqubo.model.forms import inner
from hadqubo.model.symbols import ONE, spin_symbols
from hadqubo.model.system import ResidualSystem
from hadqubo.samplers.pair_exchange.sampler import PairExchangeSampler
from tests.model.cases import (
    ODD_WEIGHTS,
    WEIGHT_NAMES,
    any_weights,
    every_normalized_hadamard_of_order_4,
    every_state,
    is_orthogonal,
    paley,
    seeds,
    williamson_12,
    with_products,
)

ROUNDING = 1e-9
orders = st.sampled_from([8, 12])


def energies_of(model, kind, states, variables):
    """Infinite where a constraint is broken."""
    if kind != "cqm":
        return model.energies((states, variables))
    energies = model.objective.energies((states, variables))
    for equality in model.constraints.values():
        assert equality.sense.value == "=="
        energies[equality.lhs.energies((states, variables)) != equality.rhs] = np.inf
    return energies


def matrices_at_energy_zero(problem, kind, weights):
    model = getattr(problem, f"to_{kind}")(**weights)
    variables = sorted(model.variables)
    states = every_state(len(variables))
    energies = energies_of(model, kind, states, variables)
    assert energies.min() > -ROUNDING
    samples = [dict(zip(variables, state, strict=True)) for state in states[energies < ROUNDING]]
    return sorted(problem.decode(sample).tolist() for sample in samples)


@pytest.mark.parametrize("weights", [{}, ODD_WEIGHTS], ids=["tuned", "odd"])
@pytest.mark.parametrize("kind", ["polynomial", "bqm", "cqm"])
def test_energy_is_zero_on_the_hadamard_matrices_of_order_4_and_nowhere_else(kind, weights):
    expected = every_normalized_hadamard_of_order_4()
    assert len(expected) == 6
    assert matrices_at_energy_zero(formulate(4), kind, weights) == expected


def test_with_a_free_first_row_the_zeros_are_the_48_seminormalized_matrices():
    matrices = matrices_at_energy_zero(formulate(4, normalize=False), "polynomial", {})
    assert len(matrices) == 48
    assert all(is_orthogonal(np.array(matrix)) for matrix in matrices)


@pytest.mark.parametrize("kind", ["polynomial", "bqm", "cqm"])
def test_the_zeros_are_the_solutions_where_spins_repeat_and_there_are_no_groups(kind):
    problem = williamson_12()
    matrices = (problem.matrix_at(2 * bits - 1) for bits in every_state(8))
    expected = sorted(matrix.tolist() for matrix in matrices if is_orthogonal(matrix))
    assert len(expected) == 64
    assert matrices_at_energy_zero(problem, kind, {}) == expected


@settings(max_examples=20)
@given(orders, st.booleans(), any_weights, seeds)
def test_the_bqm_equals_the_polynomial_where_auxiliaries_are_consistent(order, normalize, weights, seed):
    problem = formulate(order, normalize=normalize)
    bqm = problem.to_bqm(**weights)
    bits = {v: int(bit) for v, bit in zip(problem.variables, coin_flips(problem, seed), strict=True)}
    energy = sum(bias for term, bias in problem.to_polynomial(**weights).items() if all(map(bits.get, term)))
    assert bqm.energy(with_products(bits, bqm.variables)) == pytest.approx(energy)


def coin_flips(problem, seed):
    return np.random.default_rng(seed).integers(2, size=len(problem.variables))


def balanced_spins(problem, seed):
    rng = np.random.default_rng(seed)
    spins = np.full(len(problem.variables), -1)
    for members, ones in problem.system.groups:
        spins[rng.choice(members, ones, replace=False)] = 1
    return spins


@given(st.sampled_from([8, 12, 20]), st.booleans(), seeds)
def test_residuals_on_balanced_states_are_the_column_products_over_4(order, normalize, seed):
    problem = formulate(order, normalize=normalize)
    spins = balanced_spins(problem, seed)
    columns = problem.matrix_at(spins)[:, 1:]
    assert not columns.sum(axis=0).any()
    expected = ((columns.T @ columns)[np.triu_indices(order - 1, 1)] / 4).tolist()
    bits = BitSystem(problem.system)
    assert (problem.system.residuals.evaluate(spins) / problem.system.unit).tolist() == expected
    assert (bits.residuals.matrix @ bits.variables_at(spins) + bits.residuals.constant).tolist() == expected
    assert problem.system.energy(spins) == np.square(expected).sum()


@pytest.mark.parametrize("entrywise", [True, False], ids=["columns", "residuals"])
@given(st.sampled_from([12, 20]), st.booleans(), seeds)
def test_the_kernels_weigh_the_column_products_over_4(entrywise, order, normalize, seed):
    """The trace is the kernel's own account of its residuals, after a sweep of exchanges."""
    problem = replace(formulate(order, normalize=normalize), entrywise=entrywise)
    start = dict(zip(problem.variables, balanced_spins(problem, seed), strict=True))
    samples = PairExchangeSampler().sample_problem(
        problem, initial_states=start, beta_schedule=[100.0], trace=True, seed=seed
    )
    columns = problem.decode(samples.first.sample)[:, 1:]
    assert not columns.sum(axis=0).any()
    assert samples.info["energy_trace"].tolist() == [[np.square(np.triu(columns.T @ columns, 1) / 4).sum()]]


@given(orders, any_weights, seeds)
def test_each_weight_scales_its_own_penalty(order, weights, seed):
    problem = formulate(order)
    bits = coin_flips(problem, seed)
    core = (problem.matrix_at(2 * bits - 1)[1:, 1:] + 1) // 2
    overlaps = (core.T @ core)[np.triu_indices(order - 1, 1)] - (order // 4 - 1)
    columns, rows = (np.square(core.sum(axis) - (order // 2 - 1)).sum() for axis in (0, 1))
    objective = weights["orthogonality"] * np.square(overlaps).sum() + weights["guide"] * rows
    bqm = problem.to_bqm(**weights)
    sample = with_products(dict(zip(problem.variables, bits, strict=True)), bqm.variables)
    assert bqm.energy(sample) == pytest.approx(objective + weights["balance"] * columns)
    assert problem.to_cqm(**weights).objective.energy(sample) == pytest.approx(objective)


@given(orders, any_weights, seeds)
def test_any_positive_weights_make_a_solution_a_strict_minimum_at_zero(order, weights, seed):
    problem = formulate(order)
    bqm = problem.to_bqm(**weights)
    sample = problem.encode(scramble(paley(order), seed))
    assert bqm.energy(sample) == pytest.approx(0, abs=1e-6)
    neighbours = np.array(list(sample.values()), np.int8) ^ np.eye(len(sample), dtype=np.int8)
    assert bqm.energies((neighbours[seed % 7 :: 7], list(sample))).min() >= min(weights.values())


def test_a_wrong_auxiliary_costs_the_product_weight():
    problem = formulate(8)
    sample = problem.encode(paley(8))
    auxiliary = next(v for v, bit in sample.items() if "__" in v and bit)
    assert problem.to_bqm(product=2.25).energy(sample | {auxiliary: 0}) == 2.25 + 1  # and one residual


@pytest.mark.parametrize("order", [4, 8, 12, 20])
def test_tuned_weights_give_exactly_zero(order):
    problem = formulate(order)
    sample = problem.encode(paley(order))
    cqm = problem.to_cqm()
    assert problem.to_bqm().energy(sample) == 0
    assert cqm.objective.energy(sample) == 0
    assert cqm.check_feasible(sample)


def test_the_cqm_is_feasible_exactly_where_the_columns_are_balanced():
    problem = formulate(8, normalize=False)
    matrix = random_quasi_hadamard(8, seed=1)
    cqm = problem.to_cqm()
    assert len(cqm.constraints) == 7
    assert cqm.check_feasible(problem.encode(matrix))
    matrix[3, 5] *= -1
    assert not cqm.check_feasible(problem.encode(matrix))


@pytest.mark.parametrize("problem", [formulate(4), formulate(8), williamson_12()], ids=str)
@pytest.mark.parametrize("weights", [{}, ODD_WEIGHTS], ids=["tuned", "odd"])
def test_no_model_holds_a_zero_coupler(problem, weights):
    quadratic = [problem.to_bqm(**weights).quadratic, problem.to_cqm(**weights).objective.quadratic]
    for terms in [*quadratic, problem.to_polynomial(**weights)]:
        assert min(map(abs, terms.values())) > ROUNDING


@pytest.mark.parametrize("orthogonality", [1, 0.1 + 0.2])
def test_couplers_that_cancel_are_dropped(orthogonality):
    # (st + 2s) / 2 is 2y + x - x' - 1/2 in bits. Its square has 4xy - 2xx', and the penalty xx' - 2xy.
    s, t = spin_symbols(2)
    residual = inner(np.array([[s, s, s]]), np.array([[t, ONE, ONE]]))
    problem = replace(williamson_12(), system=ResidualSystem(["s", "t"], residual, unit=2))
    assert problem.to_bqm(orthogonality=orthogonality, product=1).num_interactions == 3
    bqm = problem.to_bqm(orthogonality=orthogonality, product=round(2 * orthogonality, 6))
    assert bqm.num_interactions == 1


@pytest.mark.parametrize("name", WEIGHT_NAMES)
@pytest.mark.parametrize("value", [0, -1, float("nan"), float("inf"), "2", True])
def test_a_weight_must_be_positive_and_finite(name, value):
    with pytest.raises(InputError, match=f"the {name} weight must be"):
        formulate(4).to_bqm(**{name: value})


def test_a_misspelt_weight_is_refused():
    with pytest.raises(InputError, match="did you mean 'balance'"):
        formulate(4).to_cqm(balanse=1)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize(
    "kind",
    ["polynomial", "bqm", "cqm"],
)
def test_weights_that_overflow_are_refused(kind):
    with pytest.raises(InputError, match="overflow"):
        getattr(formulate(8), f"to_{kind}")(orthogonality=1e308)


WRITE_EVERY_MODEL = """
from hadqubo.formulations.registry import formulate
from hadqubo.model.files import write_model

for name in ("m.bqm", "m.lp", "m.qubo", "m.json"):
    write_model(formulate(8), name)
"""


def test_the_models_are_the_same_under_different_hash_seeds(tmp_path):
    contents = []
    for seed in ("1", "2"):
        environment = os.environ | {"PYTHONHASHSEED": seed}
        subprocess.run([sys.executable, "-c", WRITE_EVERY_MODEL], cwd=tmp_path, env=environment, check=True)
        contents.append({path.name: path.read_bytes() for path in tmp_path.iterdir()})
    assert len(contents[0]) == 4
    assert contents[0] == contents[1]
