"""Tabu search on any Ising model."""

import numpy as np

from hadqubo.samplers.simd.couplings import Couplings, IsingState, add_to_fields, reset_fields
from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, load, store
from hadqubo.samplers.simd.rng import random_below, seed_rng
from hadqubo.samplers.simd.scalars import stopped
from hadqubo.samplers.tabu.kernels.tabu_moves import (
    TabuList,
    TabuRequest,
    choose_flip,
    clear_tabu_list,
    record_energy,
)

_ROUNDING = 1e-12  # in a model of floats, whose strongest field is 1


@kernel
def search(
    model: Couplings, tabu_list: TabuList, request: TabuRequest, energy_threshold: float
) -> tuple[int, int]:
    """Leave in each row of ``request.states`` the lowest state that the read saw.

    A read ends early at an energy of `energy_threshold` or less. Returns the reads begun and the flips weighed.
    """
    state = IsingState(np.zeros_like(model.bias), np.zeros_like(model.bias))
    rng = np.empty(1, np.uint64)
    seed_rng(rng, request.seed)
    steps = 0
    for read in range(len(request.states)):
        steps += _read(model, tabu_list, request, read, state, energy_threshold, rng)
        if stopped(request.stop):
            return read + 1, steps * tabu_list.size
    return len(request.states), steps * tabu_list.size


@inlined
def _read(
    model: Couplings,
    tabu_list: TabuList,
    request: TabuRequest,
    read: int,
    state: IsingState,
    energy_threshold: float,
    rng: Array,
) -> int:
    """Do one read, and return its number of steps."""
    best = request.states[read]
    spins, field = state
    for a in range(tabu_list.size):
        if read >= request.num_given:
            best[a] = 2 * random_below(rng, 2) - 1
        spins[a] = best[a]
    energy = reset_fields(model, state, tabu_list.size)
    least_gain = _ROUNDING if np.isinf(tabu_list.sentinel[0]) else 1.0
    lowest = energy
    goal = (energy_threshold - model.offset) / model.scale + least_gain / 2
    step = 0
    clear_tabu_list(tabu_list)
    while tabu_list.size and step < request.num_steps and lowest > goal and not stopped(request.stop):
        for first in range(0, len(field), WIDTH):
            store(tabu_list.delta_energy, first, -2 * load(spins, first) * load(field, first))
        a = choose_flip(tabu_list, step, max(lowest - energy - least_gain, -tabu_list.sentinel[0]), rng)
        energy += tabu_list.delta_energy[a]
        spins[a] = -spins[a]
        add_to_fields(model, field, a, 2 * spins[a])
        record_energy(request, read, step, model.offset + model.scale * energy)
        step += 1
        if energy <= lowest - least_gain:
            lowest = energy
            for a in range(tabu_list.size):
                best[a] = spins[a]
    return step
