"""What the tabu kernels share: choosing the best flip that is allowed, and barring it for a while."""

from typing import Any, NamedTuple

from hadqubo.samplers.simd.jit import Array, inlined
from hadqubo.samplers.simd.lanes import WIDTH, filled, least, load, minimum, store, where
from hadqubo.samplers.simd.rng import random_below

TENURE_SPREAD = 8
"""A flipped spin rests for the tenure plus a random number of steps below this."""

_CLOCK_PERIOD = 1 << 13  # with the tenure, it must fit the narrowest type
MAX_TENURE = _CLOCK_PERIOD


class TabuList(NamedTuple):
    """Which spins may flip, and what each flip would cost. Arrays have an entry per spin, padded to lanes."""

    delta_energy: Array  # what each flip would add to the energy
    tabu_until: Array  # the clock value from which each spin may flip again
    number: Array  # 0, 1, 2, ...
    sentinel: Array  # one entry, in the type of `delta_energy` and `tabu_until`: a value above all of theirs
    size: int  # spins
    salts: int  # a power of two that is at least the padded length
    tenure: int


class TabuRequest(NamedTuple):
    """What a tabu kernel is asked to do, and where it puts the answers."""

    states: Array  # a row of spins per read: initial states going in, the best of each read coming out
    num_given: int  # how many leading rows hold an initial state
    num_steps: int
    trace: Array  # the energy at even steps of each read; no rows unless it is wanted
    seed: int
    stop: Array


@inlined
def clear_tabu_list(tabu_list: TabuList) -> None:
    """Allow every spin, and bar the padding for good."""
    tabu_list.tabu_until[: tabu_list.size].fill(0)
    tabu_list.tabu_until[tabu_list.size :].fill(tabu_list.sentinel[0])


@inlined
def choose_flip(tabu_list: TabuList, step: int, aspiration: float, rng: Array) -> int:
    """The allowed spin with the least change in energy, which is then barred. `tabu_list.delta_energy` is used up.

    A barred spin is allowed if its change is at most `aspiration`, which must be negative.
    """
    delta_energy = tabu_list.delta_energy
    sentinel = tabu_list.sentinel[0]
    clock = read_clock(tabu_list, step)
    lowest = filled(delta_energy, sentinel)
    for first in range(0, len(delta_energy), WIDTH):
        deltas = load(delta_energy, first)
        deltas = where(
            (load(tabu_list.tabu_until, first) <= clock) | (deltas <= aspiration), deltas, sentinel
        )
        store(delta_energy, first, deltas)
        lowest = minimum(lowest, deltas)
    a = break_tie(tabu_list, least(lowest), rng)
    tabu_list.tabu_until[a] = clock + 1 + rest(tabu_list, rng)
    return a


@inlined
def read_clock(tabu_list: TabuList, step: int) -> int:
    """The clock at this step. When it starts over, the bars are moved back with it."""
    clock = step % _CLOCK_PERIOD
    if step and not clock:
        for spin in range(tabu_list.size):
            tabu_list.tabu_until[spin] = max(tabu_list.tabu_until[spin] - _CLOCK_PERIOD, 0)
    return clock


@inlined
def break_tie(tabu_list: TabuList, best: Any, rng: Array) -> int:
    """Of the spins whose change is `best`, the one whose number XOR a random salt is least. It needs no branch."""
    salt = random_below(rng, tabu_list.salts)
    keys = filled(tabu_list.number, tabu_list.salts - 1)
    for first in range(0, len(tabu_list.delta_energy), WIDTH):
        is_tied = load(tabu_list.delta_energy, first) == best
        keys = minimum(keys, where(is_tied, load(tabu_list.number, first) ^ salt, tabu_list.salts - 1))
    a: int = least(keys) ^ salt
    return a


@inlined
def rest(tabu_list: TabuList, rng: Array) -> int:
    """Draw the steps for which a flipped spin is barred. One spin is always left free."""
    return min(tabu_list.tenure + random_below(rng, TENURE_SPREAD), tabu_list.size - 1)


@inlined
def record_energy(request: TabuRequest, read: int, step: int, energy: float) -> None:
    """Note the energy in the point of the trace that covers this step."""
    if len(request.trace):
        request.trace[read, step * request.trace.shape[1] // request.num_steps] = energy
