import numpy as np
import pytest

from hadqubo.matrix.spin_vectors import (
    indicator_matrix,
    is_sh_vector,
    matrix_energy,
    random_quasi_hadamard,
    sh_vectors,
    vector_energy,
)
from tests.matrix.paper import H1, H2, V1, V2, V3, VECTORS


def test_the_papers_six_vectors_of_order_4():
    assert sorted(sh_vectors(4)) == sorted(VECTORS)
    assert all(map(is_sh_vector, VECTORS))


@pytest.mark.parametrize("vector", [[], [1], [1, 1, 1, -1], [1, -1, 0, 0], [2, -2], [[1, -1]]])
def test_other_vectors_are_not_sh_vectors(vector):
    assert not is_sh_vector(vector)


@pytest.mark.parametrize("order", [1, 2, 12])
def test_a_quasi_hadamard_matrix_is_ones_and_then_sh_vectors(order):
    matrix = random_quasi_hadamard(order, seed=1)
    assert matrix[:, 0].tolist() == [1] * order
    assert all(map(is_sh_vector, matrix.T[1:]))
    assert np.array_equal(matrix, random_quasi_hadamard(order, seed=1))


def test_random_columns_are_independent():
    rng = np.random.default_rng(1)
    assert len({random_quasi_hadamard(4, rng)[:, 1:3].tobytes() for _ in range(400)}) == 36


def test_a_hadamard_matrix_has_no_energy():
    assert np.array_equal(indicator_matrix(H1), 4 * np.eye(4))
    assert matrix_energy(H1) == vector_energy(H2[:, 1:]) == 0


def test_energies_count_each_pair_twice_and_each_imbalance_once():
    assert matrix_energy(np.transpose([(1, 1, 1, 1), V1, V2, V3])) == 8
    assert vector_energy(np.transpose([V1, (1, 1, 1, -1)])) == 2 * 2 + 2


def test_equations_6_and_7_agree_on_sh_vectors():
    matrix = random_quasi_hadamard(12, seed=2)
    assert matrix_energy(matrix) == vector_energy(matrix[:, 1:]) == np.abs(matrix.T @ matrix).sum() - 144 > 0
