"""T-matrices of order 1, and of order 2^k + 1, from a Golay pair.

The aperiodic autocorrelations of a Golay pair (x, y) cancel at every lag, and so do those of (x + y)/2 and
(x - y)/2. Those two and a lone 1 are the first rows. If (x, y) is a pair, then so is (x|y, x|-y).

Golay, IRE Transactions on Information Theory 7 (1961); Turyn, Journal of Combinatorial Theory A 16 (1974).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.constructions.way import Way


def ways(order: int) -> Iterator[Way]:
    """Applies if the order less 1 is a power of 2, or 0."""
    if (order - 1).bit_count() <= 1:
        yield Way(f"Golay pair of length {order - 1}" if order > 1 else "trivial", partial(_make, order))


def _make(order: int) -> Integers:
    x = np.ones(min(1, order - 1), np.int8)
    y = x
    while len(x) < order - 1:
        doubled = (np.concatenate((x, y)), np.concatenate((x, -y)))
        x, y = doubled
    rows = np.zeros((4, order), np.int8)
    rows[0, 0] = 1
    rows[1, 1:] = (x + y) // 2
    rows[2, 1:] = (x - y) // 2
    return rows
