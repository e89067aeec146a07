"""Sylvester's symmetric matrices: H2⊗H2⊗…⊗H2, for every power of 2.

Sylvester, Philosophical Magazine 34 (1867).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.pieces import H2, identity
from hadqubo.constructions.way import Way

NAME = "Sylvester"

LARGEST = 1024
"""Higher powers of 2 are Kronecker products of these, so that their factors can be had without them."""


def ways(order: int) -> Iterator[Way]:
    """Applies if the order is a power of 2, up to `LARGEST`."""
    if order.bit_count() == 1 and order <= LARGEST:
        yield Way(NAME, partial(_sylvester, order))


def _sylvester(order: int) -> Integers:
    matrix = identity(1)
    while len(matrix) < order:
        matrix = np.kron(H2, matrix)
    return matrix
