"""Turning a request's `auto`s into the candidates that a search will try."""

import math
from collections.abc import Iterator, Sequence
from itertools import accumulate

from hadqubo.common import clock
from hadqubo.common.errors import InputError, TooLargeError
from hadqubo.formulations.registry import FORMULATIONS, UNSTRUCTURED, owners_of
from hadqubo.formulations.statement import Statement
from hadqubo.model.size import MAX_TERMS
from hadqubo.search.methods.estimate import CALL_EFFORT
from hadqubo.search.methods.interface import Method, Task
from hadqubo.search.methods.registry import METHODS, method_named
from hadqubo.search.methods.whole import Whole
from hadqubo.search.planning.candidate import Candidate
from hadqubo.search.planning.turns import ANY_CLASS_REACH, first_to_have_turns
from hadqubo.search.request import Request
from hadqubo.search.sampling.adapter import Adapter
from hadqubo.search.sampling.capabilities import Capabilities

_SMALL_MODELS_REACH = 20  # up to this order, a sampler of small BQMs is better off with no structure
_PAID_CALLS = 20  # about what the default budget buys on a QPU


def make_plan(request: Request, adapter: Adapter, deadline: float = math.inf) -> list[Candidate]:
    """Pair each problem that fits the request with the methods that apply to it.

    Args:
        request: What the user asked for.
        adapter: The sampler.
        deadline: The time on the search's clock at which to make do with the candidates so far.

    Returns:
        The candidates, fewest residuals first, known by formula to fit in memory together.

    Raises:
        InputError: No method applies to any problem.
    """
    capabilities = adapter.capabilities
    methods = _methods(request, capabilities)
    plan = []
    refusals = []
    for statement in _statements(request, capabilities):
        try:
            plan.append(_candidate(Task(statement, request, adapter.name, capabilities), methods))
        except InputError as refusal:
            refusals.append(refusal)
        if plan and clock.now() > deadline:
            break
    if not plan:
        raise _most_telling(refusals[::-1])
    plan.sort(key=lambda candidate: candidate.task.size.residuals)
    terms_before = accumulate((candidate.task.size.terms for candidate in plan), initial=0)
    plan = [candidate for candidate, terms in zip(plan, terms_before, strict=False) if terms <= MAX_TERMS]
    return _within_budget(plan, methods) if capabilities.is_billed and len(plan) > 1 else plan


def _methods(request: Request, capabilities: Capabilities) -> list[Method]:
    if request.decompose != "auto":
        return [method_named(request.decompose)]
    if request.weights or capabilities.follows_paper or not capabilities.takes_small_models:
        return [Whole()]
    return [method_named(name) for name in METHODS if name not in request.left_out]


def _candidate(task: Task, methods: Sequence[Method]) -> Candidate:
    applicable = []
    refusals = []
    for method in methods:
        try:
            method.check(task)
            applicable.append(method)
        except InputError as refusal:
            refusals.append(refusal)
    if not applicable:
        raise _most_telling(refusals[::-1])
    return Candidate(task, applicable)


def _most_telling(refusals: Sequence[InputError]) -> InputError:
    return next((each for each in refusals if isinstance(each, TooLargeError)), refusals[0])


def _within_budget(plan: list[Candidate], methods: Sequence[Method]) -> list[Candidate]:
    """Paid calls are few, so keep the candidates that would get them. One clique must suit all of those."""
    in_parts = [method for method in methods if not isinstance(method, Whole)]
    if not in_parts:
        return first_to_have_turns(plan, 1, CALL_EFFORT)
    plan = [
        Candidate(each.task, own)
        for each in plan
        if (own := [one for one in each.methods if one in in_parts])
    ]
    return first_to_have_turns(plan, _PAID_CALLS, CALL_EFFORT)


def _statements(request: Request, capabilities: Capabilities) -> Iterator[Statement]:
    if request.problem:
        yield Statement.of(request.problem, request.options.get("known"))
        return
    names = _formulations(request, capabilities)
    for name in names:
        options = dict(request.options)
        if name == UNSTRUCTURED and capabilities.follows_paper and "known" not in options:
            options.setdefault("normalize", False)
        formulation = FORMULATIONS[name]
        for variant in [{}] if options or request.order < 4 else formulation.variants(request.order):
            if len(names) == 1 or not formulation.repeats_another(request.order, variant):
                yield Statement(request.order, name, {**variant, **options})


def _formulations(request: Request, capabilities: Capabilities) -> list[str]:
    if request.formulation != "auto":
        return [request.formulation]
    if request.options:
        owners = [name for option in request.options for name in owners_of(option)]
        return owners[: len(owners) if "structure" in request.options else 1] or [UNSTRUCTURED]
    if capabilities.follows_paper:
        return [UNSTRUCTURED]
    is_free = request.decompose == "auto" and not request.weights and not capabilities.is_billed
    if request.inequivalent and is_free and 4 <= request.order <= ANY_CLASS_REACH:
        return list(FORMULATIONS)
    if request.order <= _unstructured_reach(request, capabilities):
        return [UNSTRUCTURED]
    return [name for name in FORMULATIONS if name not in (UNSTRUCTURED, *request.left_out)]


def _unstructured_reach(request: Request, capabilities: Capabilities) -> float:
    methods = _methods(request, capabilities)
    if len(methods) == 1:
        return methods[0].unstructured_reach(capabilities)
    return capabilities.unstructured_reach if capabilities.takes_system else _SMALL_MODELS_REACH
