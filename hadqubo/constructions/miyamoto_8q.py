"""Order 8q, for a prime power q ≡ 3 mod 4. It extends `miyamoto_4q`, in the manner of the same paper.

It needs a Hadamard matrix K of order 2(q - 1) with a quaternion symmetry, which has two sources:

- Williamson-type matrices of order (q - 1)/2, in Williamson's array with the middle block rows exchanged,
  and the middle block columns too.
- If p = 2q - 3 is a prime power: I + χ(det(v_i, v_j)), over one vector from each line of GF(p)², listed so
  that the second half is the first turned by a right angle.

With G = H2⊗I, join U = I_2⊗H2⊗Core(q) and V = ``[G K; -GK'G/2 G]``, and add a border of 8.

After Miyamoto, Journal of Combinatorial Theory A 57 (1991).
"""

from collections.abc import Iterator

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.fields import Field, has_field
from hadqubo.constructions.pieces import (
    H2,
    REGULAR_4,
    SYLVESTER_4,
    identity,
    join,
    label_sums,
    labels_of_join,
    with_border,
)
from hadqubo.constructions.way import Ingredient, Kind, Way
from hadqubo.matrix.blocks import williamson_of_blocks
from hadqubo.matrix.developed import back_circulant

_RUNS = (0, 1, 4, 5, 2, 3, 6, 7)


def ways(order: int) -> Iterator[Way]:
    """Applies if the order is 8q for a prime power q ≡ 3 mod 4; and again if 2q - 3 is a prime power too."""
    q, rest = divmod(order, 8)
    if rest or not has_field(q, 3):
        return
    needs = (Ingredient(Kind.WILLIAMSON, (q - 1) // 2),)
    yield Way(f"Miyamoto's 8q, q = {q}", lambda blocks: _make(q, _from_williamson(blocks)), needs)
    if has_field(p := 2 * q - 3, 3):
        yield Way(f"Miyamoto's 8q, q = {q}, p = {p}", lambda: _make(q, _from_lines(Field(p))))


def _make(q: int, k: Integers) -> Integers:
    g = np.kron(H2, identity(q - 1))
    u = np.kron(np.kron(identity(2), H2), Field(q).core())
    v = np.block([[g, k], [-_times_g(_times_g(k).T) // 2, g]])
    joined = join(u, v)
    labels = labels_of_join(joined, _RUNS)
    regular = np.kron(H2, REGULAR_4)
    sylvester = np.kron(identity(2), SYLVESTER_4)
    left = label_sums(joined, labels) @ sylvester // 2
    return np.block([[-regular @ sylvester // 2, regular[:, labels]], [left[labels], joined]])


def _times_g(matrix: Integers) -> Integers:
    """The product with G, for which halves need only be added and subtracted."""
    left, right = np.hsplit(matrix, 2)
    return np.hstack((left + right, left - right))


def _from_williamson(blocks: Integers) -> Integers:
    array = williamson_of_blocks(blocks)
    exchanged = np.arange(len(array)).reshape(4, -1)[[0, 2, 1, 3]].ravel()
    return array[exchanged].take(exchanged, axis=1)


def _from_lines(field: Field) -> Integers:
    """The first half of the vectors is (1, t), for t = 0 and then for each square."""
    slopes = np.concatenate(([0], field.powers[::2]))
    within_half = field.developed(field.character)[slopes].take(slopes, axis=1) + identity(len(slopes))
    one_plus_squares = field.characters_of_powers_less(int(field.negatives[1]))[::2]
    across = with_border(back_circulant(one_plus_squares), 1, 1)
    return np.block([[within_half, across], [-across, within_half]])
