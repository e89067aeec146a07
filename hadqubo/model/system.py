"""The one abstraction: spins, and integer residuals that must all be zero."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.errors import InputError
from hadqubo.model.flips import FlipTable
from hadqubo.model.forms import NO_FORMS, Forms, collect
from hadqubo.model.symbols import FIRST_SPIN, ONE, Symbols, spin_symbols

_TERMS_AT_ONCE = 2**18  # a batch of states should stay in the cache


class Group(NamedTuple):
    """Exactly `ones` of the spins at the indices `members` are +1."""

    members: Integers
    ones: int


@dataclass(frozen=True, eq=False)
class ResidualSystem:
    """Conditions on spins, from which every model and every kernel's arrays are derived.

    Attributes:
        labels: A name for each spin.
        residuals: Quadratic forms that are zero at a solution.
        unit: The step between the values of a residual while the groups hold. Energies are
            measured in it, so that the smallest defect costs 1.
        groups: Disjoint sets of spins, each with a fixed number of +1s.
        guides: Linear forms that the other conditions force to zero. They only serve as penalties.
        num_implied: How many of the residuals, the last ones, follow from the others.

    Raises:
        InputError: If the groups overlap, or one cannot hold its count.

    >>> from hadqubo.model.forms import inner
    >>> system = ResidualSystem(["a", "b"], inner(spin_symbols(1, 2), ONE), unit=2)  # a + b = 0
    >>> system.energies(np.array([[1, 1], [1, -1]])).tolist()
    [1.0, 0.0]
    """

    labels: Sequence[str]
    residuals: Forms
    unit: int = 1
    groups: Sequence[Group] = ()
    guides: Forms = NO_FORMS
    num_implied: int = 0

    def __post_init__(self) -> None:
        check_groups(self.groups, self.labels)

    @property
    def num_spins(self) -> int:
        """The number of unknown signs."""
        return len(self.labels)

    @property
    def variables(self) -> Sequence[str]:
        """The `labels`, under the name that every other model has for them."""
        return self.labels

    @cached_property
    def balances(self) -> Forms:
        """One linear form per group: the sum of its spins, less the sum that it should have."""
        if not self.groups:
            return NO_FORMS
        sizes = np.array([len(group.members) for group in self.groups])
        ones = np.array([group.ones for group in self.groups])
        rows = np.arange(len(sizes))
        symbols = np.concatenate([group.members + FIRST_SPIN for group in self.groups] + [np.ones_like(rows)])
        weights = np.concatenate((np.ones(sizes.sum(), np.int64), sizes - 2 * ones))
        row = np.concatenate((np.repeat(rows, sizes), rows))
        return collect(len(rows), row, np.full_like(symbols, ONE), symbols, weights)

    @cached_property
    def conditions(self) -> Forms:
        """The residuals and then the balances: all zero exactly at the solutions."""
        return self.residuals.then(self.balances)

    @cached_property
    def flips(self) -> FlipTable:
        """How single flips change the `conditions`."""
        return FlipTable(self.conditions)

    @cached_property
    def sharing(self) -> tuple[Integers, Integers]:
        """The two spins of each product, the lower first."""
        is_product = self.residuals.first != ONE
        return self.residuals.first[is_product] - FIRST_SPIN, self.residuals.second[is_product] - FIRST_SPIN

    def fix(self, values: Integers) -> tuple[ResidualSystem, Symbols]:
        """Put known values in the place of some spins.

        Args:
            values: Per spin, +1 or -1 if it is known, and 0 if it stays free.

        Returns:
            The system in the free spins, and the symbol that each old spin becomes.

        Raises:
            InputError: If the known values leave a group unable to reach its count.
        """
        free = np.flatnonzero(values == 0)
        symbols = values.astype(np.int32)
        symbols[free] = spin_symbols(len(free))
        groups = []
        for members, ones in self.groups:
            free_members = members[values[members] == 0]
            known_ones = int((values[members] > 0).sum())
            groups.append(Group(symbols[free_members] - FIRST_SPIN, ones - known_ones))
        if any(not 0 <= ones <= len(members) for members, ones in groups):
            raise InputError("the known entries contradict a row or column sum that this problem fixes")
        residuals = self.residuals.substitute(symbols).without_zeros()
        guides = self.guides.substitute(symbols).without_zeros()
        groups = [group for group in groups if len(group.members)]
        labels = [self.labels[spin] for spin in free.tolist()]
        return ResidualSystem(labels, residuals, self.unit, groups, guides), symbols

    def energy(self, spins: Integers) -> float:
        """The energy of one state of +1s and -1s; see `energies`."""
        return float(self.energies(spins[None])[0])

    def energies(self, states: Integers) -> Floats:
        """The sum of the squared `conditions`, each divided by `unit`, for several states.

        Args:
            states: A row of +1s and -1s per state, in the order of `labels`.

        Returns:
            An energy per row. It is 0 at the solutions alone, and is rounded above 2⁵³.
        """
        energies = np.empty(len(states))
        batch = 1 + _TERMS_AT_ONCE // (1 + len(self.conditions.row))
        for first in range(0, len(states), batch):
            values = self.conditions.evaluate(states[first : first + batch])
            squares = np.square(values, dtype=np.float64)  # as integers they could wrap
            energies[first : first + batch] = squares.sum(axis=1) / float(self.unit) ** 2
        return energies


def check_groups(groups: Sequence[Group], labels: Sequence[object]) -> None:
    """Check that the groups are disjoint and that each can hold its count.

    Args:
        groups: The groups, whose members are positions in `labels`.
        labels: The variables' names, for the message.

    Raises:
        InputError: Naming the first group or variable at fault.
    """
    for number, (members, ones) in enumerate(groups, start=1):
        if not 0 <= ones <= len(members):
            raise InputError(
                f"group {number} has {len(members)} variables, so exactly {ones} of them cannot be 1"
            )
    if groups:
        uses = np.bincount(np.concatenate([group.members for group in groups]), minlength=1)
        if uses.max() > 1:
            label = labels[int(uses.argmax())]
            raise InputError(f"groups must not overlap, but variable {label!r} is listed more than once")
