"""What is known to exist, as others report it. Only refusals use this."""

from typing import NamedTuple

from hadqubo.constructions.way import Ingredient, Kind


class Census(NamedTuple):
    """A published list of open orders.

    Attributes:
        covers: The orders that it speaks of. Those that it does not list as open are known.
        open_orders: Those of which no matrix was known.
        source: Who says so, and when.
    """

    covers: range
    open_orders: frozenset[int]
    source: str


def _orders(text: str) -> frozenset[int]:
    return frozenset(map(int, text.split()))


CENSUSES = {
    Kind.HADAMARD: Census(
        range(4, 4001, 4),
        _orders("2396 2676 2876 2956 3004 3452 3628 3788 3884"),
        "the repositories Middletownbooks/Hadamard and vatskishan03/Hadamard, October 2026",
    ),
    Kind.SKEW: Census(
        range(4, 1001, 4),
        _orders("356 404 428 596 612 668 708 712 716 764 772 804 808 856 892 900 916 932 940"),
        "Cati and Pasechnik, arXiv:2411.18897, less the orders that K. Kumar claimed in October 2026",
    ),
    Kind.SYMMETRIC: Census(
        range(4, 989, 8),
        _orders("428 476 652 668 716 836 852 892 956 980 988"),
        "an unpublished census by Đoković and Seberry, as reported at second hand in October 2026",
    ),
}


def state_of_knowledge(wanted: Ingredient) -> str:
    """Whether anyone has such a matrix, in words."""
    census = CENSUSES[wanted.kind]
    if wanted.order in census.open_orders:
        return f"none is known to anyone (source: {census.source})"
    if wanted.order in census.covers:
        return "such a matrix is known to exist, and only hadqubo cannot make it"
    return "such a matrix may well be known, as our list of open orders does not cover this one"
