"""Tabu search on one block, which offers up every flat neighbour that it weighs.

Row c has the value r[c], and flipping spin a adds s[a]·F[c, a] to it. F is held for 16 spins and two
rows at a time, so that one pass both updates it for the last flip and weighs the next.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import (
    WIDTH,
    as_bits,
    filled,
    filled_pairs,
    least,
    load,
    load_pairs,
    minimum,
    squared_lengths,
    store,
    where,
)
from hadqubo.samplers.simd.rng import random_below, seed_rng
from hadqubo.samplers.simd.scalars import lowest_one, stopped

SPIN_BITS = 8
"""A flip is ranked by one word: its energy, and below that this many bits for its spin."""

HIGHEST_ENERGY = 2 ** (30 - SPIN_BITS)
SETTLING_STEPS = 32  # from a random state, before the threshold is first set

_NEVER = 2**31 - 1
_LINE = 64  # bytes


class BlockTables(NamedTuple):
    """A block whose rows are padded to whole lanes, as are its spins."""

    values: Array  # r when every spin is +1
    fields: Array  # F there, by 16 spins, pair of rows, spin, and row of the pair
    pulls: Array  # by spin: what F gains when that spin becomes +1
    num_spins: int
    num_rows: int
    num_exact: int  # the last rows, which must be zero in an offer


class Offers(NamedTuple):
    """Where a walk puts the states that it offers, a row for each."""

    bits: Array  # 64 spins to a word; a set bit is -1
    values: Array
    energies: Array


class Pace(NamedTuple):
    """How to walk."""

    num_steps: int
    offers_per_step: float
    gain: float  # the threshold's relative change for each offer too few
    tenure: int
    tenure_spread: int
    restart_steps: int


@kernel
def walk(tables: BlockTables, pace: Pace, offers: Offers, seed: int, stop: Array) -> tuple[int, int]:
    """Walk until the steps or the rows of `offers` run out, and return the offers and the steps made.

    A neighbour is offered if its energy is under a threshold, which drifts so as to keep the pace.
    Between steps, `values` is r at `signs`, and `fields` is F before the flip of `last`.
    """
    values = tables.values.copy()
    fields = _aligned_copy(tables.fields)
    padded_spins = -(-tables.num_spins // WIDTH) * WIDTH
    signs = np.ones(2 * padded_spins, np.int16)  # each spin twice, once for each row of a pair
    bits = np.zeros(offers.bits.shape[1], np.uint64)
    energies = np.zeros(padded_spins, np.int32)
    numbers = np.arange(padded_spins).astype(np.int32)
    free_from = np.full(padded_spins, _NEVER, np.int32)
    rng = np.empty(1, np.uint64)
    seed_rng(rng, seed)
    threshold = 0.0
    count = 0
    last = 0
    has_flipped = False
    for step in range(pace.num_steps):
        if stopped(stop):
            return count, step
        if not step % pace.restart_steps:
            free_from[: tables.num_spins] = 0
            for spin in range(tables.num_spins):
                if random_below(rng, 2):
                    _weigh(tables, values, fields, signs, last, has_flipped, energies)
                    _flip(tables, values, fields, signs, bits, spin)
                    last = spin
                    has_flipped = True
        _weigh(tables, values, fields, signs, last, has_flipped, energies)
        best = filled(energies, _NEVER)
        offered = count
        for first in range(0, padded_spins, WIDTH):
            energy = minimum(load(energies, first), HIGHEST_ENERGY)
            rank = energy * (1 << SPIN_BITS) + load(numbers, first)
            best = minimum(best, where(load(free_from, first) <= step, rank, _NEVER))
            flat = as_bits(energy <= int(threshold))
            while flat:
                spin = first + lowest_one(flat)
                flat &= flat - 1
                goes_back = spin == last and tables.num_spins > 1  # a lone spin has no other neighbour
                if spin < tables.num_spins and not goes_back:
                    count += _offer(tables, values, fields, signs, bits, spin, energies[spin], offers, count)
                    if count == len(offers.energies):
                        return count, step + 1
        last = least(best) & ((1 << SPIN_BITS) - 1)
        if step < SETTLING_STEPS:
            threshold = 0.0 if step < SETTLING_STEPS - 1 else float(energies[last])
        else:
            shortfall = max(pace.offers_per_step - (count - offered), -8.0)
            threshold = min(threshold + (threshold + 1) * pace.gain * shortfall, HIGHEST_ENERGY)
        _flip(tables, values, fields, signs, bits, last)
        has_flipped = True
        rest = pace.tenure + random_below(rng, pace.tenure_spread)
        free_from[last] = step + 1 + min(rest, tables.num_spins - 1)
    return count, pace.num_steps


@kernel
def _aligned_copy(array: Array) -> Array:
    """A vector that straddles two cache lines takes twice as long to store."""
    spare = np.empty(len(array) + _LINE, array.dtype)
    start = (_LINE - spare.ctypes.data % _LINE) // array.itemsize
    copy: Array = spare[np.int64(start) :][: len(array)]
    for index in range(len(array)):
        copy[index] = array[index]
    return copy


@inlined
def _weigh(
    tables: BlockTables,
    values: Array,
    fields: Array,
    signs: Array,
    last: int,
    has_flipped: bool,
    energies: Array,
) -> None:
    """Bring F up to date with the flip of `last`, and put the energy after each flip in `energies`."""
    pulls = tables.pulls[last]
    direction = signs[2 * last] * has_flipped
    at = 0
    for first in range(0, len(energies), WIDTH):
        sign = load_pairs(signs, 2 * first)
        energy = filled(energies, 0)
        for row in range(0, tables.num_rows, 2):
            field = load_pairs(fields, at) + load_pairs(pulls, at) * direction
            store(fields, at, field)
            energy += squared_lengths(field * sign + filled_pairs(values, row))
            at += 2 * WIDTH
        store(energies, first, energy)


@inlined
def _add_flip(
    tables: BlockTables, before: Array, fields: Array, signs: Array, spin: int, after: Array
) -> None:
    """Put in `after` the rows' values with one spin flipped."""
    pairs = (tables.num_rows + 1) // 2
    at = np.uint64((spin // WIDTH * pairs * WIDTH + spin % WIDTH) * 2)
    sign = signs[2 * spin]
    for pair in range(np.uint64(pairs)):
        for half in range(np.uint64(2)):
            row = np.uint64(2) * pair + half
            after[row] = before[row] + sign * fields[at + np.uint64(2 * WIDTH) * pair + half]


@inlined
def _flip(tables: BlockTables, values: Array, fields: Array, signs: Array, bits: Array, spin: int) -> None:
    _add_flip(tables, values, fields, signs, spin, values)
    signs[2 * spin] *= -1
    signs[2 * spin + 1] *= -1
    bits[spin >> 6] ^= np.uint64(1) << np.uint64(spin & 63)


@inlined
def _offer(
    tables: BlockTables,
    values: Array,
    fields: Array,
    signs: Array,
    bits: Array,
    spin: int,
    energy: int,
    offers: Offers,
    slot: int,
) -> bool:
    """Write a neighbour to a slot, and say whether it may stay there."""
    for row in range(tables.num_rows - tables.num_exact, tables.num_rows):
        at = ((spin // WIDTH * ((tables.num_rows + 1) // 2) + row // 2) * WIDTH + spin % WIDTH) * 2 + row % 2
        if values[row] + signs[2 * spin] * fields[at]:
            return False
    _add_flip(tables, values, fields, signs, spin, offers.values[slot])
    for word in range(len(bits)):
        offers.bits[slot, word] = bits[word]
    offers.bits[slot, spin >> 6] ^= np.uint64(1) << np.uint64(spin & 63)
    offers.energies[slot] = energy
    return True
