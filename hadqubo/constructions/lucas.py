"""Characters of a Lucas sequence, which give what a quadratic extension field would, without one."""

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field
from hadqubo.matrix.blocks import circulant


def lucas_characters(field: Field) -> Integers:
    """One period, 2q + 2 terms, of χ(u_k).

    Here u_0 = 0, u_1 = 1 and u_(k+1) = c·u_k - g·u_(k-1), for a c with which none of u_1 to u_q is zero.

    >>> lucas_characters(Field(3)).tolist()
    [0, 1, 1, -1, 0, -1, -1, 1]
    """
    times_g = field.multiples(1).tolist()
    for exponent in range(field.size - 1):
        times_c = field.multiples(exponent).tolist()
        terms = [0, 1]
        while terms[-1]:
            terms.append(field.subtract(times_c[terms[-1]], times_g[terms[-2]]))
        if len(terms) == field.size + 2:
            half_period = field.character[terms[:-1]]
            return np.concatenate((half_period, -half_period))  # u_(k+q+1) = g·u_k
    raise AssertionError("a generator of the quadratic extension always gives such a sequence")


def turyn_pair(field: Field) -> tuple[Integers, Integers]:
    """For q ≡ 1 mod 4, symmetric circulants P and S of order (q + 1)/2 with P² + S² = qI.

    P has a zero diagonal, and every other entry of the two is ±1.
    """
    characters = lucas_characters(field)
    order = (field.size + 1) // 2
    return circulant(characters[::4]), circulant(np.roll(characters, -order)[::4])
