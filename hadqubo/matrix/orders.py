"""Which orders a Hadamard matrix can have."""

from hadqubo.common.checks import whole_number
from hadqubo.common.errors import InputError

MAX_SEARCH_ORDER = 4096


def check_order(order: object) -> int:
    """Return `order` if it is 1, 2 or a positive multiple of 4."""
    number = whole_number("the order", order)
    if number > 2 and number % 4:
        below = max(2, number - number % 4)
        raise InputError(
            f"order {number} is not a multiple of 4, so no Hadamard matrix exists; "
            f"the nearest orders are {below} and {number - number % 4 + 4}"
        )
    return number
