"""Yamada's construction: a symmetric matrix of order 4(q + 2), for a prime power q ≡ 1 mod 4.

It needs a conference matrix of order n + 1, where n = (q + 1)/2: Paley's symmetric one, or a skew Hadamard
matrix less I. Let Q be what is left of that, once normalised, without its first row and column. With P and S
from `turyn_pair`, a = ``[1 0; 0 -1]`` and b = ``[0 1; 1 0]``, join these two and add a border of 4::

    U = [a⊗I  H2⊗Q;  H2⊗Q'  -b⊗I]        V = [a⊗P + b⊗S  H2⊗I;  H2⊗I  -b⊗P - a⊗S]

Yamada, Journal of the Australian Mathematical Society A 46 (1989). K. Kumar (2026) noted the symmetry.
"""

from collections.abc import Iterator

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.lucas import turyn_pair
from hadqubo.constructions.pieces import H2, SYLVESTER_4, identity, join, label_sums, labels_of_join
from hadqubo.constructions.way import Ingredient, Kind, Way

_A = np.array([[1, 0], [0, -1]], np.int8)
_B = np.array([[0, 1], [1, 0]], np.int8)


def ways(order: int) -> Iterator[Way]:
    """Applies to 4(q + 2) for a prime power q ≡ 5 mod 8, or q ≡ 1 mod 8 if (q + 1)/2 is one too."""
    q = order // 4 - 2
    if order % 4 or not has_field(q, 1):
        return
    n = (q + 1) // 2
    if n % 4 == 3:
        needs = (Ingredient(Kind.SKEW, n + 1),)
        yield Way(f"Yamada, q = {q}", lambda skew: _make(q, _core_of(skew)), needs)
    elif has_field(n, 1):
        yield Way(f"Yamada, q = {q}", lambda: _make(q, Field(n).jacobsthal()))


def _core_of(skew: Integers) -> Integers:
    signs = skew[0, 1:]  # the first column holds their negatives
    return (skew[1:, 1:] - identity(len(signs))) * signs * -signs[:, None]


def _make(q: int, core: Integers) -> Integers:
    p, s = turyn_pair(Field(q))
    one = identity(len(core))
    u = np.block([[np.kron(_A, one), np.kron(H2, core)], [np.kron(H2, core.T), -np.kron(_B, one)]])
    upper = np.kron(_A, p) + np.kron(_B, s)
    lower = -np.kron(_B, p) - np.kron(_A, s)
    v = np.block([[upper, np.kron(H2, one)], [np.kron(H2, one), lower]])
    joined = join(u, v)
    labels = labels_of_join(joined)
    corner = -SYLVESTER_4 @ label_sums(joined, labels) @ SYLVESTER_4 // 4
    return np.block([[corner, SYLVESTER_4[:, labels]], [SYLVESTER_4[labels], joined]])
