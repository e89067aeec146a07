"""Structures: search spaces for four blocks on a finite abelian group.

A structure is a group G, a group of automorphisms on whose orbits the blocks are constant, and a
subgroup K whose index sets the width of the border. It holds no sequence and no part of a solution.
docs/lifting.md gives the mathematics.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, cached_property, lru_cache
from itertools import product
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from hadqubo.common.arrays import Floats, Integers
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.constructions.fields import powers_of_a_generator, prime_power
from hadqubo.formulations.orbits import MAX_LENGTH

Multiplier: TypeAlias = tuple[int, ...]
"""A unit of each ring: a residue in Z_n, or the exponent of the generator in a field."""

Quotient: TypeAlias = tuple[int, ...]
"""The size that each ring is reduced to."""

BORDER_INDICES = (1, 2, 4, 6)  # of K in G, for borders of 0, 4, 12 and 20

_TOLERANCE = 1e-7
_SCARCE_POWER = (
    0.4  # of the goal. Nearer or above it, the coarser lattice of large orbits makes up for the tail
)
_EXAMPLE = "such as Z2xZ9xF9:1,8,g2:2,3,1; `hadqubo structures ORDER` lists them"


class Ring(NamedTuple):
    """The integers modulo `size`, or the field of that size."""

    size: int
    is_field: bool = False

    def __str__(self) -> str:
        return f"{'F' if self.is_field else 'Z'}{self.size}"

    @property
    def shape(self) -> tuple[int, ...]:
        """Its additive group, as a product of cyclic groups."""
        prime, degree = (self.is_field and prime_power(self.size)) or (self.size, 1)
        return (prime,) * degree

    @property
    def units(self) -> list[int]:
        """Starting with 1."""
        if self.is_field:
            return list(range(self.size - 1))
        return [unit for unit in range(1, max(self.size, 2)) if math.gcd(unit, self.size) == 1]

    @property
    def minus_one(self) -> int:
        """The unit -1."""
        return (self.size - 1) // 2 * (self.size % 2) if self.is_field else max(self.size - 1, 1)

    @property
    def quotients(self) -> list[int]:
        """The sizes of the quotient rings."""
        return [1, self.size] if self.is_field else [d for d in range(1, self.size + 1) if not self.size % d]

    def product(self, one: int, other: int) -> int:
        """Of two units."""
        return (one + other) % (self.size - 1) if self.is_field else one * other % self.size or 1

    def times(self, unit: int) -> Integers:
        """Where multiplication by a unit sends each element."""
        if not self.is_field:
            return np.arange(self.size) * unit % self.size
        powers = _powers(self.shape[0], len(self.shape))
        images = np.zeros(self.size, np.int64)
        images[powers] = np.roll(powers, -unit)
        return images

    def fixed_points(self, unit: int, quotient: int) -> int:
        """How many elements of a quotient that multiplication leaves in place."""
        return (1 if unit else quotient) if self.is_field else math.gcd(unit - 1, quotient)


@cache
def _powers(prime: int, degree: int) -> Integers:
    return np.array(powers_of_a_generator(prime, degree))


@dataclass(frozen=True)
class Structure:
    """Blocks on the additive group G of a product of rings, constant on the orbits of some multipliers.

    Attributes:
        rings: Elements of G are numbered in row-major order over these.
        multipliers: Generators of the group of automorphisms, which need not be cyclic.
        top: The quotient G/K.

    >>> structure = Structure.parse("Z2xZ9xF9:1,-1,g2:2,3,1")
    >>> structure.order, structure.border, structure.num_spins, str(structure)
    (668, 20, 46, 'Z2xZ9xF9:1,8,g2:2,3,1')
    """

    rings: tuple[Ring, ...]
    multipliers: tuple[Multiplier, ...]
    top: Quotient

    @staticmethod
    def parse(name: object) -> Structure:
        """Read a name of the form ``RINGS:MULTIPLIER+MULTIPLIER:QUOTIENT``."""
        if not isinstance(name, str) or name.count(":") != 2:
            raise InputError(f"a structure has three parts, {_EXAMPLE}. This is {str(name)[:60]!r}")
        return _parsed(name.replace(" ", ""))

    def __str__(self) -> str:
        units = (
            ",".join(
                f"g{unit}" if ring.is_field else str(unit)
                for ring, unit in zip(self.rings, each, strict=True)
            )
            for each in self.multipliers or [self._one]
        )
        return f"{'x'.join(map(str, self.rings))}:{'+'.join(units)}:{','.join(map(str, self.top))}"

    @cached_property
    def whole(self) -> Quotient:
        """G, as a quotient of itself."""
        return tuple(ring.size for ring in self.rings)

    @cached_property
    def shape(self) -> tuple[int, ...]:
        """G, as a product of cyclic groups."""
        return tuple(modulus for ring in self.rings for modulus in ring.shape)

    @property
    def group_order(self) -> int:
        """The number of elements of G."""
        return math.prod(self.whole)

    @property
    def border(self) -> int:
        """The rows and columns that go around the array of blocks."""
        return 4 * (math.prod(self.top) - 1)

    @property
    def order(self) -> int:
        """Of the matrix."""
        return 4 * self.group_order + self.border

    @cached_property
    def automorphisms(self) -> frozenset[Multiplier]:
        """All that the multipliers generate."""
        return generated(self.rings, self.multipliers)

    @cached_property
    def quotients(self) -> list[Quotient]:
        """Those that map onto G/K, the smallest first."""
        every = product(*(ring.quotients for ring in self.rings))
        return sorted((each for each in every if maps_onto(each, self.top)), key=math.prod)

    @cached_property
    def spin_of(self) -> Integers:
        """For each element, the number of its orbit, which is one spin of each block."""
        leaders = np.min([self.times(each) for each in self.automorphisms], axis=0)
        return np.unique(leaders, return_inverse=True)[1]

    @cached_property
    def lags(self) -> Integers:
        """One nonzero element from each orbit, up to sign. The others have the same autocorrelation."""
        classes = np.minimum(self.spin_of, self.spin_of[self.negatives])
        return np.unique(classes, return_index=True)[1][1:]

    @property
    def negatives(self) -> Integers:
        """For each element, its negative."""
        return self.times(self._minus_one)

    @cached_property
    def num_spins(self) -> int:
        """In one block."""
        return self.count_orbits(self.whole)

    def count_orbits(self, quotient: Quotient) -> int:
        """How many sums a block has over a quotient, by Burnside's lemma."""
        return self._count_orbits(self.automorphisms, quotient)

    def count_equations(self, quotient: Quotient) -> int:
        """How many conditions those sums must meet: the orbits up to sign."""
        return self._count_orbits(self._automorphisms_and_negation, quotient)

    @cached_property
    def least_rarity(self) -> float:
        """`rarity`, were each block's expected power the same at all characters. It costs almost nothing.

        Each lag's sum is then roughly normal, in steps of 4. With few spins, products repeat and it is wider.
        """
        variance = 4 * self.group_order * (1 + 2 * self.group_order / self.num_spins**2)
        bits_per_lag = math.log2(math.sqrt(2 * math.pi * variance) / 4)
        bits_per_lag -= 0.5 * (self._minus_one in self.automorphisms)  # then the steps are of 8
        return max((self.count_equations(self.whole) - 1) * bits_per_lag, 0)

    @cached_property
    def rarity(self) -> float:
        """-log₂ of the chance that four random blocks are a solution; infinite if none can be.

        Four powers total about a gamma variable, so a goal far above their mean adds to `least_rarity`.
        """
        coefficients = self.coefficients()[:, np.unique(self.equation_of)]
        if (4 * np.abs(coefficients).sum(axis=0) ** 2 < 1 - _TOLERANCE).any():
            return math.inf
        means = 4 * np.square(np.abs(coefficients)).sum(axis=0)
        shapes = np.where(np.abs(coefficients.imag).max(axis=0) < _TOLERANCE, 2, 4)
        tails = (1 / means - 1 + np.log(means)) * (means < _SCARCE_POWER)
        return self.least_rarity + float(shapes @ tails) / math.log(2)

    @property
    def goals(self) -> Integers:
        """For each character, what the four blocks' *powers*, their squared Fourier coefficients, must total."""
        goals = np.where(self.is_character_of(self.top), self.border, self.order)
        goals[0] = self.order
        return goals

    def coefficients(self) -> NDArray[np.complex128]:
        """What each spin adds to a block's Fourier coefficient at each character, over the root of its goal."""
        orbits = self.spin_of == np.arange(self.num_spins)[:, None]
        return self.transform(orbits.astype(np.float64)) / np.sqrt(self.goals)

    @cached_property
    def equation_of(self) -> Integers:
        """For each character, the first with the same goal at which every block has the same power.

        Powers that are equal for one random real block are equal for all.
        """
        block = np.random.default_rng(0).normal(size=self.num_spins)[self.spin_of]
        powers = np.abs(self.transform(block[None])[0]) + 1e3 * self.goals
        by_power = np.argsort(powers)
        starts = np.flatnonzero(np.diff(powers[by_power], prepend=-1) > _TOLERANCE)
        first = np.empty_like(by_power)
        first[by_power] = np.repeat(
            np.minimum.reduceat(by_power, starts), np.diff(starts, append=len(powers))
        )
        return first

    def transform(self, functions: Floats) -> NDArray[np.complex128]:
        """The Fourier transform of each row, which is a function on G."""
        on_group = functions.reshape(len(functions), *self.shape)
        return np.fft.fftn(on_group, axes=range(1, on_group.ndim)).reshape(len(functions), -1)

    def times(self, multiplier: Multiplier) -> Integers:
        """Where a multiplier sends each element."""
        return _in_row_major_order(map(Ring.times, self.rings, multiplier), self.whole)

    def coset_of(self, quotient: Quotient) -> Integers:
        """For each element, the element of the quotient that it maps to."""
        return _in_row_major_order(map(np.mod, map(np.arange, self.whole), quotient), quotient)

    def cell_of(self, quotient: Quotient) -> Integers:
        """For each spin, the number of the orbit of the quotient that it lies over."""
        least = np.full(self.num_spins, self.group_order)
        np.minimum.at(least, self.spin_of, self.coset_of(quotient))
        return np.unique(least, return_inverse=True)[1]

    def is_character_of(self, quotient: Quotient) -> NDArray[np.bool_]:
        """For each frequency of `numpy.fft.fftn` on G, whether it is constant on the quotient's cosets."""
        remainders = (
            np.arange(whole) * part % whole for whole, part in zip(self.whole, quotient, strict=True)
        )
        is_character: NDArray[np.bool_] = _in_row_major_order(remainders, self.whole) == 0
        return is_character

    @property
    def _one(self) -> Multiplier:
        return tuple(int(not ring.is_field) for ring in self.rings)

    @property
    def _minus_one(self) -> Multiplier:
        return tuple(ring.minus_one for ring in self.rings)

    @cached_property
    def _automorphisms_and_negation(self) -> frozenset[Multiplier]:
        return generated(self.rings, (*self.multipliers, self._minus_one))

    def _count_orbits(self, group: frozenset[Multiplier], quotient: Quotient) -> int:
        return sum(math.prod(map(Ring.fixed_points, self.rings, each, quotient)) for each in group) // len(
            group
        )


