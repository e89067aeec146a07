"""Tabu search on any Ising model.

Each spin's couplings are held in *tiles* of 16 neighbouring spins, and tiles of zeros are left out.
A step on a small dense model is then a handful of vector instructions.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.kernels.chance import random_below, seeded
from hadqubo.samplers.kernels.jit import Array, inlined, kernel
from hadqubo.samplers.kernels.lanes import WIDTH, load, store
from hadqubo.samplers.kernels.scalars import span, stopped
from hadqubo.samplers.kernels.tabu_moves import Memory, Walk, choose, forget, record


class Couplings(NamedTuple):
    """A model whose energy is ``offset + scale * (bias·s + Σ J[a, b]·s[a]·s[b] over a < b)``."""

    bias: Array  # padded to whole lanes
    values: Array  # J, a tile after another
    tile_start: Array  # by spin
    tile_first: Array  # the first spin of each tile
    offset: float
    scale: float
    least_gain: float  # a smaller improvement is a rounding error


class Point(NamedTuple):
    """A state, and the bias plus the neighbours' pull on each spin. Both are padded."""

    spins: Array
    field: Array


@kernel
def search(model: Couplings, memory: Memory, walk: Walk, enough: float) -> tuple[int, int]:
    """Leave in each row of ``walk.states`` the lowest state that the read saw.

    A read ends early at an energy of `enough` or less. Returns the reads begun and the flips weighed.
    """
    point, rng = Point(np.zeros_like(model.bias), np.zeros_like(model.bias)), np.empty(1, np.uint64)
    seeded(rng, walk.seed)
    steps = 0
    for read in range(len(walk.states)):
        steps += _read(model, memory, walk, read, point, enough, rng)
        if stopped(walk.stop):
            return read + 1, steps * memory.size
    return len(walk.states), steps * memory.size


@inlined
def _read(
    model: Couplings, memory: Memory, walk: Walk, read: int, point: Point, enough: float, rng: Array
) -> int:
    """Do one read, and return its number of steps."""
    best, (spins, field) = walk.states[read], point
    for a in range(memory.size):
        if read >= walk.num_given:
            best[a] = 2 * random_below(rng, 2) - 1
        spins[a], field[a] = best[a], model.bias[a]
    for a in range(memory.size):
        _add_pull(model, field, a, spins[a])
    energy = 0.0
    for a in range(memory.size):
        energy += spins[a] * (field[a] + model.bias[a]) / 2
    lowest, goal, step = energy, (enough - model.offset) / model.scale + model.least_gain / 2, 0
    forget(memory)
    while memory.size and step < walk.num_steps and lowest > goal and not stopped(walk.stop):
        for first in range(0, len(field), WIDTH):
            store(memory.rise, first, -2 * load(spins, first) * load(field, first))
        a = choose(memory, step, max(lowest - energy - model.least_gain, -memory.never[0]), rng)
        energy += memory.rise[a]
        spins[a] = -spins[a]
        _add_pull(model, field, a, 2 * spins[a])
        record(walk, read, step, model.offset + model.scale * energy)
        step += 1
        if energy <= lowest - model.least_gain:
            lowest = energy
            for a in range(memory.size):
                best[a] = spins[a]
    return step


@inlined
def _add_pull(model: Couplings, field: Array, a: int, strength: float) -> None:
    for tile in span(model.tile_start, a):
        first = model.tile_first[tile]
        store(field, first, load(field, first) + strength * load(model.values, tile * np.uint64(WIDTH)))
