"""Tabu search on a dense Ising model. Each step weighs every flip.

Energies here are halved, so that a flip's cost is minus its spin times its field and fits a narrow type.
"""

from typing import Any, NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, as_bits, filled, least, load, minimum, store, where
from hadqubo.samplers.simd.rng import random_below, seed_rng
from hadqubo.samplers.simd.scalars import lowest_one, stopped
from hadqubo.samplers.tabu.kernels.tabu_moves import (
    TabuList,
    TabuRequest,
    break_tie,
    clear_tabu_list,
    read_clock,
    record_energy,
    rest,
)

_ROUNDING = 1e-12  # of the strongest field
_FREE_NEAR_TIES = 8
_STEPS_PER_NEAR_TIE = 16
"""With more near-ties than this, rounding hides what the search must tell apart."""


class DenseModel(NamedTuple):
    """A model whose energy is ``offset + scale * (bias·s + s·couplings·s / 2)``."""

    bias: Array  # padded to whole lanes
    couplings: Array  # a row per spin, as long as `bias`
    offset: float
    scale: float


class Unrounded(NamedTuple):
    """The original, on the same scale, of a model that was rounded to integers."""

    model: DenseModel
    margin: float  # how far rounding may move the difference in energy between two nearby states


class _State(NamedTuple):
    spins: Array
    pull: Array  # minus each spin's local field


class _Scorer(NamedTuple):
    """The state that was last scored on the unrounded model."""

    state: _State
    spins: Array  # again, in the rounded model's type
    energy: Array  # one entry


@kernel
def search(
    model: DenseModel,
    unrounded: Unrounded | None,
    tabu_list: TabuList,
    request: TabuRequest,
    energy_threshold: float,
    energies: Array,
) -> tuple[int, int]:
    """Leave in each row of ``request.states`` the lowest state that the read saw, and in `energies` its energy.

    A read ends early at an energy of `energy_threshold` or less. With `unrounded`, moves are chosen on
    `model`, and each local minimum that comes near the best is scored on the original.

    Returns:
        The reads begun and the flips weighed. No reads, if the first shows that the rounding is too coarse.
    """
    size = tabu_list.size
    state = _State(np.zeros_like(model.bias), np.zeros_like(model.bias))
    best = np.zeros_like(model.bias)
    scored = _State(np.zeros(len(best)), np.zeros(len(best)))
    scorer = _Scorer(scored, np.zeros_like(best), np.zeros(1))
    if unrounded is not None:
        scored.spins[:size].fill(1)
        scorer.spins[:size].fill(1)
        scorer.energy[0] = _reset(unrounded.model, scored)
    rng = np.empty(1, np.uint64)
    seed_rng(rng, request.seed)
    goal = (energy_threshold - model.offset) / (2 * model.scale)
    all_steps = 0
    for read, sample in enumerate(request.states):
        for a in range(size):
            state.spins[a] = sample[a] if read < request.num_given else 2 * random_below(rng, 2) - 1
        steps, lowest = _read(model, unrounded, tabu_list, request, read, state, scorer, best, goal, rng)
        if steps < 0:
            return 0, 0
        all_steps += steps
        energies[read] = model.offset + 2 * model.scale * lowest
        for a in range(size):
            sample[a] = best[a]
        if stopped(request.stop):
            return read + 1, all_steps * size
    return len(request.states), all_steps * size


