"""Tabu search on a sparse Ising model, at a cost per step that does not grow with the model.

The spins are dealt into candidate lists of 64, which take turns. A step flips the spin of one list whose
cost, plus a little noise, is least among those that are not barred. A stage may instead weigh several
lists at each step. Energies here are halved, so that a flip's cost is minus its spin times its field.
"""

from typing import Any, NamedTuple

import numpy as np

from hadqubo.samplers.simd.jit import Array, inlined, kernel
from hadqubo.samplers.simd.lanes import WIDTH, filled, least, load, minimum, where
from hadqubo.samplers.simd.rng import random_below, random_word, seed_rng
from hadqubo.samplers.simd.scalars import span, stopped
from hadqubo.samplers.tabu.kernels.tabu_moves import TabuRequest, record_energy

CANDIDATES = 64
NOISE_PLACES = 1024
_FRACTIONS = (np.random.default_rng(0).permutation(NOISE_PLACES + CANDIDATES) + 0.5) / (
    NOISE_PLACES + CANDIDATES
)
GUMBEL = np.log(-np.log(_FRACTIONS))
"""Shuffled quantiles, from -7.7 to 2. With this noise a flip's odds fall exponentially with its cost."""

MOST_DESCENT_SWEEPS = 50
_ROUNDING = 1e-13


class SparseModel(NamedTuple):
    """A model whose spins sit in *slots*: list after list, and then those that have no neighbours.

    Its energy is ``offset + scale * (bias·s + Σ coupling·s[a]·s[b])``.
    """

    slot: Array  # of each variable
    listed: int  # how many slots the lists have, some of them empty
    start: Array  # by slot, where its neighbours and couplings begin
    neighbour: Array
    bias: Array  # rounded to multiples of `CANDIDATES`, as is `coupling`
    coupling: Array
    exact_bias: Array
    exact_coupling: Array
    rounding_error: float  # the most by which rounding moves an energy
    never: Array  # one entry: the largest value of the integer type
    offset: float
    scale: float


class Stages(NamedTuple):
    """How a read goes on. Each array has an entry per stage."""

    steps: Array
    lists: Array  # weighed at each step
    tenure: Array  # a flipped spin rests this long, plus a random number of steps below `spread`
    spread: Array
    noise: Array


class _Walk(NamedTuple):
    spins: Array
    field: Array
    tabu_until: Array  # in steps from the start of the stage
    noise: Array  # whose low bits count up, so that the least key names its own place
    best: Array
    journal: Array  # the flips since `best`, for as long as they fit


@kernel
def search(
    model: SparseModel, fresh: Stages, given: Stages, request: TabuRequest, energy_threshold: float
) -> tuple[int, int]:
    """Leave in each row of ``request.states`` the lowest state that the read saw, after an exact descent.

    Reads from an initial state follow `given`, and the others `fresh`. A read ends early at an energy of
    `energy_threshold` or less. Returns the reads begun and the flips weighed.
    """
    bias = model.bias
    noise = np.zeros(len(GUMBEL), bias.dtype)
    journal = np.zeros(len(bias), np.uint32)
    walk = _Walk(
        np.zeros_like(bias), np.zeros_like(bias), np.zeros_like(bias), noise, np.zeros_like(bias), journal
    )
    rng = np.empty(1, np.uint64)
    seed_rng(rng, request.seed)
    goal = (energy_threshold - model.offset) / (2 * model.scale)
    weighed = 0
    for read, sample in enumerate(request.states):
        is_given = read < request.num_given
        for variable, a in enumerate(model.slot):
            walk.best[a] = sample[variable] if is_given else 2 * random_below(rng, 2) - 1
        if request.num_steps:
            weighed += _read(model, given if is_given else fresh, request, read, walk, goal, rng)
            _descend(model, walk.best)
        for variable, a in enumerate(model.slot):
            sample[variable] = walk.best[a]
        if stopped(request.stop):
            return read + 1, weighed * CANDIDATES
    return len(request.states), weighed * CANDIDATES


@inlined
def _read(
    model: SparseModel, stages: Stages, request: TabuRequest, read: int, walk: _Walk, goal: float, rng: Array
) -> int:
    """Walk from ``walk.best``, and leave the lowest state there. Returns the number of lists weighed."""
    energy = _restart(model, walk)
    lowest = energy
    if _reaches(model, walk.best, energy, goal):
        return 0
    step = 0
    weighed: int = 0
    first = 0
    flips_since_best = 0
    for stage in range(len(stages.steps)):
        _begin_stage(model, walk, stages.noise[stage], stages.steps[stage - 1])
        lists = int(stages.lists[stage])
        tenure = stages.tenure[stage]
        spread = np.uint64(stages.spread[stage])
        for clock in range(stages.steps[stage]):
            word = random_word(rng)
            chosen = _choose(model, walk, first, lists, clock, np.int64(word % np.uint64(NOISE_PLACES)))
            if chosen >= 0:
                a = np.uint64(chosen)
                energy += _flip(model, walk, a)
                extra = np.int64((word >> np.uint64(32)) * spread >> np.uint64(32))
                walk.tabu_until[a] = clock + 1 + tenure + extra
                walk.journal[np.uint64(min(flips_since_best, len(walk.journal) - 1))] = a
                flips_since_best += 1
            record_energy(request, read, step, model.offset + 2 * model.scale * energy)
            step += 1
            weighed += lists
            first = _next_list(model, first)
            if energy < lowest:
                lowest = energy
                _keep(walk, flips_since_best)
                flips_since_best = 0
                if _reaches(model, walk.best, energy, goal):
                    return weighed
            if stopped(request.stop):
                return weighed
    return weighed


