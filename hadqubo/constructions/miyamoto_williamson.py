"""Miyamoto's Williamson-type matrices of a prime power order w = 2m + 1 ≡ 1 mod 4.

They are the `bordered_joins` of U = (A, B, 0, 0) and V = (I, 0, V3, V4), where A[i, j] = -χ(g^(2j - 2i) - 1)
and B[i, j] = χ(g^(2i + 2j + 1) - 1). Either V3 and V4 are one symmetric Hadamard matrix of order m, or they
are C + I and C - I for a symmetric conference matrix C of that order.

Miyamoto, Journal of Combinatorial Theory A 57 (1991).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.pieces import bordered_joins, identity
from hadqubo.constructions.way import Ingredient, Kind, Way
from hadqubo.matrix.blocks import circulant
from hadqubo.matrix.developed import back_circulant


def ways(order: int) -> Iterator[Way]:
    """Applies to a prime power 2m + 1, if 4 divides m or if m - 1 is a prime power ≡ 1 mod 4."""
    m = order // 2
    if has_field(order, 1, modulus=8):
        needs = (Ingredient(Kind.SYMMETRIC, m),)
        yield Way(f"Miyamoto, q = {order}", lambda symmetric: blocks(order, symmetric, symmetric), needs)
    elif has_field(order, 1) and has_field(m - 1, 1):
        yield Way(f"Miyamoto, q = {order}, conference matrix of order {m}", partial(_by_conference, order))


def blocks(order: int, third: Integers, fourth: Integers) -> Integers:
    """The four matrices, given V3 and V4."""
    characters = Field(order).characters_of_powers_less(1)
    a = circulant(-characters[::2])
    b = back_circulant(characters[1::2])
    zero = np.zeros_like(a)
    return bordered_joins((a, b, zero, zero), (identity(len(a)), zero, third, fourth))


def _by_conference(order: int) -> Integers:
    m = order // 2
    conference = Field(m - 1).conference()
    return blocks(order, conference + identity(m), conference - identity(m))
