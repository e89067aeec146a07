"""Invariants of a Hadamard matrix's rows, from its four-row products.

The product of rows i, j, k and l is the sum over the columns of their four entries multiplied. Equivalence
keeps its size (Cooper, Milas and Wallis, "Hadamard equivalence", 1978). The *profile* of a pair of rows is a
hash of the sizes of all the products that the pair is in. Unequal profiles prove a difference; equal ones
prove nothing, so a clash of hashes costs time and never changes an answer.
"""

from collections.abc import Iterator
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from hadqubo.common.arrays import Floats, Integers

Hashes: TypeAlias = NDArray[np.uint64]

LARGEST_PROFILED_ORDER = 768  # beyond it, most matrices are constructed ones, which BLISS does faster alone
_PRODUCTS_PER_BATCH = 1 << 16  # so that a batch stays in the cache; time it with benchmarks/equivalence.py
_ODD_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)
_SHIFT = np.uint64(31)


def is_profiled(order: int) -> bool:
    """Whether matrices of this order have profiles."""
    return 4 <= order <= LARGEST_PROFILED_ORDER


def triple_sums(matrix: Integers, left: Integers, right: Integers) -> Iterator[Floats]:
    """For each pair of distinct rows and each third row, the sum of |product / 2|³ over fourth rows, plus (m / 2)³.

    Yields them for a batch of pairs at a time. The sum of the squares would be the same for every triple.
    """
    order = len(matrix)
    columns = matrix.T.astype(np.float32, order="C")
    step = max(1, _PRODUCTS_PER_BATCH // order**2)
    # Rows are orthogonal, so the columns where a pair agrees give half of each product.
    for start in range(0, len(left), step):
        agree = matrix[left[start : start + step]] == matrix[right[start : start + step]]
        half = columns.take(agree.nonzero()[1], axis=0).reshape(-1, order // 2, order)
        products = half.transpose(0, 2, 1) @ half  # NumPy sees the symmetry, and does half the work
        sizes = np.abs(products)
        np.square(products, out=products)
        # Each sum is 8 times an integer below 2 (m / 4)³ < 2²⁴, so single precision is exact in any order.
        yield np.vecdot(sizes, products)


def pair_profiles(sums: Hashes) -> Hashes:
    """The profile of each pair, from its row of `triple_sums` once they are `mixed`."""
    return mixed(sums.sum(axis=1))


def mixed(values: Hashes) -> Hashes:
    """Scramble each value, so that a sum of them is a hash of the multiset."""
    values = values * _ODD_MULTIPLIER
    values ^= values >> _SHIFT
    values *= _ODD_MULTIPLIER
    values ^= values >> _SHIFT
    return values
