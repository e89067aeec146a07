"""Tabu search over one option for each cell, which offers up every flat neighbour that it weighs.

A move changes one cell's option, so it keeps every sum that an earlier stage of a lift has fixed.
"""

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, as_bits, filled, least, load, minimum, store, where
from hadqubo.samplers.simd.rng import random_below, random_word, seed_rng
from hadqubo.samplers.simd.scalars import lowest_one, stopped
from hadqubo.samplers.simd.spectra import Choices, put_in_tile, quantile, weigh

_TENURE = 2
_TENURE_SPREAD = 8
_RESTART_STEPS_PER_CELL = 40
_DRIFT = 0.4  # of the threshold, for a shortfall of `_LAG` offers
_LAG = 20
_ROUGHEST = 1 / 8  # the mean squared excess of a share at the highest threshold: twice that of a random block
_NEVER = 2**31 - 1
_BARRED = 1e30


@kernel
def walk(
    choices: Choices, num_steps: int, offers_per_step: float, offers: Array, seed: int, stop: Array
) -> int:
    """Fill rows of `offers` with an option for each cell, at about that pace; return how many.

    Between steps, `wave` and `gain` are those of `current`, and the tiles and `gains` hold what moving to
    each option would add to them.
    """
    num_cells = len(choices.starts) - 1
    padded = -(-len(choices.waves) // WIDTH) * WIDTH
    tiles = np.zeros(padded * 2 * len(choices.centres), np.float32)
    gains = np.zeros(padded, np.float32)
    cell_of = np.full(padded, -1, np.int32)
    free_from = np.full(padded, _NEVER, np.int32)
    energies = np.empty(padded, np.float32)
    current = np.empty(num_cells, np.int64)
    wave = choices.constant.copy()
    change = np.empty_like(wave)
    rng = np.empty(1, np.uint64)
    seed_rng(rng, seed)
    # A candidate's tag is the XOR of its options'. A slot of `seen` keeps the last tag that was offered there.
    tags = np.empty(len(choices.waves), np.uint64)
    seen = np.zeros(2 * len(offers), np.uint32)
    for cell in range(num_cells):
        for option in range(choices.starts[cell], choices.starts[cell + 1]):
            put_in_tile(choices, choices.waves[option], tiles, option)
            gains[option] = choices.gains[option]
            tags[option] = random_word(rng)
            cell_of[option] = cell
            free_from[option] = 0
        current[cell] = choices.starts[cell]
    gain = 0.0
    roughest = _ROUGHEST * choices.weights.sum()
    threshold = -_BARRED
    count = 0
    last_cell = -1
    for step in range(-num_cells, num_steps):
        if stopped(stop):
            break
        if not (step + num_cells) % (_RESTART_STEPS_PER_CELL * num_cells):
            for cell in range(num_cells):
                option = choices.starts[cell] + random_below(
                    rng, choices.starts[cell + 1] - choices.starts[cell]
                )
                gain += _move(choices, tiles, gains, cell_of, wave, change, option)
                free_from[current[cell]] = -num_cells
                free_from[option] = _NEVER
                current[cell] = option
        lowest = filled(energies, _BARRED)
        tag = np.uint64(0)
        for cell in range(num_cells):
            tag ^= tags[current[cell]]
        offered = count
        choice = -1
        for first in range(0, padded, WIDTH):
            roughness, is_possible = weigh(choices, wave, tiles, first)
            energy = roughness - load(gains, first) - gain
            # The neighbours in the cell that has just moved were offered a step ago.
            energy = where(load(cell_of, first) == last_cell, filled(energies, _BARRED), energy)
            flat = as_bits((energy <= threshold) & is_possible)
            allowed = where(load(free_from, first) <= max(step, 0), energy, _BARRED)
            store(energies, first, allowed)
            lowest = minimum(lowest, allowed)
            while flat:
                option = first + lowest_one(flat)
                flat &= flat - 1
                if free_from[option] != _NEVER and _is_new(
                    seen, tag ^ tags[current[cell_of[option]]] ^ tags[option]
                ):
                    for cell in range(num_cells):
                        offers[count, cell] = current[cell]
                    offers[count, cell_of[option]] = option
                    count += 1
                    if count == len(offers):
                        return count
                    # Going to any one of the offers wanders further than going to the best.
                    if free_from[option] <= step and not random_below(rng, count - offered):
                        choice = option
        if step == -1:
            threshold = min(quantile(energies, max(offers_per_step, 1.0)), roughest - gain)
        elif step >= 0:
            shortfall = (offers_per_step - (count - offered)) / max(4 * offers_per_step, _LAG)
            threshold = min(threshold + _DRIFT * max(shortfall, -1.0), roughest)
        if choice < 0:
            choice = _place_of(energies, least(lowest))
        last_cell = -1
        if energies[choice] < _BARRED / 2:
            last_cell = cell_of[choice]
            gain += _move(choices, tiles, gains, cell_of, wave, change, choice)
            free_from[current[last_cell]] = step + 1 + _TENURE + random_below(rng, _TENURE_SPREAD)
            free_from[choice] = _NEVER
            current[last_cell] = choice
    return count


@inlined
def _is_new(seen: Array, tag: np.uint64) -> bool:
    slot = (tag >> np.uint64(32)) * np.uint64(len(seen)) >> np.uint64(32)
    is_new = bool(seen[slot] != np.uint32(tag))
    seen[slot] = tag
    return is_new


@inlined
def _place_of(energies: Array, energy: float) -> int:
    place = 0
    for first in range(0, len(energies), WIDTH):
        equal = as_bits(load(energies, first) == energy)
        if equal:
            place = first + lowest_one(equal)
    return place


@inlined
def _move(
    choices: Choices, tiles: Array, gains: Array, cell_of: Array, wave: Array, change: Array, option: int
) -> float:
    """Go to an option, and return the change in the gain. Its cell's options are then measured from it."""
    cell = cell_of[option]
    parts = 2 * len(choices.centres)
    at = option // WIDTH * parts * WIDTH + option % WIDTH
    for part in range(parts):
        change[part] = tiles[at + part * WIDTH]
        wave[part // 2 + part % 2 * (len(wave) // 2)] += change[part]
    gain = gains[option]
    for first in range(choices.starts[cell] // WIDTH * WIDTH, choices.starts[cell + 1], WIDTH):
        is_own = where(load(cell_of, first) == cell, filled(tiles, 1), 0)
        store(gains, first, load(gains, first) - is_own * gain)
        for part in range(parts):
            at = first * parts + part * WIDTH
            store(tiles, at, load(tiles, at) - is_own * change[part])
    return float(gain)