def maps_onto(quotient: Quotient, smaller: Quotient) -> bool:
    """Whether the sums over one quotient fix those over the other."""
    return not any(size % part for size, part in zip(quotient, smaller, strict=True))


@lru_cache(maxsize=2**14)
def generated(rings: tuple[Ring, ...], multipliers: tuple[Multiplier, ...]) -> frozenset[Multiplier]:
    """The group that some multipliers generate."""
    if not multipliers:
        return frozenset([tuple(int(not ring.is_field) for ring in rings)])
    smaller = generated(rings, multipliers[:-1])
    group = set(smaller)
    power = multipliers[-1]
    while power not in smaller:
        group.update(tuple(map(Ring.product, rings, power, each)) for each in smaller)
        power = tuple(map(Ring.product, rings, power, multipliers[-1]))
    return frozenset(group)


def _in_row_major_order(digits: Iterable[Integers], radices: Quotient) -> Integers:
    """Given a digit for each element of each ring, the number that each element of the product spells."""
    numbers: Integers = np.zeros(1, np.int64)
    for digit, radix in zip(digits, radices, strict=True):
        numbers = (radix * numbers[:, None] + digit).ravel()
    return numbers


@lru_cache(maxsize=4096)
def _parsed(name: str) -> Structure:
    group, multipliers, top = name.split(":")
    rings = tuple(map(_read_ring, group.split("x")))
    if math.prod(ring.size for ring in rings) > MAX_LENGTH or len(rings) > MAX_LENGTH.bit_length():
        raise TooLargeError(f"the group {group[:60]} is too large; the limit is {MAX_LENGTH:,} elements")
    units = tuple(
        tuple(map(_read_unit, rings, _one_for_each(rings, each))) for each in multipliers.split("+", 15)
    )
    sizes = _one_for_each(rings, top)
    for ring, size in zip(rings, sizes, strict=True):
        if size not in map(str, ring.quotients):
            raise InputError(f"{ring} has quotients of the sizes {ring.quotients}, not {size[:20]!r}")
    quotient = tuple(map(int, sizes))
    if math.prod(quotient) not in BORDER_INDICES:
        raise InputError(
            f"the quotient must have 1, 2, 4 or 6 elements, for a border of 0, 4, 12 or 20, not {top}"
        )
    return Structure(rings, units, quotient)


