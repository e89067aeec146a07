"""Matrices with unknown entries, which are written as 0."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from hadqubo.common.arrays import Matrix
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.matrix.check import as_sign_matrix
from hadqubo.matrix.orders import MAX_SEARCH_ORDER, check_order


def as_partial(partial: ArrayLike, order: int | None = None) -> Matrix:
    """A square copy, with missing columns or rows added as unknown. Refuses a plain contradiction.

    >>> as_partial([[1], [-1]]).tolist()
    [[1, 0], [-1, 0]]
    """
    given = as_sign_matrix(_zeroed(partial), allow_unknown=True)
    order = check_order(max(given.shape) if order is None else order)
    if order < max(given.shape):
        raise InputError(
            f"{len(given)} rows and {len(given.T)} columns are given, too many for order {order}"
        )
    if order > MAX_SEARCH_ORDER:
        raise TooLargeError(f"order {order:,} is too large to complete; the limit is {MAX_SEARCH_ORDER:,}")
    _check_consistent(given, "columns", order)
    _check_consistent(given.T, "rows", order)
    return np.pad(given, [(0, order - side) for side in given.shape])


def _zeroed(partial: ArrayLike) -> ArrayLike:
    """Masked entries, NaN and None are unknown too."""
    with suppress(TypeError, ValueError):  # refused later, with the reason
        values: Any = np.ma.asarray(partial)
        if values.dtype.kind in "iufO":
            values = values.filled(0).astype(float) if values.dtype.kind == "O" else values.filled(0)
            return np.where(np.isnan(values), 0, values)
    return partial


def agrees(matrix: Matrix, known: Matrix) -> bool:
    """Whether `matrix` keeps every known entry."""
    return bool((matrix * known >= 0).all())


def lacks_whole_columns_only(known: Matrix) -> bool:
    """Whether each column is either wholly known or wholly unknown."""
    return bool((known.all(axis=0) | ~known.any(axis=0)).all())


def _check_consistent(given: Matrix, lines: str, order: int) -> None:
    values = given.astype(np.float32)  # exact, and lets BLAS do the products
    products = values.T @ values
    open_places = order - np.abs(values).T @ np.abs(values)
    clashes = np.argwhere(np.triu(np.abs(products) > open_places, 1))
    if len(clashes):
        i, j = clashes[0]
        unknown = open_places[i, j]
        rest = f", which their {unknown:.0f} unknown places cannot cancel" if unknown else ""
        raise InputError(
            f"{lines} {i + 1} and {j + 1} cannot be orthogonal: the product of their known entries is "
            f"{products[i, j]:.0f}{rest}; correct or erase some of them"
        )
