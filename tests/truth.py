"""Checks that share no code with the package."""

from pathlib import Path

import numpy as np
import pytest

SHARED = Path(__file__).parents[2] / "shared" / "data"
needs_shared_data = pytest.mark.skipif(not SHARED.is_dir(), reason="../shared/data is absent")


def from_signs(rows):
    rows = rows.split() if isinstance(rows, str) else rows
    return np.array([[{"+": 1, "-": -1}[sign] for sign in row] for row in rows])


def assert_hadamard(matrix, order):
    matrix = matrix if isinstance(matrix, np.ndarray) else from_signs(matrix)
    assert matrix.shape == (order, order)
    assert set(np.unique(matrix)) <= {-1, 1}
    assert np.array_equal(matrix.T.astype(float) @ matrix, order * np.eye(order))


def has_property(matrix, name):
    matrix = matrix if isinstance(matrix, np.ndarray) else from_signs(matrix)
    mirrored = {"skew": 2 * np.eye(len(matrix)) - matrix, "symmetric": matrix}[name]
    return np.array_equal(matrix.T, mirrored)


def assert_hadamard_with(name, matrix, order):
    assert_hadamard(matrix, order)
    assert has_property(matrix, name)
