"""Pair-exchange annealing of any Ising model."""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.pair_exchange.kernels.slots import (
    ALONE,
    AnnealRequest,
    Slots,
    assign_slots,
    can_move,
    draw_partner,
    exchange,
)
from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.rng import random_fraction, rejects, seed_rng, sweeps_at
from hadqubo.samplers.simd.scalars import span, stopped


class Ising(NamedTuple):
    """Biases, with the neighbours of spin a in positions ``start[a]`` to ``start[a + 1]``, ascending."""

    bias: Array
    start: Array
    neighbour: Array
    coupling: Array
    strongest: Array  # per spin, its largest |coupling|
    offset: float


@kernel
def anneal(model: Ising, slots: Slots, request: AnnealRequest) -> tuple[int, int]:
    """Anneal each row of ``request.states`` in place. Returns the reads begun and the moves weighed.

    Between moves, ``field[a]`` is the bias of spin a plus Σ J[a, b]·state[b], so that
    flipping it alone would change the energy by ``-2 * state[a] * field[a]``.
    """
    field = np.empty(len(model.bias))
    rng = np.empty(1, np.uint64)
    seed_rng(rng, request.seed)
    moves = 0
    for read, state in enumerate(request.states):
        assign_slots(slots, state, read < request.num_given, rng)
        measure_fields(model, state, field)
        for stage, level in enumerate(request.schedule):
            for _ in range(sweeps_at(stage, len(request.schedule), request.num_sweeps)):
                moves += _sweep(model, slots, state, field, level, request.by_threshold, rng)
                if stopped(request.stop):
                    return read + 1, moves
            if len(request.trace):
                request.trace[read, stage] = energy_of(model, state, field)
        if stopped(request.stop):  # a read of no sweeps never reaches the check above
            return read + 1, moves
    return len(request.states), moves


@inlined
def _sweep(
    model: Ising, slots: Slots, state: Array, field: Array, level: float, by_threshold: bool, rng: Array
) -> int:
    moves = 0
    for slot in range(len(state)):
        if not can_move(slots, slot):
            continue
        moves += 1
        a = slots.spin[slot]
        partner = draw_partner(slots, slot, rng)
        delta_energy = -2 * state[a] * field[a]
        fraction = random_fraction(rng)
        if partner == ALONE:
            if not rejects(delta_energy, level, by_threshold, fraction):
                flip(model, state, field, a)
            continue
        b = slots.spin[partner]
        delta_energy -= 2 * state[b] * field[b]
        # Most moves fail even with the most favourable coupling, which spares looking it up.
        if rejects(delta_energy - 4 * model.strongest[a], level, by_threshold, fraction):
            continue
        if not rejects(delta_energy - 4 * _coupling(model, a, b), level, by_threshold, fraction):
            flip(model, state, field, a)
            flip(model, state, field, b)
            exchange(slots, slot, partner)
    return moves


@inlined
def _coupling(model: Ising, a: int, b: int) -> float:
    low = model.start[a]
    high = model.start[a + 1]
    while high - low > 1:
        middle = (low + high) >> 1
        low, high = (middle, high) if model.neighbour[middle] <= b else (low, middle)
    return float(model.coupling[low]) if low < high and model.neighbour[low] == b else 0.0


@inlined
def flip(model: Ising, state: Array, field: Array, a: int) -> None:
    """Flip spin a, and keep its neighbours' fields right."""
    state[a] = -state[a]
    _add_to_fields(model, field, a, 2.0 * state[a])


@inlined
def measure_fields(model: Ising, state: Array, field: Array) -> None:
    """Compute every spin's local field afresh from `state`."""
    for a in range(len(model.bias)):
        field[a] = model.bias[a]
    for a in range(len(model.bias)):
        _add_to_fields(model, field, a, 1.0 * state[a])


@inlined
def _add_to_fields(model: Ising, field: Array, a: int, strength: float) -> None:
    for position in span(model.start, a):
        field[model.neighbour[position]] += strength * model.coupling[position]


@inlined
def energy_of(model: Ising, state: Array, field: Array) -> float:
    """The energy of `state`, offset included, from fields that match it."""
    energy = model.offset
    for a in range(len(model.bias)):
        energy += state[a] * (field[a] + model.bias[a]) / 2
    return energy
