"""Two blocks over GF(q): a skew matrix of order 2(q + 1).

The functions a and b are +1 at 0 and on some classes of powers of g, and -1 elsewhere. With A and B developed
from them, and e a row of ones, the matrix is ``[1 1 e e; -1 1 e -e; -e' -e' A B; -e' e' -B' A']``.

For q ≡ 5 mod 8, Szekeres, L'Enseignement Mathématique 15 (1969). For q = p^t with p ≡ 5 mod 8 and
t ≡ 2 mod 4, Whiteman, Pacific Journal of Mathematics 38 (1971).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, prime_power
from hadqubo.constructions.pieces import H2
from hadqubo.constructions.way import Way

# For a and for b: the signs at g^k, which repeat with k.
_SZEKERES = ("++--", "+--+")
_WHITEMAN = ("++++----", "++----++")


def ways(order: int) -> Iterator[Way]:
    """Applies to 2(q + 1), where q is a power of a prime ≡ 5 mod 8, and 4 does not divide the exponent."""
    q = order // 2 - 1
    if order % 2 or not (power := prime_power(q)):
        return
    prime, degree = power
    if prime % 8 == 5 and degree % 2:
        yield Way(f"Szekeres, q = {q}", partial(_make, q, _SZEKERES))
    elif prime % 8 == 5 and degree % 4:
        yield Way(f"Whiteman, q = {q}", partial(_make, q, _WHITEMAN))


def _make(q: int, patterns: tuple[str, str]) -> Integers:
    field = Field(q)
    a, b = (field.developed(_function(field, pattern)) for pattern in patterns)
    corner = np.array([[1, 1], [-1, 1]], np.int8)
    top = np.repeat(H2, q, axis=1)
    return np.block([[corner, top], [-top.T, np.block([[a, b], [-b.T, a.T]])]])


def _function(field: Field, pattern: str) -> Integers:
    values = np.ones(field.size, np.int8)
    values[field.powers] = np.resize([1 if sign == "+" else -1 for sign in pattern], field.size - 1)
    return values
