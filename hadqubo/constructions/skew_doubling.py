"""Doubling: if H is skew, so is ``[H H; -H' H']``. It starts from the matrix of order 1."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.pieces import identity
from hadqubo.constructions.way import Ingredient, Kind, Way


def ways(order: int) -> Iterator[Way]:
    """Applies at the orders 1, 2 and 4, and at the multiples of 8."""
    if order == 1:
        yield Way("trivial", partial(identity, 1))
    elif order in (2, 4) or not order % 8:
        yield Way("doubling", _doubled, (Ingredient(Kind.SKEW, order // 2),))


def _doubled(skew: Integers) -> Integers:
    return np.block([[skew, skew], [-skew.T, skew.T]])