@inlined
def _read(
    model: DenseModel,
    unrounded: Unrounded | None,
    tabu_list: TabuList,
    request: TabuRequest,
    read: int,
    state: _State,
    scorer: _Scorer,
    best: Array,
    goal: float,
    rng: Array,
) -> tuple[int, float]:
    """Do one read. Returns its steps, or -1 if it gave up, and the energy of `best`."""
    sentinel = tabu_list.sentinel[0]
    least_gain = _ROUNDING if np.isinf(sentinel) else 1.0
    tolerance = _ROUNDING if np.isinf(sentinel) else _ROUNDING * 2**15
    margin = -tolerance if unrounded is None else unrounded.margin
    goal += tolerance
    energy = _reset(model, state)
    lowest = energy
    kept = np.inf  # the energy of `best`, which waits for the end of a descent
    near_ties = 0
    step = 0
    a = 0
    change = 0
    clear_tabu_list(tabu_list)
    while True:
        clock = read_clock(tabu_list, step)
        aspiration = max(lowest - energy - least_gain, -sentinel)
        cost = _update_and_weigh(model, state, tabu_list, a, change, clock, aspiration)
        is_last = step == request.num_steps or stopped(request.stop)
        if energy <= kept + margin and (cost >= 0 or is_last or energy <= goal + max(margin, 0.0)):
            if unrounded is not None:
                energy = _score(unrounded.model, scorer, state.spins)
                lowest = min(kept, energy)
                near_ties += tolerance < abs(energy - kept) <= margin
                if not read and near_ties > _FREE_NEAR_TIES + step // _STEPS_PER_NEAR_TIE and not is_last:
                    return -1, kept
            if energy <= kept - tolerance:
                kept = energy
                for first in range(0, len(best), WIDTH):
                    store(best, first, load(state.spins, first))
            is_last |= kept <= goal
        if is_last:
            return step, kept
        a = break_tie(tabu_list, cost, rng)
        change = -2 * state.spins[np.uint64(a)]
        _flip_and_bar(state, tabu_list, a, clock + 1 + rest(tabu_list, rng))
        energy += cost
        lowest = min(lowest, energy)
        record_energy(request, read, step, model.offset + 2 * model.scale * energy)
        step += 1


@inlined
def _update_and_weigh(
    model: DenseModel, state: _State, tabu_list: TabuList, a: int, change: Any, clock: int, aspiration: float
) -> Any:
    """In one pass, add spin a's `change` to the fields and note each allowed flip's cost. Returns the least."""
    length = len(state.pull)
    sentinel = tabu_list.sentinel[0]
    lowest = filled(state.pull, sentinel)
    for first in range(0, length, WIDTH):
        pull = load(state.pull, first) - change * load(model.couplings, a * length + first)
        store(state.pull, first, pull)
        costs = load(state.spins, first) * pull
        costs = where((load(tabu_list.tabu_until, first) <= clock) | (costs <= aspiration), costs, sentinel)
        store(tabu_list.delta_energy, first, costs)
        lowest = minimum(lowest, costs)
    return least(lowest)


@inlined
def _flip_and_bar(state: _State, tabu_list: TabuList, a: int, until: int) -> None:
    """Whole lanes are written, since the next pass would stall on loading lanes of which one was just stored."""
    first = a & -WIDTH
    is_flipped = load(tabu_list.number, first) == a
    spins = load(state.spins, first)
    store(state.spins, first, where(is_flipped, 0 - spins, spins))
    untils = where(is_flipped, filled(tabu_list.tabu_until, until), load(tabu_list.tabu_until, first))
    store(tabu_list.tabu_until, first, untils)


@inlined
def _reset(model: DenseModel, state: _State) -> float:
    """Make the fields match the spins. Returns the energy."""
    length = len(state.pull)
    for first in range(0, length, WIDTH):
        store(state.pull, first, 0 - load(model.bias, first))
    for a in range(len(model.couplings)):
        _add_row(model, state, a, state.spins[a])
    total = 0
    for a in range(length):
        total += state.spins[a] * (model.bias[a] - state.pull[a])
    return total / 4


@inlined
def _add_row(model: DenseModel, state: _State, a: int, change: Any) -> None:
    length = len(state.pull)
    for first in range(0, length, WIDTH):
        store(state.pull, first, load(state.pull, first) - change * load(model.couplings, a * length + first))


@inlined
def _score(model: DenseModel, scorer: _Scorer, spins: Array) -> float:
    """Flip the scorer's state until it equals `spins`. Returns its energy."""
    for first in range(0, len(spins), WIDTH):
        differing = as_bits(load(spins, first) * load(scorer.spins, first) <= -1)
        store(scorer.spins, first, load(spins, first))
        while differing:
            a = first + lowest_one(differing)
            differing &= differing - 1
            scorer.energy[0] -= spins[a] * scorer.state.pull[a]
            _add_row(model, scorer.state, a, 2 * spins[a])
    return float(scorer.energy[0])
