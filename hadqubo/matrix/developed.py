"""Blocks that are developed from one row. They only move and negate entries, so they suit unknowns too."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def negacyclic(first_row: NDArray[Any]) -> NDArray[Any]:
    """Each row is the one above, rotated right, and the entry that wraps around is negated."""
    positions = np.arange(len(first_row))
    return np.concatenate((first_row, -first_row)).take(positions - positions[:, None])


def back_circulant(first_row: NDArray[Any]) -> NDArray[Any]:
    """Each row is the one above, rotated left."""
    positions = np.arange(len(first_row))
    return first_row.take(positions + positions[:, None], mode="wrap")


def group_developed(function: NDArray[Any]) -> NDArray[Any]:
    """Entry (y, z) is ``function[z - y]``, in the product of the cyclic groups that its shape gives."""
    differences = np.zeros((1, 1), np.int32)
    for modulus in function.shape:
        residues = np.arange(modulus, dtype=np.int32)
        last_digit = (residues - residues[:, None]) % modulus
        side = len(differences) * modulus
        differences = (modulus * differences[:, None, :, None] + last_digit[:, None]).reshape(side, side)
    return function.ravel().take(differences)
