"""Moves that keep each group's count.

Spins sit in *slots*: a group's +1s, then its -1s, then the next group, and last the ungrouped spins.
A move exchanges the spin in one slot with that in a random slot of the opposite sign, or flips an
ungrouped spin. Repeating a move undoes it, so proposals are symmetric, as Metropolis requires.
"""

from typing import NamedTuple

from hadqubo.samplers.simd.jit import Array, inlined
from hadqubo.samplers.simd.rng import random_below

ALONE = -1
"""The partner of an ungrouped spin."""


class Slots(NamedTuple):
    """Parallel arrays with an entry per slot."""

    spin: Array  # the spin that it holds now
    sign: Array  # +1 or -1 in a group, 0 outside
    group_start: Array  # the first slot of its group
    partner_start: Array  # the first slot of the opposite sign in its group
    partner_count: Array  # how many there are; 0 in a group that cannot move


@inlined
def can_move(slots: Slots, slot: int) -> bool:
    """Whether the slot's spin is ungrouped, or its group has a spin of the opposite sign."""
    return bool(slots.sign[slot] == 0 or slots.partner_count[slot] > 0)


@inlined
def draw_partner(slots: Slots, slot: int, rng: Array) -> int:
    """The slot to exchange with, or `ALONE`."""
    if slots.sign[slot] == 0:
        return ALONE
    return int(slots.partner_start[slot] + random_below(rng, slots.partner_count[slot]))


@inlined
def exchange(slots: Slots, slot: int, partner: int) -> None:
    """Swap the spins that two slots hold. Their values are the caller's to flip."""
    slots.spin[slot], slots.spin[partner] = slots.spin[partner], slots.spin[slot]


@inlined
def assign_slots(slots: Slots, state: Array, is_given: bool, rng: Array) -> None:
    """Put the spins in slots for a read. Unless it `is_given`, `state` becomes a uniformly random one."""
    for slot in range(len(state)):
        start = slots.group_start[slot]
        if slots.sign[slot]:
            exchange(slots, slot, start + random_below(rng, slot - start + 1))
    partner = 0
    for slot in range(len(state)):
        if not is_given:
            state[slots.spin[slot]] = slots.sign[slot] or 2 * random_below(rng, 2) - 1
        elif slots.sign[slot] > 0 > state[slots.spin[slot]]:
            partner = max(partner, slots.partner_start[slot])
            while state[slots.spin[partner]] < 0:
                partner += 1
            exchange(slots, slot, partner)


class AnnealRequest(NamedTuple):
    """What an annealing kernel is asked to do, and where it puts the answers."""

    states: Array  # a row of spins per read: initial states going in, samples coming out
    num_given: int  # how many leading rows hold an initial state
    schedule: Array  # inverse temperatures, or thresholds
    num_sweeps: int  # spread evenly over the schedule
    by_threshold: bool
    trace: Array  # the energy after each stage of each read; no rows unless it is wanted
    seed: int
    stop: Array
