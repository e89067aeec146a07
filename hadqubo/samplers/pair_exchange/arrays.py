"""The arrays that the kernels of pair exchange take, derived from a BQM or a residual system."""

from collections.abc import Sequence

import dimod
import numpy as np

from hadqubo.common.errors import TooLargeError
from hadqubo.model.flips import FlipTable
from hadqubo.model.forms import Forms
from hadqubo.model.symbols import FIRST_SPIN, ONE
from hadqubo.model.system import Group
from hadqubo.samplers.ising import ising_terms
from hadqubo.samplers.pair_exchange.kernels.exchange_ising import Ising
from hadqubo.samplers.pair_exchange.kernels.exchange_residuals import Terms
from hadqubo.samplers.pair_exchange.kernels.slots import Slots
from hadqubo.samplers.tiles import ENERGY_BITS

_UNIT_BITS = 31  # the kernel squares the unit in 64 bits


def ising_arrays(bqm: dimod.BinaryQuadraticModel) -> Ising:
    """The BQM in spins, with each spin's neighbours listed together.

    Raises:
        InputError: If a bias is not finite.
    """
    bias, spin, neighbour, coupling, offset = ising_terms(bqm)
    count = len(bias)
    strongest = np.zeros(count)
    np.maximum.at(strongest, spin, np.abs(coupling))
    by_spin = np.argsort(spin * count + neighbour)
    start = np.searchsorted(spin[by_spin], np.arange(count + 1))
    return Ising(bias, start, neighbour[by_spin].astype(np.uint32), coupling[by_spin], strongest, offset)


def term_arrays(forms: Forms, num_spins: int, unit: int) -> Terms:
    """The forms' terms, listed under each spin that they contain.

    Args:
        forms: The residuals.
        num_spins: How many spins the system has, including any that no form contains.
        unit: What a residual is divided by before it is squared.

    Raises:
        TooLargeError: If the weights or the unit could overflow the kernel's integers.
    """
    forms.check_squares(ENERGY_BITS, "pair exchange")  # which also keeps twice any weight within int32
    if unit >= 2**_UNIT_BITS:
        raise TooLargeError(
            f"the system's unit of {unit:,} is too large for pair exchange, which needs one below "
            f"2^{_UNIT_BITS}; divide the unit and the weights by a common factor"
        )
    table = FlipTable(forms)
    return Terms(
        at_all_ones=forms.evaluate(np.ones(num_spins, np.int8)),
        start=np.searchsorted(table.spin[table.entry], np.arange(num_spins + 1)),
        row=table.row[table.entry].astype(np.uint32),
        other=np.where(table.other == ONE, num_spins, table.other - FIRST_SPIN).astype(np.uint32),
        weight=table.weight.astype(np.int32),
        unit=unit,
    )


def slot_arrays(groups: Sequence[Group], num_spins: int) -> Slots:
    """Slots for disjoint groups, followed by those of the remaining spins."""
    runs = []  # of slots that are alike: length, sign, group start, partner start and count
    start = 0
    for members, ones in groups:
        others = len(members) - ones
        runs += [(ones, 1, start, start + ones, others), (others, -1, start, start, ones)]
        start += len(members)
    table = np.array([*runs, (num_spins - start, 0, start, 0, 0)], np.int64).T
    grouped = np.concatenate([np.empty(0, np.int64), *(group.members for group in groups)])
    ungrouped = np.flatnonzero(np.bincount(grouped, minlength=num_spins) == 0)
    return Slots(np.concatenate((grouped, ungrouped)), *np.repeat(table[1:], table[0], axis=1))
