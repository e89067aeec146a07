"""Tabu search on any Ising model."""

import numpy as np

from hadqubo.samplers.simd.couplings import Couplings, Point, add_pull, set_point
from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, load, store
from hadqubo.samplers.simd.rng import random_below, seeded
from hadqubo.samplers.simd.scalars import stopped
from hadqubo.samplers.tabu.kernels.tabu_moves import Memory, Walk, choose, forget, record

_ROUNDING = 1e-12  # in a model of floats, whose strongest field is 1


@kernel
def search(model: Couplings, memory: Memory, walk: Walk, enough: float) -> tuple[int, int]:
    """Leave in each row of ``walk.states`` the lowest state that the read saw.

    A read ends early at an energy of `enough` or less. Returns the reads begun and the flips weighed.
    """
    point = Point(np.zeros_like(model.bias), np.zeros_like(model.bias))
    rng = np.empty(1, np.uint64)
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
    best = walk.states[read]
    (spins, field) = point
    for a in range(memory.size):
        if read >= walk.num_given:
            best[a] = 2 * random_below(rng, 2) - 1
        spins[a] = best[a]
    energy = set_point(model, point, memory.size)
    least_gain = _ROUNDING if np.isinf(memory.never[0]) else 1.0
    lowest = energy
    goal = (enough - model.offset) / model.scale + least_gain / 2
    step = 0
    forget(memory)
    while memory.size and step < walk.num_steps and lowest > goal and not stopped(walk.stop):
        for first in range(0, len(field), WIDTH):
            store(memory.rise, first, -2 * load(spins, first) * load(field, first))
        a = choose(memory, step, max(lowest - energy - least_gain, -memory.never[0]), rng)
        energy += memory.rise[a]
        spins[a] = -spins[a]
        add_pull(model, field, a, 2 * spins[a])
        record(walk, read, step, model.offset + model.scale * energy)
        step += 1
        if energy <= lowest - least_gain:
            lowest = energy
            for a in range(memory.size):
                best[a] = spins[a]
    return step
