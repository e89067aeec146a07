"""Williamson's array: four symmetric circulants of order n, for a matrix of order 4n."""

from functools import partial

from hadqubo.common.errors import InputError
from hadqubo.formulations.orbits import Subgroup, subgroup
from hadqubo.formulations.sequences import block_length, orbit_size, periodic, sequences
from hadqubo.matrix.blocks import williamson_array
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.system import ResidualSystem
from hadqubo.model.tuning import Tuning, Weights

NAME = "williamson"

_NONE_EXIST = (35, 47, 53, 59)
"""Block orders that published exhaustive searches have ruled out."""

_TUNING = Tuning(Weights(product=4.0), (0.5, 1.2), 1000)


def williamson(order: int) -> Problem:
    """Four symmetric first rows whose periodic autocorrelations sum to zero at every lag."""
    symmetry = _symmetry(order)
    rows, labels = sequences(**dict.fromkeys("ABCD", symmetry.orbit_of))
    system = ResidualSystem(labels, periodic(rows, symmetry.lags), unit=4)
    lay_out = partial(williamson_array, list(rows.values()))
    return Problem(NAME, order, system, lay_out, orbit_size(symmetry), _TUNING, sequences=rows)


def size(order: int) -> Size:
    """The counts for `williamson`."""
    return orbit_size(_symmetry(order))


def check_exists(length: int, context: str = "") -> None:
    """Refuse a block order at which there is known to be nothing to find."""
    if length in _NONE_EXIST:
        raise InputError(
            f"{context}no Williamson blocks of order {length} exist, as exhaustive search has shown; "
            "leave the formulation and the multipliers to the search"
        )


def _symmetry(order: int) -> Subgroup:
    length = block_length(NAME, order, first=4, step=4)
    check_exists(length)
    return subgroup(length, [-1])
