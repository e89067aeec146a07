import numpy as np
import pytest
from scipy.linalg import hadamard

from hadqubo.common.errors import InputError
from hadqubo.matrix.check import as_sign_matrix, find_fault, has_orthogonal_columns, is_hadamard
from tests.matrix.paper import H1, H2, H3


@pytest.mark.parametrize("matrix", [[[1]], [[-1]], H1, H2, H3, H1 * 1.0, hadamard(256, np.int8)])
def test_hadamard_matrices_pass(matrix):
    assert is_hadamard(matrix)
    assert find_fault(np.array(matrix)) is None


@pytest.mark.parametrize(
    "matrix",
    [
        [],
        [[]],
        [1],
        None,
        "++",
        [[1, 1], [1]],
        [["1"]],
        [[True]],
        [[np.nan]],
        2 * np.eye(4),
        H1[:, :3],
        [[1j]],
    ],
)
def test_anything_else_fails_without_raising(matrix):
    assert not is_hadamard(matrix)


def test_a_product_that_wraps_to_zero_in_int8_is_noticed():
    assert not is_hadamard(np.ones((256, 256), np.int8))


def test_one_wrong_entry_is_noticed_anywhere():
    for row, column in np.ndindex(8, 8):
        matrix = hadamard(8)
        matrix[row, column] *= -1
        assert not is_hadamard(matrix)


@pytest.mark.parametrize(("i", "j"), [(0, 1), (2, 13), (13, 15)])
def test_a_clash_is_found_within_and_across_blocks(monkeypatch, i, j):
    monkeypatch.setattr("hadqubo.matrix.check._COLUMNS_PER_BLOCK", 6)
    matrix = hadamard(16)
    matrix[:, j] = -matrix[:, i]
    assert find_fault(matrix) == f"1 pair of columns is not orthogonal: {i + 1} and {j + 1} (product -16)"


def test_faults_are_named():
    assert has_orthogonal_columns(H1[:, :3])
    assert "4 rows and 3 columns" in find_fault(H1[:, :3])
    assert "row 2, column 1 holds 0" in find_fault(np.array([[1, 1], [0, 1]]))
    assert find_fault(np.ones((4, 4))).startswith("6 pairs")


@pytest.mark.parametrize(
    ("matrix", "message"),
    [([[1, 1], [1]], "differ in length"), ([1, -1], "shape"), ([[1, 0]], "row 1, column 2 holds 0")],
)
def test_as_sign_matrix_names_the_cause(matrix, message):
    with pytest.raises(InputError, match=message):
        as_sign_matrix(matrix)


def test_as_sign_matrix_widens_and_can_allow_unknowns():
    matrix = as_sign_matrix(np.array([[1, 0]], np.int8), allow_unknown=True)
    assert (matrix.dtype, matrix.tolist()) == (np.int_, [[1, 0]])
