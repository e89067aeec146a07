"""Looking ahead: how long a plan should take, whether it needs more structures, and what ``auto`` should be."""

import logging
import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property, partial
from typing import NamedTuple

from hadqubo.common import clock
from hadqubo.common.checks import duration
from hadqubo.common.errors import InputError
from hadqubo.search.methods.columns import Columns
from hadqubo.search.methods.estimate import PAID_CALL_SECONDS
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.plan import derived_plan, has_known_good, known_good_plan, make_plan
from hadqubo.search.planning.turns import best_bet, quickest_likely
from hadqubo.search.request import QPU_BUDGET, Request
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.catalogue import OUR_FASTEST, adapter_for, is_automatic

log = logging.getLogger(__name__)

_DERIVING_SECONDS = 1.0  # a search that should be quicker than this first goes without derived structures
KNOWN_GOOD_SECONDS = 1.0
_FAR = 100  # times the time limit; estimates are good to a factor of ten or so
_WORTH_A_TRY = 10
_LOG_SLOWDOWN_ON_A_CHIP = 5  # of a walk by few flips and noisy reads, as measured at order 92
_COLUMNS_SCALE = 12  # fitted to the jobs that a full simulated chip takes at orders 8 to 24


class Reserve(NamedTuple):
    """More candidates, for when a plan has had so many nominal seconds. They are listed only then."""

    after_seconds: float
    candidates: Callable[[], list[Candidate]]


@dataclass(frozen=True, eq=False)
class Outlook:
    """A request with its sampler and its plan.

    Attributes:
        deadline: The time on the search's clock at which its limit ends.
        reserve: What the plan leaves out at first.
        is_known_good: Whether the plan is from the table, and so needs no estimate.
    """

    request: Request
    adapter: Adapter
    plan: list[Candidate]
    deadline: float
    reserve: Reserve | None = None
    is_known_good: bool = False

    @cached_property
    def leader(self) -> Candidate | None:
        """The quickest candidate that should hold solutions. With no structure assumed, we have no estimate."""
        structured = [each for each in self.plan if not each.task.statement.is_unstructured]
        return quickest_likely(structured, self.deadline)

    @property
    def expected_seconds(self) -> float | None:
        """For the leader, on one core."""
        if self.is_known_good:
            return KNOWN_GOOD_SECONDS
        return 2 ** min(self.leader.estimate.log_seconds, 1000) if self.leader else None

    @property
    def can_finish(self) -> bool:
        """Whether the leader should be done within the time limit, and within the budget if there is one."""
        if not self.leader:
            return True
        estimate = self.leader.estimate
        if self.adapter.capabilities.is_billed:
            calls = (self.request.budget or QPU_BUDGET) / PAID_CALL_SECONDS
            return estimate.log_paid_calls <= math.log2(calls)
        return estimate.log_seconds <= math.log2(_horizon(self.request))

    def warn_if_out_of_reach(self) -> None:
        """Say so before the search starts. It still runs, since an estimate can be wrong."""
        most = _FAR * _horizon(self.request)
        if (seconds := self.expected_seconds or 0) <= most:
            return
        bet = best_bet(self.plan, self.deadline)
        if not bet or bet.estimate.log_seconds > math.log2(most):
            log.warning(
                "Order %d looks out of reach of this search: the best structure that should hold a solution is "
                "estimated to take %s with %s. Only a long shot can succeed.",
                self.request.order,
                duration(seconds),
                self.adapter.name,
            )


def look_ahead(request: Request, adapter: Adapter, started: float) -> Outlook:
    """Plan a search. If the user left the sampler to us, it is replaced by ours where only ours can finish."""
    deadline = started + request.time_limit
    as_asked = cache(partial(_outlook, request, adapter, deadline))
    has_settings = (
        request.parameters
        or request.weights
        or request.solver
        or request.profile
        or request.journal
        or request.tiles
    )
    if not is_automatic(request.sampler) or has_settings:
        return as_asked()
    if not has_known_good(request) and as_asked().can_finish:  # the table's orders all need a lift
        return as_asked()
    request = replace(request, sampler=OUR_FASTEST)
    with clock.paused():
        ours = adapter_for(request)
    try:
        other = _outlook(request, ours, deadline)
    except InputError:
        return as_asked()
    if (other.expected_seconds or math.inf) > _WORTH_A_TRY * _horizon(request):
        return as_asked()
    log.warning(
        "%s cannot be expected to find order %d within its %s, so the sampler is our own %s%s.",
        adapter.name,
        request.order,
        "budget" if adapter.capabilities.is_billed else "time limit",
        ours.name,
        ", and no QPU time is bought" * adapter.capabilities.is_billed,
    )
    return other


def _outlook(request: Request, adapter: Adapter, deadline: float) -> Outlook:
    usual = partial(make_plan, request, adapter, deadline, within_budget=False)
    derived = partial(derived_plan, request, adapter, deadline)
    if not adapter.capabilities.walks_blocks:  # few of the further structures are of use without a lift
        return Outlook(request, adapter, usual(), deadline)
    if known_good := known_good_plan(request, adapter):
        all_others = Reserve(_WORTH_A_TRY * KNOWN_GOOD_SECONDS, cache(lambda: usual() + derived()))
        return Outlook(request, adapter, known_good, deadline, all_others, is_known_good=True)
    outlook = Outlook(request, adapter, usual(), deadline, Reserve(_DERIVING_SECONDS, cache(derived)))
    if (outlook.expected_seconds or 0) > _WORTH_A_TRY * _DERIVING_SECONDS:
        return Outlook(request, adapter, outlook.plan + derived(), deadline)
    return outlook


def expected_calls(plan: list[Candidate]) -> float | None:
    """The calls on small models that a matrix should take, or None if there is no telling."""
    leader = best_bet(plan) or min(plan, key=lambda each: each.estimate.cost - each.estimate.chance)
    task = leader.task
    if not task.statement.is_unstructured:
        estimate = leader.method.estimate(task, task.statement.rarity)
        log_calls = (
            estimate._replace(cost=estimate.cost + _LOG_SLOWDOWN_ON_A_CHIP)
            .on_tiles(task.tiles)
            .log_paid_calls
        )
    elif isinstance(leader.method, Columns) and task.tiles > 1:
        log_calls = (task.request.order / _COLUMNS_SCALE) ** 2
    else:
        return None
    return float(math.ceil(2 ** min(log_calls, 1000)))


def _horizon(request: Request) -> float:
    return max(request.time_limit, 1)
