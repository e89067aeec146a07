"""How long our fastest sampler should take, where an estimate is sound enough to promise."""

from hadqubo.common import clock
from hadqubo.common.errors import InputError
from hadqubo.constructions.way import Ingredient, Kind
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.outlook import KNOWN_GOOD_SECONDS, Outlook
from hadqubo.search.planning.plan import known_good_plan, make_plan
from hadqubo.search.request import Request
from hadqubo.search.result import Result
from hadqubo.search.sampling.catalogue import OUR_FASTEST, adapter_for

MARGIN = 20
"""An advised limit is this many times the estimate, which can be ten times too low."""

_PLANNING_SECONDS = 1.5

# With no structure the planner has no estimate, so these are tabu's measured seconds, up to each order.
_UNSTRUCTURED_SECONDS = {32: 0.01, 36: 0.5}

# How far searches have borne the estimates out.
_ALWAYS_BORNE_OUT = 320
_ODD_BORNE_OUT = 500
_AMPLE_SURPLUS = 25  # log₂ of the solutions to expect


def with_our_fastest(request: Request) -> Request:
    """The same problem for our fastest sampler, with none of the other settings."""
    kept = ("order", "problem", "formulation", "options", "skew", "symmetric", "count", "inequivalent")
    return Request(
        sampler=OUR_FASTEST, time_limit=_PLANNING_SECONDS, **{name: getattr(request, name) for name in kept}
    )


def ran_our_fastest(result: Result) -> bool:
    """Whether a search that failed was already by that route."""
    asked = result.request
    return (
        result.sampler == OUR_FASTEST
        and asked is not None
        and asked.decompose == "auto"
        and not asked.parameters
    )


def expected_seconds(request: Request, failure: Result | None = None) -> float | None:
    """For all the matrices that are wanted, or None. `failure` is that of the same problem, if it was tried."""
    seconds = _planned_seconds(request)
    if seconds is None or (failure and failure.is_exhausted):
        return None
    if failure and ran_our_fastest(failure):
        is_refuted = failure.search_seconds > MARGIN * max(seconds * request.count, 1)
        if is_refuted:
            return None
        if failure.search_seconds > max(seconds, 1):  # by now the search knows better than the plan
            seconds = max(seconds, failure.expected_seconds or 0)
    if request.count == 1:
        return seconds
    # The last classes, and the last matrices of a small order, are far rarer than the first, if they exist.
    is_ample = not request.inequivalent and request.order >= 20
    return seconds * request.count if is_ample else None


def ingredient_seconds(wanted: Ingredient) -> float | None:
    """Likewise, for one of the searches in a recipe."""
    if wanted.kind is Kind.T_MATRICES:  # only orders that are quick are ever searched for
        return 1
    request = Request(
        order=wanted.order, skew=wanted.kind is Kind.SKEW, symmetric=wanted.kind is Kind.SYMMETRIC
    )
    return expected_seconds(with_our_fastest(request))


@clock.started()
def _planned_seconds(request: Request) -> float | None:
    """Derived structures are left out, since their estimates are too hopeful to promise anything."""
    adapter = adapter_for(request)
    if known_good_plan(request, adapter):
        return KNOWN_GOOD_SECONDS
    try:
        plan = make_plan(request, adapter, request.time_limit)
    except InputError:
        return None
    if all(each.task.statement.is_unstructured for each in plan) and not request.wanted_property:
        return next((each for order, each in _UNSTRUCTURED_SECONDS.items() if request.order <= order), None)
    outlook = Outlook(request, adapter, plan, request.time_limit)
    return outlook.expected_seconds if outlook.leader and _can_be_promised(outlook.leader) else None


def _can_be_promised(leader: Candidate) -> bool:
    """Large structures often lack the solutions that their rarity suggests: small spaces, and even lengths."""
    order = leader.task.request.order
    surplus = leader.task.size.spins - leader.task.statement.rarity
    return order <= _ALWAYS_BORNE_OUT or (
        order % 8 == 4 and (order <= _ODD_BORNE_OUT or surplus >= _AMPLE_SURPLUS)
    )
