"""What every parser returns: the numbers as they were written, and the way back to where they stood."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[Any]


@dataclass(frozen=True, slots=True)
class Table:
    """A rectangle of numbers, not yet known to be a matrix of signs.

    Attributes:
        values: Two-dimensional, with NaN for an unknown entry.
        locate: Names the place in the file of a row and column, counted from 0. Only messages call it.
        signed: The entries were spelt ``+`` and ``-``, so a 0 does not stand for -1.
    """

    values: Numbers
    locate: Callable[[int, int], str]
    signed: bool = False


def named_table(values: Numbers, name: str) -> Table:
    """A table from a source that has no lines."""
    prefix = f"{name}, " if name else ""
    return Table(narrowed(values), lambda row, column: f"{prefix}row {row + 1}, column {column + 1}")


def narrowed(values: Numbers) -> Numbers:
    """`values` in the smallest integer type that holds them exactly, if there is one."""
    for kind in (np.int8, np.int16):
        with np.errstate(all="ignore"):
            small = values.astype(kind, copy=False)
            if (small == values).all():
                return small
    return values


def is_order(number: int) -> bool:
    """Whether a positive number can be the order of a Hadamard matrix."""
    return number in (1, 2) or number % 4 == 0
