"""Fitting a plan to a chip."""

from dataclasses import replace
from typing import Any

from hadqubo.common.errors import RemoteError
from hadqubo.leap.chip import Chains, Chip
from hadqubo.search.methods.whole import Whole
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.plan import make_plan
from hadqubo.search.request import Request
from hadqubo.search.sampling.adapter import Adapter


def fitted(request: Request, adapter: Adapter, chip: Chip) -> tuple[Request, list[Candidate], Chains]:
    """The plan and its chains, with the cap lowered if the chip holds no clique that large."""
    plan = make_plan(request, adapter)
    if plan[0].method.cap_on_a_chip and not request.max_variables:
        return fitted(replace(request, max_variables=plan[0].method.cap_on_a_chip), adapter, chip)
    chains = chains_for(plan, chip)
    if len(chains) < _clique_size(plan):
        if len(chains) < 2:
            raise RemoteError(f"no clique was found on {chip.name}")
        return fitted(replace(request, max_variables=len(chains)), adapter, chip)
    return request, plan, chains


def chains_for(plan: list[Candidate], chip: Chip) -> Chains:
    """An embedding of the whole model, or of a clique that holds every call of the plan."""
    if plan[0].method.call_size(plan[0].task) is None:
        return chip.embed(whole_model(plan))
    return chip.clique(_clique_size(plan))


def whole_model(plan: list[Candidate]) -> Any:
    """The model of a paid plan that is not decomposed, and so has just one candidate."""
    return Whole().model(plan[0].task)


def _clique_size(plan: list[Candidate]) -> int:
    return max(candidate.method.call_size(candidate.task) or 0 for candidate in plan)
