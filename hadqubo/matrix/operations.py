"""The operations that keep a matrix Hadamard, and the normal forms that they reach."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import InputError
from hadqubo.matrix.check import as_sign_matrix


def negate_rows(matrix: ArrayLike, rows: Sequence[int]) -> Matrix:
    """A copy with the given rows multiplied by -1."""
    result = as_sign_matrix(matrix)
    result[list(rows)] *= -1
    return result


def negate_columns(matrix: ArrayLike, columns: Sequence[int]) -> Matrix:
    """A copy with the given columns multiplied by -1."""
    return transpose(negate_rows(transpose(matrix), columns))


def permute_rows(matrix: ArrayLike, permutation: Sequence[int]) -> Matrix:
    """A copy whose row i is row ``permutation[i]`` of `matrix`."""
    result = as_sign_matrix(matrix)
    if sorted(permutation) != list(range(len(result))):
        raise InputError(f"a permutation must list each of 0 to {len(result) - 1} once")
    return result[list(permutation)]


def permute_columns(matrix: ArrayLike, permutation: Sequence[int]) -> Matrix:
    """A copy whose column j is column ``permutation[j]`` of `matrix`."""
    return transpose(permute_rows(transpose(matrix), permutation))


def transpose(matrix: ArrayLike) -> Matrix:
    """A transposed copy."""
    return as_sign_matrix(matrix).T


def seminormalize(matrix: ArrayLike) -> Matrix:
    """Negate rows so that the first column is all +1.

    A Hadamard matrix stays Hadamard, and each other column then has as many +1 as -1. This is the seminormalised
    form that Suksmono searches in (arXiv:1606.03815).

    Args:
        matrix: Entries ±1. It need not be square or Hadamard, and is left unchanged.

    Returns:
        A new array, of NumPy's default integer type.

    Raises:
        InputError: `matrix` is not a two-dimensional array of ±1.

    >>> seminormalize([[-1, 1], [1, 1]]).tolist()
    [[1, -1], [1, 1]]
    """
    result = as_sign_matrix(matrix)
    return result * result[:, :1]


def normalize(matrix: ArrayLike) -> Matrix:
    """Negate rows and columns so that the first column and the first row are all +1.

    Entry (i, j) becomes hᵢⱼ hᵢ₁ h₁ⱼ h₁₁, so a Hadamard matrix stays Hadamard. Equivalent matrices can have
    different normalised forms; compare them with `are_equivalent`.

    Args:
        matrix: Entries ±1. It need not be square or Hadamard, and is left unchanged.

    Returns:
        A new array, of NumPy's default integer type.

    Raises:
        InputError: `matrix` is not a two-dimensional array of ±1.

    >>> normalize([[-1, 1], [1, 1]]).tolist()
    [[1, 1], [1, -1]]
    """
    result = seminormalize(matrix)
    return result * result[:1]


def scramble(matrix: ArrayLike, seed: int | np.random.Generator | None = None) -> Matrix:
    """A random equivalent matrix: rows and columns permuted and negated, never transposed."""
    rng = np.random.default_rng(seed)
    result = as_sign_matrix(matrix)
    for _ in ("rows", "columns"):
        result = (rng.permutation(result) * rng.choice([-1, 1], (len(result), 1))).T
    return result
