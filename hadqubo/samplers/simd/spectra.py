"""Weighing how flat spectra are, 16 at a time.

A *wave* holds a block's Fourier coefficients at some characters: the real parts, and then the imaginary
parts, each half padded to whole lanes. They are scaled so that a squared modulus is the block's *share* of
what the four blocks must total. A *tile* holds 16 waves, a lane for each, without the padding.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined
from hadqubo.samplers.simd.lanes import WIDTH, filled, load, minimum

HIGHEST_ENERGY = 1e4
"""No possible block has so much."""

_LARGEST_SHARE = 1.001


class Choices(NamedTuple):
    """A block that is a constant wave plus one *option* from each *cell*.

    Its energy is ``Σ weight · (share - centre)²`` over the equations, less the gains of its options.
    """

    constant: Array
    waves: Array  # a row for each option
    gains: Array
    starts: Array  # of each cell's options
    centres: Array  # for each equation; about 1/4
    weights: Array


@inlined
def put_in_tile(choices: Choices, wave: Array, tiles: Array, place: int) -> None:
    """Write a wave to one lane of the tiles."""
    at = (place // WIDTH * 2 * len(choices.centres)) * WIDTH + place % WIDTH
    half = len(wave) // 2
    for equation in range(len(choices.centres)):
        tiles[np.uint64(at + 2 * equation * WIDTH)] = wave[np.uint64(equation)]
        tiles[np.uint64(at + (2 * equation + 1) * WIDTH)] = wave[np.uint64(half + equation)]


@inlined
def weigh(choices: Choices, wave: Array, tiles: Array, first: int) -> tuple[Array, Array]:
    """For the sum of `wave` and each of the 16 waves from place `first` on: the energy before any gains.

    Also whether it is possible, which it is not if any one share exceeds what all four must total.
    """
    at = first * 2 * len(choices.centres)
    half = np.uint64(len(wave) // 2)
    total = filled(tiles, 0)
    least_room = filled(tiles, 1)
    for equation in range(np.uint64(len(choices.centres))):
        real = load(tiles, at) + wave[equation]
        imaginary = load(tiles, at + WIDTH) + wave[half + equation]
        share = real * real + imaginary * imaginary
        least_room = minimum(least_room, _LARGEST_SHARE - share)
        excess = share - choices.centres[equation]
        total += excess * excess * choices.weights[equation]
        at += 2 * WIDTH
    return total, filled(tiles, 0) <= least_room


@inlined
def add_wave(wave: Array, waves: Array, option: int, sign: float) -> None:
    """Add or subtract one option's wave."""
    for part in range(np.uint64(len(wave))):
        wave[part] += np.float32(sign) * waves[np.uint64(option), part]


@inlined
def quantile(energies: Array, count: float) -> float:
    """About the energy that so many of them lie under, by bisection."""
    low = -1e3
    high = HIGHEST_ENERGY
    for _ in range(20):
        middle = np.float32((low + high) / 2)
        under = 0
        for index in range(np.uint64(len(energies))):
            under += energies[index] <= middle
        if under >= count:
            high = float(middle)
        else:
            low = float(middle)
    return high
