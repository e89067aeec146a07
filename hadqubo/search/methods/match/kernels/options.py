"""The pools of a lift: weighing every candidate of a small one, and turning candidates into vectors.

A candidate is a row with an option for each cell.
"""

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, as_bits, filled, load, store, where
from hadqubo.samplers.simd.rng import random_below, seed_rng
from hadqubo.samplers.simd.scalars import lowest_one, stopped
from hadqubo.samplers.simd.spectra import HIGHEST_ENERGY, Choices, add_wave, put_in_tile, quantile, weigh

_SAMPLE = 4096


@kernel
def enumerate_flat(
    choices: Choices, num_inner: int, fraction: float, offers: Array, seed: int, stop: Array
) -> tuple[int, bool]:
    """Fill rows of `offers` with about that fraction of all the candidates, the flattest.

    Returns how many, and whether they are all that are possible.

    The candidates of the first `num_inner` cells go into tiles, which are weighed against each of the rest.
    """
    num_cells = len(choices.starts) - 1
    inner = _count(choices, 0, num_inner)
    outer = _count(choices, num_inner, num_cells)
    padded = -(-inner // WIDTH) * WIDTH
    tiles = np.zeros(padded * 2 * len(choices.centres), np.float32)
    gains = np.full(padded, -np.inf, np.float32)
    inner_options = np.empty((inner, num_cells), offers.dtype)
    options = np.empty(num_cells, offers.dtype)
    wave = np.empty_like(choices.constant)
    for place in range(inner):
        gains[place] = _select(choices, 0, num_inner, place, 1, inner_options[place], wave)
        put_in_tile(choices, wave, tiles, place)
    threshold = HIGHEST_ENERGY
    if fraction < 1:
        rng = np.empty(1, np.uint64)
        seed_rng(rng, seed)
        sample = np.empty(_SAMPLE, np.float32)
        for at in range(0, _SAMPLE, WIDTH):
            gain = _select(choices, num_inner, num_cells, random_below(rng, outer), 0, options, wave)
            first = random_below(rng, padded // WIDTH) * WIDTH
            roughness, is_possible = weigh(choices, wave, tiles, first)
            store(sample, at, where(is_possible, roughness - load(gains, first) - gain, np.inf))
        threshold = quantile(sample, fraction * _SAMPLE * inner / padded)
    count = 0
    for number in range(outer):
        if stopped(stop):
            break
        gain = _select(choices, num_inner, num_cells, number, 0, options, wave)
        for first in range(0, padded, WIDTH):
            roughness, is_possible = weigh(choices, wave, tiles, first)
            flat = as_bits((roughness - load(gains, first) <= threshold + gain) & is_possible)
            while flat:
                place = first + lowest_one(flat)
                flat &= flat - 1
                for cell in range(num_cells):
                    offers[count, cell] = inner_options[place, cell] if cell < num_inner else options[cell]
                count += 1
                if count == len(offers):
                    return count, False
    return count, threshold == HIGHEST_ENERGY


@kernel
def distinct_vectors(
    choices: Choices,
    offers: Array,
    lags: Array,
    origin: Array,
    coefficients: Array,
    vectors: Array,
    gains: Array,
) -> int:
    """Keep one offer for each vector, the one with the greatest gain, at the front of `offers`; return how many.

    A vector is ``shares @ lags - origin``, which is whole.
    """
    half = len(choices.constant) // 2
    shares = np.empty(half, np.float32)
    vector = np.empty(half, np.float32)
    mask = 15
    while mask < 2 * len(offers):
        mask = 2 * mask + 1
    hashes = np.empty(len(offers), np.int64)
    holders = np.full(mask + 1, -1, np.int32)
    count = 0
    for offer in range(len(offers)):
        gain = _shares(choices, offers, offer, shares)
        for first in range(0, half, WIDTH):
            sums = filled(vector, 0) - load(origin, first)
            for equation in range(np.uint64(len(choices.centres))):
                sums += load(lags, np.int64(equation) * half + first) * shares[equation]
            store(vector, first, sums)
        word = 0
        for row in range(np.uint64(len(choices.centres))):
            vectors[count, row] = np.rint(vector[row])
            word += vectors[count, row] * coefficients[row]
        slot = word >> 32 & mask
        while holders[slot] >= 0 and hashes[holders[slot]] != word:
            slot = slot + 1 & mask
        if holders[slot] < 0:
            holders[slot] = count
            hashes[count] = word
            gains[count] = -1
            count += 1
        if gain > gains[holders[slot]]:
            gains[holders[slot]] = gain
            for cell in range(offers.shape[1]):
                offers[holders[slot], cell] = offers[offer, cell]
    return count


@inlined
def _shares(choices: Choices, offers: Array, offer: int, shares: Array) -> float:
    """Write an offer's shares, and return its gain."""
    half = len(shares)
    for first in range(0, half, WIDTH):
        real = load(choices.constant, first)
        imaginary = load(choices.constant, half + first)
        for cell in range(offers.shape[1]):
            real += load(choices.waves, offers[offer, cell] * 2 * half + first)
            imaginary += load(choices.waves, offers[offer, cell] * 2 * half + half + first)
        store(shares, first, real * real + imaginary * imaginary)
    gain = 0.0
    for cell in range(offers.shape[1]):
        gain += choices.gains[offers[offer, cell]]
    return gain


@inlined
def _count(choices: Choices, first_cell: int, end_cell: int) -> int:
    count = 1
    for cell in range(first_cell, end_cell):
        count *= choices.starts[cell + 1] - choices.starts[cell]
    return count


@inlined
def _select(
    choices: Choices, first_cell: int, end_cell: int, number: int, constant: int, options: Array, wave: Array
) -> float:
    """Write the options of some cells that a number spells, and their wave plus that times the constant one."""
    for part in range(np.uint64(len(wave))):
        wave[part] = choices.constant[part] * constant
    gain = 0.0
    for cell in range(first_cell, end_cell):
        count = choices.starts[cell + 1] - choices.starts[cell]
        options[cell] = choices.starts[cell] + number % count
        number //= count
        add_wave(wave, choices.waves, options[cell], 1)
        gain += choices.gains[options[cell]]
    return gain
