"""Miyamoto's construction: order 4q from order q - 1, for a prime power q ≡ 1 mod 4.

With K the smaller Hadamard matrix, join U = I_2⊗Core(q) and V = ``[I K; -K' I]``, and add a border of 4.

Miyamoto, Journal of Combinatorial Theory A 57 (1991).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.pieces import identity, join, label_sums, labels_of_join
from hadqubo.constructions.way import Ingredient, Kind, Way
from hadqubo.matrix.blocks import with_border_of_4


def ways(order: int) -> Iterator[Way]:
    """Applies if the order is 4q for a prime power q ≡ 1 mod 4."""
    q, rest = divmod(order, 4)
    if not rest and has_field(q, 1):
        yield Way(f"Miyamoto, q = {q}", partial(_make, q), (Ingredient(Kind.HADAMARD, q - 1),))


def _make(q: int, smaller: Integers) -> Integers:
    # Row sums over a label come from U alone, since V changes sign between the two halves of a join.
    u = np.kron(identity(2), Field(q).core())
    v = np.block([[identity(q - 1), smaller], [-smaller.T, identity(q - 1)]])
    joined = join(u, v)
    labels = labels_of_join(joined)
    return with_border_of_4(joined, labels, label_sums(joined, labels))
