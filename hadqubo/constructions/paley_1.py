"""Paley's first construction: order q + 1, for a prime power q ≡ 3 mod 4.

With C the antisymmetric conference matrix of GF(q), I + C is skew. Sending the column of each x to that
of -x, and negating the right rows and columns, makes it symmetric instead.

Paley, Journal of Mathematics and Physics 12 (1933).
"""

from collections.abc import Iterator

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.pieces import identity, with_border
from hadqubo.constructions.way import Way


def ways(order: int) -> Iterator[Way]:
    """The skew form. Applies if the order less 1 is a prime power ≡ 3 mod 4."""
    if has_field(order - 1, 3):
        yield Way(f"Paley I, q = {order - 1}", lambda: skew_matrix(Field(order - 1)))


def symmetric_ways(order: int) -> Iterator[Way]:
    """The symmetric form, under the same condition."""
    if has_field(order - 1, 3):
        yield Way(f"Paley I, q = {order - 1}", lambda: with_border(symmetric_core(Field(order - 1)), 1, 1))


def skew_matrix(field: Field) -> Integers:
    """I + C, whose first row and column belong to the point ∞."""
    return field.conference() + identity(field.size + 1)


def symmetric_core(field: Field) -> Integers:
    """χ(x + y), with -1 where x + y = 0."""
    return (field.jacobsthal() - identity(field.size)).take(field.negatives, axis=1)


def times_negation(matrix: Integers, field: Field) -> Integers:
    """The product with N, the signed permutation that negates ∞ and sends each element x to -x."""
    return np.hstack((-matrix[:, :1], matrix.take(1 + field.negatives, axis=1)))
