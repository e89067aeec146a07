"""Exact tests of what a Hadamard matrix may be besides: skew, symmetric or regular.

Each looks at the matrix as it stands. Negating a row, as `normalize` does, can destroy any of them.
None tests orthogonality, which `is_hadamard` does.
"""

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Integers


def is_skew(matrix: ArrayLike) -> bool:
    """Check exactly whether H + Hᵀ = 2I: the diagonal is +1, and entries that mirror each other are opposite.

    Args:
        matrix: An array or nested lists.

    Returns:
        Whether it is skew. Anything but a square of numbers gives False, not an error.

    >>> is_skew([[1, 1], [-1, 1]])
    True
    """
    square = _square(matrix)
    if square is None or not (square.diagonal() == 1).all():
        return False
    differs = square != -square.T
    np.fill_diagonal(differs, False)
    return not differs.any()


def is_symmetric(matrix: ArrayLike) -> bool:
    """Check exactly whether H = Hᵀ.

    Args:
        matrix: An array or nested lists.

    Returns:
        Whether it is symmetric. Anything but a square of numbers gives False, not an error.

    >>> is_symmetric([[1, 1], [1, -1]])
    True
    """
    square = _square(matrix)
    return square is not None and np.array_equal(square, square.T)


def is_regular(matrix: ArrayLike) -> bool:
    """Check exactly whether all rows and columns have one sum. In a Hadamard matrix it is ±√order.

    Args:
        matrix: An array or nested lists.

    Returns:
        Whether it is regular. Anything but a square of numbers gives False, not an error.

    >>> is_regular(1 - 2 * np.eye(4))
    True
    """
    square = _square(matrix)
    if square is None:
        return False
    sums = np.concatenate((square.sum(axis=0), square.sum(axis=1)))
    return bool((sums == sums[0]).all())


PROPERTIES = {"skew": is_skew, "symmetric": is_symmetric, "regular": is_regular}
"""The tests, by the names under which ``verify`` reports them."""


def _square(matrix: ArrayLike) -> Integers | None:
    try:
        array = np.asarray(matrix)
    except ValueError:  # ragged rows
        return None
    if array.ndim != 2 or not array.size or len(array) != array.shape[1] or array.dtype.kind not in "iufcO":
        return None
    return array
