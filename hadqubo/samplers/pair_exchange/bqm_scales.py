"""The energy scales of a BQM as pair exchange feels them, and its layout for split exchanges."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from hadqubo.common.arrays import Floats, Integers
from hadqubo.model.system import Group
from hadqubo.samplers.pair_exchange.arrays import slot_arrays
from hadqubo.samplers.pair_exchange.kernels.exchange_ising import Ising
from hadqubo.samplers.pair_exchange.kernels.exchange_split import SplitModel
from hadqubo.samplers.tiles import MAX_TILES, largest_field, tiled_couplings

_FIRST_BETA = 0.7
_FIRST_SPLIT_BETA = 1.3
_LAST_BETA = 3.0
_STIFFNESS = 0.05
"""In units of the model's typical field, and of its weak biases."""

MOST_SPLIT_GROUPS = 4
SPLIT_SIZE = 32
SPLIT_ONES = 4
"""With more groups the counts are seldom all right at once, and in smaller ones whole exchanges do well."""

_SINGLE_PRECISION_RANGE = 1e5  # of the strongest field over a weak bias


class Scales(NamedTuple):
    """How to anneal one BQM.

    Attributes:
        beta_range: The default first and last inverse temperature.
        split: The model as `exchange_split` takes it, or None where that kernel does not suit.
    """

    beta_range: tuple[float, float]
    split: SplitModel | None


def scales_of(ising: Ising, groups: Sequence[Group]) -> Scales:
    """Choose the default temperatures for `ising` under `groups`, and whether to split its exchanges.

    The temperatures run from where order begins down to where the weak biases freeze.
    """
    count = len(ising.bias)
    variable = slot_arrays(groups, len(ising.bias)).spin
    start = np.cumsum([0, *(len(members) for members, _ in groups)])
    place = np.argsort(variable)
    spin = np.repeat(np.arange(count), np.diff(ising.start))
    group_of = np.searchsorted(start[1:], place, "right")
    # Per coupler, the group that holds both of its ends; or, like a spin in no group, one past the last.
    home = np.where(group_of[spin] == group_of[ising.neighbour], group_of[spin], len(groups))
    pairs = np.diff(start) * (np.diff(start) - 1)
    is_complete = np.bincount(home, minlength=len(groups))[: len(groups)] == pairs
    # An exchange feels only the differences among a group's biases, and among its couplings if it has them all.
    biases = _centred(ising.bias, group_of, pairs >= 0)
    couplings = _centred(ising.coupling, home, is_complete)
    typical_field, weak = _typical_and_weak(np.abs(np.concatenate((biases, couplings))), count)
    beta_range = (_FIRST_BETA / typical_field, _LAST_BETA / weak)
    strongest = largest_field(ising.bias, spin, ising.coupling)
    if not _is_worth_splitting(groups) or strongest > _SINGLE_PRECISION_RANGE * weak or len(spin) > MAX_TILES:
        return Scales(beta_range, None)
    beta_range = (_FIRST_SPLIT_BETA / typical_field, beta_range[1])
    scale = 2.0 ** round(math.log2(weak))
    terms = (ising.bias[variable], place[spin], place[ising.neighbour], ising.coupling, ising.offset)
    means = np.bincount(home, ising.coupling, len(groups))[: len(groups)] / pairs / scale
    ones = np.array([group.ones for group in groups])
    model = tiled_couplings(terms, scale, np.float32, spare=1)
    least_stiffness = _STIFFNESS * weak / scale
    split = SplitModel(model, variable, np.append(start, count), ones, means, least_stiffness)
    return Scales(beta_range, split)


def _is_worth_splitting(groups: Sequence[Group]) -> bool:
    return 0 < len(groups) <= MOST_SPLIT_GROUPS and all(
        len(members) >= SPLIT_SIZE and min(ones, len(members) - ones) >= SPLIT_ONES
        for members, ones in groups
    )


def _centred(values: Floats, owner: Integers, is_centred: NDArray[np.bool_]) -> Floats:
    """Each value less the median of its owner's, for the owners that are to be centred."""
    chosen = np.append(is_centred, False)[owner]
    if not chosen.any():
        return values
    ranked = values[np.lexsort((values, owner))]
    sizes = np.bincount(owner)
    middle = np.cumsum(sizes) - sizes + sizes // 2
    return np.where(chosen, values - ranked[middle[owner]], values)


def _typical_and_weak(sizes: Floats, count: int) -> tuple[float, float]:
    sizes = sizes[sizes > max(1e-9 * sizes.max(initial=0), 1e-300)]  # rounding errors must not set the scale
    if not len(sizes):
        return 1.0, 1.0
    largest = float(sizes.max())
    typical_field = largest * math.sqrt(np.square(sizes / largest).sum() / count)
    rank = len(sizes) // 10
    first_decile = float(np.partition(sizes, rank)[rank])
    return max(typical_field, largest / 3), min(first_decile, typical_field)
