"""What the tabu kernels share: choosing the best flip that is allowed, and barring it for a while."""

from typing import NamedTuple

from hadqubo.samplers.simd.jit import Array, inlined
from hadqubo.samplers.simd.lanes import WIDTH, filled, least, load, minimum, store, where
from hadqubo.samplers.simd.rng import random_below

TENURE_SPREAD = 8
"""A flipped spin rests for the tenure plus a random number of steps below this."""

_CLOCK_PERIOD = 1 << 13  # with the tenure, it must fit the narrowest type
MAX_TENURE = _CLOCK_PERIOD


class Memory(NamedTuple):
    """Arrays with an entry per spin, padded to whole lanes."""

    rise: Array  # what each flip would add to the energy
    until: Array  # the clock value from which each spin may flip again
    number: Array  # 0, 1, 2, ...
    never: Array  # one entry, in the type of `rise` and `until`: a value above all of theirs
    size: int  # spins
    salts: int  # a power of two that is at least the padded length
    tenure: int


class Walk(NamedTuple):
    """What a tabu kernel is asked to do, and where it puts the answers."""

    states: Array  # a row of spins per read: initial states going in, the best of each read coming out
    num_given: int  # how many leading rows hold an initial state
    num_steps: int
    trace: Array  # the energy at even steps of each read; no rows unless it is wanted
    seed: int
    stop: Array


@inlined
def forget(memory: Memory) -> None:
    """Allow every spin, and bar the padding for good."""
    memory.until[: memory.size].fill(0)
    memory.until[memory.size :].fill(memory.never[0])


@inlined
def choose(memory: Memory, step: int, aspiration: float, rng: Array) -> int:
    """The allowed spin with the least rise, which is then barred. `memory.rise` is used up.

    A barred spin is allowed if its rise is at most `aspiration`, which must be negative. Among
    equals, the one whose number XOR a random salt is least wins, which needs no branch.
    """
    rise = memory.rise
    never = memory.never[0]
    clock = step % _CLOCK_PERIOD
    if step and not clock:
        for spin in range(memory.size):
            memory.until[spin] = max(memory.until[spin] - _CLOCK_PERIOD, 0)
    lowest = filled(rise, never)
    for first in range(0, len(rise), WIDTH):
        rises = load(rise, first)
        rises = where((load(memory.until, first) <= clock) | (rises <= aspiration), rises, never)
        store(rise, first, rises)
        lowest = minimum(lowest, rises)
    best = least(lowest)
    salt = random_below(rng, memory.salts)
    keys = filled(memory.number, memory.salts - 1)
    for first in range(0, len(rise), WIDTH):
        keys = minimum(keys, where(load(rise, first) == best, load(memory.number, first) ^ salt, keys))
    a: int = least(keys) ^ salt
    memory.until[a] = clock + 1 + min(memory.tenure + random_below(rng, TENURE_SPREAD), memory.size - 1)
    return a


@inlined
def record(walk: Walk, read: int, step: int, energy: float) -> None:
    """Note the energy in the point of the trace that covers this step."""
    if len(walk.trace):
        walk.trace[read, step * walk.trace.shape[1] // walk.num_steps] = energy
