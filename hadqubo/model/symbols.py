"""Arrays whose entries stand for spins.

A *symbol* is an integer: 0, +1 and -1 stand for themselves, and ±(k + 2) for ± spin k. Negating,
slicing, rolling and stacking therefore mean on symbols what they mean on numbers, and one function
can lay out a block matrix from either.
"""

import math
from typing import TypeAlias

import numpy as np

from hadqubo.common.arrays import Integers, Spins
from hadqubo.common.errors import InputError

Symbols: TypeAlias = Integers

ONE = 1
FIRST_SPIN = 2


def spin_symbols(*shape: int, start: int = 0) -> Symbols:
    """An array of distinct spins, numbered from `start` in row-major order.

    Args:
        *shape: The length of each axis.
        start: The number of the first spin, so that several arrays can share one numbering.

    >>> substitute(-spin_symbols(3), np.array([1, 1, -1])).tolist()
    [-1, -1, 1]
    """
    first = FIRST_SPIN + start
    return np.arange(first, first + math.prod(shape), dtype=np.int32).reshape(shape)


def substitute(symbols: Symbols, spins: Integers) -> Integers:
    """Put ``spins[k]``, which is a value or another symbol, in the place of each spin k.

    Args:
        symbols: An array of any shape.
        spins: An entry for every spin that it mentions.

    Returns:
        An array of the same shape, with signs and constants kept.

    >>> substitute(np.array([ONE, -FIRST_SPIN]), np.array([-1])).tolist()
    [1, 1]
    """
    positive = np.concatenate(([0, ONE], spins))
    result: Integers = np.concatenate((positive, -positive[:0:-1])).take(
        symbols
    )  # negatives index from the end
    return result


def read_spins(symbols: Symbols, values: Integers, *, allow_unknown: bool = False) -> Spins:
    """The spins that turn `symbols` into `values`: the inverse of `substitute`.

    Args:
        symbols: The layout of a matrix.
        values: A matrix of +1s and -1s of the same shape.
        allow_unknown: Let a value of 0 say nothing. A spin of which nothing is said is then 0.

    Raises:
        InputError: If the shapes differ, or no spins give these values.

    >>> read_spins(-spin_symbols(1, 2), np.array([[1, 0]]), allow_unknown=True).tolist()
    [-1, 0]
    """
    if values.shape != symbols.shape:
        raise InputError(f"the matrix has shape {values.shape}, and this problem's is {symbols.shape}")
    said = values != 0 if allow_unknown else np.ones(values.shape, bool)
    by_symbol = np.zeros(max(FIRST_SPIN, np.abs(symbols).max() + 1), np.int8)
    by_symbol[np.abs(symbols[said])] = np.sign(symbols[said]) * values[said]
    spins = by_symbol[FIRST_SPIN:]
    misfits = np.argwhere(said & ((substitute(symbols, spins) != values) | (np.abs(values) != 1)))
    if len(misfits):
        row, column = misfits[0] + 1
        raise InputError(f"the matrix does not fit this problem's layout at row {row}, column {column}")
    return spins
