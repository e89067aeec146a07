"""What the tabu kernels share: choosing the best flip that is allowed, and barring it for a while."""

from typing import NamedTuple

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

    A barred spin is allowed if its change is at most `aspiration`, which must be negative. Among
    equals, the one whose number XOR a random salt is least wins, which needs no branch.
    """
    delta_energy = tabu_list.delta_energy
    sentinel = tabu_list.sentinel[0]
    clock = step % _CLOCK_PERIOD
    if step and not clock:
        for spin in range(tabu_list.size):
            tabu_list.tabu_until[spin] = max(tabu_list.tabu_until[spin] - _CLOCK_PERIOD, 0)
    lowest = filled(delta_energy, sentinel)
    for first in range(0, len(delta_energy), WIDTH):
        deltas = load(delta_energy, first)
        deltas = where(
            (load(tabu_list.tabu_until, first) <= clock) | (deltas <= aspiration), deltas, sentinel
        )
        store(delta_energy, first, deltas)
        lowest = minimum(lowest, deltas)
    best = least(lowest)
    salt = random_below(rng, tabu_list.salts)
    keys = filled(tabu_list.number, tabu_list.salts - 1)
    for first in range(0, len(delta_energy), WIDTH):
        keys = minimum(
            keys, where(load(delta_energy, first) == best, load(tabu_list.number, first) ^ salt, keys)
        )
    a: int = least(keys) ^ salt
    tabu_list.tabu_until[a] = (
        clock + 1 + min(tabu_list.tenure + random_below(rng, TENURE_SPREAD), tabu_list.size - 1)
    )
    return a


@inlined
def record_energy(request: TabuRequest, read: int, step: int, energy: float) -> None:
    """Note the energy in the point of the trace that covers this step."""
    if len(request.trace):
        request.trace[read, step * request.trace.shape[1] // request.num_steps] = energy
