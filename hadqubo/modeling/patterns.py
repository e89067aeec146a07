"""Sequences whose entries are tied to each other: symmetric, skew, or fixed by multipliers."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from hadqubo.common.arrays import Integers
from hadqubo.common.checks import whole_number
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.formulations.orbits import subgroup
from hadqubo.formulations.sequences import skew_pattern
from hadqubo.model.symbols import FIRST_SPIN, Symbols

MAX_UNKNOWNS = 2**18

Shape: TypeAlias = int | tuple[int, ...]


@dataclass(frozen=True, eq=False)
class Pattern:
    """Which entries of a sequence share an unknown, and with which signs. `sequences` takes one."""

    symbols: Symbols


def invariant(shape: Shape, multipliers: Iterable[int] = ()) -> Pattern:
    """A sequence with x[m·i] = x[i] for each multiplier m, which leaves one unknown for each orbit.

    Args:
        shape: The length. Several lengths give a function on the product of those cyclic groups.
        multipliers: Whole numbers that are coprime to each length.

    Raises:
        InputError: A multiplier does not permute the positions.

    >>> from hadqubo import modeling
    >>> print(*modeling.sequences(A=invariant(7, [2]))[0])
    a_0 a_1 a_1 a_3 a_1 a_3 a_3
    """
    lengths = _lengths(shape)
    return Pattern(_orbits(lengths, multipliers).reshape(lengths) + FIRST_SPIN)


def symmetric(shape: Shape, multipliers: Iterable[int] = ()) -> Pattern:
    """A sequence with x[-i] = x[i], whose circulant is symmetric. The arguments are those of `invariant`.

    >>> from hadqubo import modeling
    >>> print(*modeling.sequences(A=symmetric(5))[0])
    a_0 a_1 a_2 a_2 a_1
    """
    lengths = _lengths(shape)
    orbits = _orbits(lengths, multipliers)
    merged = np.unique(np.minimum(orbits, orbits[_times(-1, lengths)]), return_inverse=True)[1]
    return Pattern(merged.reshape(lengths) + FIRST_SPIN)


def skew(shape: Shape, multipliers: Iterable[int] = ()) -> Pattern:
    """A sequence with x[0] = 1 and x[-i] = -x[i], whose circulant X has X + Xᵀ = 2I.

    The arguments are those of `invariant`.

    Raises:
        InputError: A length is even, or the multipliers send some i to -i.

    >>> from hadqubo import modeling
    >>> print(*modeling.sequences(A=skew(5))[0])
    1 a_1 a_2 -a_2 -a_1
    """
    lengths = _lengths(shape)
    return Pattern(skew_pattern(_orbits(lengths, multipliers), _times(-1, lengths)).reshape(lengths))


def _lengths(shape: Shape) -> tuple[int, ...]:
    given = shape if isinstance(shape, tuple | list) else [shape]
    lengths = tuple(whole_number("the length of a sequence", each) for each in given)
    if not lengths:
        raise InputError("a sequence needs a length")
    if math.prod(lengths) > MAX_UNKNOWNS:
        raise TooLargeError(f"{math.prod(lengths):,} unknowns are too many; the limit is {MAX_UNKNOWNS:,}")
    return lengths


def _orbits(lengths: tuple[int, ...], multipliers: Iterable[int]) -> Integers:
    """For each position, in row-major order, the number of its orbit."""
    leaders: Integers = np.arange(math.prod(lengths))
    if isinstance(multipliers, tuple | list) and not multipliers:
        return leaders
    for multiplier in subgroup(math.lcm(*lengths), multipliers).elements:
        leaders = np.minimum(leaders, _times(multiplier, lengths))
    return np.unique(leaders, return_inverse=True)[1]


def _times(multiplier: int, lengths: tuple[int, ...]) -> Integers:
    """Where multiplication sends each position."""
    positions: Integers = np.ravel_multi_index(tuple(multiplier * np.indices(lengths)), lengths, mode="wrap")
    return positions.ravel()
