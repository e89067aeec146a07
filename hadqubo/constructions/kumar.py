"""A skew matrix of order 3(q + 1), for a prime power q ≡ 3 mod 4.

Let f be the `lucas_characters`, and e = (0, 1, 2, -1). For k and j from 0 to 3, the block N_kj of order
(q + 1)/4 has the entries (-1)^k·f(e_j - e_k + 4(l - i)), plus I if k = j. With Y the cyclic shift of
order 3, the blocks A_j = I⊗N_0j + Y⊗N_1j - Y²⊗N_3j go into the Goethals-Seidel array.

K. Kumar (2026), after Yamada.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.lucas import lucas_characters
from hadqubo.constructions.pieces import identity
from hadqubo.constructions.way import Way
from hadqubo.matrix.blocks import goethals_seidel_of_blocks
from hadqubo.matrix.developed import negacyclic

_OFFSETS = (0, 1, 2, -1)


def ways(order: int) -> Iterator[Way]:
    """Applies if the order is 3(q + 1) for a prime power q ≡ 3 mod 4."""
    q = order // 3 - 1
    if not order % 3 and has_field(q, 3):
        yield Way(f"Kumar, q = {q}", partial(_make, q))


def _make(q: int) -> Integers:
    characters = lucas_characters(Field(q))
    side = (q + 1) // 4

    def n(k: int, j: int) -> Integers:
        first_row = np.roll(characters, _OFFSETS[k] - _OFFSETS[j])[: q + 1 : 4]
        block = negacyclic(-first_row if k % 2 else first_row)  # f changes sign after q + 1 steps
        return block + identity(side) if k == j else block

    shift = np.roll(identity(3), 1, axis=1)
    return goethals_seidel_of_blocks(
        [
            np.kron(identity(3), n(0, j)) + np.kron(shift, n(1, j)) - np.kron(shift.T, n(3, j))
            for j in range(4)
        ]
    )
