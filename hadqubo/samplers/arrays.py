"""The arrays that kernels take, derived from a BQM or a residual system."""

from collections.abc import Sequence
from typing import TypeAlias

import dimod
import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.errors import InputError
from hadqubo.model.flips import FlipTable
from hadqubo.model.forms import Forms
from hadqubo.model.symbols import FIRST_SPIN, ONE
from hadqubo.model.system import Group
from hadqubo.samplers.kernels.exchange_ising import Ising
from hadqubo.samplers.kernels.exchange_residuals import Terms
from hadqubo.samplers.kernels.slots import Slots

IsingTerms: TypeAlias = tuple[Floats, Integers, Integers, Floats, float]
"""Biases; each coupler from both ends, as spin, neighbour and coupling; and the offset."""


def ising_terms(bqm: dimod.BinaryQuadraticModel) -> IsingTerms:
    """The BQM in spins, numbered in the order of its variables."""
    linear, (left, right, quadratic), offset = bqm.to_numpy_vectors(list(bqm.variables))
    count, offset = len(linear), float(offset)
    bias, coupling = linear.astype(np.float64), np.tile(quadratic.astype(np.float64), 2)
    with np.errstate(over="ignore", invalid="ignore"):
        if not np.isfinite(4 * (np.abs(bias).sum() + np.abs(coupling).sum()) + offset):
            raise InputError(f"{_first_bad_bias(bqm)}; every bias must be a finite number")
    spin, neighbour = np.concatenate((left, right)).astype(np.int64), np.concatenate((right, left))
    if bqm.vartype is dimod.BINARY:
        offset += bias.sum() / 2 + coupling.sum() / 8
        coupling /= 4
        bias = bias / 2 + np.bincount(spin, coupling, count)
    return bias, spin, neighbour, coupling, float(offset)


def ising_arrays(bqm: dimod.BinaryQuadraticModel) -> Ising:
    """The same, with each spin's neighbours listed together."""
    bias, spin, neighbour, coupling, offset = ising_terms(bqm)
    count = len(bias)
    strongest = np.zeros(count)
    np.maximum.at(strongest, spin, np.abs(coupling))
    by_spin = np.argsort(spin * count + neighbour)
    start = np.searchsorted(spin[by_spin], np.arange(count + 1))
    return Ising(bias, start, neighbour[by_spin].astype(np.uint32), coupling[by_spin], strongest, offset)


def _first_bad_bias(bqm: dimod.BinaryQuadraticModel) -> str:
    for name, bias in (*bqm.linear.items(), *bqm.quadratic.items()):
        if not np.isfinite(float(bias)):
            return f"the bias of {name!r} is {bias}"
    return "the biases overflow" if np.isfinite(float(bqm.offset)) else f"the offset is {bqm.offset}"


def term_arrays(forms: Forms, num_spins: int, unit: int) -> Terms:
    """The forms' terms, listed under each spin that they contain."""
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
    runs, start = [], 0  # of slots that are alike: length, sign, group start, partner start and count
    for members, ones in groups:
        others = len(members) - ones
        runs += [(ones, 1, start, start + ones, others), (others, -1, start, start, ones)]
        start += len(members)
    table = np.array([*runs, (num_spins - start, 0, start, 0, 0)], np.int64).T
    grouped = np.concatenate([np.empty(0, np.int64), *(group.members for group in groups)])
    ungrouped = np.flatnonzero(np.bincount(grouped, minlength=num_spins) == 0)
    return Slots(np.concatenate((grouped, ungrouped)), *np.repeat(table[1:], table[0], axis=1))
