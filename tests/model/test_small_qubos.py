import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from hadqubo import formulate
from hadqubo.model.small_qubos import column_model, local_model

seeds = st.integers(0, 2**32)


@given(st.integers(0, 12), st.integers(1, 20), seeds)
def test_the_column_model_is_the_squared_length_of_ax(count, order, seed):
    rng = np.random.default_rng(seed)
    columns, x, held = (rng.choice([-1, 1], shape) for shape in ((count, order), order, order))
    assert column_model(columns).energy(dict(enumerate(x))) == np.square(columns @ x).sum()
    free = rng.permutation(order)[: (order + 1) // 2]
    held[free] = x[free]
    part = column_model(columns, free, np.where(np.isin(np.arange(order), free), 1, held))
    assert part.energy(dict(enumerate(x[free]))) == np.square(columns @ held).sum()


@pytest.mark.parametrize(
    "problem",
    [
        formulate(8),
        formulate(68, "turyn"),
        formulate(40, "williamson"),
        formulate(28, "goethals-seidel", row_sums=[1, 1, 1, 5]),
        formulate(76, "goethals-seidel", multipliers=[7]),
    ],
    ids=str,
)
@given(cap=st.sampled_from([10, 180]), seed=seeds)
def test_the_local_model_is_exact_unless_two_flips_share_a_product(problem, cap, seed):
    system = problem.system
    rng = np.random.default_rng(seed)
    spins = rng.choice([-1, 1], system.num_spins)
    bqm, chosen, _ = local_model(system, spins, cap, rng)
    assert bqm.num_variables == min(cap, system.num_spins)
    assert all(bqm.quadratic.values())
    products = {
        frozenset(pair) for pair in zip(system.residuals.first - 2, system.residuals.second - 2, strict=True)
    }
    flipped = []
    for spin in rng.permutation(chosen):
        if not any(frozenset([spin, other]) in products for other in flipped):
            flipped.append(spin)
            spins[spin] *= -1
            assert bqm.energy(dict(enumerate(np.isin(chosen, flipped).astype(int)))) == system.energy(spins)
