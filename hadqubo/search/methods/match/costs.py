"""Nominal costs of the match, by which it shares out its work and foretells its time.

They are fixed numbers, so that a seed gives the same search on every machine. docs/tuning.md says how to
measure them again.
"""

import math

from hadqubo.search.sampling.capabilities import Capabilities

PAIR_SECONDS = 3e-9
SORT_SECONDS = 1.5e-8  # for each entry of a list
OFFER_SECONDS = 1.5e-7  # to hash an offer and merge it into a pool
ROUND_SECONDS = 1e-4

STATES_PER_CALL = 30  # that are kept from the reads of one small QUBO

_SETUP_SECONDS = 2e-3
_KERNEL_LOADING_SECONDS = 0.4  # which a sampler that is not ours would otherwise be spared
_BITS_SAVED_PER_ROW = 1.5  # by pools from the kernel, against random states
_BITS_SAVED_BY_CALLS = 1.1
_SECONDS_AT_NO_BITS = 1.2e-7
_AMPLE_SURPLUS = 20
_LEAST_CHANCE = -6


def steps_per_entry(images: int) -> float:
    """Of a tabu walk, for each entry of the list that it feeds."""
    return 0.9 + 0.7 / images


def step_seconds(rows: int, spins: int) -> float:
    """Of one step of that walk."""
    return 3e-8 + 2.5e-11 * rows * spins


def call_seconds(capabilities: Capabilities) -> float:
    """Of one small QUBO. A paid call is worth far more joining than a local one."""
    return 5e-2 if capabilities.is_billed else 1.5e-3


def expected_bits(rarity: float, rows: int, capabilities: Capabilities) -> float:
    """The bits of a match between pools, before any has been filled."""
    saved = _BITS_SAVED_PER_ROW if capabilities.walks_blocks else _BITS_SAVED_BY_CALLS
    return max(rarity - saved * rows, rarity / 3)


def log_seconds(bits: float, lists: int, capabilities: Capabilities, most_entries: float) -> float:
    """log₂ of the time for a match of so many bits.

    With four lists of N entries, it takes 2^bits / N² pairs. That balances the cost of the lists at
    N = 2^(bits / 3), unless memory caps N. With fewer lists the balance is at 2^(bits / 2).
    """
    entry_seconds = _SECONDS_AT_NO_BITS if capabilities.walks_blocks else 5e-6
    if lists == 2:
        return bits / 2 + math.log2(entry_seconds)
    power = lists - 2
    log_entries = min(
        (bits + math.log2(PAIR_SECONDS / _SECONDS_AT_NO_BITS)) / (power + 1), math.log2(most_entries)
    )
    if not capabilities.walks_blocks:
        log_entries = min(log_entries, (bits + math.log2(PAIR_SECONDS / entry_seconds)) / (power + 1))
    filling = log_entries + math.log2(entry_seconds)
    joining = bits - power * log_entries + math.log2(PAIR_SECONDS / 2)
    return log_sum(filling, joining)


def overhead_seconds(capabilities: Capabilities) -> float:
    """What even the easiest match takes."""
    return _SETUP_SECONDS if capabilities.takes_system else _KERNEL_LOADING_SECONDS


def log_sum(one: float, other: float) -> float:
    """log₂(2^one + 2^other)."""
    return max(one, other) + math.log2(1 + 2 ** -abs(one - other))
