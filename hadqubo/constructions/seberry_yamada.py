"""Williamson-type matrices of order 2m + 1, where m ≡ 1 mod 4 and 2m - 1 are both prime powers.

They are the `bordered_joins` of U = (I, 0, Q, Q) and V = (P, S, I, I). Q is Jacobsthal's matrix of GF(m), and
P and S are the `turyn_pair` of GF(2m - 1).

Miyamoto, Journal of Combinatorial Theory A 57 (1991); Seberry and Yamada, JCMCC 7 (1990).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.lucas import turyn_pair
from hadqubo.constructions.pieces import bordered_joins, identity
from hadqubo.constructions.way import Way


def ways(order: int) -> Iterator[Way]:
    """Applies if the order is 2m + 1, with m ≡ 1 mod 4 and 2m - 1 both prime powers."""
    m, rest = divmod(order - 1, 2)
    if not rest and has_field(m, 1) and has_field(2 * m - 1, 1):
        yield Way(f"Seberry-Yamada, m = {m}", partial(_make, m))


def _make(m: int) -> Integers:
    jacobsthal = Field(m).jacobsthal()
    p, s = turyn_pair(Field(2 * m - 1))
    one = identity(m)
    return bordered_joins((one, np.zeros_like(one), jacobsthal, jacobsthal), (p, s, one, one))
