"""Tabu search on the sum of squared residuals of any system.

With D[c, a] the change that flipping spin a makes to residual r[c], that flip raises the energy by
Σ_c D[c, a]·(2r[c] + D[c, a]). D is held in *tiles*, each one residual's entries for 16 neighbouring
spins. Tiles that are always zero are left out, so dense and sparse systems share the loop.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, filled, load, store
from hadqubo.samplers.simd.rng import random_below, seed_rng
from hadqubo.samplers.simd.scalars import span, stopped
from hadqubo.samplers.tabu.kernels.tabu_moves import (
    TabuList,
    TabuRequest,
    choose_flip,
    clear_tabu_list,
    record_energy,
)


class ResidualTiles(NamedTuple):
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
    product_change: Array  # -4w
    energy_unit: float  # the system's own energy when the energy here is 1


@kernel
def search(tiles: ResidualTiles, tabu_list: TabuList, request: TabuRequest) -> tuple[int, int]:
    """Leave in each row of ``request.states`` a solution, or the lowest state that the read saw.

    Returns the reads begun and the flips weighed. Between steps, `doubled` and `changes` are 2r and
    D at `spins`, and `energy` is |r|².
    """
    doubled = tiles.residuals.copy()
    changes = tiles.changes.copy()
    spins = np.ones(tabu_list.size, np.int8)
    rng = np.empty(1, np.uint64)
    seed_rng(rng, request.seed)
    steps = 0
    for read, best in enumerate(request.states):
        for a in range(tabu_list.size):
            if read >= request.num_given:
                best[a] = 2 * random_below(rng, 2) - 1
            if spins[a] != best[a]:
                _flip(tiles, doubled, changes, spins, a)
        energy = 0
        for value in doubled:
            energy += value * value // 4
        lowest = energy
        clear_tabu_list(tabu_list)
        for step in range(request.num_steps if tabu_list.size else 0):
            if not energy or stopped(request.stop):
                break
            _compute_deltas(tiles, doubled, changes, tabu_list.delta_energy)
            a = choose_flip(tabu_list, step, max(-energy, -tabu_list.sentinel[0]), rng)
            energy += tabu_list.delta_energy[a]
            _flip(tiles, doubled, changes, spins, a)
            steps += 1
            record_energy(request, read, step, energy * tiles.energy_unit)
            if energy < lowest:
                lowest = energy
                for a in range(tabu_list.size):
                    best[a] = spins[a]
        if stopped(request.stop):
            return read + 1, steps * tabu_list.size
    return len(request.states), steps * tabu_list.size


@inlined
def _compute_deltas(tiles: ResidualTiles, doubled: Array, changes: Array, delta_energy: Array) -> None:
    for block in range(len(tiles.tile_start) - 1):
        total = filled(delta_energy, 0)
        for tile in span(tiles.tile_start, block):
            change = load(changes, tile * np.uint64(WIDTH))
            total += change * (change + doubled[tiles.tile_row[tile]])
        store(delta_energy, block * WIDTH, total)


@inlined
def _flip(tiles: ResidualTiles, doubled: Array, changes: Array, spins: Array, a: int) -> None:
    sign = -spins[a]
    spins[a] = sign
    for entry in span(tiles.entry_start, a):
        change = changes[tiles.entry_at[entry]]
        changes[tiles.entry_at[entry]] = -change
        doubled[tiles.entry_row[entry]] += 2 * change
    for product in span(tiles.product_start, a):
        other = spins[tiles.product_other[product]]
        changes[tiles.product_at[product]] += tiles.product_change[product] * sign * other
