"""Williamson's product: a skew matrix of order h(q + 1), from one of order h and a prime power q ≡ 3 mod 4.

With M Paley's skew matrix, and N the signed permutation of `paley_1.times_negation`, it is I⊗M + (H - I)⊗MN.

Williamson, Duke Mathematical Journal 11 (1944).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions import paley_1
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.pieces import identity
from hadqubo.constructions.way import Ingredient, Kind, Way


def ways(order: int) -> Iterator[Way]:
    """Applies once for each way to write the order as h(q + 1), with h a multiple of 4."""
    for h in range(4, order // 4 + 1, 4):
        q = order // h - 1
        if not order % h and has_field(q, 3):
            yield Way(f"Williamson's product, q = {q}", partial(_make, q), (Ingredient(Kind.SKEW, h),))


def _make(q: int, skew: Integers) -> Integers:
    field = Field(q)
    paley = paley_1.skew_matrix(field)
    one = identity(len(skew))
    off_diagonal: Integers = np.kron(skew - one, paley_1.times_negation(paley, field))
    return np.kron(one, paley) + off_diagonal
