"""When the match applies, and what it should cost. Nothing here loads a kernel."""

import math
from collections.abc import Iterator
from functools import partial

from hadqubo.common import clock
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.search.methods.estimate import Estimate
from hadqubo.search.methods.interface import Method, Task
from hadqubo.search.methods.match import costs
from hadqubo.search.methods.steps import Step
from hadqubo.search.sampling.seeded import SeededSampler

MOST_SPINS = 256  # in a block
MOST_RESIDUALS = 256

_CALL_SIZE = 18  # many reads of a few promising flips beat a few reads of all
_BYTES_PER_ENTRY = 100
_SHARED_FROM_SECONDS = 0.1


class Match(Method):
    """For problems whose spins fall into blocks that share no product."""

    name = "match"
    cap_on_a_chip = _CALL_SIZE

    def check(self, task: Task) -> None:
        """There must be two blocks or more, each small enough for a dense table."""
        blocks = task.statement.block_sizes
        if len(blocks) < 2:
            raise InputError(
                f"match needs spins that fall into blocks which share no product, and {task.statement} has "
                "none; use a formulation with blocks, or --decompose auto"
            )
        super().check(task)
        if max(blocks) > MOST_SPINS or task.size.residuals > MOST_RESIDUALS:
            raise TooLargeError(
                f"{task.statement} has {task.size.residuals:,} residuals and blocks of up to {max(blocks):,} "
                f"spins, and match is limited to {MOST_RESIDUALS} and {MOST_SPINS}; use multipliers"
            )

    def estimate(self, task: Task, rarity: float) -> Estimate:
        """From the bits that pools usually leave of that rarity. Each step then reports the bits that they do."""
        walk = super().estimate(task, rarity)
        if math.isinf(rarity):
            return walk
        bits = costs.expected_bits(rarity, task.size.independent, task.capabilities)
        return _estimate(task, walk.chance, bits)

    def call_size(self, task: Task) -> int:
        """Some of one block's spins."""
        return min(max(task.statement.block_sizes), task.request.max_variables or _CALL_SIZE)

    def shares_work(self, task: Task, estimate: Estimate) -> bool:
        """Pools twice as large are worth far more than two searches, if a kernel fills them."""
        return task.capabilities.walks_blocks and estimate.log_seconds > math.log2(_SHARED_FROM_SECONDS)

    def steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        """Each step grows the pools and joins them."""
        with clock.paused():
            from hadqubo.search.methods.match.growing import GrowingMatch

        return GrowingMatch(task, sampler, self.call_size(task), partial(_estimate, task, 0.0)).steps()


def _estimate(task: Task, chance: float, bits: float) -> Estimate:
    lists = len(task.statement.block_sizes)
    log_seconds = costs.log_seconds(
        bits, lists, task.capabilities, task.request.max_memory / _BYTES_PER_ENTRY
    )
    log_seconds = costs.log_sum(log_seconds, math.log2(costs.overhead_seconds(task.capabilities)))
    return Estimate(log_seconds - math.log2(task.seconds_per_effort), chance, task.seconds_per_effort)
