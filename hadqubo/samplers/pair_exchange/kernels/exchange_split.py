"""Annealing with the two halves of an exchange taken one at a time, so that a count may briefly stray.

At a low temperature few spins can move, and two of them seldom meet in one proposal. Here each flips
alone, under a penalty that is 0 whenever its group's count is right. With e ones too many it is

    stiffness·e² - multiplier·e - (what the group's mean coupling adds for e),

where the Lagrange multiplier is adjusted after each sweep so that e averages 0. Only states with every
count right are kept. Sixteen flips are weighed at once, and after each one that is taken the later ones are
weighed again.
"""

from typing import Any, NamedTuple

import numpy as np

from hadqubo.samplers.pair_exchange.kernels.exchange_clusters import Clusters, anneal_clusters
from hadqubo.samplers.pair_exchange.kernels.slots import AnnealRequest
from hadqubo.samplers.simd.couplings import Couplings, IsingState, add_to_fields, reset_fields
from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, as_bits, load
from hadqubo.samplers.simd.rng import random_below, seed_rng, sweeps_at
from hadqubo.samplers.simd.scalars import lowest_one, stopped

THERMAL_STIFFNESS = 0.1  # in units of the temperature, which lets a count stray by two or three
MULTIPLIER_GAIN = 0.3
TIGHTEN = 1.03  # a count that keeps ending sweeps wrong is held more stiffly
LOOSEN = 0.9
SWEEPS_PER_CLUSTER_PASS = 250

_DRAWS = 4096
_FRACTIONS = (np.random.default_rng(0).permutation(_DRAWS + WIDTH) + 0.5) / (_DRAWS + WIDTH)
ALLOWANCES = -np.log(_FRACTIONS).astype(np.float32)
"""Shuffled quantiles of the exponential distribution. A random place here stands for 16 draws."""


class SplitModel(NamedTuple):
    """A model whose spins are numbered group after group, with those in no group last."""

    model: Couplings  # in single precision, and padded so that lanes can start at any spin
    variable: Array  # each spin's place in a sample
    start: Array
    ones: Array  # per group
    mean_coupling: Array  # per group, over all its pairs
    least_stiffness: float


class _CountPenalty(NamedTuple):
    """The penalty on each group's count."""

    excess: Array  # e
    multiplier: Array
    stiffness_factor: Array  # at least 1


@kernel
def anneal(split: SplitModel, clusters: Clusters | None, request: AnnealRequest) -> tuple[int, int]:
    """Leave in each row of ``request.states`` the lowest state with right counts that ended a sweep or the read.

    With `clusters`, a pass of `anneal_clusters` competes for that place every so many sweeps.
    Returns the reads begun and the moves weighed. Between moves, `energy` is that of `state`.
    """
    model = split.model
    groups = len(split.ones)
    count = len(split.variable)
    state = IsingState(np.zeros_like(model.bias), np.zeros_like(model.bias))
    rng = np.empty(1, np.uint64)
    penalty = _CountPenalty(np.zeros(groups + 1, np.int64), np.zeros(groups + 1), np.ones(groups + 1))
    seed_rng(rng, request.seed)
    moves = 0
    for read, best in enumerate(request.states):
        energy = _restart(split, state, penalty, rng)
        lowest = energy
        _keep(split, state, best)
        sweeps = 0
        for stage, beta in enumerate(request.schedule):
            for _ in range(sweeps_at(stage, len(request.schedule), request.num_sweeps)):
                if clusters is not None and not sweeps % SWEEPS_PER_CLUSTER_PASS:
                    lowest, weighed = anneal_clusters(clusters, best, lowest, request.stop, rng)
                    moves += weighed
                sweeps += 1
                is_right = True
                moves = moves + count
                for group in range(groups + 1):
                    energy += _sweep(split, state, penalty, group, 1 / (beta * model.scale), rng)
                    is_right &= penalty.excess[group] == 0
                if is_right and energy < lowest:
                    lowest = energy
                    _keep(split, state, best)
                if stopped(request.stop):
                    return read + 1, moves
            if len(request.trace):
                request.trace[read, stage] = model.offset + model.scale * lowest
        for group in range(groups):
            energy += _restore_count(split, state, penalty, group)
        if energy < lowest:
            _keep(split, state, best)
            if len(request.trace):
                request.trace[read, -1] = model.offset + model.scale * energy
    return len(request.states), moves


