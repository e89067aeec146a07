"""The search itself: grow the pools, join them, and grow them again, until there is a match."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

from hadqubo.common import clock
from hadqubo.common.arrays import Spins
from hadqubo.search.methods.interface import Task
from hadqubo.search.methods.match import costs
from hadqubo.search.methods.match.feeding import KernelFeeder
from hadqubo.search.methods.match.join import (
    BYTES_PER_PAIR,
    BYTES_PER_SORTED_ENTRY,
    PAIRS_PER_ENTRY,
    Join,
    VectorList,
    bits_of,
)
from hadqubo.search.methods.match.progress import Advance
from hadqubo.search.methods.match.qubo_feeding import QuboFeeder
from hadqubo.search.methods.match.splitting import SplitProblem
from hadqubo.search.result import Stage
from hadqubo.search.sampling.seeded import SeededSampler

_FAST_GROWTH = 4  # while a match is still unlikely
_NEAR = 0.01  # the matches expected of the last join, above which growth slows
_JOIN_SHARE = 0.7  # of the cost of the lists so far, which is spent on joining them
_ROUNDS_AT_ONCE = 4  # memory is set aside for so many, whatever the number of workers
_LONG_ROUND_SECONDS = 0.02
_POOL_COPIES = 5  # of a pool's states, while offers are merged into it
_MATCHES_PER_ROUND = 4


class GrowingMatch:
    """One search of one problem. Each step enlarges the lists, or at the memory cap flattens them, and joins them.

    Args:
        task: A problem whose spins fall into blocks.
        sampler: Fills the pools.
        call_size: The most variables in a call, for a sampler with no kernel for this.
    """

    def __init__(self, task: Task, sampler: SeededSampler, call_size: int) -> None:
        self._task = task
        self._sampler = sampler
        self._split = SplitProblem(task.problem)
        blocks = dict.fromkeys(self._split.blocks)
        has_kernel = task.capabilities.walks_blocks
        self._feeder = (
            KernelFeeder(blocks, sampler)
            if has_kernel
            else QuboFeeder(blocks, sampler, call_size, task.tiles)
        )
        pool_of = {pool.block: pool for pool in self._feeder.pools}
        self._pools = [pool_of[block] for block in self._split.blocks]
        self._entries = float(self._feeder.first_entries)
        self._entries_fed = 0.0
        self._filling_seconds = 0.0  # nominal
        self._stage = Stage("whole blocks", "annealed")

    def advances(self) -> Iterator[Advance]:
        """There are none if the blocks' lattice misses the target."""
        while self._split.target is not None:
            yield self._advance()
            if self._feeder.ending:
                raise self._feeder.ending

    def _advance(self) -> Advance:
        size = min(self._entries, self._most_entries())
        seconds = self._feed(size)
        growth = self._feeder.growth
        if not all(self._pools) or self._sampler.stop.is_set():
            self._grow_by(min(self._entries, size))
            return Advance(seconds, [], [self._stage], self._log_seconds())
        distinct = {pool: pool.listed(pool.vectors_for(size)) for pool in self._pools}
        lists = [distinct[pool] for pool in self._pools]
        bits = bits_of(lists)
        self._stage = replace(self._stage, list_sizes=list(map(len, lists)), bits=round(bits, 1))
        self._sampler.activity = self._stage
        states, pairs = self._join(lists, size)
        seconds += pairs * costs.PAIR_SECONDS + sum(map(len, distinct.values())) * costs.SORT_SECONDS
        log_expected = math.log2(pairs + 1) + (len(lists) - 2) * math.log2(size) - bits
        if log_expected < math.log2(_NEAR) and self._task.capabilities.walks_blocks:
            growth = _FAST_GROWTH
        self._grow_by(min(self._entries, size) * ((1.2 if states else growth) - 1))
        flattest = self._split.state([pool.spins(0) for pool in self._pools])
        return Advance(seconds, [*states, flattest], [self._stage], self._log_seconds())

    def _grow_by(self, entries: float) -> None:
        """In whole calls, so that the lists hold all that was paid for."""
        least = self._feeder.least_entries
        self._entries += max(round(entries / least), 1) * least if least else entries

    def _feed(self, size: float) -> float:
        started = clock.now()
        self._sampler.activity = self._stage
        entries = self._entries - self._entries_fed
        seconds = self._feeder.feed(entries, size)
        self._entries_fed = self._entries
        self._filling_seconds += seconds
        self._sampler.bytes_held[self] = sum(len(pool) * pool.bytes_per_state for pool in self._feeder.pools)
        self._stage = replace(
            self._stage, sampler_seconds=self._stage.sampler_seconds + clock.now() - started
        )
        return seconds

    def _join(self, lists: list[VectorList], size: float) -> tuple[list[Spins], int]:
        """The solutions in the first round that has any, and the pairs formed up to it."""
        assert self._split.target is not None
        sampler = self._sampler
        started = clock.now()
        join = Join(lists, self._split.target, sampler.next_seed(), sampler.stop)
        round_seconds = 2 * join.pairs_per_round * costs.PAIR_SECONDS + costs.ROUND_SECONDS
        count = max(round(_JOIN_SHARE * self._filling_seconds / round_seconds), 1)
        if round_seconds > _LONG_ROUND_SECONDS:
            count += count % 2  # so that two workers finish together
        at_once = min(sampler.team.size, _ROUNDS_AT_ONCE) if sampler.team.shares_memory else sampler.team.size
        run = partial(Join.run, most_matches=_MATCHES_PER_ROUND)
        rounds = (
            each
            for first in range(0, count, at_once)
            for each in sampler.team.map(run, join, range(first, min(first + at_once, count)))
        )
        pairs = 0
        matches: list[list[int]] = []
        for each in rounds:
            if each is None:
                break
            pairs += each.pairs
            if matches := each.matches.tolist():
                break
        stage = self._stage
        self._stage = replace(
            stage, pairs=stage.pairs + pairs, match_seconds=stage.match_seconds + clock.now() - started
        )
        parts = (
            [pool.spins(entry) for pool, entry in zip(self._pools, match, strict=True)] for match in matches
        )
        return list(map(self._split.state, parts)), pairs

    def _most_entries(self) -> float:
        """The largest lists that fit in the memory which other candidates have left."""
        held = self._sampler.bytes_held
        free = self._sampler.max_memory - sum(held.values()) + held.get(self, 0)
        per_entry = _ROUNDS_AT_ONCE * BYTES_PER_PAIR * PAIRS_PER_ENTRY + sum(
            BYTES_PER_SORTED_ENTRY + _POOL_COPIES * pool.bytes_per_state / len(pool.block.row_images)
            for pool in self._feeder.pools
        )
        return min(max(free / per_entry, 2**8), 2**30)

    def _log_seconds(self) -> float:
        task = self._task
        bits = self._stage.bits or costs.expected_bits(
            task.statement.rarity, task.size.independent, task.capabilities
        )
        return costs.log_seconds(bits, len(self._pools), task.capabilities, self._sampler.max_memory)
