"""Completing a matrix with no structure or normal form assumed: one spin per unknown entry.

This is what `Problem.fix` would leave of a matrix of free entries, stated without building that first.
"""

from functools import partial

import numpy as np

from hadqubo.common.arrays import Matrix
from hadqubo.formulations import spin_vectors
from hadqubo.model.forms import collect
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.symbols import ONE, spin_symbols
from hadqubo.model.system import ResidualSystem
from hadqubo.model.tuning import Tuning, Weights

_TUNING = Tuning(Weights(product=6.0), (0.3, 1.0), 2000)


def completion(known: Matrix) -> Problem:
    """Each pair of columns with an unknown entry must be orthogonal."""
    order = len(known)
    (column, row) = np.nonzero(known.T == 0)
    layout = known.astype(np.int32)
    layout[row, column] = spin_symbols(len(row))
    left, right = _open_pairs(known)
    pair = np.zeros((order, order), np.int64)
    pair[left, right] = pair[right, left] = np.arange(len(left))
    # A spin meets each known entry of its row, and each spin to its right.
    spin, other = np.nonzero((known[row] != 0) | (np.arange(order) > column[:, None]))
    row_of = row[spin]
    column_of = column[spin]
    ones = np.full(len(left), ONE)
    values = known.astype(np.float32)
    residuals = collect(
        len(left), pair[column_of, other], layout[row_of, column_of], layout[row_of, other], 1
    )
    residuals += collect(
        len(left), pair[left, right], ones, ones, (values.T @ values)[left, right].astype(np.int64)
    )
    system = ResidualSystem([f"x_{r}_{c}" for r, c in zip(row, column, strict=True)], residuals, unit=2)
    return Problem(spin_vectors.NAME, order, system, partial(np.copy, layout), size(known), _TUNING)


def size(known: Matrix) -> Size:
    """The counts for `completion`."""
    unknown = (known == 0).astype(np.float32)
    (left, right) = _open_pairs(known)
    both = (unknown.T @ unknown).astype(np.int64)
    spins = int(both.trace())
    auxiliaries = int(both[left, right].sum())
    variables_in = both[left, left] + both[right, right] + both[left, right]
    couplers = int((variables_in * (variables_in - 1) // 2).sum())
    return Size(spins, len(left), spins * len(known), auxiliaries, couplers, exact=False)


def _open_pairs(known: Matrix) -> tuple[Matrix, ...]:
    is_open = np.count_nonzero(known, axis=0) < len(known)
    return np.nonzero(np.triu(is_open | is_open[:, None], 1))
