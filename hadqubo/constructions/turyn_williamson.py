"""Turyn's Williamson matrices: order (q + 1)/2, for a prime power q ≡ 1 mod 4.

With P and S from `turyn_pair`, they are I + P, I - P, S and S. At order 1 four ones will do.

Turyn, Journal of Combinatorial Theory A 12 (1972).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.lucas import turyn_pair
from hadqubo.constructions.pieces import identity
from hadqubo.constructions.way import Way


def ways(order: int) -> Iterator[Way]:
    """Applies at order 1, and if twice the order less 1 is a prime power ≡ 1 mod 4."""
    q = 2 * order - 1
    if order == 1:
        yield Way("trivial", lambda: np.ones((4, 1, 1), np.int8))
    elif has_field(q, 1):
        yield Way(f"Turyn, q = {q}", partial(_make, q))


def _make(q: int) -> Integers:
    p, s = turyn_pair(Field(q))
    return np.array([identity(len(p)) + p, identity(len(p)) - p, s, s])
