"""Tabu search on the sum of squared residuals of any system.

With D[c, a] the change that flipping spin a makes to residual r[c], that flip raises the energy by
Σ_c D[c, a]·(2r[c] + D[c, a]). D is held in *tiles*, each one residual's entries for 16 neighbouring
spins. Tiles that are always zero are left out, so dense and sparse systems share the loop.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, filled, load, store
from hadqubo.samplers.simd.rng import random_below, seeded
from hadqubo.samplers.simd.scalars import span, stopped
from hadqubo.samplers.tabu.kernels.tabu_moves import Memory, Walk, choose, forget, record


class Tiles(NamedTuple):
    """A system divided by its common factor. Each `_start` array delimits runs in those below it."""

    residuals: Array  # 2r when every spin is +1
    changes: Array  # D there, a tile after another
    tile_start: Array  # by block of 16 spins
    tile_row: Array  # the residual of each tile
    entry_start: Array  # by spin a
    entry_row: Array  # a residual c that contains a
    entry_at: Array  # where D[c, a] is
    product_start: Array  # by spin a
    product_other: Array  # the spin b of a term w·a·b in residual c
    product_at: Array  # where D[c, b] is
    product_pull: Array  # -4w
    energy_unit: float  # the system's own energy when the energy here is 1


@kernel
def search(tiles: Tiles, memory: Memory, walk: Walk) -> tuple[int, int]:
    """Leave in each row of ``walk.states`` a solution, or the lowest state that the read saw.

    Returns the reads begun and the flips weighed. Between steps, `doubled` and `changes` are 2r and
    D at `spins`, and `energy` is |r|².
    """
    doubled = tiles.residuals.copy()
    changes = tiles.changes.copy()
    spins = np.ones(memory.size, np.int8)
    rng = np.empty(1, np.uint64)
    seeded(rng, walk.seed)
    steps = 0
    for read, best in enumerate(walk.states):
        for a in range(memory.size):
            if read >= walk.num_given:
                best[a] = 2 * random_below(rng, 2) - 1
            if spins[a] != best[a]:
                _flip(tiles, doubled, changes, spins, a)
        energy = 0
        for value in doubled:
            energy += value * value // 4
        lowest = energy
        forget(memory)
        for step in range(walk.num_steps if memory.size else 0):
            if not energy or stopped(walk.stop):
                break
            _weigh(tiles, doubled, changes, memory.rise)
            a = choose(memory, step, max(-energy, -memory.never[0]), rng)
            energy += memory.rise[a]
            _flip(tiles, doubled, changes, spins, a)
            steps += 1
            record(walk, read, step, energy * tiles.energy_unit)
            if energy < lowest:
                lowest = energy
                for a in range(memory.size):
                    best[a] = spins[a]
        if stopped(walk.stop):
            return read + 1, steps * memory.size
    return len(walk.states), steps * memory.size


@inlined
def _weigh(tiles: Tiles, doubled: Array, changes: Array, rise: Array) -> None:
    for block in range(len(tiles.tile_start) - 1):
        total = filled(rise, 0)
        for tile in span(tiles.tile_start, block):
            change = load(changes, tile * np.uint64(WIDTH))
            total += change * (change + doubled[tiles.tile_row[tile]])
        store(rise, block * WIDTH, total)


@inlined
def _flip(tiles: Tiles, doubled: Array, changes: Array, spins: Array, a: int) -> None:
    sign = spins[a] = -spins[a]
    for entry in span(tiles.entry_start, a):
        change = changes[tiles.entry_at[entry]]
        changes[tiles.entry_at[entry]] = -change
        doubled[tiles.entry_row[entry]] += 2 * change
    for product in span(tiles.product_start, a):
        other = spins[tiles.product_other[product]]
        changes[tiles.product_at[product]] += tiles.product_pull[product] * sign * other
