"""Spin vectors, quasi-Hadamard matrices and their energies, as Suksmono defines them (arXiv:1606.03815).

A *seminormalised Hadamard (SH) vector* has as many entries +1 as -1. A *quasi-Hadamard matrix* has a first
column of ones and SH vectors as its other columns; it is Hadamard when those are orthogonal.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Matrix
from hadqubo.matrix.check import as_sign_matrix
from hadqubo.matrix.orders import check_order


def is_sh_vector(vector: ArrayLike) -> bool:
    """Whether `vector` has entries ±1, half of each."""
    array = np.asarray(vector)
    return array.ndim == 1 and 0 < array.size == 2 * np.sum(array == 1) == 2 * np.sum(array == -1)


def sh_vectors(order: int) -> Iterator[tuple[int, ...]]:
    """Every SH vector of this order.

    >>> list(sh_vectors(2))
    [(1, -1), (-1, 1)]
    """
    if check_order(order) == 1:
        return iter(())
    return (
        tuple(1 if row in positive else -1 for row in range(order))
        for positive in combinations(range(order), order // 2)
    )


def random_quasi_hadamard(order: int, seed: int | np.random.Generator | None = None) -> Matrix:
    """A quasi-Hadamard matrix whose SH vectors are uniform and independent."""
    matrix = np.ones((check_order(order), order), dtype=np.int_)
    matrix[order // 2 :, 1:] = -1
    return np.random.default_rng(seed).permuted(matrix, axis=0)


def indicator_matrix(matrix: ArrayLike) -> Matrix:
    """D = QᵀQ, whose off-diagonal entries are zero where columns are orthogonal."""
    columns = as_sign_matrix(matrix).astype(np.float64)  # exact, and lets BLAS do the product
    return (columns.T @ columns).astype(np.int_)


def matrix_energy(matrix: ArrayLike) -> int:
    """Eq. 6: Σ|dᵢⱼ| less the diagonal, which is m² for a square matrix."""
    indicator = indicator_matrix(matrix)
    return int(np.abs(indicator).sum() - np.trace(indicator))


def vector_energy(vectors: ArrayLike) -> int:
    """Eq. 7 for the columns vᵢ of `vectors`: Σ|vᵢ·vⱼ| over i ≠ j, plus Σ|1·vᵢ|.

    On SH vectors it equals Eq. 6 of the matrix with a column of ones put before them.
    """
    return matrix_energy(vectors) + int(np.abs(as_sign_matrix(vectors).sum(axis=0)).sum())
