"""When the match applies, what it should cost, and the race between its routes. Nothing here loads a kernel."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hadqubo.common import clock
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.search.methods.estimate import Estimate, priority
from hadqubo.search.methods.interface import Method, Task
from hadqubo.search.methods.match import costs
from hadqubo.search.methods.match.lifting.chains import Chain, chains_of
from hadqubo.search.methods.match.progress import Advance
from hadqubo.search.methods.steps import Step, judge
from hadqubo.search.sampling.seeded import SeededSampler

MOST_SPINS = 256  # in a block
MOST_RESIDUALS = 256

_CALL_SIZE = 18  # many reads of a few promising flips beat a few reads of all
_BITS_PER_IMPLIED = 4.5
_LOG_SLOWDOWN_PER_MIRRORED_ROW = 1 / 3  # a block of skew type, or a symmetric one, has far fewer flat states
_WORTH_SHARING = math.log2(0.1)  # seconds
_WORTH_LIFTING = math.log2(0.05)


@dataclass
class _Route:
    """One way through a problem: matching its whole blocks at once, or a lift along one chain."""

    chain: Chain | None
    log_seconds: float
    advances: Iterator[Advance] | None = None
    spent: int = 0


class Match(Method):
    """For problems whose spins fall into blocks that share no product."""

    name = "match"
    cap_on_a_chip = _CALL_SIZE
    lifts = True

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
        log_seconds = min(route.log_seconds for route in _routes(task, rarity))
        calls = costs.log_calls(_bits(task, rarity), len(task.statement.block_sizes))
        return _estimate(task, log_seconds)._replace(chance=walk.chance, log_calls=calls)

    def call_size(self, task: Task) -> int:
        """Some of one block's spins."""
        return min(max(task.statement.block_sizes), task.request.max_variables or _CALL_SIZE)

    def shares_work(self, task: Task) -> bool:
        """Pools twice as large are worth far more than two searches. A lift gains more from two descents."""
        best = min(_routes(task, task.statement.rarity), key=lambda route: route.log_seconds)
        return task.capabilities.walks_blocks and not best.chain and best.log_seconds > _WORTH_SHARING

    def steps(self, task: Task, sampler: SeededSampler) -> Iterator[Step]:
        """Each step fills pools and joins them, on whichever route is most due."""
        routes = _routes(task, min(task.statement.rarity, 1e4))
        while routes:
            route = min(routes, key=lambda each: priority(_estimate(task, each.log_seconds), each.spent))
            route.advances = route.advances or _start(task, route.chain, sampler, self.call_size(task))
            advance = next(route.advances, None)
            if advance is None:  # no route can then have a solution
                return
            effort = math.ceil(advance.seconds / task.seconds_per_effort)
            route.spent += effort
            route.log_seconds = advance.log_seconds
            step = (
                judge(task.problem, np.array(advance.states), effort)
                if advance.states
                else Step(effort, None)
            )
            estimate = _estimate(task, min(each.log_seconds for each in routes))
            yield step._replace(stages=advance.stages, estimate=estimate)


def _routes(task: Task, rarity: float) -> list[_Route]:
    lists = len(task.statement.block_sizes)
    at_once = costs.log_seconds(_bits(task, rarity), lists, task.capabilities, task.request.max_memory)
    structure = task.statement.structure
    is_bordered = structure is not None and structure.border > 0
    if not (structure and task.capabilities.walks_blocks and (at_once > _WORTH_LIFTING or is_bordered)):
        return [_Route(None, at_once)]
    lifts = [_Route(chain, chain.log_seconds) for chain in chains_of(structure)]
    # Under a border the sums over G/K are far from those of flat blocks, so they have to come first.
    return lifts if lifts and is_bordered else [_Route(None, at_once), *lifts]


def _bits(task: Task, rarity: float) -> float:
    # Implied residuals guide a walk on all the spins, but to a match they are more rows to meet.
    implied = 0 if task.statement.subgroup else task.size.implied  # under a subgroup they are row sums
    return costs.expected_bits(rarity, task.size.independent, task.capabilities) + _BITS_PER_IMPLIED * implied


def _start(task: Task, chain: Chain | None, sampler: SeededSampler, call_size: int) -> Iterator[Advance]:
    with clock.paused():
        from hadqubo.search.methods.match.growing import GrowingMatch
        from hadqubo.search.methods.match.lifting.descent import Lift

    if chain and task.statement.structure:
        return Lift(task.statement.structure, chain, sampler).advances()
    return GrowingMatch(task, sampler, call_size).advances()


def _estimate(task: Task, log_seconds: float) -> Estimate:
    overhead = costs.overhead_seconds(task.capabilities)
    if task.request.wanted_property:
        log_seconds += _LOG_SLOWDOWN_PER_MIRRORED_ROW * task.size.independent
    log_seconds = costs.log_sum(log_seconds, math.log2(overhead))
    unit = task.seconds_per_effort
    setup = max(costs.setup_seconds(task.size.residuals, task.statement.block_sizes), overhead)
    return Estimate(log_seconds - math.log2(unit), 0, unit, first_turn=math.ceil(setup / unit))
