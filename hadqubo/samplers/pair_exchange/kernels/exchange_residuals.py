"""Pair-exchange annealing of the sum of squared residuals of any system."""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.pair_exchange.kernels.slots import (
    ALONE,
    Run,
    Slots,
    can_move,
    draw_partner,
    exchange,
    seat,
)
from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.rng import random_fraction, rejects, seeded, sweeps_at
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
def anneal(terms: Terms, slots: Slots, run: Run) -> tuple[int, int]:
    """Leave in each row of ``run.states`` a solution, or the lowest state that ended a sweep.

    Returns the reads begun and the moves weighed. Between moves, `residuals` are those of `spins`,
    whose extra last entry is the constant 1, and `energy` is the sum of their squares.
    """
    count = run.states.shape[1]
    spins = np.ones(count + 1, np.int8)
    residuals = terms.at_all_ones.copy()
    rng = np.empty(1, np.uint64)
    seeded(rng, run.seed)
    energy = 0
    moves = 0
    for value in residuals:
        energy += value * value
    for read, best in enumerate(run.states):
        seat(slots, best, read < run.num_given, rng)
        for a in range(count):
            if spins[a] != best[a]:
                energy += _flip(terms, spins, residuals, a)
        lowest = energy
        for stage, level in enumerate(run.schedule):
            for _ in range(sweeps_at(stage, len(run.schedule), run.num_sweeps)):
                energy, moves = _sweep(
                    terms, slots, spins, residuals, energy, moves, level, run.by_threshold, rng
                )
                if energy < lowest:
                    lowest = energy
                    for a in range(count):
                        best[a] = spins[a]
                if stopped(run.stop):
                    return read + 1, moves
                if not energy:
                    break
            if len(run.trace):
                run.trace[read, stage] = energy / terms.unit**2
            if not energy:
                break
        if stopped(run.stop):  # a read of no sweeps never reaches the check above
            return read + 1, moves
    return len(run.states), moves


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
            rise = _move(terms, slots, spins, residuals, slot, partner)
            if rejects(rise / terms.unit**2, level, by_threshold, random_fraction(rng)):
                _move(terms, slots, spins, residuals, slot, partner)
            else:
                energy += rise
    return energy, moves


@inlined
def _move(terms: Terms, slots: Slots, spins: Array, residuals: Array, slot: int, partner: int) -> int:
    rise = _flip(terms, spins, residuals, slots.spin[slot])
    if partner != ALONE:
        rise += _flip(terms, spins, residuals, slots.spin[partner])
        exchange(slots, slot, partner)
    return rise


@inlined
def _flip(terms: Terms, spins: Array, residuals: Array, a: int) -> int:
    """Flip spin a, and return the rise in energy."""
    spins[a] = -spins[a]
    rise = 0
    step = 2 * spins[a]
    for term in span(terms.start, a):
        change = step * terms.weight[term] * spins[terms.other[term]]
        rise += change * (2 * residuals[terms.row[term]] + change)
        residuals[terms.row[term]] += change
    return rise
