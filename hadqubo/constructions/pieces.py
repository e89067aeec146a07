"""Small matrices, and the ways of joining and bordering, that several theorems share."""

from collections.abc import Sequence

import numpy as np

from hadqubo.common.arrays import Integers

H2 = np.array([[1, 1], [1, -1]], np.int8)
SYLVESTER_4 = np.kron(H2, H2)
REGULAR_4 = 1 - 2 * np.eye(4, dtype=np.int8)
"""J - 2I."""


def identity(order: int) -> Integers:
    """The identity matrix, in the 8-bit integers that all constructions use."""
    return np.eye(order, dtype=np.int8)


def join(u: Integers, v: Integers) -> Integers:
    """``[U+V U-V; U-V U+V]``. Its entries are ±1 if at each place just one of U and V is nonzero."""
    total = u + v
    difference = u - v
    return np.block([[total, difference], [difference, total]])


def labels_of_join(joined: Integers, runs: tuple[int, ...] = (0, 1, 2, 3)) -> Integers:
    """A label for each index of a `join`: U's indices are cut into equal runs, and that list is used twice."""
    return np.tile(np.repeat(runs, len(joined) // (2 * len(runs))), 2)


def label_sums(matrix: Integers, labels: Integers) -> Integers:
    """Entry (i, j) is the sum that each row with label i has over the columns with label j."""
    first_rows = matrix[np.unique(labels, return_index=True)[1]]
    return np.array([np.bincount(labels, weights=row) for row in first_rows], np.int8)


def with_border(matrix: Integers, corner: int, edge: int) -> Integers:
    """The matrix with one more row and column in front, which hold `edge` apart from the `corner`."""
    bordered = np.pad(matrix, (1, 0), constant_values=edge)
    bordered[0, 0] = corner
    return bordered


def bordered_joins(u: Sequence[Integers], v: Sequence[Integers]) -> Integers:
    """Miyamoto's four Williamson-type matrices of order 2m + 1, from four pairs U, V of order m.

    Each is a `join` with a border. The corner is 1, and the edge is -1 for the first and 1 for the others.
    """
    edges = (-1, 1, 1, 1)
    return np.array([with_border(join(*pair), 1, edge) for *pair, edge in zip(u, v, edges, strict=True)])
