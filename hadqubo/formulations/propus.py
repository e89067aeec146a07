"""The propus array: circulants A, B and D of order n, for a symmetric matrix of order 4n.

Seberry and Balonin, "Two infinite families of symmetric Hadamard matrices", Australas. J. Combin. 69 (2017).
"""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from hadqubo.common.checks import listed
from hadqubo.common.errors import InputError
from hadqubo.formulations import williamson
from hadqubo.formulations.orbits import Subgroup, all_subgroups, subgroup
from hadqubo.formulations.sequences import USUAL_TUNING, block_length, periodic, sequence_size, sequences
from hadqubo.matrix.blocks import propus_array
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.system import ResidualSystem

NAME = "propus"


def propus(order: int, *, multipliers: Iterable[int] = ()) -> Problem:
    """Three first rows, of which A is symmetric, with AA' + 2BB' + DD' = 4nI.

    Args:
        order: 4n.
        multipliers: As for `goethals_seidel`. A has the multiplier -1 besides.

    >>> propus(28).size.blocks
    (4, 7, 7)
    """
    group = checked_subgroup(order, multipliers)
    rows, labels = sequences(A=group.extended(-1).orbit_of, B=group.orbit_of, D=group.orbit_of)
    system = ResidualSystem(labels, periodic(rows | {"C": rows["B"]}, group.lags), unit=4)
    lay_out = partial(propus_array, list(rows.values()))
    return Problem(NAME, order, system, lay_out, _size(group), USUAL_TUNING, sequences=rows)


def size(order: int, *, multipliers: Iterable[int] = ()) -> Size:
    """The counts for `propus`."""
    return _size(checked_subgroup(order, multipliers))


def variants(order: int) -> Iterator[dict[str, tuple[int, ...]]]:
    """Every subgroup, for a search to choose among."""
    return ({"multipliers": group.generators} for group in all_subgroups(_length(order)))


def checked_subgroup(order: int, multipliers: Iterable[int] = ()) -> Subgroup:
    """The subgroup that the multipliers generate, unless it is known to hold no solution."""
    group = subgroup(_length(order), multipliers)
    symmetric_sums = group.extended(-1).possible_sums
    if not any(_fits(sums, symmetric_sums) for sums in group.row_sums):
        cause = f"with orbits of sizes {listed(np.unique(group.orbit_sizes))}, " * bool(group.generators)
        way_out = "choose other multipliers, or leave the choice to the search"
        raise InputError(
            f"propus blocks need row sums with a² + 2b² + d² = {order}, and {cause}there are none; "
            + (way_out if group.generators else f"try `hadqubo build {order} --symmetric`")
        )
    if group.length - 1 in group.elements:
        williamson.check_exists(group.length, "with -1 in the subgroup the blocks are Williamson's, and ")
    return group


def _fits(sums: tuple[int, ...], symmetric_sums: set[int]) -> bool:
    """Whether two of four sorted sums are equal, and one of the others suits A."""
    return any(
        sums[place] == sums[place + 1] and not symmetric_sums.isdisjoint(sums[:place] + sums[place + 2 :])
        for place in range(3)
    )


def _length(order: int) -> int:
    return block_length(NAME, order, first=4, step=4)


def _size(group: Subgroup) -> Size:
    spins = len(group.orbit_sizes)
    symmetric_spins = len(group.extended(-1).orbit_sizes)
    return sequence_size([symmetric_spins, spins, spins], len(group.lags), 4 * group.length)
