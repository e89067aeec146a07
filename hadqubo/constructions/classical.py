"""The classical constructions: Sylvester's, Paley's two, and Kronecker products."""

import math
from collections.abc import Callable, Sequence
from functools import partial, reduce
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Integers, Matrix
from hadqubo.common.errors import HadquboError, TooLargeError
from hadqubo.constructions.fields import jacobsthal_matrix, prime_power
from hadqubo.matrix.check import is_hadamard

MAX_PRODUCT_ORDER = 8192  # half a gibibyte in the default integer type

_PLUS_MINUS = np.array([[1, 1], [1, -1]], np.int8)


class Construction(NamedTuple):
    name: str
    make: Callable[[], Integers]


def construction(order: int) -> Construction | None:
    """The one that gives this order directly, if any does.

    >>> construction(52).name, construction(92)
    ('Paley II, q = 25', None)
    """
    if order.bit_count() == 1:
        return Construction("Sylvester", partial(_sylvester, order))
    if order % 4 == 0 and (field := prime_power(order - 1)):
        return Construction(f"Paley I, q = {order - 1}", partial(_paley_1, *field))
    if order % 8 == 4 and (field := prime_power(order // 2 - 1)):
        return Construction(f"Paley II, q = {order // 2 - 1}", partial(_paley_2, *field))
    return None


def check_product_order(order: int) -> None:
    if order > MAX_PRODUCT_ORDER:
        raise TooLargeError(
            f"a matrix of order {order:,} is too large to hold, the limit being {MAX_PRODUCT_ORDER:,}; "
            "take its Kronecker factors instead, with --factors or from result.factors"
        )


def checked_product(factors: Sequence[Integers]) -> Matrix:
    """The Kronecker product, in the order given, after the exact check."""
    check_product_order(math.prod(map(len, factors)))
    product = reduce(np.kron, (factor.astype(np.int8) for factor in factors))
    if not is_hadamard(product):
        raise HadquboError(
            f"the matrix built for order {len(product)} failed the exact check, which is a bug"
        )
    return product.astype(np.int_)


def _sylvester(order: int) -> Integers:
    return reduce(np.kron, [_PLUS_MINUS] * (order.bit_length() - 1), np.ones((1, 1), np.int8))


def _conference(prime: int, degree: int) -> Integers:
    """Zero on the diagonal, with orthogonal rows: symmetric if q ≡ 1 mod 4, and skew if q ≡ 3."""
    matrix = np.pad(jacobsthal_matrix(prime, degree), (1, 0))
    matrix[0, 1:] = 1
    matrix[1:, 0] = 1 if prime**degree % 4 == 1 else -1
    return matrix


def _paley_1(prime: int, degree: int) -> Integers:
    return _conference(prime, degree) + np.eye(prime**degree + 1, dtype=np.int8)


def _paley_2(prime: int, degree: int) -> Integers:
    on_diagonal = np.kron(np.eye(prime**degree + 1, dtype=np.int8), np.array([[1, -1], [-1, -1]], np.int8))
    return np.kron(_conference(prime, degree), _PLUS_MINUS) + on_diagonal
