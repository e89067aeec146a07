"""The Kronecker product of two Hadamard matrices is one too, and is symmetric if both of them are.

Hadamard, Bulletin des Sciences Mathématiques 17 (1893).
"""

import math
from collections.abc import Iterator, Sequence
from functools import reduce

import numpy as np

from hadqubo.common.arrays import Integers, Matrix
from hadqubo.common.errors import HadquboError, TooLargeError
from hadqubo.constructions.way import Ingredient, Kind, Way
from hadqubo.matrix.check import is_hadamard

NAME = "Kronecker product"

MAX_HELD_ORDER = 16384
"""The largest matrix that is ever formed: 2 GiB in the default integer type."""


def ways(order: int, kind: Kind = Kind.HADAMARD) -> Iterator[Way]:
    """Applies once for each pair of factors that are both 2 or a multiple of 4."""
    for smaller in [2, *range(4, math.isqrt(order) + 1, 4)]:
        larger, rest = divmod(order, smaller)
        if not rest and (larger == 2 or not larger % 4):
            yield Way(NAME, np.kron, (Ingredient(kind, smaller), Ingredient(kind, larger)))


def check_can_be_held(order: int) -> None:
    """Raise `TooLargeError` if a matrix of this order can only be had as factors."""
    if order > MAX_HELD_ORDER:
        raise TooLargeError(
            f"a matrix of order {order:,} is too large to hold, the limit being {MAX_HELD_ORDER:,}; "
            "take its Kronecker factors instead, with --factors or from result.factors"
        )


def checked_product(factors: Sequence[Integers]) -> Matrix:
    """The Kronecker product, in the order given, after the exact check."""
    check_can_be_held(math.prod(map(len, factors)))
    product = reduce(np.kron, (factor.astype(np.int8) for factor in factors))
    if not is_hadamard(product):
        raise HadquboError(
            f"the matrix built for order {len(product)} failed the exact check, which is a bug"
        )
    return product.astype(np.int_)
