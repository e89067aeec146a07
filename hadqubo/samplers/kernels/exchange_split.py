"""Annealing with the two halves of an exchange taken one at a time, so that a count may briefly stray.

At a low temperature few spins can move, and two of them seldom meet in one proposal. Here each flips
alone, under a penalty that is 0 whenever its group's count is right. With e ones too many it is

    stiffness·e² - pull·e - (what the group's mean coupling adds for e),

where the pull is adjusted after each sweep so that e averages 0. Only states with every count right are kept.
"""

from typing import NamedTuple

import numpy as np

from hadqubo.samplers.kernels.chance import exceeds_exponential, random_fraction, seeded, sweeps_at
from hadqubo.samplers.kernels.exchange_ising import Ising, energy_of, flip, measure_fields
from hadqubo.samplers.kernels.jit import Array, inlined, kernel
from hadqubo.samplers.kernels.scalars import span, stopped
from hadqubo.samplers.kernels.slots import Run, Slots, seat

THERMAL_STIFFNESS = 0.1  # in units of the temperature, which lets a count stray by two or three
PULL_GAIN = 0.3
TIGHTEN, LOOSEN = 1.03, 0.9  # a count that keeps ending sweeps wrong is held more stiffly
HOPELESS_RISE = 16.0  # in units of the temperature; it spares a random number


class Runs(NamedTuple):
    """The spins of each group in turn, and last those in no group."""

    model: Ising
    start: Array
    spin: Array
    mean_coupling: Array  # per group, over all its pairs
    least_stiffness: float


@kernel
def anneal(runs: Runs, slots: Slots, run: Run) -> tuple[int, int]:
    """Leave in each row of ``run.states`` the lowest state with right counts that ended a sweep or the read.

    Returns the reads begun and the moves weighed. Between moves, `field` is as in `exchange_ising`, and
    ``excess[g]`` is how many ones group g has too many.
    """
    model, groups, count = runs.model, len(runs.mean_coupling), len(runs.spin)
    state, field, rng = np.empty(count, np.int8), np.empty(count), np.empty(1, np.uint64)
    excess, pull, grip = np.zeros(groups + 1, np.int64), np.zeros(groups + 1), np.ones(groups + 1)
    seeded(rng, run.seed)
    moves = 0
    for read, best in enumerate(run.states):
        seat(slots, best, False, rng)
        _copy(best, state)
        measure_fields(model, state, field)
        lowest = energy = energy_of(model, state, field)
        for group in range(groups):
            pull[group], grip[group] = 2 * _mean_field(runs, state, field, group), 1.0
        for stage, beta in enumerate(run.schedule):
            for _ in range(sweeps_at(stage, len(run.schedule), run.num_sweeps)):
                if stopped(run.stop):
                    break
                is_right, moves = True, moves + count
                for group in range(groups + 1):
                    energy += _sweep(runs, state, field, group, (excess, pull, grip), beta, rng)
                    is_right &= excess[group] == 0
                if is_right and energy < lowest:
                    lowest = energy
                    _copy(state, best)
            if len(run.trace) and not stopped(run.stop):
                run.trace[read, stage] = lowest
        for group in range(groups):
            energy += _restore_count(runs, state, field, group, excess)
        if energy < lowest:
            _copy(state, best)
        if stopped(run.stop):
            return read + 1, moves
        if len(run.trace):
            run.trace[read, -1] = min(energy, lowest)
    return len(run.states), moves


@inlined
def _sweep(
    runs: Runs,
    state: Array,
    field: Array,
    group: int,
    tether: tuple[Array, Array, Array],
    beta: float,
    rng: Array,
) -> float:
    """Offer each spin of one group a flip. Returns the rise in the model's own energy."""
    excess, pull, grip = tether
    is_free = group == len(runs.mean_coupling)
    stiffness = 0.0 if is_free else grip[group] * (THERMAL_STIFFNESS / beta + runs.least_stiffness)
    curvature = 0.0 if is_free else stiffness - 2 * runs.mean_coupling[group]
    total_rise, total_excess, size, extra = 0.0, 0, 0, excess[group]
    slope = 2 * curvature * extra - pull[group]
    for position in span(runs.start, group):
        a = runs.spin[position]
        step = -state[a]
        heat = beta * (step * (2 * field[a] + slope) + curvature)
        if heat < HOPELESS_RISE and not exceeds_exponential(heat, random_fraction(rng)):
            total_rise, extra = total_rise + 2 * step * field[a], extra + step
            slope = 2 * curvature * extra - pull[group]
            flip(runs.model, state, field, a)
        total_excess, size = total_excess + extra, size + 1
    if not is_free and size:
        excess[group] = extra
        pull[group] -= PULL_GAIN * stiffness * total_excess / size
        grip[group] = min(grip[group] * TIGHTEN, 1e6) if extra else max(grip[group] * LOOSEN, 1.0)
    return total_rise


@inlined
def _restore_count(runs: Runs, state: Array, field: Array, group: int, excess: Array) -> float:
    """By the cheapest flips. Returns the rise in energy."""
    total_rise = 0.0
    while excess[group]:
        step, cheapest, rise = -1 if excess[group] > 0 else 1, 0, np.inf
        for position in span(runs.start, group):
            a = runs.spin[position]
            if state[a] != step and 2 * step * field[a] < rise:
                cheapest, rise = a, 2 * step * field[a]
        flip(runs.model, state, field, cheapest)
        total_rise += rise
        excess[group] += step
    return total_rise


@inlined
def _mean_field(runs: Runs, state: Array, field: Array, group: int) -> float:
    """With each spin's share of the mean coupling, which the penalty counts."""
    total = 0.0
    for position in span(runs.start, group):
        total += field[runs.spin[position]] + runs.mean_coupling[group] * state[runs.spin[position]]
    return float(total / max(runs.start[group + 1] - runs.start[group], 1))


@inlined
def _copy(source: Array, target: Array) -> None:
    for a in range(len(source)):
        target[a] = source[a]
