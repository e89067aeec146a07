"""Sizes of the search spaces in Suksmono's paper (arXiv:1606.03815)."""

import math

from hadqubo.matrix.orders import check_order


def count_binary_matrices(order: int) -> int:
    """N_B of Eq. 1: all matrices with entries ±1."""
    return 1 << check_order(order) ** 2


def count_sh_vectors(order: int) -> int:
    """N_V of Eq. 3.

    >>> count_sh_vectors(4)
    6
    """
    return math.comb(order, order // 2) if check_order(order) > 1 else 0


def log10_binary_matrices(order: int) -> float:
    """log₁₀ N_B."""
    return check_order(order) ** 2 * math.log10(2)


def log10_quasi_hadamard_matrices(order: int) -> float:
    """log₁₀ N_QU by the approximation of Eq. 4, (2⁴ᵏ / 8k^1.5)⁴ᵏ, which overflows a float from order 36."""
    k = check_order(order) / 4
    return order * (order * math.log10(2) - math.log10(8 * k**1.5))
