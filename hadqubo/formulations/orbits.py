"""Subgroups of the units modulo n, and sequences that are constant on their orbits."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import combinations_with_replacement

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.checks import whole_number
from hadqubo.common.errors import InputError, TooLargeError

MAX_LENGTH = 1024


@dataclass(frozen=True)
class Subgroup:
    """A group of multipliers modulo `length`.

    >>> group = subgroup(7, [2])
    >>> sorted(group.elements), group.orbit_of.tolist(), group.lags.tolist()
    ([1, 2, 4], [0, 1, 1, 2, 1, 2, 2], [1])
    """

    length: int
    generators: tuple[int, ...] = ()
    elements: frozenset[int] = frozenset([1])

    def extended(self, multiplier: int) -> Subgroup:
        """The smallest subgroup that also holds `multiplier`."""
        elements = set(self.elements)
        power = multiplier % self.length or 1
        while power not in self.elements:
            elements.update([power * element % self.length for element in self.elements])
            power = power * multiplier % self.length
        if len(elements) == len(self.elements):
            return self
        return Subgroup(self.length, (*self.generators, multiplier % self.length), frozenset(elements))

    @cached_property
    def _leaders(self) -> Integers:
        """The least member of each position's orbit."""
        leaders: Integers = (np.outer(list(self.elements), np.arange(self.length)) % self.length).min(axis=0)
        return leaders

    @cached_property
    def orbit_of(self) -> Integers:
        """For each position, the number of its orbit."""
        return np.unique(self._leaders, return_inverse=True)[1]

    @cached_property
    def orbit_sizes(self) -> Integers:
        """The number of positions in each orbit."""
        return np.bincount(self.orbit_of)

    @cached_property
    def lags(self) -> Integers:
        """One lag from each orbit, up to sign. The others have the same autocorrelation."""
        return np.unique(np.minimum(self._leaders[1:], self._leaders[:0:-1]))

    @cached_property
    def possible_sums(self) -> set[int]:
        """The sums that a sequence of signs can have, if it is constant on the orbits."""
        counts = 1  # bit k is set if some orbits hold k positions together
        for size in self.orbit_sizes.tolist():
            counts |= counts << size
        return {2 * ones - self.length for ones in range(self.length + 1) if counts >> ones & 1}

    @cached_property
    def row_sums(self) -> list[tuple[int, ...]]:
        """The choices of four row sums that a solution could have, leaving signs and order aside."""
        return list(filter(self.possible_sums.issuperset, _four_squares(self.length)))


@cache
def _four_squares(length: int) -> list[tuple[int, ...]]:
    """Every a ≤ b ≤ c ≤ d with the parity of `length` and a² + b² + c² + d² = 4·length."""
    sums = range(length % 2, min(math.isqrt(4 * length), length) + 1, 2)
    root_of = {total**2: total for total in sums}
    return [
        (a, b, c, d)
        for a, b, c in combinations_with_replacement(sums, 3)
        if (d := root_of.get(4 * length - a * a - b * b - c * c, -1)) >= c
    ]


def subgroup(length: int, multipliers: Iterable[int]) -> Subgroup:
    """The subgroup that a user's multipliers generate."""
    if length > MAX_LENGTH:
        raise TooLargeError(f"blocks of order {length:,} are too large; the limit is {MAX_LENGTH:,}")
    if isinstance(multipliers, str) or not isinstance(multipliers, Iterable):
        raise InputError(f"multipliers must be a list of whole numbers, such as [6], not {multipliers!r}")
    return _generated(length, tuple(whole_number("a multiplier", each, least=None) for each in multipliers))


@lru_cache(maxsize=4096)  # a plan asks for each subgroup several times
def _generated(length: int, multipliers: tuple[int, ...]) -> Subgroup:
    group = Subgroup(length)
    for multiplier in multipliers:
        if math.gcd(multiplier, length) != 1:
            raise InputError(
                f"the multiplier {multiplier} shares a factor with the block order {length}, "
                "so it does not permute the positions; choose one that is coprime to it"
            )
        group = group.extended(multiplier)
    return group


def all_subgroups(length: int) -> Iterator[Subgroup]:
    """Every subgroup, cyclic or not, each with as few generators as it can have.

    >>> [group.generators for group in all_subgroups(8)]
    [(), (3,), (5,), (7,), (3, 5)]
    """
    groups = [subgroup(length, [])]
    seen = {groups[0].elements}
    units = [unit for unit in range(2, length) if math.gcd(unit, length) == 1]
    for group in groups:  # breadth first: the list grows as it is read
        yield group
        covered = set(group.elements)
        for unit in units:
            if unit not in covered:
                larger = group.extended(unit)
                index = len(larger.elements) // len(group.elements)
                # The other generators of that extension would give it again.
                for power in (pow(unit, k, length) for k in range(1, index) if math.gcd(k, index) == 1):
                    covered.update([power * element % length for element in group.elements])
                if larger.elements not in seen:
                    seen.add(larger.elements)
                    groups.append(larger)