def _read_ring(text: str) -> Ring:
    parts = re.fullmatch(r"([ZF])([1-9]\d{0,8})", text)
    if not parts or (parts[1] == "F" and not prime_power(int(parts[2]))):
        raise InputError(f"{text[:20]!r} is not a ring; write Z9, or F9 for a field, in a name {_EXAMPLE}")
    return Ring(int(parts[2]), parts[1] == "F")


def _read_unit(ring: Ring, text: str) -> int:
    if ring.is_field and text in ("1", "-1"):
        return 0 if text == "1" else ring.minus_one
    if ring.is_field and re.fullmatch(r"g\d{1,9}", text):
        return int(text[1:]) % (ring.size - 1)
    if not ring.is_field and re.fullmatch(r"-?\d{1,9}", text) and math.gcd(int(text), ring.size) == 1:
        return int(text) % ring.size or 1
    expected = "a power of its generator, such as g2" if ring.is_field else f"a number coprime to {ring.size}"
    raise InputError(f"{text[:20]!r} is not a unit of {ring}; give {expected}")


def _one_for_each(rings: tuple[Ring, ...], text: str) -> list[str]:
    if len(words := text.split(",")) != len(rings):
        raise InputError(
            f"{text[:40]!r} must have an entry for each of the {len(rings)} rings, in a name {_EXAMPLE}"
        )
    return words
