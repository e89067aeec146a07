"""Paley's second construction: a symmetric matrix of order 2(q + 1), for a prime power q ≡ 1 mod 4.

With C the symmetric conference matrix of GF(q), it is C⊗H2 + I⊗``[1 -1; -1 -1]``.

Paley, Journal of Mathematics and Physics 12 (1933).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.pieces import H2
from hadqubo.constructions.way import Way

_ON_THE_DIAGONAL = np.array([[1, -1], [-1, -1]], np.int8)


def ways(order: int) -> Iterator[Way]:
    """Applies if the order is 2(q + 1) for a prime power q ≡ 1 mod 4."""
    q = order // 2 - 1
    if not order % 2 and has_field(q, 1):
        yield Way(f"Paley II, q = {q}", partial(_make, q))


def _make(q: int) -> Integers:
    conference = Field(q).conference()
    matrix = np.empty((2 * (q + 1), 2 * (q + 1)), np.int8)
    for row, column in np.ndindex(2, 2):  # np.kron is slow when its second factor is this small
        quarter = matrix[row::2, column::2]
        quarter[:] = H2[row, column] * conference
        np.fill_diagonal(quarter, _ON_THE_DIAGONAL[row, column])
    return matrix
