"""A symmetric matrix of order 4w from one of order (w - 1)/2, for a prime power w ≡ 1 mod 8.

The four blocks of `miyamoto_williamson` are symmetric, and the last two are equal. Called A, D, B and B, they
fit the propus array ``[A B B D; B D -A -B; B -A -D B; D -B B -A]``.

The array is from Seberry and Balonin, Australasian Journal of Combinatorics 69 (2017).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions import miyamoto_williamson
from hadqubo.constructions.fields import has_field
from hadqubo.constructions.way import Ingredient, Kind, Way


def ways(order: int) -> Iterator[Way]:
    """Applies if the order is 4w for a prime power w ≡ 1 mod 8."""
    w, rest = divmod(order, 4)
    if not rest and has_field(w, 1, modulus=8):
        needs = (Ingredient(Kind.SYMMETRIC, w // 2),)
        yield Way(f"Miyamoto's blocks in the propus array, q = {w}", partial(_make, w), needs)


def _make(w: int, symmetric: Integers) -> Integers:
    a, d, b, _ = miyamoto_williamson.blocks(w, symmetric, symmetric)
    return np.block([[a, b, b, d], [b, d, -a, -b], [b, -a, -d, b], [d, -b, b, -a]])
