"""Nominal costs of the match, by which it shares out its work and foretells its time.

They are fixed numbers, so that a seed gives the same search on every machine. docs/tuning.md says how to
measure them again.
"""

import math
from collections.abc import Sequence

from hadqubo.search.methods.estimate import PAID_CALL_SECONDS
from hadqubo.search.sampling.capabilities import Capabilities

PAIR_SECONDS = 3e-9
SORT_SECONDS = 1.5e-8  # for each entry of a list
OFFER_SECONDS = 1.5e-7  # to hash an offer and merge it into a pool
ROUND_SECONDS = 1e-4

STATES_PER_CALL = 30  # that are kept from the reads of one small QUBO

_SETUP_SECONDS = 2e-3
_LEAST_SECONDS = 6e-3
_KERNEL_LOADING_SECONDS = 0.4  # which a sampler that is not ours would otherwise be spared
_BITS_SAVED_PER_ROW = 1.5  # by pools from the kernel, against random states
_BITS_SAVED_BY_CALLS = 1.1
_ENTRY_SECONDS = 4e-7  # all that an entry of the last lists has cost, with the smaller lists before them
_ENTRY_SECONDS_BY_CALLS = 5e-6
_USEFUL_PAIR_SECONDS = 2e-8  # flat states cancel less often than the normal law of `bits` says
_USUAL_IMAGES = 12
_BYTES_PER_ENTRY = 100


def steps_per_entry(images: int) -> float:
    """Of a tabu walk, for each entry of the list that it feeds."""
    return 0.9 + 0.7 / images


def step_seconds(rows: int, spins: int) -> float:
    """Of one step of that walk."""
    return 3e-8 + 2.5e-11 * rows * spins


def call_seconds(capabilities: Capabilities, tiles: int) -> float:
    """Of one call on small QUBOs. A paid call, or its control, is worth far more joining than a local one."""
    return PAID_CALL_SECONDS if capabilities.is_billed or tiles > 1 else 1.5e-3


def expected_bits(rarity: float, rows: int, capabilities: Capabilities) -> float:
    """The bits of a match between pools, before any has been filled."""
    saved = _BITS_SAVED_PER_ROW if capabilities.walks_blocks else _BITS_SAVED_BY_CALLS
    return max(rarity - saved * rows, rarity / 3)


def log_seconds(bits: float, lists: int, capabilities: Capabilities, max_memory: int) -> float:
    """log₂ of the time for a match of so many bits.

    With four lists of N entries, it takes 2^bits / N² pairs. That balances the cost of the lists near
    N = 2^(bits / 3), unless memory caps N. With fewer lists the balance is near 2^(bits / 2).
    """
    entry_seconds = _ENTRY_SECONDS if capabilities.walks_blocks else _ENTRY_SECONDS_BY_CALLS
    log_entries = min(_log_entries(bits, lists, entry_seconds), math.log2(max_memory / _BYTES_PER_ENTRY))
    filling = log_entries if lists > 2 else bits - log_entries
    joining = bits - max(lists - 2, 1) * log_entries
    return log_sum(filling + math.log2(entry_seconds), joining + math.log2(_USEFUL_PAIR_SECONDS))


def log_calls(bits: float, lists: int) -> float:
    """log₂ of the paid calls for such a match."""
    entries_per_call = STATES_PER_CALL * _USUAL_IMAGES
    return _log_entries(bits, lists, PAID_CALL_SECONDS / entries_per_call) - math.log2(entries_per_call)


def _log_entries(bits: float, lists: int, entry_seconds: float) -> float:
    if lists == 2:
        return bits / 2
    return (bits + math.log2((lists - 2) * _USEFUL_PAIR_SECONDS / entry_seconds)) / (lists - 1)


def setup_seconds(rows: int, block_sizes: Sequence[int]) -> float:
    """Of making the blocks' tables."""
    return _SETUP_SECONDS + 1.5e-8 * rows * sum(size**2 for size in block_sizes)


def overhead_seconds(capabilities: Capabilities) -> float:
    """What even the easiest match takes."""
    return _LEAST_SECONDS if capabilities.takes_system else _KERNEL_LOADING_SECONDS


def log_sum(one: float, other: float) -> float:
    """log₂(2^one + 2^other)."""
    return max(one, other) + math.log2(1 + 2 ** -abs(one - other))