@inlined
def _sweep(
    split: SplitModel, state: IsingState, penalty: _CountPenalty, group: int, temperature: float, rng: Array
) -> float:
    """Offer each spin of one group a flip. Returns the change in the model's own energy."""
    start = split.start[group]
    end = split.start[group + 1]
    is_free = group == len(split.ones)
    stiffness = (
        0.0
        if is_free
        else penalty.stiffness_factor[group] * (THERMAL_STIFFNESS * temperature + split.least_stiffness)
    )
    curvature = 0.0 if is_free else stiffness - 2 * split.mean_coupling[group]
    delta_energy = 0.0
    total_excess = 0
    excess = penalty.excess[group]
    for first in range(start, end, WIDTH):
        size = min(end - first, WIDTH)
        floor = curvature - temperature * load(ALLOWANCES, random_below(rng, _DRAWS))
        waiting = (1 << size) - 1
        while True:
            slope = 2 * curvature * excess - penalty.multiplier[group]
            gain = load(state.spins, first) * (2 * load(state.field, first) + slope)
            taken = as_bits(floor <= gain) & waiting
            if not taken:
                break
            a = np.uint64(first + lowest_one(taken))
            waiting &= -2 << lowest_one(taken)
            excess -= int(state.spins[a])
            delta_energy += _flip(split.model, state, a)
        total_excess += size * excess
    if not is_free:
        penalty.excess[group] = excess
        penalty.multiplier[group] -= MULTIPLIER_GAIN * stiffness * total_excess / (end - start)
        penalty.stiffness_factor[group] = (
            min(penalty.stiffness_factor[group] * TIGHTEN, 1e6)
            if excess
            else max(penalty.stiffness_factor[group] * LOOSEN, 1.0)
        )
    return delta_energy


@inlined
def _flip(model: Couplings, state: IsingState, a: Any) -> float:
    spin = -state.spins[a]
    state.spins[a] = spin
    delta_energy = 2 * spin * state.field[a]
    add_to_fields(model, state.field, a, spin + spin)
    return float(delta_energy)


@inlined
def _restart(split: SplitModel, state: IsingState, penalty: _CountPenalty, rng: Array) -> float:
    """At a uniformly random state with every count right. Returns its energy."""
    for group in range(len(split.ones) + 1):
        ones = split.ones[group] if group < len(split.ones) else -1
        end = split.start[group + 1]
        for a in range(split.start[group], end):
            is_up = random_below(rng, 2) == 1 if ones < 0 else random_below(rng, end - a) < ones
            state.spins[a] = 2 * is_up - 1
            ones = ones - is_up
    energy = reset_fields(split.model, state, len(split.variable))
    for group in range(len(split.ones)):
        total = 0.0  # with each spin's share of the mean coupling, which the penalty counts
        for a in range(split.start[group], split.start[group + 1]):
            total += state.field[a] + split.mean_coupling[group] * state.spins[a]
        penalty.multiplier[group] = 2 * total / (split.start[group + 1] - split.start[group])
        penalty.stiffness_factor[group] = 1.0
    return energy


@inlined
def _restore_count(split: SplitModel, state: IsingState, penalty: _CountPenalty, group: int) -> float:
    """By the cheapest flips. Returns the change in energy."""
    delta_energy = 0.0
    while penalty.excess[group]:
        step = -1 if penalty.excess[group] > 0 else 1
        cheapest = 0
        least = np.inf
        for a in range(split.start[group], split.start[group + 1]):
            if state.spins[a] != step and step * state.field[a] < least:
                cheapest = a
                least = step * state.field[a]
        delta_energy += _flip(split.model, state, cheapest)
        penalty.excess[group] += step
    return delta_energy


@inlined
def _keep(split: SplitModel, state: IsingState, sample: Array) -> None:
    for a in range(len(sample)):
        sample[split.variable[a]] = state.spins[a]
