"""Annealing with the two halves of an exchange taken one at a time, so that a count may briefly stray.

At a low temperature few spins can move, and two of them seldom meet in one proposal. Here each flips
alone, under a penalty that is 0 whenever its group's count is right. With e ones too many it is

    stiffness·e² - pull·e - (what the group's mean coupling adds for e),

where the pull is adjusted after each sweep so that e averages 0. Only states with every count right are
kept. Sixteen flips are weighed at once, and after each one that is taken the later ones are weighed again.
"""

from typing import Any, NamedTuple

import numpy as np

from hadqubo.samplers.pair_exchange.kernels.slots import Run
from hadqubo.samplers.simd.couplings import Couplings, Point, add_pull, set_point
from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, as_bits, load
from hadqubo.samplers.simd.rng import random_below, seeded, sweeps_at
from hadqubo.samplers.simd.scalars import lowest_one, stopped

THERMAL_STIFFNESS = 0.1  # in units of the temperature, which lets a count stray by two or three
PULL_GAIN = 0.3
TIGHTEN, LOOSEN = 1.03, 0.9  # a count that keeps ending sweeps wrong is held more stiffly

_DRAWS = 4096
ALLOWANCES = -np.log((np.random.default_rng(0).permutation(_DRAWS + WIDTH) + 0.5) / (_DRAWS + WIDTH)).astype(
    np.float32
)
"""Shuffled quantiles of the exponential distribution. A random place here stands for 16 draws."""


class Runs(NamedTuple):
    """A model whose spins are numbered group after group, with those in no group last."""

    model: Couplings  # in single precision, and padded so that lanes can start at any spin
    variable: Array  # each spin's place in a sample
    start: Array
    ones: Array  # per group
    mean_coupling: Array  # per group, over all its pairs
    least_stiffness: float


class _Tether(NamedTuple):
    """Per group."""

    excess: Array  # e
    pull: Array
    grip: Array  # a factor on the stiffness


@kernel
def anneal(runs: Runs, run: Run) -> tuple[int, int]:
    """Leave in each row of ``run.states`` the lowest state with right counts that ended a sweep or the read.

    Returns the reads begun and the moves weighed. Between moves, `energy` is that of `point`.
    """
    model = runs.model
    groups = len(runs.ones)
    count = len(runs.variable)
    point = Point(np.zeros_like(model.bias), np.zeros_like(model.bias))
    rng = np.empty(1, np.uint64)
    tether = _Tether(np.zeros(groups + 1, np.int64), np.zeros(groups + 1), np.ones(groups + 1))
    seeded(rng, run.seed)
    moves = 0
    for read, best in enumerate(run.states):
        lowest = energy = _restart(runs, point, tether, rng)
        _keep(runs, point, best)
        for stage, beta in enumerate(run.schedule):
            for _ in range(sweeps_at(stage, len(run.schedule), run.num_sweeps)):
                is_right = True
                moves = moves + count
                for group in range(groups + 1):
                    energy += _sweep(runs, point, tether, group, 1 / (beta * model.scale), rng)
                    is_right &= tether.excess[group] == 0
                if is_right and energy < lowest:
                    lowest = energy
                    _keep(runs, point, best)
                if stopped(run.stop):
                    return read + 1, moves
            if len(run.trace):
                run.trace[read, stage] = model.offset + model.scale * lowest
        for group in range(groups):
            energy += _restore_count(runs, point, tether, group)
        if energy < lowest:
            _keep(runs, point, best)
            if len(run.trace):
                run.trace[read, -1] = model.offset + model.scale * energy
    return len(run.states), moves


@inlined
def _sweep(runs: Runs, point: Point, tether: _Tether, group: int, temperature: float, rng: Array) -> float:
    """Offer each spin of one group a flip. Returns the rise in the model's own energy."""
    start = runs.start[group]
    end = runs.start[group + 1]
    is_free = group == len(runs.ones)
    stiffness = (
        0.0 if is_free else tether.grip[group] * (THERMAL_STIFFNESS * temperature + runs.least_stiffness)
    )
    curvature = 0.0 if is_free else stiffness - 2 * runs.mean_coupling[group]
    rise = 0.0
    total_excess = 0
    excess = tether.excess[group]
    for first in range(start, end, WIDTH):
        size = min(end - first, WIDTH)
        floor = curvature - temperature * load(ALLOWANCES, random_below(rng, _DRAWS))
        waiting = (1 << size) - 1
        while True:
            slope = 2 * curvature * excess - tether.pull[group]
            gain = load(point.spins, first) * (2 * load(point.field, first) + slope)
            taken = as_bits(floor <= gain) & waiting
            if not taken:
                break
            a = np.uint64(first + lowest_one(taken))
            waiting &= -2 << lowest_one(taken)
            excess -= int(point.spins[a])
            rise += _flip(runs.model, point, a)
        total_excess += size * excess
    if not is_free:
        tether.excess[group] = excess
        tether.pull[group] -= PULL_GAIN * stiffness * total_excess / (end - start)
        tether.grip[group] = (
            min(tether.grip[group] * TIGHTEN, 1e6) if excess else max(tether.grip[group] * LOOSEN, 1.0)
        )
    return rise


@inlined
def _flip(model: Couplings, point: Point, a: Any) -> float:
    spin = point.spins[a] = -point.spins[a]
    rise = 2 * spin * point.field[a]
    add_pull(model, point.field, a, spin + spin)
    return float(rise)


@inlined
def _restart(runs: Runs, point: Point, tether: _Tether, rng: Array) -> float:
    """At a uniformly random state with every count right. Returns its energy."""
    for group in range(len(runs.ones) + 1):
        ones = runs.ones[group] if group < len(runs.ones) else -1
        end = runs.start[group + 1]
        for a in range(runs.start[group], end):
            is_up = random_below(rng, 2) == 1 if ones < 0 else random_below(rng, end - a) < ones
            point.spins[a] = 2 * is_up - 1
            ones = ones - is_up
    energy = set_point(runs.model, point, len(runs.variable))
    for group in range(len(runs.ones)):
        total = 0.0  # with each spin's share of the mean coupling, which the penalty counts
        for a in range(runs.start[group], runs.start[group + 1]):
            total += point.field[a] + runs.mean_coupling[group] * point.spins[a]
        tether.pull[group] = 2 * total / (runs.start[group + 1] - runs.start[group])
        tether.grip[group] = 1.0
    return energy


@inlined
def _restore_count(runs: Runs, point: Point, tether: _Tether, group: int) -> float:
    """By the cheapest flips. Returns the rise in energy."""
    rise = 0.0
    while tether.excess[group]:
        step = -1 if tether.excess[group] > 0 else 1
        cheapest = 0
        least = np.inf
        for a in range(runs.start[group], runs.start[group + 1]):
            if point.spins[a] != step and step * point.field[a] < least:
                cheapest = a
                least = step * point.field[a]
        rise += _flip(runs.model, point, cheapest)
        tether.excess[group] += step
    return rise


@inlined
def _keep(runs: Runs, point: Point, sample: Array) -> None:
    for a in range(len(sample)):
        sample[runs.variable[a]] = point.spins[a]
