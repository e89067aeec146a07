"""What the formulations on sequences share: unknowns, autocorrelations, orders and sizes."""

from collections.abc import Mapping, Sequence
from math import comb

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.checks import listed
from hadqubo.common.errors import InputError
from hadqubo.formulations.orbits import Subgroup
from hadqubo.model.forms import Forms, inner
from hadqubo.model.size import Size
from hadqubo.model.symbols import ONE, Symbols, spin_symbols
from hadqubo.model.tuning import Tuning, Weights

USUAL_TUNING = Tuning(Weights(product=2.0), (1.5, 3.0), 1000)
"""For residuals that are sums of periodic autocorrelations."""


def sequences(**spin_at: Integers) -> tuple[dict[str, Symbols], list[str]]:
    """Named sequences of unknowns, and the labels of their spins.

    Each keyword says which of that sequence's own spins stands at each position. A spin is labelled
    by its first position.

    >>> sequences(A=np.array([0, 1, 1]), B=np.arange(1))[1]
    ['a_0', 'a_1', 'b_0']
    """
    unknowns = {}
    labels = list[str]()
    for name, spins in spin_at.items():
        first_positions = np.unique(spins, return_index=True)[1]
        unknowns[name] = spin_symbols(len(first_positions), start=len(labels))[spins]
        labels += [f"{name.lower()}_{position}" for position in first_positions]
    return unknowns, labels


def skew_pattern(orbit_of: Integers, negative_of: Integers) -> Symbols:
    """Symbols for x with x[0] = 1 and x[-i] = -x[i], given each position's orbit and its negative.

    >>> skew_pattern(np.arange(5), -np.arange(5)).tolist()
    [1, 2, 3, -3, -2]
    """
    opposite = orbit_of[negative_of]
    if len(fixed := np.flatnonzero(opposite == orbit_of)) > 1:
        raise InputError(
            f"a skew sequence cannot exist here, since position {fixed[1]} must equal its own negative; "
            "it needs an odd length, and multipliers that send no position to its negative"
        )
    symbols: Symbols = ONE + np.unique(np.minimum(orbit_of, opposite), return_inverse=True)[1]
    return np.where(orbit_of <= opposite, symbols, -symbols)


def periodic(rows: Mapping[str, Symbols], lags: Integers) -> Forms:
    """For each lag, the periodic autocorrelations of all the rows, summed."""
    stacked = np.array(list(rows.values()))
    length = stacked.shape[1]
    rotated = stacked[:, (lags[:, None] + np.arange(length)) % length]
    return inner(stacked.ravel(), rotated.swapaxes(0, 1).reshape(len(lags), stacked.size))


def aperiodic(row: Symbols, lags: Integers) -> Forms:
    """For each lag, the aperiodic autocorrelation of one row."""
    padded = np.concatenate((row, np.zeros(lags.max(), row.dtype)))
    return inner(row, padded[lags[:, None] + np.arange(len(row))])


def block_length(name: str, order: int, *, first: int, step: int) -> int:
    """Where `order` comes in the series ``first, first + step, …``, counting from 1."""
    before, rest = divmod(order - first, step)
    if before < 0 or rest:
        nearest = [first] if before < 0 else [order - rest, order - rest + step]
        raise InputError(
            f"{name} has the orders {first}, {first + step}, {first + 2 * step} and so on, not {order}; "
            f"the nearest {'is' if before < 0 else 'are'} {listed(nearest)}"
        )
    return before + 1


def orbit_size(group: Subgroup) -> Size:
    """The counts for four sequences that are constant on the group's orbits."""
    return sequence_size([len(group.orbit_sizes)] * 4, len(group.lags), 4 * group.length)


def sequence_size(spins_in: Sequence[int], residuals: int, terms_each: int) -> Size:
    """Bounds for residuals whose products each lie within one sequence."""
    spins = sum(spins_in)
    auxiliaries = sum(comb(count, 2) for count in spins_in)
    between_auxiliaries = min(comb(auxiliaries, 2), residuals * comb(min(terms_each, auxiliaries), 2))
    couplers = comb(spins, 2) + spins * auxiliaries + between_auxiliaries
    return Size(
        spins, residuals, residuals * terms_each, auxiliaries, couplers, exact=False, blocks=tuple(spins_in)
    )