@inlined
def _choose(model: SparseModel, walk: _Walk, first: int, lists: int, clock: int, place: Any) -> int:
    """The slot to flip in so many lists from slot `first` on, or -1 if all are barred."""
    never = model.never[0]
    lowest = never
    chosen = -1
    for _ in range(lists):
        keys = filled(walk.field, never)
        for at in range(0, CANDIDATES, WIDTH):
            gains = load(walk.spins, first + at) * load(walk.field, first + at)
            is_free = load(walk.tabu_until, first + at) <= clock
            keys = minimum(keys, where(is_free, load(walk.noise, place + at) - gains, never))
        key = least(keys)
        chosen = first + (key - place) % CANDIDATES if key < lowest else chosen
        lowest = min(lowest, key)
        first = _next_list(model, first)
        place = (place + CANDIDATES + 1) % NOISE_PLACES
    return chosen


@inlined
def _next_list(model: SparseModel, first: int) -> int:
    return first + CANDIDATES if first + CANDIDATES < model.listed else 0


@inlined
def _flip(model: SparseModel, walk: _Walk, a: Any) -> int:
    """Returns the change in energy."""
    spin = -walk.spins[a]
    walk.spins[a] = spin
    for entry in span(model.start, a):
        walk.field[model.neighbour[entry]] += 2 * spin * model.coupling[entry]
    return int(spin * walk.field[a])


@inlined
def _keep(walk: _Walk, flips: int) -> None:
    """Bring `best` up to date, at a cost of at most one operation for each flip since it was."""
    if flips <= len(walk.journal):
        for index in range(flips):
            walk.best[walk.journal[index]] *= -1
    else:
        for a in range(len(walk.best)):
            walk.best[a] = walk.spins[a]


@inlined
def _restart(model: SparseModel, walk: _Walk) -> int:
    """At `best`, with each lone spin set right and nothing barred but the empty slots. Returns the energy."""
    for a in range(model.listed, len(walk.best)):
        if model.exact_bias[a]:
            walk.best[a] = -1 if model.exact_bias[a] > 0 else 1
    total = 0
    for a in range(len(walk.best)):
        field = model.bias[a]
        for entry in span(model.start, a):
            field += model.coupling[entry] * walk.best[model.neighbour[entry]]
        walk.spins[a] = walk.best[a]
        walk.field[a] = field
        walk.tabu_until[a] = 0 if walk.best[a] else model.never[0]
        total += walk.best[a] * (field + model.bias[a])
    return total // 4


@inlined
def _begin_stage(model: SparseModel, walk: _Walk, noise: float, elapsed: int) -> None:
    for place in range(len(GUMBEL)):
        walk.noise[place] = int(noise * GUMBEL[place] / CANDIDATES) * CANDIDATES + place % CANDIDATES
    never = model.never[0]
    for a in range(model.listed):
        until = walk.tabu_until[a]
        walk.tabu_until[a] = never if until == never else max(until - elapsed, 0)


@inlined
def _reaches(model: SparseModel, spins: Array, rounded_energy: int, goal: float) -> bool:
    """Whether the exact energy is at most `goal`."""
    if rounded_energy > goal + model.rounding_error + _ROUNDING * abs(rounded_energy):
        return False
    total = 0.0
    for a in range(len(spins)):
        total += spins[a] * (_exact_field(model, spins, a)[0] + model.exact_bias[a])
    return total / 4 <= goal + _ROUNDING * abs(total)


@inlined
def _exact_field(model: SparseModel, spins: Array, a: int) -> tuple[float, float]:
    """The field, and the sum of the sizes of its terms."""
    field = model.exact_bias[a]
    size = abs(field)
    for entry in span(model.start, a):
        field += model.exact_coupling[entry] * spins[model.neighbour[entry]]
        size += abs(model.exact_coupling[entry])
    return field, size


@inlined
def _descend(model: SparseModel, spins: Array) -> None:
    """Make every flip that lowers the exact energy."""
    for _ in range(MOST_DESCENT_SWEEPS):
        flips = 0
        for a in range(model.listed):
            field, size = _exact_field(model, spins, a)
            if spins[a] * field > _ROUNDING * size:
                spins[a] = -spins[a]
                flips += 1
        if not flips:
            return
