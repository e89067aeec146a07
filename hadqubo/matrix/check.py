"""The exact check, and what is wrong with a matrix that fails it."""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Floats, Integers, Matrix
from hadqubo.common.errors import InputError

_COLUMNS_PER_BLOCK = 1024
_PAIRS_NAMED = 3
_ROUNDING = 0.02  # 1/sqrt(n) is often printed to two or three digits


def is_hadamard(matrix: ArrayLike) -> bool:
    """Check exactly whether a matrix is Hadamard.

    A Hadamard matrix H of order m is square, has entries ±1, and satisfies HᵀH = mI: its columns are pairwise
    orthogonal. These are the matrices that meet Hadamard's bound (1893), |det H| ≤ m^(m/2).

    Args:
        matrix: An array or nested lists, of any numeric type. Small integer types do not overflow.

    Returns:
        Whether it is Hadamard. A wrong shape, ragged rows or other entries give False, not an error.

    >>> is_hadamard([[1, 1], [1, -1]])
    True
    >>> is_hadamard([[1, 1], [1, 1]])
    False
    """
    try:
        array = np.asarray(matrix)
    except ValueError:  # ragged rows
        return False
    return has_orthogonal_columns(array) and array.shape[0] == array.shape[1]


def has_orthogonal_columns(matrix: Integers) -> bool:
    """Whether the columns of `matrix` have entries ±1 and are pairwise orthogonal."""
    if matrix.ndim != 2 or not matrix.size or not _is_sign(matrix).all():
        return False
    return not any(len(block) for block in clashing_columns(matrix))


def clashing_columns(matrix: Integers) -> Iterator[Integers]:
    """Rows ``(i, j, product)`` for the columns i < j that are not orthogonal, a block at a time.

    Every partial sum is an integer below 2²⁴, so single precision is exact and BLAS can do the work.
    """
    columns: Floats = matrix.real.astype(np.float32 if len(matrix) < 1 << 24 else np.float64)
    for start in range(0, columns.shape[1], _COLUMNS_PER_BLOCK):
        products = columns[:, start : start + _COLUMNS_PER_BLOCK].T @ columns[:, start:]
        np.fill_diagonal(products, 0)
        if not products.any():
            continue
        left, right = np.nonzero(products)
        above_diagonal = left < right
        left = left[above_diagonal]
        right = right[above_diagonal]
        yield np.array([left + start, right + start, products[left, right]], dtype=np.int64).T


def find_fault(matrix: Integers) -> str | None:
    """Why a two-dimensional array is not a Hadamard matrix, or None if it is one. Counts from 1."""
    rows, columns = matrix.shape
    if rows != columns or not rows:
        return f"it has {rows} rows and {columns} columns, so it is not square"
    signs = _is_sign(matrix)
    if not signs.all():
        row, column = np.unravel_index(np.argmin(signs), signs.shape)
        return f"row {row + 1}, column {column + 1} holds {matrix[row, column]}, not +1 or -1"
    count = 0
    named = list[str]()
    for block in clashing_columns(matrix):
        count += len(block)
        named += [f"{i + 1} and {j + 1} (product {product})" for i, j, product in block[:_PAIRS_NAMED]]
    if not count:
        return None
    pairs = "1 pair of columns is" if count == 1 else f"{count:,} pairs of columns are"
    more = ", ..." if count > _PAIRS_NAMED else ""
    return f"{pairs} not orthogonal: {', '.join(named[:_PAIRS_NAMED])}{more}"


def find_hint(matrix: Integers) -> str | None:
    """The Hadamard matrix that lies one plain step from an array that is not one, in words.

    >>> find_hint(np.array([[3, 3], [3, -3]]))
    'it is a Hadamard matrix scaled by 3'
    """
    rows, columns = matrix.shape
    if abs(rows - columns) == 1:
        line = "column" if rows > columns else "row"
        design = matrix if rows > columns else matrix.T
        if is_hadamard(np.pad(design, ((0, 0), (1, 0)), constant_values=1)):
            return (
                f"a {line} of ones makes it Hadamard, of order {len(design)}: it is a Plackett-Burman design"
            )
    if rows != columns:
        return None
    scale = abs(float(matrix[0, -1]))
    if scale not in (0, 1) and np.allclose(abs(matrix), scale, 1e-6, 0) and is_hadamard(np.sign(matrix)):
        is_orthonormal = abs(scale * rows**0.5 - 1) < _ROUNDING
        factor = f"1/sqrt(n) = 1/sqrt({rows})" if is_orthonormal else f"{scale:g}"
        return f"it is a Hadamard matrix scaled by {factor}"
    if not matrix.diagonal().any() and is_hadamard(matrix + np.eye(rows, dtype=np.int8)):
        return "ones on its diagonal make it Hadamard"
    if rows % 4 == 3 and is_hadamard(np.pad(matrix, (1, 0), constant_values=1)):
        return f"a row and a column of ones make it Hadamard, of order {rows + 1}"
    return None


def as_sign_matrix(matrix: ArrayLike, *, allow_unknown: bool = False) -> Matrix:
    """A copy of `matrix` in the default integer type, or an error naming its first bad entry."""
    try:
        array = np.asarray(matrix)
    except ValueError:
        raise InputError("the rows of the matrix differ in length") from None
    if array.ndim != 2 or not array.size:
        raise InputError(f"expected a matrix with rows and columns, not an array of shape {array.shape}")
    allowed = _is_sign(array)
    if allow_unknown and array.dtype.kind in "iuf":
        allowed |= array == 0
    if not allowed.all():
        row, column = np.argwhere(~allowed)[0]
        expected = "+1, -1 or 0 for unknown" if allow_unknown else "+1 or -1"
        raise InputError(f"row {row + 1}, column {column + 1} holds {array[row, column]}, not {expected}")
    return array.real.astype(np.int_)


def as_sign_matrices(matrices: Iterable[ArrayLike]) -> list[Matrix]:
    """`as_sign_matrix` of each. One matrix given in place of a list is refused."""
    given: list[Any] = list(matrices)
    if given and isinstance(given[0], list | tuple | np.ndarray) and any(map(np.isscalar, given[0])):
        raise InputError("expected a list of matrices, and this is one matrix; put it in a list")
    return [as_sign_matrix(matrix) for matrix in given]


def _is_sign(array: Integers) -> np.typing.NDArray[np.bool_]:
    if array.dtype.kind not in "iufcO":
        return np.zeros(array.shape, bool)
    return np.asarray((array == 1) | (array == -1), dtype=bool)
