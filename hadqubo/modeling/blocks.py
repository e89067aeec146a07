"""The blocks and arrays of the literature, for unknowns and for numbers alike."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.matrix import blocks, developed
from hadqubo.matrix.orders import MAX_SEARCH_ORDER


def circulant(first_row: ArrayLike) -> NDArray[Any]:
    """The block in which each row is the one above, rotated right.

    >>> circulant([1, 2, 3]).tolist()
    [[1, 2, 3], [3, 1, 2], [2, 3, 1]]
    """
    return blocks.circulant(_row(first_row))


def negacyclic(first_row: ArrayLike) -> NDArray[Any]:
    """Like `circulant`, but an entry that wraps around is negated.

    >>> negacyclic([1, 2, 3]).tolist()
    [[1, 2, 3], [-3, 1, 2], [-2, -3, 1]]
    """
    return developed.negacyclic(_row(first_row))


def back_circulant(first_row: ArrayLike) -> NDArray[Any]:
    """The symmetric block in which each row is the one above, rotated left.

    >>> back_circulant([1, 2, 3]).tolist()
    [[1, 2, 3], [2, 3, 1], [3, 1, 2]]
    """
    return developed.back_circulant(_row(first_row))


def group_developed(function: ArrayLike) -> NDArray[Any]:
    """The block whose entry (y, z) is ``function[z - y]``, over any finite abelian group.

    Args:
        function: Its shape gives the group: (2, 5) is Z₂ × Z₅. Elements are listed in row-major order.

    >>> group_developed([[1, 2], [3, 4]]).tolist()
    [[1, 2, 3, 4], [2, 1, 4, 3], [3, 4, 1, 2], [4, 3, 2, 1]]
    """
    return developed.group_developed(_within_limit(np.asarray(function)))


def goethals_seidel(a: ArrayLike, b: ArrayLike, c: ArrayLike, d: ArrayLike) -> NDArray[Any]:
    """The array of Goethals and Seidel (1970), of order 4n, from four functions on one abelian group of order n.

    It is Hadamard when their periodic autocorrelations sum to zero, and skew if `a` is.

    Args:
        a, b, c, d: Of one shape, as `group_developed` takes them.

    >>> goethals_seidel([1], [2], [3], [4])[1].tolist()
    [-2, 1, 4, -3]
    """
    functions = [_within_limit(np.asarray(each), times=4) for each in (a, b, c, d)]
    if len({function.shape for function in functions}) > 1:
        raise InputError(f"the four sequences must have one shape, not {[each.shape for each in functions]}")
    return blocks.goethals_seidel_array(functions)


def _row(given: ArrayLike) -> NDArray[Any]:
    row = np.asarray(given)
    if row.ndim != 1:
        raise InputError(
            f"a first row has one dimension, and this has shape {row.shape}; `sequences` gives a tuple, "
            "so unpack even a single one, as in (a,) = sequences(A=7)"
        )
    return _within_limit(row)


def _within_limit(function: NDArray[Any], times: int = 1) -> NDArray[Any]:
    if (order := times * function.size) > MAX_SEARCH_ORDER:
        raise TooLargeError(f"an array of order {order:,} is too large; the limit is {MAX_SEARCH_ORDER:,}")
    return function
