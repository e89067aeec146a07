"""The Goethals-Seidel array: any four circulants of order n, for a matrix of order 4n."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from hadqubo.common.checks import listed, whole_number
from hadqubo.common.errors import InputError
from hadqubo.formulations import group_blocks, skew_type, williamson
from hadqubo.formulations.groups import Ring, Structure
from hadqubo.formulations.orbits import Subgroup, all_subgroups, subgroup
from hadqubo.formulations.sequences import USUAL_TUNING, block_length, orbit_size, periodic, sequences
from hadqubo.formulations.structures import derived_structures
from hadqubo.matrix.blocks import goethals_seidel_array
from hadqubo.model.problem import Problem
from hadqubo.model.size import Size
from hadqubo.model.symbols import FIRST_SPIN
from hadqubo.model.system import Group, ResidualSystem

NAME = "goethals-seidel"


def goethals_seidel(
    order: int,
    *,
    multipliers: Iterable[int] = (),
    row_sums: Sequence[int] | None = None,
    structure: str | None = None,
    skew: bool = False,
) -> Problem:
    """Four first rows whose periodic autocorrelations sum to zero at every lag.

    Args:
        order: 4n.
        multipliers: Generators of a subgroup of the units modulo n. Each row is then constant on
            its orbits, which leaves one spin per orbit and one residual per orbit of lags.
        row_sums: Fix the four sums as groups. That excludes the solutions with other sums.
        structure: In place of circulants, a name from ``hadqubo structures``: blocks on any abelian group.
        skew: Give the first row a(0) = 1 and a(-y) = -a(y), so that the matrix is skew. n must be odd.
    """
    multipliers = list(multipliers) if isinstance(multipliers, Iterator) else multipliers
    on_group = structure_of(order, multipliers, row_sums, structure, skew)
    if structure and on_group:
        return group_blocks.state(NAME, on_group)
    group = _checked(order, multipliers, row_sums, skew)
    if skew:
        return skew_type.state(NAME, group)
    rows, labels = sequences(**dict.fromkeys("ABCD", group.orbit_of))
    groups = [
        Group(row - FIRST_SPIN, (len(row) + total) // 2)
        for row, total in zip(rows.values(), () if row_sums is None else row_sums, strict=False)
    ]
    system = ResidualSystem(labels, periodic(rows, group.lags), unit=4, groups=groups)
    lay_out = partial(goethals_seidel_array, list(rows.values()))
    return Problem(
        NAME, order, system, lay_out, orbit_size(group), USUAL_TUNING, sequences=rows, structure=on_group
    )


def size(
    order: int,
    *,
    multipliers: Iterable[int] = (),
    row_sums: Sequence[int] | None = None,
    structure: str | None = None,
    skew: bool = False,
) -> Size:
    """The counts for `goethals_seidel`."""
    multipliers = list(multipliers) if isinstance(multipliers, Iterator) else multipliers
    if (structure or skew) and (on_group := structure_of(order, multipliers, row_sums, structure, skew)):
        return group_blocks.size(on_group)
    group = _checked(order, multipliers, row_sums, skew)
    return skew_type.size(group) if skew else orbit_size(group)


def structure_of(
    order: int,
    multipliers: Iterable[int] = (),
    row_sums: Sequence[int] | None = None,
    structure: str | None = None,
    skew: bool = False,
) -> Structure | None:
    """The group that the blocks live on. There is none with fixed row sums or skew, which a lift would not keep."""
    if skew and (structure is not None or row_sums is not None):
        raise InputError(
            "a skew search is on circulants, and takes no structure or row sums; give multipliers"
        )
    if structure is not None:
        if multipliers or row_sums is not None:
            raise InputError("a structure has its own multipliers, and takes no row sums; give it alone")
        return group_blocks.checked_structure(structure, order, is_bordered=False)
    group = _checked(order, multipliers, row_sums, skew)
    generators = tuple((each,) for each in group.generators)
    return Structure((Ring(group.length),), generators, (1,)) if row_sums is None and not skew else None


def checked_subgroup(
    order: int,
    multipliers: Iterable[int] = (),
    row_sums: Sequence[int] | None = None,
    structure: str | None = None,
    skew: bool = False,
) -> Subgroup | None:
    """The subgroup that the multipliers generate, for circulants."""
    return None if structure else _checked(order, multipliers, row_sums, skew)


def derived_variants(order: int) -> Iterator[dict[str, Any]]:
    """The structures with no border whose group is not cyclic."""
    for each in derived_structures(order):
        if not each.border and math.lcm(*each.shape) < each.group_order:
            yield {"structure": str(each)}


def variants(order: int) -> Iterator[dict[str, Any]]:
    """Every subgroup, for a search to choose among."""
    return ({"multipliers": group.generators} for group in all_subgroups(_length(order)))


def is_williamson(order: int, variant: Mapping[str, Any]) -> bool:
    """Whether the subgroup is {1, -1}, which gives Williamson's problem under another name."""
    return variant.get("multipliers") == (order // 4 - 1,)


def _length(order: int) -> int:
    return block_length(NAME, order, first=4, step=4)


def _checked(order: int, multipliers: Iterable[int], row_sums: Sequence[int] | None, skew: bool) -> Subgroup:
    group = subgroup(_length(order), multipliers)
    if skew:
        skew_type.check(group)
    if not group.row_sums:
        raise InputError(
            f"the subgroup generated by {listed(group.generators)} admits no row sums at order {order}: "
            f"with orbits of sizes {listed(np.unique(group.orbit_sizes))}, no four rows have sums whose "
            f"squares add up to {order}; choose other multipliers, or leave the choice to the search"
        )
    if group.length - 1 in group.elements:
        williamson.check_exists(group.length, "with -1 in the subgroup the blocks are Williamson's, and ")
    if row_sums is not None:
        _check_row_sums(group, row_sums)
    return group


def _check_row_sums(group: Subgroup, row_sums: Sequence[int]) -> None:
    if group.generators:
        raise InputError("under multipliers a row sum is not a count of spins; give one option or the other")
    given = np.ravel(row_sums).tolist()
    if (
        tuple(sorted(abs(whole_number("a row sum", each, least=None)) for each in given))
        not in group.row_sums
    ):
        choices = listed((",".join(map(str, sums)) for sums in group.row_sums[:8]), "or")
        raise InputError(
            f"the row sums must be four numbers, odd or even as {group.length} is, whose squares add up to "
            f"{4 * group.length}: for example {choices}, in any order and with any signs"
        )
