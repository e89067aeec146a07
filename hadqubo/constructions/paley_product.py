"""A symmetric matrix of order q(q + 1), for a prime power q ≡ 3 mod 4: N⊗J + L⊗E.

N is the signed permutation of `paley_1.times_negation`. L is χ(x + y), with a border of ones and the corner
0. E is the core of Paley's symmetric matrix.
"""

import math
from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions import paley_1
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.pieces import identity, with_border
from hadqubo.constructions.way import Way


def ways(order: int) -> Iterator[Way]:
    """Applies if the order is q(q + 1) for a prime power q ≡ 3 mod 4."""
    q = math.isqrt(order)
    if order == q * (q + 1) and has_field(q, 3):
        yield Way(f"order q(q + 1), q = {q}", partial(_make, q))


def _make(q: int) -> Integers:
    field = Field(q)
    negation = paley_1.times_negation(identity(q + 1), field)
    sums = with_border(field.jacobsthal().take(field.negatives, axis=1), corner=0, edge=1)
    return np.kron(negation, np.ones((q, q), np.int8)) + np.kron(sums, paley_1.symmetric_core(field))
