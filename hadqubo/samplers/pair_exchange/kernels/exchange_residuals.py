"""Pair-exchange annealing of the sum of squared residuals of any system."""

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


class Terms(NamedTuple):
    """Residuals by spin: positions ``start[a]`` to ``start[a + 1]`` hold the terms that contain spin a."""

    at_all_ones: Array  # each residual when every spin is +1
    start: Array
    row: Array  # the residual that the term belongs to
    other: Array  # the other spin of the product, or the number of spins for a linear term
    weight: Array
    unit: int


@kernel
def anneal(terms: Terms, slots: Slots, request: AnnealRequest) -> tuple[int, int]:
    """Leave in each row of ``request.states`` a solution, or the lowest state that ended a sweep.

    Returns the reads begun and the moves weighed. Between moves, `residuals` are those of `spins`,
    whose extra last entry is the constant 1, and `energy` is the sum of their squares.
    """
    count = request.states.shape[1]
    spins = np.ones(count + 1, np.int8)
    residuals = terms.at_all_ones.copy()
    rng = np.empty(1, np.uint64)
    seed_rng(rng, request.seed)
    energy = 0
    moves = 0
    for value in residuals:
        energy += value * value
    for read, best in enumerate(request.states):
        assign_slots(slots, best, read < request.num_given, rng)
        for a in range(count):
            if spins[a] != best[a]:
                energy += _flip(terms, spins, residuals, a)
        lowest = energy
        for stage, level in enumerate(request.schedule):
            for _ in range(sweeps_at(stage, len(request.schedule), request.num_sweeps)):
                energy, moves = _sweep(
                    terms, slots, spins, residuals, energy, moves, level, request.by_threshold, rng
                )
                if energy < lowest:
                    lowest = energy
                    for a in range(count):
                        best[a] = spins[a]
                if stopped(request.stop):
                    return read + 1, moves
                if not energy:
                    break
            if len(request.trace):
                request.trace[read, stage] = energy / terms.unit**2
            if not energy:
                break
        if stopped(request.stop):  # a read of no sweeps never reaches the check above
            return read + 1, moves
    return len(request.states), moves


@inlined
def _sweep(
    terms: Terms,
    slots: Slots,
    spins: Array,
    residuals: Array,
    energy: int,
    moves: int,
    level: float,
    by_threshold: bool,
    rng: Array,
) -> tuple[int, int]:
    """Make each move, and make it again to undo it if it is turned down."""
    for slot in range(len(slots.spin)):
        if energy and can_move(slots, slot):
            moves += 1
            partner = draw_partner(slots, slot, rng)
            delta_energy = _move(terms, slots, spins, residuals, slot, partner)
            if rejects(delta_energy / terms.unit**2, level, by_threshold, random_fraction(rng)):
                _move(terms, slots, spins, residuals, slot, partner)
            else:
                energy += delta_energy
    return energy, moves


@inlined
def _move(terms: Terms, slots: Slots, spins: Array, residuals: Array, slot: int, partner: int) -> int:
    delta_energy = _flip(terms, spins, residuals, slots.spin[slot])
    if partner != ALONE:
        delta_energy += _flip(terms, spins, residuals, slots.spin[partner])
        exchange(slots, slot, partner)
    return delta_energy


@inlined
def _flip(terms: Terms, spins: Array, residuals: Array, a: int) -> int:
    """Flip spin a, and return the change in energy."""
    spins[a] = -spins[a]
    delta_energy = 0
    step = 2 * spins[a]
    for term in span(terms.start, a):
        change = step * terms.weight[term] * spins[terms.other[term]]
        delta_energy += change * (2 * residuals[terms.row[term]] + change)
        residuals[terms.row[term]] += change
    return delta_energy
