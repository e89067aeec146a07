import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.linalg import hadamard

from hadqubo.common.errors import InputError
from hadqubo.matrix import operations
from hadqubo.matrix.check import is_hadamard
from tests.matrix.paper import H1, H2, H3


def test_the_papers_chain_of_equivalent_matrices():
    assert np.array_equal(operations.negate_rows(H1, [2]), H2)
    assert np.array_equal(operations.seminormalize(H1), H2)
    assert np.array_equal(operations.permute_rows(H2, [2, 1, 0, 3]), H3)
    assert np.array_equal(operations.normalize(H3), H3)


def test_column_operations_act_on_columns_and_on_a_copy():
    matrix = H1.copy()
    assert np.array_equal(operations.negate_columns(matrix, [1]), H1 * [1, -1, 1, 1])
    assert np.array_equal(operations.permute_columns(matrix, [1, 2, 3, 0]), np.roll(H1, -1, axis=1))
    assert np.array_equal(operations.transpose(matrix), H1.T)
    assert np.array_equal(matrix, H1)


@given(st.integers(0, 10**6))
def test_scrambling_and_normalizing_keep_a_matrix_hadamard(seed):
    matrix = operations.scramble(hadamard(16), seed)
    assert not np.array_equal(matrix, hadamard(16))
    assert np.array_equal(matrix, operations.scramble(hadamard(16), seed))
    normal = operations.normalize(matrix)
    assert is_hadamard(matrix) and is_hadamard(normal)
    assert normal[0].min() == normal[:, 0].min() == 1


@pytest.mark.parametrize("permutation", [[0, 1, 2], [0, 1, 2, 2], [1, 2, 3, 4]])
def test_a_permutation_lists_every_row_once(permutation):
    with pytest.raises(InputError, match="each of 0 to 3 once"):
        operations.permute_rows(H1, permutation)
