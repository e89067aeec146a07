"""The Baumert-Hall array: Williamson's four blocks of order n, for a matrix of order 12n."""

from dataclasses import replace
from functools import partial

from hadqubo.formulations import williamson
from hadqubo.formulations.sequences import block_length
from hadqubo.matrix.blocks import baumert_hall_array
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size

NAME = "baumert-hall"


def baumert_hall(order: int) -> Problem:
    """Williamson's problem at a third of the order, laid out in a larger array."""
    blocks = williamson.williamson(_third(order))
    lay_out = partial(baumert_hall_array, list(blocks.sequences.values()))
    return replace(blocks, formulation=NAME, order=order, lay_out=lay_out)


def size(order: int) -> Size:
    """The counts for `baumert_hall`."""
    return williamson.size(_third(order))


def _third(order: int) -> int:
    return 4 * block_length(NAME, order, first=12, step=12)
