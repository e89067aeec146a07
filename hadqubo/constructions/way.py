"""What a theorem offers: a way to make one ingredient from others."""

from collections.abc import Callable
from enum import Enum
from typing import NamedTuple

from hadqubo.common.arrays import Integers


class Kind(Enum):
    """The things that constructions take and give. Each is an array of 8-bit integers.

    Attributes:
        HADAMARD: Entries ±1, and HH' = nI.
        SKEW: A Hadamard matrix with H + H' = 2I.
        SYMMETRIC: A Hadamard matrix with H = H'.
        WILLIAMSON: A stack of four ±1 matrices of order w, with XY' = YX' for any two, and ΣXX' = 4wI.
        T_MATRICES: The first rows of four circulants of order t, with entries 0 and ±1. Just one of them is
            nonzero at each place, and ΣTT' = tI.
    """

    HADAMARD = "hadamard"
    SKEW = "skew"
    SYMMETRIC = "symmetric"
    WILLIAMSON = "williamson-type"
    T_MATRICES = "t-matrices"


class Ingredient(NamedTuple):
    """Something that is wanted, such as a skew Hadamard matrix of order 52."""

    kind: Kind
    order: int


class Way(NamedTuple):
    """One theorem, applied at one order.

    Attributes:
        name: The theorem and its parameters, as a recipe prints them.
        make: Takes an array for each of the `needs`, and returns the new one.
        needs: The ingredients that must be had first, by any means.
    """

    name: str
    make: Callable[..., Integers]
    needs: tuple[Ingredient, ...] = ()
